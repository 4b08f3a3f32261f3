import type { LocalRepository } from '../git/local/index.js'
import type { Oid } from '../git/objects.js'
import { Refusal } from '../refusal.js'
import { shellWord } from './options.js'

export interface Base {
  /** As the split remembers it. */
  baseBranch: string
  base: Oid
  warnings: string[]
}

interface BaseSearch {
  /** From `--base`. */
  typed: string | undefined
  /** That of the split, if there is one already. */
  remembered: string | undefined
  head: Oid
}

const IF_RENAMED = 'If it was renamed, give the new name with --base; `splitbot split` remembers it.'

export async function findBase(repository: LocalRepository, { typed, remembered, head }: BaseSearch): Promise<Base> {
  if (typed === undefined && remembered !== undefined && !(await repository.findCommit(remembered))) {
    throw new Refusal(`The base of this split, ${remembered}, no longer exists.`, IF_RENAMED)
  }
  const revision = typed ?? remembered ?? (await repository.defaultBranch())
  const [local, upstream] = await Promise.all([repository.resolveCommit(revision), repository.upstreamOf(revision)])
  // The name is remembered, and one such as `HEAD~3` would mean another commit next time.
  const isRelative = /HEAD$|[~^:]|^@$|@\{/.test(revision)
  const baseBranch = isRelative ? ((await repository.branchNamed(revision)) ?? local) : revision
  const at = (base: Oid, ...warnings: string[]): Base => ({ baseBranch, base, warnings })

  if (!upstream || upstream.tip === local) return at(local)
  if (!upstream.tip) return at(local, `${upstream.name} is gone, so what lands there is not seen. ${IF_RENAMED}`)
  const shared = await repository.mergeBase(local, upstream.tip)
  if (shared === local) return at(upstream.tip)
  if (shared === upstream.tip) return at(local)

  const [name, tip] = (await isBuiltOn(repository, head, upstream.tip, local))
    ? [upstream.name, upstream.tip]
    : [revision, local]
  return at(
    tip,
    `${revision} and ${upstream.name} have diverged, and only ${name} is taken as the base. ` +
      `Bring them together, or choose with --base ${shellWord(upstream.name)} or --base ${shellWord(`heads/${revision}`)}.`,
  )
}

/** Whether the head has commits of one tip that the other lacks. Measured from the other, they would go into parts. */
async function isBuiltOn(repository: LocalRepository, head: Oid, tip: Oid, other: Oid): Promise<boolean> {
  const start = await repository.mergeBase(head, tip)
  return start !== undefined && (await repository.mergeBase(start, other)) !== start
}
