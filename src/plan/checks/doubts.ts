import { groupBy } from '../../collections.js'
import { isUnanalysedSource } from '../../languages/index.js'
import { baseNameOf, folderOf, joinPath } from '../../languages/source-tree.js'
import type { ChangedFile } from '../changes/change.js'
import { LOCK_FILES } from '../groups/file-kinds.js'
import { listed } from '../listing.js'
import { MAX_PARSED_BYTES } from '../limits.js'
import type { Draft } from '../order/draft.js'

function whyUnread({ change }: Draft, { path, language, before, after }: ChangedFile): string | undefined {
  if (isUnanalysedSource(path)) return 'the language is not analysed'
  const versions = [change.before.has(path) && before, change.after.has(path) && after].filter((version) => !!version)
  if (!language) return undefined
  if (versions.some(({ outline }) => !outline)) return `not text, or over ${MAX_PARSED_BYTES / 2 ** 20} MB`
  return versions.map(({ outline }) => outline?.unsure).find(Boolean)
}

/** Files that a moved folder leaves behind because the base gained them after the work began. */
async function findLeftBehind({ change, moves }: Draft): Promise<string[]> {
  const { store } = change.before
  const ancestor = (await store.readCommit(change.mergeBase)).tree
  const leftBehind: string[] = []
  for (const folder of new Set([...moves.files.keys()].map(folderOf))) {
    const remaining = change.after.filesIn(folder)
    const known = await Promise.all(remaining.map((path) => store.entryAt(ancestor, path)))
    if (remaining.every((path, index) => !known[index] && !change.files.has(path))) leftBehind.push(...remaining)
  }
  return leftBehind
}

/** What the plan cannot vouch for. */
export async function listDoubts(draft: Draft): Promise<string[]> {
  const doubts: string[] = []
  for (const [why, files] of groupBy(draft.change.files.values(), (file) => whyUnread(draft, file))) {
    if (why === undefined) continue
    const paths = files.map(({ path }) => path)
    const kept = paths.filter((path) => draft.bridges.keptFiles.has(path))
    const fallback = kept.length ? ` With no stub, ${listed(kept)} will stay until the last part.` : ''
    doubts.push(`The imports of ${listed(paths)} could not be checked (${why}).${fallback}`)
  }
  for (const lock of draft.change.files.keys()) {
    const manifest = joinPath(folderOf(lock), LOCK_FILES.get(baseNameOf(lock)) ?? '.')
    if (!draft.bridges.edits.has(manifest)) continue
    doubts.push(`${manifest} serves the old and the new places until the last part, and ${lock} may not match it.`)
  }
  const leftBehind = await findLeftBehind(draft)
  if (leftBehind.length) doubts.push(`The base added ${listed(leftBehind)} to a folder that this change moves.`)
  return doubts
}
