import { countChangedLines, splitLines } from '../../git/lines.js'
import { isRegularFile, type Edit, type Entry } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { decodeText, isBinary } from '../../git/text.js'

async function textIn(store: ObjectStore, entry: Entry | undefined): Promise<string | undefined> {
  const bytes = isRegularFile(entry) ? await store.readBlob(entry.id) : undefined
  return bytes && !isBinary(bytes) ? decodeText(bytes) : undefined
}

/** Missing unless the entry is a text file. */
export async function linesIn(store: ObjectStore, entry: Entry | undefined): Promise<string[] | undefined> {
  const text = await textIn(store, entry)
  return text === undefined ? undefined : splitLines(text)
}

/** How many lines the edits add and remove. */
export async function linesOf(store: ObjectStore, edits: readonly Edit[]): Promise<number> {
  const counts = edits.map(async ({ before, after }) => {
    const [oldText = '', newText = ''] = await Promise.all([textIn(store, before), textIn(store, after)])
    return countChangedLines(oldText, newText)
  })
  return (await Promise.all(counts)).reduce((sum, count) => sum + count, 0)
}
