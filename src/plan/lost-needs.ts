import type { Oid } from '../git/objects.js'
import type { ObjectStore } from '../git/store.js'
import { languageOf } from '../languages/index.js'
import type { Place, Use } from '../languages/language.js'
import { baseNameOf } from '../languages/source-tree.js'
import { textOf } from '../languages/spans.js'
import { isDocument } from './changes/file-kinds.js'
import { isNamed, provides, spell, trace, wordFor } from './changes/places.js'
import { mapFiles, outlineOf, usesOf } from './changes/readings.js'
import { Snapshot } from './changes/snapshot.js'
import { changedLines, longNamesOf, wordsIn } from './changes/words.js'

/** What a landed part did to a file, and the base has taken back. */
export interface UndoneEdit {
  path: string
  /** The part's lines that are gone, trimmed. */
  lines: readonly string[]
}

export interface NeedsRequest {
  store: ObjectStore
  /** The trees before and after the part, where it was made to work. */
  start: Oid
  intended: Oid
  /** The base as it would be with the part. */
  merged: Oid
  /** The files of the parts before it. */
  beneath: ReadonlySet<string>
  /** The edits of those parts that the base has taken back. */
  undone: readonly UndoneEdit[]
}

/** The files and names that a part relies on, and that the base no longer has as the part expects them. */
export async function findLostNeeds(request: NeedsRequest): Promise<string[]> {
  const { store, beneath } = request
  const drift = await store.diff(request.intended, request.merged)
  if (!drift.some(({ before }) => before)) return []
  const intended = await Snapshot.of(store, request.intended)
  const merged = intended.with(drift)
  const undo = await store.diff(request.intended, request.start)
  const own = undo.map(({ path }) => path).filter((path) => merged.has(path))

  // The part may bring code into use that landed before it, and that nothing has loaded yet.
  const reached = new Set(own)
  const lost: Place[] = []
  const used: Place[] = []
  for (let next = own; next.length > 0;) {
    const uses = (await mapFiles(intended, next, (path) => usesOf(intended, path))).flat()
    lost.push(...(await mapFiles(merged, next, (path) => lostIn(intended, merged, path))).flat())
    const ways = await Promise.all(uses.map((use) => placesOn(intended, use)))
    used.push(...ways.flat())
    next = [...new Set(ways.flat().map(({ path }) => path))].filter((path) => beneath.has(path) && !reached.has(path))
    for (const path of next) reached.add(path)
  }
  const start = intended.with(undo)
  for (const edit of request.undone) {
    const isNeeded = own.includes(edit.path) || (await changesUsedCode(intended, edit, used))
    if (isNeeded || (await isMentioned({ start, merged }, own, edit))) lost.push({ path: edit.path })
  }
  const files = new Set(lost.flatMap(({ path, name }) => (name !== undefined && merged.has(path) ? [] : path)))
  return [...new Set(lost.map((place) => spell(files.has(place.path) ? { path: place.path } : place)))].sort()
}

async function placesOn(tree: Snapshot, use: Use): Promise<Place[]> {
  if (isNamed(use)) return trace(tree, use)
  return use.path === undefined ? [] : [{ path: use.path }]
}

/** What the file still spells, and could rely on where the part was made. */
async function lostIn(intended: Snapshot, merged: Snapshot, path: string): Promise<Place[]> {
  const lost: Place[] = []
  const now = await usesOf(merged, path)
  const words = wordsIn((await merged.read(path)) ?? '')
  for (const use of await usesOf(intended, path)) {
    if (use.path === undefined || !(await provides(intended, { path: use.path, name: use.name }))) continue
    const same = now.find(({ specifier, name }) => specifier === use.specifier && name === use.name)
    // Where a name needs no import, as within a package, a use of one that is gone is not listed at all.
    const place = same ? same.path : use.path
    const isSpelt = same ?? (words.has(wordFor(use)) && !now.some(({ name }) => name === use.name))
    const isThere = place !== undefined && (await provides(merged, { path: place, name: use.name }))
    if (isSpelt && !isThere) lost.push({ path: use.path, name: use.name })
  }
  return lost
}

/** Whether the lines that are gone were in a definition that the part uses, or in a module that it uses whole. */
async function changesUsedCode(tree: Snapshot, { path, lines }: UndoneEdit, used: readonly Place[]): Promise<boolean> {
  const names = used.filter((place) => place.path === path).flatMap(({ name }) => name ?? [])
  if (names.length === 0) return used.some((place) => place.path === path)
  const text = (await tree.read(path)) ?? ''
  const definitions = (await outlineOf(tree, path))?.definitions ?? []
  const needed = new Set(definitions.filter(({ name }) => names.includes(name)))
  // Iterating a set visits what is added on the way, so this takes in the helpers of helpers.
  for (const { span } of needed) {
    const words = wordsIn(textOf(text, span))
    for (const other of definitions) if (words.has(wordFor(other))) needed.add(other)
  }
  const spared = definitions.filter((definition) => !needed.has(definition)).map(({ span }) => textOf(text, span))
  const kept = [...needed].map(({ span }) => textOf(text, span))
  const isSpared = (line: string): boolean =>
    spared.some((code) => code.includes(line)) && !kept.some((code) => code.includes(line))
  return lines.length === 0 || !lines.every((line) => isSpared(line) || /^(\/[/*]|\*|#\s)/.test(line))
}

/** For what no import shows: the part names the file, or adds a word that left a file whose language is not read. */
async function isMentioned(
  { start, merged }: Record<'start' | 'merged', Snapshot>,
  own: readonly string[],
  { path, lines }: UndoneEdit,
): Promise<boolean> {
  if (isDocument(path)) return false
  const isRead = languageOf(path) !== undefined
  const names = isRead && merged.has(path) ? [] : [baseNameOf(path), ...longNamesOf(path)]
  const left = wordsIn((await merged.read(path)) ?? '')
  const gone = isRead ? [] : [...wordsIn(lines.join('\n'))].filter((word) => word.length > 3 && !left.has(word))
  for (const user of own.filter((other) => !isDocument(other))) {
    const [before = '', after = ''] = await Promise.all([start.read(user), merged.read(user)])
    const added = wordsIn(changedLines(before, after).added)
    if (names.some((name) => after.includes(name)) || gone.some((word) => added.has(word))) return true
  }
  return false
}
