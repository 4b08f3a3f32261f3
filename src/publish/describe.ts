import type { Plan, PlannedPart } from '../plan/plan.js'
import { isFinished } from './finish.js'
import { CHECK_NAME, type PartPullRequest } from './forge.js'
import { partBranch } from './names.js'
import { isAwaited, isMissing, isOpen, Order } from './order.js'
import { reviewersOf } from './pulls.js'
import type { Host, Run } from './run.js'
import type { Part } from './state-schema.js'
import { landedRemoval, stragglersOf, watchEnd } from './stragglers.js'
import type { NextStep, PartState, PartView, SplitView } from './view.js'
import { ONLY_BASE_RUNS_CI } from './workflows.js'

/** The view of a plan that has not been written. */
export function viewOfPlan(plan: Plan, context: Pick<SplitView, 'id' | 'baseBranch' | 'layout' | 'hosted'>): SplitView {
  const held = new Set<string>()
  const parts = plan.parts.map((part): PartView => {
    if (part.conflicts.length > 0 || part.after.some((name) => held.has(name))) held.add(part.name)
    return { ...summaryOf(context.id, part), state: held.has(part.name) ? 'held' : 'planned', waitsFor: part.after }
  })
  const { base, head, moves, stragglers, published, warnings } = plan
  const rest = { otherPulls: [], leftOver: [], next: { do: 'split' } as const }
  return { ...context, phase: 'plan', base, head, parts, moves, stragglers, published, warnings, ...rest }
}

export function describeSplit(run: Run): SplitView {
  const { state, host } = run
  const order = new Order(state.parts)
  const shown = order.parts.filter((part) => part.placed ?? part.fate?.is !== 'dropped')
  const phase = state.aborted ? 'aborted' : isFinished(run) ? 'finished' : 'active'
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
    hosted: host && hostedLinks(host),
    parts: shown.map((part) => describePart(run, order, part, shown)),
    moves: state.moves,
    stragglers: state.aborted ? [] : stragglersOf(run),
    otherPulls: (state.aborted ? [] : state.otherPulls)
      .filter(({ stragglers }) => stragglers.length > 0)
      .map((pull) => ({ ...pull, url: `${host?.forge.url}/pull/${pull.number}` })),
    published: state.aborted ? [] : state.published,
    warnings: [...new Set([...(phase === 'active' ? state.warnings : []), ...run.warnings, ...warningsOf(run)])],
    leftOver,
    watchUntil: state.aborted ? undefined : watchEnd(run)?.toISOString(),
  }
  return { ...view, next: nextStep(run, view) }
}

export function hostedLinks({ forge, original }: Host): SplitView['hosted'] {
  return { repositoryUrl: forge.url, original: { number: original.number, url: original.url } }
}

function summaryOf(id: string, part: Part | PlannedPart): Omit<PartView, 'state' | 'waitsFor'> {
  const { name, kind, title, after, files, lines, reviewers, conflicts, notes, untested } = part
  return { name, kind, title, branch: partBranch(id, part), after, files, lines, reviewers, conflicts, notes, untested }
}

function describePart(run: Run, order: Order, part: Part, shown: readonly Part[]): PartView {
  const pull = run.host?.pulls.get(part)
  const isLive = isOpen(part) && !run.state.aborted
  const direct = order.lastOf(order.prerequisites(part).filter((other) => shown.includes(other)))
  return {
    ...summaryOf(run.id, part),
    state: stateOf(run, order, part),
    commit: part.placed?.tip,
    parent: part.placed?.parent,
    after: direct.map(({ name }) => name),
    waitsFor: isLive ? order.lastOf(order.awaitedBy(part)).map(({ name }) => name) : [],
    mergedInto: part.fate?.is === 'merged' ? part.fate.into : undefined,
    reviewers: reviewersOf(run, part),
    conflicts: isLive ? [...new Set([...part.conflicts, ...(run.held.get(part) ?? [])])] : [],
    pull: pull && { number: pull.number, url: pull.url, draft: pull.draft },
    ci: pull?.state === 'open' ? ciOf(pull) : undefined,
    review: pull?.state === 'open' ? reviewOf(run, pull) : undefined,
  }
}

