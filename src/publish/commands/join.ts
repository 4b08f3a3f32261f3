import { joined } from '../../plan/join-parts.js'
import type { PlannedPart } from '../../plan/plan.js'
import { Refusal } from '../../refusal.js'
import { series } from '../../series.js'
import { placeParts } from '../branches/place.js'
import { commitsOfSource } from '../branches/rebuild.js'
import { detailsOf, Sources } from '../branches/sources.js'
import { changeOf, forceChange, treeOf } from '../branches/tree-change.js'
import { conflictsOf } from '../hold.js'
import { partBranch } from '../names.js'

import type { Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isAwaited, isOpen, joinedInto } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { cancelMove } from '../state/transitions/branch.js'
import { markJoined } from '../state/transitions/fate.js'
import { updatePart } from '../state/transitions/plan.js'
import { forgetSearch } from '../state/transitions/split.js'

const MOST_QUOTED = 80

/** Makes one part of several. It plans nothing, so it needs neither the original nor the configuration. */
export async function joinParts(run: Run, names: readonly string[]): Promise<void> {
  const { state, store } = run
  const named = [...new Set(names.map((name) => partNamed(run, name)))]
  if (named.length < 2) {
    const example = run.command('join billing search')
    throw new Refusal('Joining takes two parts or more.', `Name them as the split lists them: ${example}.`)
  }
  // A part that has been joined stands for the one that has it, so a repeat finds nothing to do.
  const chosen = new Set(named.map((part) => state.parts.find(({ name }) => name === joinedInto(part)) ?? part))
  if (chosen.size < 2) return
  const graph = new PartGraph(state.parts)
  const parts = graph.parts.filter((part) => chosen.has(part))
  for (const part of parts) requireJoinable(run, part)
  requireNoneBetween(run, graph, parts)

  const isFirst = (part: Part): boolean => !graph.prerequisites(part).some((other) => chosen.has(other))
  const lead = parts.find(({ kind }) => kind === 'foundation') ?? [...chosen].find(isFirst)
  if (!lead) throw new Error('The parts wait for each other')
  const planned = await asPlanned(run, parts)
  const whole = joined(planned[parts.indexOf(lead)] as PlannedPart, planned)
  const edits = whole.commits.flatMap((commit) => commit.edits)
  const before = edits.map(({ path, before: after }) => ({ path, after })).reverse()
  const written = await new Sources(run).write(
    whole,
    await store.editTree(await treeOf(store, lead.source.parent), before),
  )
  if (written.unwritten) throw new Refusal(written.unwritten.message, written.unwritten.fix)

  updatePart(lead, { ...detailsOf(whole), after: parts.flatMap(({ after }) => after), ...written })
  markJoined(
    state,
    lead,
    parts.filter((part) => part !== lead),
  )
  forgetSearch(state)
  await requireNoConflict(run, lead)
}

/** By its name, branch or pull request. */
export function findPart(run: Run, typed: string): Part | undefined {
  const wanted = typed.toLowerCase()
  return run.state.parts.find((part) =>
    [part.name, partBranch(run.id, part), part.pull && `#${part.pull.number}`].some(
      (name) => name?.toLowerCase() === wanted,
    ),
  )
}

function partNamed(run: Run, typed: string): Part {
  const found = findPart(run, typed)
  if (found) return found
  const open = run.state.parts.filter(isOpen).map(({ name }) => name)
  throw new Refusal(
    `This split has no part "${typed.slice(0, MOST_QUOTED)}".`,
    open.length > 0
      ? `Its open parts are ${series(open, 30)}. Name them without quotes.`
      : 'None of its parts is open.',
  )
}

function requireJoinable(run: Run, part: Part): void {
  const { name, kind, fate } = part
  if (fate) {
    const cause = fate.is === 'landed' ? 'has landed' : 'is not open'
    throw new Refusal(`${name} ${cause}, so it cannot be joined.`, 'Name only parts that are open.')
  }
  if (kind !== 'group' && kind !== 'foundation') {
    throw new Refusal(`${name} is a step of its own, so it cannot be joined.`, 'Name only groups and the foundation.')
  }
  if (run.host?.pulls.get(part)?.inMergeQueue) {
    throw new Refusal(`${name} is in the merge queue.`, 'Take it out of the queue first.')
  }
  if (!part.placed || part.unwritten || part.conflicts.length > 0) {
    throw new Refusal(
      `${name} is held back, or not written yet.`,
      `Give ${run.command('status')} to see what it needs.`,
    )
  }
  if (run.checkedOut.has(partBranch(run.id, part))) {
    throw new Refusal(`${partBranch(run.id, part)} is checked out.`, 'Switch to another branch, and try again.')
  }
}

function requireNoneBetween(run: Run, graph: PartGraph, parts: readonly Part[]): void {
  const between = graph.parts.filter(
    (other) =>
      isAwaited(other) &&
      !parts.includes(other) &&
      parts.some((part) => graph.prerequisites(part).includes(other)) &&
      parts.some((part) => graph.prerequisites(other).includes(part)),
  )
  if (between.length === 0) return
  const all = graph.parts.filter((part) => parts.includes(part) || between.includes(part)).map(({ name }) => name)
  throw new Refusal(
    `${series(between.map(({ name }) => name))} must land between these parts.`,
    `Join them all: ${run.command(`join ${all.join(' ')}`)}.`,
  )
}

/** The parts with their planned commits, each made to what those before it leave of its files. */
async function asPlanned({ store }: Run, parts: readonly Part[]): Promise<PlannedPart[]> {
  const planned: PlannedPart[] = []
  const earlier: PlannedPart['commits'][number]['edits'] = []
  for (const part of parts) {
    const commits: PlannedPart['commits'] = []
    let tree = await store.editTree(await treeOf(store, part.source.parent), earlier)
    for (const { id, parents, message } of await commitsOfSource(store, part.source)) {
      const next = await forceChange(store, await changeOf(store, { parent: parents[0] ?? id, tip: id }), tree)
      const edits = await store.diff(tree, next)
      commits.push({
        subject: message.split('\n', 1).join(),
        body: part.step && !commits.length ? part.body : undefined,
        edits,
      })
      earlier.push(...edits)
      tree = next
    }
    // A copy is no longer read-only.
    const details = structuredClone(part) as unknown as Omit<PlannedPart, 'commits'>
    planned.push({ ...details, name: part.planned ?? part.name, commits })
  }
  return planned
}

/** Nothing has been saved or moved yet, so a refusal here leaves the parts as they were. */
async function requireNoConflict(run: Run, lead: Part): Promise<void> {
  await placeParts(run)
  for (const part of run.state.parts) cancelMove(part)
  const paths = conflictsOf(run.held.get(lead))
  if (paths.length === 0) return
  throw new Refusal(
    `The parts cannot be joined, since their branches conflict in ${series(paths)}.`,
    'Make them agree there, and try again.',
  )
}
