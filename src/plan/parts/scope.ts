import { groupBy } from '../../collections.js'
import { series } from '../../series.js'
import { isTestFile, stemOf, subjectOf, TEST_FOLDER } from '../changes/file-kinds.js'
import { isContainer } from '../partition/areas.js'
import type { Piece } from '../pieces/piece.js'
import { layerOf } from './layers.js'
import { fileLabel, inWords, spokenName } from './speech.js'

/** What holds for this share of a part's weight may be said of the part. */
export const NEARLY_ALL = 0.8
export const MOST_NAMES = 3
export const LONGEST_SCOPE = 64

/** Each piece counts beside its lines, since ten small edits are more to read than one of ten lines. */
export function weightOf(pieces: Iterable<Piece>): number {
  let weight = 0
  for (const { lines } of pieces) weight += lines + 2
  return weight
}

export const isNearlyAll = (some: Iterable<Piece>, all: readonly Piece[]): boolean =>
  weightOf(some) >= weightOf(all) * NEARLY_ALL

/** The few labels that nearly all of the pieces have, the weightiest first. Missing where it takes more. */
export function coverOf(pieces: readonly Piece[], labelOf: (piece: Piece) => string): string | undefined {
  const groups = [...groupBy(pieces, labelOf)].map(([label, own]) => ({ label, weight: weightOf(own) }))
  const labels: string[] = []
  let missing = weightOf(pieces) * NEARLY_ALL
  for (const { label, weight } of groups.sort((a, b) => b.weight - a.weight)) {
    // Two labels are cheap, and leave nothing out.
    if (missing <= 0 && (groups.length > 2 || series([...labels, label]).length > LONGEST_SCOPE)) break
    labels.push(label)
    missing -= weight
  }
  const fits = labels.length === 1 || (labels.length <= MOST_NAMES && series(labels).length <= LONGEST_SCOPE)
  return fits && !labels.includes('') ? series(labels) : undefined
}

function foldersOf({ file }: Piece): string[] {
  const all = file.path.split('/').slice(0, -1)
  const telling = all.filter((name) => !isContainer(name) && !TEST_FOLDER.test(name))
  return telling.length ? telling : all
}

/** The last two telling names of the folder that has the largest of the pieces. */
export function mainFolderOf(pieces: readonly Piece[]): string {
  const [largest] = pieces.toSorted((a, b) => b.lines - a.lines)
  return largest ? foldersOf(largest).slice(-2).join('/') : ''
}

/** Where pieces lie: in a few files, one folder, a few layers, or else ever wider folders. A test goes by what it tests. */
export function placeOf(pieces: readonly Piece[]): string | undefined {
  const files = coverOf(pieces, ({ file: { path } }) => (isTestFile(path) ? subjectOf(path) : fileLabel(path)))
  let folders: string | undefined
  const deepest = pieces.reduce((most, piece) => Math.max(most, foldersOf(piece).length), 0)
  for (let depth = deepest; depth > 0; depth--) {
    folders ??= coverOf(pieces, (piece) => foldersOf(piece).slice(0, depth).slice(-2).join('/') || 'the top level')
  }
  const layers = folders && !folders.includes(' ') ? undefined : coverOf(pieces, layerOf)
  return files ?? (layers?.includes(' ') || !folders ? layers : folders)
}

/** The class or other definition that holds a piece, the one that its file is named after if any, or else its file. */
export function ownerOf(piece: Piece): string {
  const { path } = piece.file
  const name = spokenName(piece)
  const namesake = piece.name?.split(/ > |::/).find((step) => inWords(step) === inWords(stemOf(path)))
  return name === fileLabel(path) ? name : (namesake ?? name.split('.')[0] ?? name)
}

/** The few definitions, or else classes, that nearly all of the pieces are in. */
export function definitionsOf(pieces: readonly Piece[]): string | undefined {
  const [names, owners] = [coverOf(pieces, spokenName), coverOf(pieces, ownerOf)]
  // One class says as much as several of its members.
  return names?.includes(' and ') && owners && !owners.includes(' and ') ? owners : (names ?? owners)
}

/** The most exact words that are true of nearly all of the pieces, or else of the largest. */
export function scopeOf(pieces: readonly Piece[]): string {
  const place = definitionsOf(pieces) ?? placeOf(pieces)
  if (place) return place
  const [largest] = [...groupBy(pieces, ownerOf)].sort((a, b) => weightOf(b[1]) - weightOf(a[1]))
  return `${largest?.[0]} and related code`
}
