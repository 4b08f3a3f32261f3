import type { Config } from '../../config/config.js'
import type { PlanRequest } from '../../plan/index.js'
import type { Plan } from '../../plan/plan.js'
import { Refusal } from '../../refusal.js'
import type { HostedRequest, HostedSplit, LocalRequest, LocalSplit } from '../inputs.js'
import { digestOf, originalOf } from '../names.js'
import { requireLatestHead } from '../observe/lag.js'
import { hasMergedOriginal } from '../observe/merged-original.js'
import { observe } from '../observe/observe.js'
import { showView } from '../pulls/comments.js'
import { baseOnlyWarning, baseOnlyWorkflows } from '../pulls/workflows.js'
import { reviewersOf } from '../pulls/write.js'
import { refusalOf } from '../refusals.js'
import { asTaken } from '../replan/counterpart.js'
import { planOriginal, planRequestOf } from '../replan/plan-original.js'
import { takePlan } from '../replan/take-plan.js'
import { Run, type Host } from '../run.js'
import { hasLanded, isFinished, isOpen, needsReopening } from '../state/parts.js'
import { setDeferred } from '../state/transitions/branch.js'
import { openAgain } from '../state/transitions/fate.js'
import { forgetPlan, recordConfigComment, recordLocalConfig, recordOriginalText } from '../state/transitions/plan.js'
import { setBaseBranch, startAfresh } from '../state/transitions/split.js'
import { hostedLinks, viewOfPlan } from '../view/describe.js'
import type { NextStep, SplitView } from '../view/types.js'
import { resume, takeDown } from './abort.js'
import { converge } from './converge.js'
import { configFor } from './hosted-config.js'
import { pinOf } from './move.js'
import { adoptPins, asWritten, planAsSubmitted } from './submit.js'

const LONGEST_LAG_MS = 60_000
const WIDENING =
  'This repository deletes merged branches. So after a squash or rebase, GitHub retargets the next parts before ' +
  "splitbot can restack them: for a moment they show the landed part's files, whose code owners may be asked. " +
  'Landing by merge commit avoids that.'

/** `/split plan`. */
export function planHosted(split: HostedSplit, request: HostedRequest = {}): Promise<SplitView> {
  return withOriginal(split, (run, host) => preview(run, host, request))
}

/** `/split`. For a fork whose head no writer has named, it posts the plan, and `next` is `confirm-fork`. */
export function splitHosted(split: HostedSplit, request: HostedRequest = {}): Promise<SplitView> {
  return withOriginal(split, async (run, host) => {
    if (request.sha !== undefined) requireHead(host, request.sha)
    else if (awaitsWriter(run, host)) return preview(run, host, request)

    const found = await configFor(run, host, request)
    const { config, comment } = found
    if (!isFinished(run.state) && (await hasMergedOriginal(run))) return converge(run)
    await resumeIfAborted(run)
    recordOriginalText(run.state, host.original)
    reopenReverted(run)
    const { submitted } = request
    run.isSubmitted = submitted !== undefined
    if (submitted) adoptPins(run, submitted)
    const planned = (): Promise<Plan> =>
      submitted ? planAsSubmitted(run, submitted, config) : planOriginal(run, run.head, config)
    const plan = async (): Promise<void> => takePlan(run, await planned(), config)
    run.unplanned = needsPlan(run, config) ? await refusalOf(plan) : undefined
    if (run.unplanned && !run.hasSplit) throw run.unplanned
    if (!run.unplanned) recordConfigComment(run.state, comment)
    return converge(run, { head: run.head, comment: comment && digestOf(comment) })
  })
}

/** Writes no ref. */
export function planLocal(split: LocalSplit, request: LocalRequest): Promise<{ plan: Plan; view: SplitView }> {
  return Run.attempt({ ...split, head: request.head }, async (run) => {
    await observe(run)
    await forgetIfReused(run)
    reopenReverted(run)
    const plan = await planOriginal(run, request.head, request.config, request.move && pinOf(run, request.move))
    return { plan, view: { ...previewOf(run, plan, request.config), baseBranch: split.baseBranch } }
  })
}

/** As `planLocal`, with the titles that the written parts have been given. */
export async function planToSubmit(split: LocalSplit, request: LocalRequest): Promise<Plan> {
  const { plan } = await planLocal(split, request)
  return Run.attempt(split, async (run) =>
    run.state.config === digestOf(request.config) ? asWritten(run, plan) : plan,
  )
}

/** What `planLocal` would ask the planner, for a caller that plans in its own way. */
export function planRequestLocal(split: LocalSplit, { head, config }: LocalRequest): Promise<PlanRequest> {
  return Run.attempt({ ...split, head }, async (run) => {
    await observe(run)
    await forgetIfReused(run)
    reopenReverted(run)
    return planRequestOf(run, head, config)
  })
}

export function splitLocal(split: LocalSplit, { head, config, plan, only }: LocalRequest): Promise<SplitView> {
  return Run.attempt({ ...split, head }, async (run) => {
    setBaseBranch(run.state, split.baseBranch)
    await observe(run)
    await forgetIfReused(run)
    await resumeIfAborted(run)
    reopenReverted(run)
    if (plan ?? needsPlan(run, config)) await takePlan(run, plan ?? (await planOriginal(run, head, config)), config)
    recordLocalConfig(run.state, config)
    for (const part of run.state.parts) {
      setDeferred(part, !!only && !part.placed && !!part.planned && !only.includes(part.planned))
    }
    return converge(run)
  })
}

