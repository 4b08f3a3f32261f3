import { groupBy } from '../../collections.js'
import type { Edit } from '../../git/objects.js'
import { changeBetween } from '../changes/change.js'
import { isBinding, type Links } from '../links/links.js'
import { weightOf } from '../parts/scope.js'
import { isCode, linesOf, type Piece } from '../pieces/piece.js'
import { study, type Study } from '../planner.js'
import { linkWhole } from './boundaries.js'
import { type History, writerFinder } from './history.js'
import { findByKey } from './keys.js'
import { isFalseWire } from './overturn.js'
import { fits, sizeOf } from './sizes.js'
import type { Step, StepGraph } from './steps.js'

/** The commit that each piece lands with. */
type Placing = ReadonlyMap<Piece, number>

/** Moves each piece that comes too soon to the commit that brings what it needs, or with `isPulling` the reverse. */
function settle(written: Placing, links: Links, isPulling: boolean): Placing {
  const placing = new Map(written)
  const commitOf = (piece: Piece): number => placing.get(piece) ?? 0
  const binding = links.all().filter((link) => isBinding(link) && !isFalseWire(link))
  const needs = [...binding.map(({ first, next }) => ({ firsts: [first], nexts: [next] })), ...links.choices]
  // Test data is better brought to its tests, which would take their code along.
  for (const { first, next } of binding) {
    if (!isCode(first) && !first.file.language) placing.set(first, Math.min(commitOf(first), commitOf(next)))
  }
  for (let isSettled = false; !isSettled;) {
    isSettled = true
    for (const { firsts, nexts } of needs) {
      const first = firsts.reduce((a, b) => (commitOf(b) < commitOf(a) ? b : a))
      const next = nexts.reduce((a, b) => (commitOf(b) > commitOf(a) ? b : a))
      if (commitOf(first) <= commitOf(next)) continue
      placing.set(isPulling ? first : next, commitOf(isPulling ? next : first))
      isSettled = false
    }
  }
  return placing
}

/** The commit under which `to` has twice as much as it leaves of the code that `from` has under this one, or else this. */
function counterpartOf(commit: number, from: Placing, to: Placing): number | undefined {
  const own = [...from.keys()].filter((piece) => from.get(piece) === commit)
  const shares = Array.from(
    groupBy(own.some(isCode) ? own.filter(isCode) : own, (piece) => to.get(piece)),
    ([other, pieces]) => ({ other, weight: weightOf(pieces) * (other === commit ? 2 : 1) }),
  )
  return shares.sort((a, b) => b.weight - a.weight)[0]?.other
}

async function shift(whole: Study, history: History, graph: StepGraph, step: Step, before: Edit[]): Promise<void> {
  const { request } = whole
  const change = await changeBetween(whole.change, before, step.edits)
  const config = { ...request.config, moves: [] }
  const { draft, links } = await linkWhole(await study({ ...request, change, config, landed: undefined }))
  const { all } = draft.pieces
  const writersOf = writerFinder(history, step.commits)
  const written = new Map(
    all.map((piece) => [piece, writersOf(piece).findLast((at) => step.commits.includes(at)) ?? step.commits[0] ?? 0]),
  )
  const movedIn = (placing: Placing): number => linesOf(all.filter((one) => placing.get(one) !== written.get(one)))
  const [postponed, pulled] = [settle(written, links, false), settle(written, links, true)]
  const placing = movedIn(pulled) < movedIn(postponed) ? pulled : postponed

  const [edits, landed] = [new Map<number, Edit[]>(), new Set<Piece>()]
  for (const commit of step.commits) {
    const own = all.filter((piece) => placing.get(piece) === commit)
    edits.set(commit, await draft.pieces.edits(own, landed))
    for (const piece of own) landed.add(piece)
  }
  graph.recut(edits)
  // A commit that has lost most of its code, or holds mostly another's, is no longer what its title says.
  for (const [at, commit] of step.commits.entries()) {
    const heir = counterpartOf(commit, written, placing) ?? step.commits[history.lines[commit]?.length ? at + 1 : at]
    for (const other of [heir, counterpartOf(commit, placing, written)])
      graph.join([commit, other ?? commit], step.reasons[0])
  }
}

/**
 * Where links have joined commits into a step that is too large, moves only the pieces at fault, and keeps the commits
 * apart. `firm` are the steps as they were before the links, which are never cut.
 */
export async function shiftBoundaries(
  studied: Study,
  history: History,
  graph: StepGraph,
  start: readonly Edit[],
  firm: readonly Step[],
): Promise<void> {
  const { config, earlier = [] } = studied.request
  const steps = graph.steps()
  for (const [at, step] of steps.entries()) {
    const isOwn = (commit: number | undefined): boolean => step.commits.includes(commit ?? NaN)
    if (!step.reasons.length || firm.some(({ commits }) => commits.length > 1 && commits.some(isOwn))) continue
    if (step.edits.some(({ path }) => studied.change.files.get(path)?.conflict)) continue
    // A split that is under way keeps the steps that it has.
    const withParts = new Set(earlier.map((part) => findByKey(history.commits, part.step)).filter(isOwn))
    if (withParts.size ? withParts.size === 1 : fits(await sizeOf(studied.change, step.edits), config)) continue
    await shift(studied, history, graph, step, [...start, ...steps.slice(0, at).flatMap(({ edits }) => edits)])
  }
}
