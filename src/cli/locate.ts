import { series } from '../series.js'
import { openLocalRepository, type LocalRepository } from '../git/local/index.js'
import type { Oid } from '../git/objects.js'
import { ObjectStore } from '../git/store.js'
import { listSplits, type KnownSplit, type LocalSplit } from '../publish/index.js'
import { branchPrefix, HEADS } from '../publish/names.js'
import { Refusal } from '../refusal.js'
import { shortId } from '../report/words.js'
import { findBase } from './base.js'
import type { Options } from './options.js'

/** A branch to split, or to split again. */
export interface Branch {
  repository: LocalRepository
  split: LocalSplit
  head: Oid
  warnings: string[]
}

interface Surroundings {
  repository: LocalRepository
  store: ObjectStore
  splits: KnownSplit[]
  checkedOut: string[]
  /** The local branch that the head names. */
  branch: string | undefined
}

async function lookAround({ directory = '.', head }: Options): Promise<Surroundings> {
  const repository = await openLocalRepository(directory, process.env)
  const store = new ObjectStore(repository)
  const [splits, checkedOut, branch] = await Promise.all([
    listSplits(store),
    repository.checkedOutBranches(),
    head === undefined ? repository.currentBranch() : repository.branchNamed(head),
  ])
  return { repository, store, splits, checkedOut, branch }
}

export async function locateBranch(options: Options): Promise<Branch> {
  const { repository, store, splits, checkedOut, branch } = await lookAround(options)
  const owner = splits.find(({ id }) => branch?.startsWith(branchPrefix(id)))
  if (owner) throw new Refusal(`${branch} is a part of a split.`, `Name the original with --head ${owner.id}.`)

  const head = await repository.resolveCommit(options.head ?? 'HEAD')
  const id = branch ?? shortId(head)
  const known = splits.find((split) => split.id === id)
  const { baseBranch, base, warnings } = await findBase(repository, {
    typed: options.base,
    remembered: known?.baseBranch,
    head,
  })
  const mergeBase = await repository.mergeBase(base, head)
  if (mergeBase === undefined) throw await withoutMergeBase(repository, id, baseBranch)
  if (mergeBase === head && !known) {
    throw new Refusal(
      `${id} has no commit that ${baseBranch} lacks, so there is nothing to split.`,
      'Commit the work on a branch and check that out, or name the two ends with --base and --head.',
    )
  }
  return {
    repository,
    head,
    warnings,
    split: { store, id, baseBranch, base, head, checkedOut },
  }
}

async function withoutMergeBase(repository: LocalRepository, id: string, baseBranch: string): Promise<Refusal> {
  if (await repository.isShallow()) {
    return new Refusal(
      `This clone is shallow, and lacks the merge base of ${id} and ${baseBranch}.`,
      'Run `git fetch --unshallow`. In GitHub Actions, check out with `fetch-depth: 0`.',
    )
  }
  return new Refusal(
    `${id} and ${baseBranch} have no merge base: they share no history.`,
    'Name the branch that the work started from with --base.',
  )
}

/** The split that a step is for. It is found from its original, one of its parts, or its base branch. */
export async function locateSplit(options: Options): Promise<{ split: LocalSplit; warnings: string[] }> {
  const { repository, store, splits, checkedOut, branch } = await lookAround(options)
  const named = branch ?? options.head
  let known = splits.find(({ id }) => id === named || branch?.startsWith(branchPrefix(id)))
  if (!known) {
    const head = await repository.resolveCommit(options.head ?? 'HEAD')
    const kept = options.head === undefined ? splits.filter(({ aborted }) => !aborted) : []
    const onBase = kept.filter(({ baseBranch }) => (branch ?? baseBranch) === baseBranch)
    // Where a split's base is gone, this branch may be that base under a new name.
    const bases = await Promise.all(kept.map(({ baseBranch }) => repository.findCommit(baseBranch)))
    const guesses = [
      splits.filter(({ id }) => id === shortId(head)),
      splits.filter((split) => split.head === head),
      onBase.filter(({ finished }) => !finished),
      kept.filter(({ finished }, index) => !finished && !bases[index]),
      onBase,
    ]
    const candidates = guesses.find(({ length }) => length > 0) ?? []
    if (candidates.length > 1) {
      const ids = series(candidates.map(({ id }) => id))
      throw new Refusal(`This could be the split of any of ${ids}.`, 'Choose one with --head.')
    }
    known = candidates[0]
  }
  if (!known) {
    const choices = series(splits.map(({ id }) => id))
    throw new Refusal(
      `${named ?? 'HEAD'} has not been split.`,
      choices ? `Choose one with --head: there are splits of ${choices}.` : 'Run `splitbot split` first.',
    )
  }
  const [{ warnings, ...base }, head] = await Promise.all([
    findBase(repository, { typed: options.base, remembered: known.baseBranch, head: known.head }),
    repository.readRef(HEADS + known.id),
  ])
  return { split: { store, id: known.id, ...base, head, checkedOut }, warnings }
}
