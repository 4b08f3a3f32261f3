import { perObject } from '../../caches.js'
import type { Oid } from '../../git/objects.js'
import { applyChange, changeOf, pathsOf, treeOf } from '../branches/tree-change.js'
import type { AuthoredCommit, PartPullRequest } from '../forge.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'

const originalCommitsOf = perObject((host: Host) => host.forge.commitsOf(host.original.number))

/** Which of the people, named in lower case, wrote some of the part: in the original, or on its branch. */
export async function authorsAmong(
  run: Run,
  host: Host,
  { part, pull }: { part: Part; pull: PartPullRequest },
  people: readonly string[],
): Promise<Set<string>> {
  const found = new Set<string>()
  const candidatesIn = ({ authors }: AuthoredCommit): string[] =>
    people.filter((login) => !found.has(login) && authors.some((author) => author.toLowerCase() === login))
  const credit = async (commits: readonly AuthoredCommit[], counts: (paths: string[]) => boolean): Promise<void> => {
    for (const commit of commits) {
      const candidates = candidatesIn(commit)
      if (candidates.length === 0 || !counts(await pathsWrittenIn(run, commit.commit))) continue
      for (const login of candidates) found.add(login)
    }
  }
  const files = new Set(part.files)
  await credit(await originalCommitsOf(host), (paths) => paths.some((path) => files.has(path)))
  if (part.placed?.pristine) return found

  // splitbot's own commits name every author of the original, whichever part they wrote.
  const commits = (await host.forge.commitsOf(pull.number)).filter(({ authors }) => authors[0] !== pull.author)
  await credit(commits, (paths) => paths.length > 0)
  // A commit can name anybody as its author, or an address that has no account, so pushing counts as writing.
  for (const { before, after, pusher } of await host.forge.pushesTo(pull.headBranch)) {
    const login = pusher.toLowerCase()
    if (!people.includes(login) || found.has(login) || part.placed?.earlierTips?.includes(before)) continue
    if (!(await addsNothing(run, before, after))) found.add(login)
  }
  return found
}

/** An empty commit, or a merge of the base with no edit, as the Update branch button makes. */
async function addsNothing(run: Run, before: Oid, after: Oid): Promise<boolean> {
  const [first, second] = (await run.store.readCommit(after)).parents
  if (first !== before || (second && !(await run.contains(run.base, second)))) return false
  return (await pathsWrittenIn(run, after)).length === 0
}

/** Of a merge, only what differs from the merge that git makes unaided. */
async function pathsWrittenIn(run: Run, commit: Oid): Promise<string[]> {
  const { store } = run
  const { tree, parents } = await store.readCommit(commit)
  const [first, second] = parents
  const from = first ? await treeOf(store, first) : store.emptyTree
  const shared = first && second && (await run.mergeBase(first, second))
  if (!second || !shared) return pathsOf(store, { from, to: tree })
  const merged = await applyChange(store, await changeOf(store, { parent: shared, tip: second }), from)
  return [...merged.conflicts, ...(await pathsOf(store, { from: merged.tree, to: tree }))]
}
