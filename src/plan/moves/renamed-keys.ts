import { mapInWindows } from '../../collections.js'
import type { NamedPlace } from '../../languages/language.js'
import type { Layout } from '../../languages/layout.js'
import { textsBetween } from '../../languages/spans.js'
import type { Change, ChangedFile, Version } from '../changes/change.js'
import { keyOf } from '../changes/places.js'
import { layoutOf } from '../changes/readings.js'
import type { NameMove } from './name-moves.js'

/** A name that stands alone in a list or on a line. Only a file with one need be read in detail. */
const LONE_NAME = /(?:[{,;]|^)[ \t]*\*?([\w$]+)[ \t]*(?=[,;}`[\r]|$)/gm

/** A name that is selected from a value, or given as a key. */
const FIELD_NAME = /(?<=\.)[\w$]+|(?<![\w$])[\w$]+(?=:)/g

/** Without comments, imports and module qualifiers. */
function oldCodeOf({ before: { text = '', outline } = {} }: { before?: Partial<Version> | undefined }): string {
  return outline ? textsBetween(text, outline.inert, { start: 0, end: text.length }).join('') : ''
}

/** The names of a file's fields and keys, apart from those of a statement that lists its exports. */
function keysIn(layout: Layout | undefined, exported: readonly string[]): Set<string> {
  const statements = layout?.blocks.filter(({ kind }) => kind === 'statement') ?? []
  const keys = layout?.members.filter(
    ({ name, start }) =>
      !exported.includes(name) || !statements.some((span) => span.start <= start && start < span.end),
  )
  return new Set(keys?.map(({ name }) => name))
}

/**
 * Where following a rename renames a field too, or spells that field, and so is no plain port. Each key is a file and the old word.
 *
 *     const kit = { fmt }         becomes   const kit = { format }
 *     struct { who.Owner }        becomes   struct { who.Holder }
 */
export async function findRenamedKeys(
  change: Change,
  fileMoves: ReadonlyMap<string, string>,
  names: Iterable<NameMove>,
): Promise<Set<string>> {
  const renames = new Map([...names].flatMap(({ from, to }) => (from.name === to.name ? [] : [[from.name, to.name]])))
  const renamedIn = async (file: ChangedFile): Promise<NamedPlace[]> => {
    const { path, before } = file
    const lone = Array.from(oldCodeOf(file).matchAll(LONE_NAME), ([, word = '']) => word)
    const words = lone.filter((word) => renames.has(word))
    if (!words.length) return []
    const [old, next] = await Promise.all([
      layoutOf(change.before, path),
      layoutOf(change.after, fileMoves.get(path) ?? path),
    ])
    const exported = before?.outline?.definitions.flatMap((found) => (found.exported ? found.name : [])) ?? []
    const [oldKeys, newKeys] = [keysIn(old, exported), keysIn(next, [])]
    return words
      .filter((name) => oldKeys.has(name) && newKeys.has(renames.get(name) ?? ''))
      .map((name) => ({ path, name }))
  }
  const declared = renames.size ? (await mapInWindows(change.files.values(), renamedIn)).flat() : []
  const fields = new Set(declared.map(({ name }) => name))
  const spelt = (fields.size ? [...change.files.values()] : []).flatMap((file) =>
    (oldCodeOf(file).match(FIELD_NAME) ?? []).flatMap((name) => (fields.has(name) ? { path: file.path, name } : [])),
  )
  return new Set([...declared, ...spelt].map(keyOf))
}
