import type { Edit, Oid } from '../../git/objects.js'
import { planDeprecation, planPort } from '../../plan/index.js'
import type { PlannedPart } from '../../plan/plan.js'
import { Refusal } from '../../refusal.js'
import { revert } from '../branches/revert.js'
import { detailsOf, Sources } from '../branches/sources.js'
import { changeOf, pathsOf } from '../branches/tree-change.js'
import type { Run } from '../run.js'
import { finalSource, hasLanded, isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { markDropped } from '../state/transitions/fate.js'
import { addPart, orderClosingParts } from '../state/transitions/plan.js'
import { recordManualPorts } from '../state/transitions/split.js'
import { futureWithStubs, landedRemoval, searchBase, stragglersOf } from '../stragglers/search.js'

export async function addDeprecation(run: Run): Promise<void> {
  const { state, store } = run
  requireStubs(run, 'deprecate')
  if (!state.parts.some((part) => part.kind === 'remove-stubs' && isOpen(part))) {
    const fix = landedRemoval(run) ? `Give ${run.command('restore')} to bring them back.` : 'Reopen remove-stubs first.'
    throw new Refusal('The stubs are not waiting to be removed, so there is nothing to deprecate.', fix)
  }
  // Stubs that an open or landed part has deprecated are left as they are, so a repeat finds nothing to do.
  const planned = await planDeprecation({ store, commit: run.base, ...(await futureWithStubs(run, new Set())) })
  if (planned) await writePart(run, planned, [])
  else if (!state.parts.some(({ kind }) => kind === 'deprecate')) {
    throw new Refusal('None of the stubs can be made to warn.', 'Land the removal once nothing uses them.')
  }
}

export async function addPort(run: Run): Promise<void> {
  const { state, store } = run
  requireStubs(run, 'port')
  await searchBase(run)
  const stragglers = stragglersOf(run)
  if (stragglers.length === 0) {
    if (!run.host || state.parts.some((part) => part.kind === 'port' && isOpen(part))) return
    throw new Refusal('There are no stragglers to port.', 'The dashboard lists any that reach the base branch later.')
  }
  const paths = new Set(stragglers.map(({ path }) => path))
  const { part, manual } = await planPort({
    store,
    commit: run.base,
    ...(await futureWithStubs(run, paths)),
    stragglers,
  })
  recordManualPorts(
    state,
    manual.map(({ path }) => path),
  )
  if (!part) return
  const files = new Set(part.files)
  const isNeeded = (other: Part): boolean =>
    ['foundation', 'restore'].includes(other.kind) ||
    (other.kind !== 'remove-stubs' && other.files.some((path) => files.has(path)))
  await writePart(
    run,
    part,
    state.parts.filter((other) => other.fate?.is !== 'dropped' && isNeeded(other)),
  )
}

/** Opens a part that takes the removal back, and with it the next removal. */
export async function addRestore(run: Run): Promise<void> {
  const { state, store } = run
  if (state.parts.some((part) => part.kind === 'restore' && isOpen(part))) return
  const removal = landedRemoval(run)
  if (!removal?.placed) {
    const hasRemoval = state.parts.some(({ kind }) => kind === 'remove-stubs')
    throw new Refusal(
      hasRemoval ? 'The stubs have not been removed, so there is nothing to restore.' : 'This split has no stubs.',
      `Give ${run.command('status')} to see where it stands.`,
    )
  }
  // An earlier attempt that was closed gives way to this one.
  for (const part of state.parts.filter((other) => !other.planned && !hasLanded(other))) {
    if (part.kind === 'restore' || part.kind === 'remove-stubs') markDropped(part)
  }

  // What people added to the removal, such as a last ported caller, stays.
  const paths = await pathsOf(store, await changeOf(store, finalSource(removal)))
  const baseTree = await run.baseTree()
  const { tree, conflicts } = await revert(store, await changeOf(store, removal.placed), paths, baseTree)
  if (tree === baseTree) {
    throw new Refusal(
      conflicts.length > 0
        ? `Later work is in the way of the stubs in ${conflicts.join(', ')}.`
        : 'The stubs are back.',
      `Give ${run.command('port')} to move the callers to the new place instead.`,
    )
  }
  const between = async (kind: Part['kind'], title: string, from: Oid, to: Oid): Promise<PlannedPart> => {
    const edits = await store.diff(from, to)
    const files = edits.map(({ path }) => path)
    const lists = { after: [], conflicts: [], notes: [], untested: [], movedCode: [] }
    const { lines, reviewers, labels } = removal
    const inherited = { lines, reviewers: [...reviewers], labels: [...labels] }
    return { ...inherited, ...lists, name: kind, kind, title, files, commits: [{ subject: title, edits }] }
  }
  const notes = conflicts.map((path) => `${path} is not restored, since later work changed the same lines.`)
  await writePart(run, { ...(await between('restore', 'Bring back the stubs', baseTree, tree)), notes }, [removal])
  await writePart(run, await between('remove-stubs', 'Remove the stubs again', tree, baseTree), [])
}

function requireStubs(run: Run, verb: string): void {
  if (run.state.stubs.length > 0) return
  throw new Refusal(`This split has no stubs, so there is nothing to ${verb}.`, 'Land its parts as they are.')
}

async function writePart(run: Run, planned: PlannedPart, after: readonly Part[]): Promise<void> {
  const { state, store } = run
  // The source needs only the part's own files as they were before it.
  const before: Edit[] = planned.commits
    .flatMap(({ edits }) => edits.map((edit) => ({ path: edit.path, after: edit.before })))
    .reverse()
  const written = await new Sources(run, false).write(planned, await store.editTree(await run.baseTree(), before))
  if (written.unwritten) throw new Refusal(written.unwritten.message, written.unwritten.fix)
  const shared = state.parts[0]?.labels.filter((label) =>
    state.parts.every((part) => !part.planned || part.labels.includes(label)),
  )
  addPart(state, {
    ...detailsOf(planned),
    name: run.freePartName(planned.kind),
    labels: [...new Set([...(shared ?? []), ...planned.labels])],
    after: after.map(({ name }) => name),
    ...written,
  })
  orderClosingParts(state)
}
