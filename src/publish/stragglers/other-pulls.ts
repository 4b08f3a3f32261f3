import type { Edit, Oid } from '../../git/objects.js'
import { findStragglers } from '../../plan/index.js'
import type { Straggler } from '../../plan/plan.js'
import { Refusal } from '../../refusal.js'
import { changeOf, editUnlessClash } from '../branches/tree-change.js'
import type { PullRequest } from '../forge.js'
import { branchPrefix } from '../names.js'
import type { Host, Run } from '../run.js'
import type { SplitState } from '../state/schema.js'
import { recordOtherPulls } from '../state/transitions/split.js'
import { futureWithStubs, keyOfUse, type StubbedTree } from './search.js'

/** Other pull requests with no use of an old place are remembered this many at a time, to spare writes. */
const CLEAN_PULLS_PER_SAVE = 5

/** Looks at each other open pull request once for each head. */
export async function searchOtherPulls(run: Run, host: Host): Promise<void> {
  const { state } = run
  if (state.stubs.length === 0) return
  const pulls = (await host.openPulls()).filter(
    ({ number, baseBranch, headBranch, fromFork }) =>
      number !== host.original.number &&
      baseBranch === state.baseBranch &&
      (fromFork || !headBranch.startsWith(branchPrefix(run.id))),
  )
  const known = new Map(state.otherPulls.map((record) => [record.number, record]))
  const records: SplitState['otherPulls'][number][] = []
  let future: StubbedTree | undefined
  let fresh = 0
  for (const pull of pulls.toSorted((a, b) => a.number - b.number)) {
    const { number, head } = pull
    let record = known.get(number)
    if (record?.head !== head) {
      future ??= await futureWithStubs(run, new Set())
      record = { number, head, stragglers: await usesAddedBy(run, pull, future) }
      fresh++
    }
    records.push(record)
  }
  const withUses = (list: SplitState['otherPulls']): string =>
    list.flatMap(({ number, head, stragglers }) => (stragglers.length > 0 ? [number, head] : [])).join()
  if (fresh >= CLEAN_PULLS_PER_SAVE || withUses(records) !== withUses(state.otherPulls))
    recordOtherPulls(state, records)
}

async function usesAddedBy(run: Run, pull: PullRequest, { tree, stubs }: StubbedTree): Promise<Straggler[]> {
  const { store } = run
  const usesWith = async (commit: Oid, files: readonly Edit[]): Promise<Straggler[]> => {
    const only = files.filter(({ after }) => after).map(({ path }) => path)
    const edited = only.length > 0 ? await editUnlessClash(store, tree, files) : undefined
    const found = edited ? await findStragglers({ store, commit, tree: edited, stubs, only }) : []
    return found.filter(({ advice }) => !advice)
  }
  try {
    const start = await run.mergeBase(run.base, pull.head)
    if (!start) return []
    const stubPaths = new Set(stubs.map(({ path }) => path))
    const { from, to } = await changeOf(store, { parent: start, tip: pull.head })
    const edits = (await store.diff(from, to)).filter(({ path, after }) => after && !stubPaths.has(path))
    const uses = await usesWith(pull.head, edits)
    const users = new Set(uses.map(({ path }) => path))
    const earlier = edits.filter(({ path }) => users.has(path)).map(({ path, before }) => ({ path, after: before }))
    const old = new Set((await usesWith(start, earlier)).map(keyOfUse))
    return uses.filter((use) => !old.has(keyOfUse(use)))
  } catch (error) {
    // Anyone can open a pull request that is past a limit, and that must not stop this split.
    if (error instanceof Refusal) return []
    throw error
  }
}
