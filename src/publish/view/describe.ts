import type { Plan, PlannedPart } from '../../plan/plan.js'
import { lacksPrerequisite } from '../branches/start-point.js'
import { conflictsOf } from '../hold.js'
import { isWaiting } from '../landing/facts.js'
import { partBranch } from '../names.js'
import { reviewOf } from '../pulls/reviews.js'
import { ciOf } from '../pulls/status.js'
import { reviewersOf } from '../pulls/write.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isAwaited, isFinished, isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { mentionsOf, stragglersOf } from '../stragglers/search.js'
import { watchEnd } from '../stragglers/watch.js'
import { nextStep } from './next-step.js'
import { describeProof } from './proof.js'
import type { PartState, PartView, SplitView } from './types.js'
import { warningsOf } from './warnings.js'

/** The view of a plan that has not been written. */
export function viewOfPlan(plan: Plan, context: Pick<SplitView, 'id' | 'baseBranch' | 'layout' | 'hosted'>): SplitView {
  const held = new Set<string>()
  const parts = plan.parts.map((part): PartView => {
    if (part.conflicts.length > 0 || part.after.some((name) => held.has(name))) held.add(part.name)
    const state = held.has(part.name) ? 'held' : 'planned'
    return { ...summaryOf(context.id, part), recipe: part.recipe, state, waitsFor: part.after }
  })
  const { base, head, lines, moves, stragglers, mentions, published, warnings } = plan
  const rest = { otherPulls: [], leftOver: [], next: { do: 'split' } as const }
  return {
    ...context,
    phase: 'plan',
    stubbing: plan.stubbing,
    base,
    head,
    lines,
    parts,
    moves,
    stragglers,
    mentions,
    published,
    warnings,
    ...rest,
  }
}

export function describeSplit(run: Run): SplitView {
  const { state, host } = run
  const graph = new PartGraph(state.parts)
  const shown = graph.parts.filter((part) => part.placed ?? part.fate?.is !== 'dropped')
  const phase = state.aborted ? 'aborted' : isFinished(state) ? 'finished' : 'active'
  const leftOver = phase === 'finished' ? (state.finished?.leftOver ?? []) : []
  const isSettled = phase !== 'active' && leftOver.length === 0
  const view: Omit<SplitView, 'next'> = {
    id: run.id,
    phase,
    baseBranch: state.baseBranch,
    base: run.base,
    head: state.head,
    newHead: run.head === state.head || isSettled ? undefined : run.head,
    layout: state.layout,
    lines: state.lines,
    hosted: host && hostedLinks(host),
    parts: shown.map((part) => describePart(run, graph, part, shown)),
    moves: state.moves,
    stragglers: state.aborted ? [] : stragglersOf(run),
    mentions: state.aborted ? [] : mentionsOf(run),
    otherPulls: (state.aborted ? [] : state.otherPulls)
      .filter(({ stragglers }) => stragglers.length > 0)
      .map((pull) => ({ ...pull, url: `${host?.forge.url}/pull/${pull.number}` })),
    published: state.aborted ? [] : state.published,
    warnings: [...new Set([...(phase === 'active' ? state.warnings : []), ...run.warnings, ...warningsOf(run)])],
    leftOver,
    watchUntil: state.aborted ? undefined : watchEnd(run)?.toISOString(),
    landing: phase === 'active' && state.landing ? { paused: state.landing.paused } : undefined,
    mends: phase === 'active' ? state.mends?.flatMap(({ told }) => told) : undefined,
    lookAgain: run.lookAgain,
  }
  return { ...view, next: nextStep(run, view) }
}

export function hostedLinks({ forge, original }: Host): SplitView['hosted'] {
  return { repositoryUrl: forge.url, original: { number: original.number, url: original.url } }
}

function summaryOf(id: string, part: Part | PlannedPart): Omit<PartView, 'state' | 'waitsFor'> {
  const { name, kind, title, after, files, lines, order, reviewers, conflicts, notes, untested } = part
  return {
    name,
    kind,
    title,
    body: part.body,
    branch: partBranch(id, part),
    after,
    files,
    lines,
    order,
    reviewers,
    conflicts,
    notes,
    cautions: part.guide?.cautions,
    choices: part.guide?.choices,
    pieces: part.pieces,
    untested,
  }
}

function describePart(run: Run, graph: PartGraph, part: Part, shown: readonly Part[]): PartView {
  const pull = run.host?.pulls.get(part)
  const hold = run.held.get(part)
  const obstacle = run.obstacles.get(part)
  const refused = obstacle === 'refused' ? part.pull?.attempt?.refusal : undefined
  const isLive = isOpen(part) && !run.state.aborted
  const ci = run.host && pull?.state === 'open' ? ciOf(run, run.host, part, pull) : undefined
  const direct = graph.lastOf(graph.prerequisites(part).filter((other) => shown.includes(other)))
  return {
    ...summaryOf(run.id, part),
    state: stateOf(run, graph, part),
    commit: part.placed?.tip,
    parent: part.placed?.parent,
    after: direct.map(({ name }) => name),
    waitsFor: isLive ? graph.lastOf(graph.awaitedBy(part)).map(({ name }) => name) : [],
    mergedInto: part.fate?.is === 'merged' ? part.fate.into : undefined,
    reviewers: reviewersOf(run, part),
    conflicts: isLive ? [...new Set([...part.conflicts, ...conflictsOf(hold)])] : [],
    refusal: isLive && hold?.by === 'refusal' ? { message: hold.message, fix: hold.fix } : undefined,
    pull: pull && { number: pull.number, url: pull.url, draft: pull.draft },
    ci,
    proof: describeProof(run, part, ci),
    review: run.host && pull?.state === 'open' ? reviewOf(run.host, part, pull) : undefined,
    isSuspect: (part.planned && run.blames.get(part)?.on === 'cut' && part.proof?.stop !== 'not-the-cut') || undefined,
    obstacle,
    obstacleDetail: run.obstacleDetails.get(part),
    mergeRefusal: refused && { message: refused.message, fix: refused.fix },
  }
}

function stateOf(run: Run, graph: PartGraph, part: Part): PartState {
  if (run.state.aborted && isAwaited(part) && part.fate?.is !== 'reverted') return 'closed'
  if (part.fate?.is === 'reverted' && part.fate.unseen) return 'not-on-base'
  if (part.fate) return part.fate.is === 'merged' ? 'merged-into-part' : part.fate.is
  if (run.host?.pulls.get(part)?.inMergeQueue && !lacksPrerequisite(graph, part)) return 'queued'
  if (run.held.has(part) || part.conflicts.length > 0) return 'held'
  if (!part.placed) return 'planned'
  if (run.host && run.state.maxOpen && !run.host.pulls.has(part)) return 'unopened'
  return isWaiting(run, graph, part) ? 'waiting' : 'ready'
}