function stateOf(run: Run, order: Order, part: Part): PartState {
  if (run.state.aborted && isAwaited(part)) return 'closed'
  if (part.fate) return part.fate.is === 'merged' ? 'merged-into-part' : part.fate.is
  if (run.held.has(part) || part.conflicts.length > 0) return 'held'
  if (!part.placed) return 'planned'
  const waits = order.awaitedBy(part).length > 0 || (part.kind === 'remove-stubs' && stragglersOf(run).length > 0)
  return waits ? 'waiting' : 'ready'
}

function ciOf({ checks }: PartPullRequest): PartView['ci'] {
  const states = checks.filter(({ name }) => name !== CHECK_NAME).map(({ state }) => state)
  return (['failed', 'running', 'passed'] as const).find((state) => states.includes(state)) ?? 'none'
}

function reviewOf(run: Run, { reviews }: PartPullRequest): PartView['review'] {
  const latest = new Map<string, string>()
  for (const { author, state } of reviews) if (state !== 'commented') latest.set(author.toLowerCase(), state)
  latest.delete(run.host?.original.author.toLowerCase() ?? '')
  const states = [...latest.values()]
  return (['changes-requested', 'approved'] as const).find((state) => states.includes(state)) ?? 'none'
}

function warningsOf(run: Run): string[] {
  const { state, host } = run
  const warnings: string[] = []
  const stragglers = new Set(stragglersOf(run).map(({ path }) => path))
  for (const path of state.manual.filter((manual) => stragglers.has(manual))) {
    warnings.push(`${path} uses an old place in a way that cannot be rewritten safely: a person must port it.`)
  }
  const hasCleanedUp = state.aborted ?? (isFinished(run) && !state.parts.some(isMissing))
  for (const part of state.parts) {
    const branch = partBranch(run.id, part)
    if (hasCleanedUp && part.placed && run.branches.has(branch)) {
      warnings.push(`${branch} was kept: it has a person's commits, or is in use.`)
    }
    if (!isOpen(part) || state.aborted) continue
    for (const reviewer of part.pull?.unaskable.filter((name) => part.reviewers.includes(name)) ?? []) {
      warnings.push(`${reviewer} could not be asked to review ${part.name}: check the name and their access.`)
    }
  }
  if (!host || state.aborted) return warnings

  if (host.original.state === 'merged' && !isFinished(run)) {
    warnings.push('The original has been merged, so its parts are not needed. Abort the split to close them.')
  }
  const open = [...host.pulls.values()].filter((pull) => pull.state === 'open')
  const onBase = open.filter(({ baseBranch }) => baseBranch === state.baseBranch)
  const stacked = open.filter((pull) => !onBase.includes(pull) && pull.stack === undefined)
  const hasRun = (pull: PartPullRequest): boolean => ciOf(pull) === 'passed' || ciOf(pull) === 'failed'
  if (onBase.some(hasRun) && stacked.length > 0 && stacked.every((pull) => ciOf(pull) === 'none')) {
    if (state.layout === 'parallel') warnings.push(ONLY_BASE_RUNS_CI)
  }
  return warnings
}

function nextStep(run: Run, view: Omit<SplitView, 'next'>): NextStep {
  if (view.phase === 'aborted') return { do: 'nothing' }
  if (view.newHead) return run.host?.original.fromFork ? { do: 'confirm-fork', head: view.newHead } : { do: 'update' }
  const names = (parts: readonly { name: string }[]): string[] => parts.map(({ name }) => name)
  const open = run.state.parts.filter(isOpen)
  const inPart = (part: Part): boolean => !!part.placed && part.conflicts.length === 0
  const conflicting = open.filter((part) => part.conflicts.length > 0 || run.held.get(part)?.length)
  const steps = [
    { do: 'resolve-in-original', parts: names(conflicting.filter((part) => !inPart(part))) },
    { do: 'resolve-in-part', parts: names(conflicting.filter(inPart)) },
    { do: 'reopen', parts: names(run.state.parts.filter(isMissing)) },
  ] as const
  const repair = steps.find(({ parts }) => parts.length > 0)
  if (repair) return repair
  if (open.some(({ deferred }) => deferred)) return { do: 'split' }
  const ready = names(view.parts.filter(({ state }) => state === 'ready'))
  if (ready.length > 0) return { do: 'land', parts: ready }
  if (view.stragglers.length > 0) return { do: landedRemoval(run) ? 'restore' : 'port' }
  return { do: view.leftOver.length > 0 ? 'review-leftovers' : 'nothing' }
}
