import { groupBy } from '../../collections.js'
import { CHECK_NAME, type Check, type CommitChecks } from '../../publish/forge.js'

/** The job of docs/splitbot.yml. Like a job named `CHECK_NAME`, it is splitbot at work: neither its check nor CI. */
const JOB_NAME = 'splitbot-action'
const OWN_WORKFLOW = /\/splitbot\.ya?ml$/

/** The events whose runs a pull request counts. Others, such as `schedule`, only happen to share a commit with it. */
export const CI_EVENTS = new Set([
  'push',
  'pull_request',
  'pull_request_review',
  'pull_request_target',
  'deployment',
  'deployment_status',
  'dynamic',
])

export function suiteFields(workflowFile: string): string {
  return `id status conclusion updatedAt workflowRun { event runNumber workflow { id name } ${workflowFile} }`
}

export function checkFields(workflowFile: string): string {
  return `... on StatusContext { context state createdAt }
    ... on CheckRun { name title conclusion startedAt checkSuite { ${suiteFields(workflowFile)} } }`
}

interface WorkflowRun {
  event: string
  runNumber: number
  workflow: { id: string; name: string }
  file?: { path: string } | null
}

/** Each run of a workflow is a suite of its own. */
export interface CheckSuite {
  id: string
  status: string
  conclusion: string | null
  updatedAt: string
  /** Null for other CI than Actions, and without the permission `actions: read`. */
  workflowRun: WorkflowRun | null
}

interface CheckRun {
  name: string
  title: string | null
  conclusion: string | null
  startedAt: string | null
  checkSuite: CheckSuite
}

export type CheckContext = CheckRun | { context: string; state: string; createdAt: string }

/** What a commit shows, with null for each item that the token may not see. */
export interface CheckResults {
  contexts: (CheckContext | null)[]
  suites: (CheckSuite | null)[]
}

type Run = CheckSuite & { workflowRun: WorkflowRun }

interface Result {
  name: string
  /** Results of one name from one source replace each other. */
  source: string
  outcome: string | null
  time: string | null
  workflow: string | undefined
}

const STATES = new Map<string | null, Check['state'] | 'ignored'>([
  ['SUCCESS', 'passed'],
  [null, 'running'],
  ['PENDING', 'running'],
  ['EXPECTED', 'running'],
  ['NEUTRAL', 'ignored'],
  ['SKIPPED', 'ignored'],
])

/** The latest verdict of each name from each source, and the runs of workflows that those do not speak for. */
export function latestChecks({ contexts, suites }: CheckResults): CommitChecks {
  const visible = contexts.filter((context) => context !== null)
  const runs = suites.filter((suite): suite is Run => CI_EVENTS.has(suite?.workflowRun?.event ?? ''))
  const replaced = new Set(runs.filter((run) => isReplaced(run, runs)).map(({ id }) => id))
  const results = visible
    .filter((context) => !('name' in context && (isOwnJob(context) || replaced.has(context.checkSuite.id))))
    .map(resultOf)
    .sort((a, b) => timeOf(a) - timeOf(b))

  const checks: Check[] = []
  const skippedChecks: Omit<Check, 'state'>[] = []
  // splitbot's own check is one, whichever of the App, a token or a workflow set it last.
  const keyOf = ({ name, source }: Result): string => (name === CHECK_NAME ? name : `${source} ${name}`)
  for (const same of groupBy(results, keyOf).values()) {
    // A workflow that skips its jobs at a new label has not run them again.
    const { name, outcome, workflow } = same.findLast((result) => result.outcome !== 'SKIPPED') ?? (same[0] as Result)
    const state = STATES.get(outcome) ?? 'failed'
    if (state === 'ignored') skippedChecks.push({ name, workflow })
    else checks.push({ name, state, workflow })
  }

  const own = new Set(visible.flatMap((job) => ('name' in job && isOwnJob(job) ? sourceOf(job.checkSuite) : [])))
  const standing = runs.filter((run) => !replaced.has(run.id) && !own.has(sourceOf(run)) && !isOwnWorkflow(run))
  for (const same of groupBy(standing, sourceOf).values()) {
    const check = checkOfRuns(same)
    const isShown = checks.some(({ state, workflow }) => state === check?.state && workflow === check.workflow)
    if (check && !isShown) checks.push(check)
  }
  return { checks, skippedChecks, hasHiddenChecks: contexts.includes(null) }
}

function resultOf(context: CheckContext): Result {
  if (!('name' in context)) {
    const { context: name, state, createdAt } = context
    return { name, source: 'status', outcome: state, time: createdAt, workflow: undefined }
  }
  const { name, conclusion, startedAt, checkSuite } = context
  // A job that waits for others has no check run yet, so a pass counts only once its whole suite is over.
  const isEarly = conclusion === 'SUCCESS' && checkSuite.status !== 'COMPLETED' && name !== CHECK_NAME
  const workflow = checkSuite.workflowRun?.file?.path
  return { name, source: sourceOf(checkSuite), outcome: isEarly ? null : conclusion, time: startedAt, workflow }
}

/** One that has not started is the latest. */
function timeOf({ time }: Result): number {
  return time ? Date.parse(time) : Number.MAX_SAFE_INTEGER
}

/**
 * A cancelled run gives way, as a whole, to one of its workflow that began or ended after it. Its jobs cannot be
 * replaced by name, since a matrix that never started leaves them named like `test (${{ matrix.os }})`.
 */
function isReplaced(run: Run, runs: readonly Run[]): boolean {
  const takesOver = (other: Run): boolean =>
    other.workflowRun.runNumber > run.workflowRun.runNumber ||
    (other.conclusion !== 'CANCELLED' && (other.status !== 'COMPLETED' || other.updatedAt > run.updatedAt))
  return (
    run.conclusion === 'CANCELLED' &&
    runs.some((other) => sourceOf(other) === sourceOf(run) && other.conclusion !== 'SKIPPED' && takesOver(other))
  )
}

/** For the runs of one workflow, unless they are over and the last has passed. A run may have no job at all. */
function checkOfRuns(runs: Run[]): Check | undefined {
  const latest = runs
    .filter(({ conclusion }) => conclusion !== 'SKIPPED')
    .sort((a, b) => a.workflowRun.runNumber - b.workflowRun.runNumber)
    .at(-1)
  if (!latest) return undefined
  const isPending = latest.conclusion === 'ACTION_REQUIRED' || runs.some(({ status }) => status !== 'COMPLETED')
  if (!isPending && STATES.has(latest.conclusion)) return undefined
  const { workflow, file } = latest.workflowRun
  return { name: workflow.name, state: isPending ? 'running' : 'failed', workflow: file?.path, isRun: true }
}

/** Actions gives a job's check run no title, and `setCheck` always gives one. */
function isOwnJob({ name, title }: CheckRun): boolean {
  return name === JOB_NAME || (name === CHECK_NAME && !title)
}

function isOwnWorkflow({ workflowRun: { workflow, file } }: Run): boolean {
  return workflow.name === CHECK_NAME || OWN_WORKFLOW.test(file?.path ?? '')
}

/** Where a suite's workflow cannot be seen, no other suite replaces it. */
function sourceOf({ id, workflowRun }: CheckSuite): string {
  return workflowRun ? `${workflowRun.workflow.id} ${workflowRun.event}` : id
}
