import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff/lib/patch/create.js'
import type { Edit, Entry } from '../git/objects.js'
import type { ObjectStore } from '../git/store.js'
import { decodeText, isBinary } from '../git/text.js'
import type { PlannedPart } from '../plan/plan.js'
import { printable } from '../report/words.js'

/** A longer rewrite would take seconds to compare. */
const MOST_CHANGED_LINES = 2000

/** A unified diff of all of a part's commits together. The part need not have been written. */
export async function diffOfPart(store: ObjectStore, part: PlannedPart): Promise<string> {
  const edits = new Map<string, Edit>()
  for (const edit of part.commits.flatMap((commit) => commit.edits)) {
    edits.set(edit.path, { ...edit, before: (edits.get(edit.path) ?? edit).before })
  }
  return diffOfEdits(store, [...edits.values()])
}

export async function diffOfEdits(store: ObjectStore, edits: readonly Edit[]): Promise<string> {
  return (await Promise.all(edits.map((edit) => diffOfFile(store, edit)))).join('')
}

async function diffOfFile(store: ObjectStore, { path, before, after }: Edit): Promise<string> {
  const name = printable(path)
  const modes = before && after && before.mode !== after.mode ? `old mode ${before.mode}\nnew mode ${after.mode}\n` : ''
  const heading = `diff a/${name} b/${name}\n${modes}`
  const [oldText, newText] = await Promise.all([textOf(store, before), textOf(store, after)])
  if (oldText === undefined || newText === undefined) return `${heading}Binary file\n`
  const [oldName, newName] = [before ? `a/${name}` : '/dev/null', after ? `b/${name}` : '/dev/null']
  const patch = createTwoFilesPatch(oldName, newName, oldText, newText, undefined, undefined, {
    context: 3,
    maxEditLength: MOST_CHANGED_LINES,
    headerOptions: FILE_HEADERS_ONLY,
  })
  return heading + (patch ?? `More than ${MOST_CHANGED_LINES} lines changed\n`)
}

async function textOf(store: ObjectStore, entry: Entry | undefined): Promise<string | undefined> {
  if (!entry) return ''
  if (entry.mode === '160000') return `Subproject commit ${entry.id}\n`
  const bytes = await store.readBlob(entry.id)
  return isBinary(bytes) ? undefined : decodeText(bytes)
}
