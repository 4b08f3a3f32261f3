import { perObject } from '../../caches.js'
import { treeOf } from '../branches/tree-change.js'
import { CHECK_NAME, type Check, type CommitChecks } from '../forge.js'
import { partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'
import type { ExpectedCheck } from './demands.js'
import { readWorkflow, runsForPull } from './workflows.js'

/** The checks that both the original and the base run, and the workflows that either does. */
const usualChecksOf = perObject(async (run: Run): Promise<ExpectedCheck[]> => {
  const checksAt = async (commit: string | undefined): Promise<Check[]> =>
    commit && run.host ? (await run.host.checksAt(commit)).checks.filter(({ name }) => name !== CHECK_NAME) : []
  const fork = await run.mergeBase(run.base, run.state.head)
  const [original, tip, earlier] = await Promise.all([
    checksAt(run.state.head),
    checksAt(run.base),
    checksAt(fork === run.base ? undefined : fork),
  ])
  // The tip may be too new to have checks, or filtered out. A workflow that has ended there shows what its jobs are now.
  const ended = new Set(tip.flatMap(({ workflow, state }) => (state !== 'running' && workflow) || []))
  const base = [...tip, ...earlier.filter(({ workflow = '' }) => !ended.has(workflow))]
  const shared = original.filter(({ name, isRun }) => !isRun && base.some((other) => other.name === name))
  const workflows = new Set([...original, ...base].flatMap(({ workflow }) => workflow ?? []))
  return [
    ...shared.map(({ name, workflow }) => ({ name, workflow })),
    ...Array.from(workflows, (workflow) => ({ workflow })),
  ]
})

/** Notes which checks the part must have, so that a quick one, such as a licence bot's, does not pass for its CI. */
export async function readExpectedChecks(run: Run, host: Host, part: Part): Promise<void> {
  const { store, state } = run
  const pull = { base: state.baseBranch, head: partBranch(run.id, part), files: part.files }
  const expected = (await usualChecksOf(run)).map(async (check): Promise<ExpectedCheck[]> => {
    const path = check.workflow
    if (path === undefined) return [check]
    const tree = await treeOf(store, part.placed && part.files.includes(path) ? part.placed.tip : run.base)
    const workflow = await readWorkflow(store, tree, path)
    if (workflow) return runsForPull(workflow, pull) ? [{ ...check, isChosen: workflow.choosesJobs }] : []
    // GitHub makes some workflows itself, and those have no file. One that had a file has been deleted.
    const wasDeleted = await store.entryAt(await treeOf(store, state.head), path)
    return check.name === undefined || wasDeleted ? [] : [check]
  })
  host.expectedChecks.set(part, (await Promise.all(expected)).flat())
}

/** The names of the expected checks and workflows that have not run. */
export function missingChecks(host: Host, part: Part, { checks, skippedChecks = [] }: CommitChecks): string[] {
  const hasRun = ({ name, workflow, isChosen }: ExpectedCheck): boolean => {
    if (name === undefined) return [...checks, ...skippedChecks].some((check) => check.workflow === workflow)
    return checks.some((check) => check.workflow === workflow && (check.name === name || isChosen))
  }
  const missing = host.expectedChecks.get(part)?.filter((check) => !hasRun(check)) ?? []
  const named = new Set(missing.flatMap(({ name, workflow }) => (name === undefined ? [] : workflow)))
  return [...new Set(missing.flatMap(({ name, workflow }) => name ?? (named.has(workflow) ? [] : (workflow ?? []))))]
}
