import { groupBy } from '../../collections.js'
import { isUnanalysedSource } from '../../languages/index.js'
import { folderOf } from '../../languages/source-tree.js'
import type { ChangedFile } from '../changes/change.js'
import { manifestOf } from '../changes/file-kinds.js'
import { listed } from '../listing.js'
import { MAX_PARSED_BYTES } from '../limits.js'
import type { Draft } from '../draft.js'

/** Why a source file of an analysed language could not be read. */
function whyUnread({ change }: Draft, { path, language, before, after }: ChangedFile): string | undefined {
  const versions = [change.before.has(path) && before, change.after.has(path) && after].filter((version) => !!version)
  if (!language) return undefined
  if (versions.some(({ outline }) => !outline)) return `not text, or over ${MAX_PARSED_BYTES / 2 ** 20} MB`
  return versions.map(({ outline }) => outline?.unsure).find(Boolean)
}

/** New imports that lead neither to a file nor to a package that a manifest lists. */
function listUnknownImports({ change }: Draft): string[] {
  const specifiers = [...change.files.values()].flatMap(({ before, after }) => {
    const known = new Set(before?.uses.map(({ specifier }) => specifier))
    return after?.uses.flatMap(({ specifier, unknown }) => (unknown && !known.has(specifier) ? specifier : [])) ?? []
  })
  const subject = listed([...new Set(specifiers)])
  return subject
    ? [
        `No file or listed package was found for the import of ${subject}. If this change provides it, a part may land too early.`,
      ]
    : []
}

/** Files that a moved folder leaves behind because the base gained them after the work began. */
async function findLeftBehind({ original: { change, moves } }: Draft): Promise<string[]> {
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

/** What the plan cannot vouch for. `keptFiles` stay as they are until the last part. */
export async function listDoubts(draft: Draft, keptFiles: readonly string[]): Promise<string[]> {
  const doubts = listUnknownImports(draft)
  for (const [why, files] of groupBy(draft.change.files.values(), (file) => whyUnread(draft, file))) {
    if (why === undefined) continue
    const paths = files.map(({ path }) => path)
    const kept = paths.filter((path) => keptFiles.includes(path))
    const fallback = kept.length ? ` With no stub, ${listed(kept)} will stay until the last part.` : ''
    doubts.push(
      `The imports of ${listed(paths)} could not be checked (${why}), so only words decide the order.${fallback}`,
    )
  }
  const unanalysed = keptFiles.filter(isUnanalysedSource)
  if (unanalysed.length) {
    doubts.push(
      `${listed(unanalysed)} will stay until the last part, beside any successor: the language is not analysed, so there can be no stub.`,
    )
  }
  for (const lock of draft.change.files.keys()) {
    const manifest = manifestOf(lock)
    if (!draft.bridges.edits.has(manifest) || draft.bridges.edits.has(lock)) continue
    doubts.push(`${manifest} serves the old and the new places until the last part, and ${lock} may not match it.`)
  }
  const leftBehind = await findLeftBehind(draft)
  if (leftBehind.length) doubts.push(`The base added ${listed(leftBehind)} to a folder that this change moves.`)
  return doubts
}