function withOriginal(split: HostedSplit, work: (run: Run, host: Host) => Promise<SplitView>): Promise<SplitView> {
  return Run.attempt(split, async (run) => {
    const { host, state } = run
    if (!host) throw new TypeError('A hosted split needs a forge')
    const { original } = host
    if (original.state !== 'open' && !run.hasSplit) {
      throw new Refusal(
        `This pull request is ${original.state}, so there is nothing to split.`,
        original.state === 'closed' ? 'Reopen it, and try again.' : 'Split a pull request before merging it.',
      )
    }
    const owner = originalOf(original.headBranch)
    if (owner && !original.fromFork) {
      throw new Refusal(
        `This pull request is a part of the split of pull request ${owner}.`,
        'To make it smaller, change the groups there and split that one again.',
      )
    }
    await requireLatestHead(run, host)
    await observe(run)
    if (original.baseBranch !== state.baseBranch && state.parts.every((part) => part.fate?.is !== 'landed')) {
      setBaseBranch(state, original.baseBranch)
      forgetPlan(state)
      await run.readBranches()
    }
    return work(run, host)
  })
}

/** Copying a fork's code to a branch lets it run with the repository's secrets, so a writer must name each head. */
function awaitsWriter(run: Run, { original }: Host): boolean {
  return original.fromFork && !(run.hasSplit && !run.state.aborted && run.state.head === original.head)
}

function requireHead({ original }: Host, sha: string): void {
  const named = sha.toLowerCase()
  const fix = `Read the changes, then comment \`/split ${original.head}\`.`
  if (!original.head.startsWith(named)) throw new Refusal(`${sha} is not the head of this pull request.`, fix)
  // The fork's owner could make a second commit whose id starts the same way.
  if (original.fromFork && named !== original.head) {
    throw new Refusal('For a fork, the head must be named in full, since a short id can be forged.', fix)
  }
}

/** What is left to land, as `/split` would open it. */
function previewOf(run: Run, plan: Plan, config: Config): SplitView {
  const { id, state, host, base } = run
  const context = { id, baseBranch: state.baseBranch, layout: config.layout, hosted: host && hostedLinks(host) }
  const view = { ...viewOfPlan(asTaken(run, plan), context), base, config }
  const landedParts = state.parts.filter(hasLanded).length
  if (landedParts === 0) return view
  return { ...view, landedParts, next: { do: plan.parts.length === 0 && isFinished(state) ? 'nothing' : 'split' } }
}

async function preview(run: Run, host: Host, request: HostedRequest): Promise<SplitView> {
  const found = await configFor(run, host, request)
  reopenReverted(run)
  const planned = previewOf(run, await planOriginal(run, run.head, found.config), found.config)
  const next: NextStep = awaitsWriter(run, host) ? { do: 'confirm-fork', head: run.head } : planned.next
  const parts = planned.parts.map((part) => ({ ...part, reviewers: reviewersOf(run, part) }))
  const workflows = parts.some(({ after }) => after.length > 0) ? await baseOnlyWorkflows(run, host) : []
  const warnings = [...planned.warnings, ...workflows.map((path) => baseOnlyWarning(path, planned))]
  if (host.forge.deletesMergedBranches && parts.some(({ after }) => after.length === 1)) warnings.push(WIDENING)
  const view = { ...planned, parts, warnings, next }
  // The first plan's comment goes on to be the dashboard. A later one must not hide the split that is under way.
  const place = { topic: run.hasSplit ? 'plan' : 'dashboard' } as const
  await showView(host, place, view)
  return view
}

/** A conflict with the base may have gone away with no change to the original. */
function needsPlan({ state, head }: Run, config: Config): boolean {
  const isHeld = state.parts.some(
    (part) =>
      part.outdated ||
      (isOpen(part) && (part.unwritten || part.conflicts.length > 0 || !(part.placed ?? part.deferred))),
  )
  return isHeld || state.head !== head || state.config !== digestOf(config)
}

async function resumeIfAborted(run: Run): Promise<void> {
  if (!run.state.aborted) return
  await takeDown(run)
  resume(run)
}

function reopenReverted(run: Run): void {
  for (const part of run.state.parts.filter(needsReopening)) {
    const { fate } = part
    // The base may yet turn out to have a part that was merged a moment ago.
    if (fate?.is === 'reverted' && fate.unseen && run.now.getTime() - Date.parse(fate.date) < LONGEST_LAG_MS) continue
    const note = `${part.name} landed this change, but ${run.state.baseBranch} no longer has it.`
    openAgain(run.state, part, run.freePartName(part.planned ?? part.kind), note)
  }
}

/** A branch that was begun after a finished split had landed is new work under an old name. */
async function forgetIfReused(run: Run): Promise<void> {
  const { state } = run
  if (state.finished?.leftOver.length !== 0 || state.head === run.head) return
  for (const { fate } of state.parts) {
    if (!fate || ('commit' in fate && !(await run.contains(run.head, fate.commit)))) return
  }
  startAfresh(state)
}
