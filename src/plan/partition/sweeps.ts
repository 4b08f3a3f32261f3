import { groupBy, indexBy } from '../../collections.js'
import { OTHER_SIDE, type Side, SIDES } from '../changes/change.js'
import { topicOfFile } from '../changes/file-kinds.js'
import { editsOf } from '../links/edits/same-edit.js'
import { isCompound, isTelling } from '../links/vocabulary.js'
import { codeOf, isCode, linesOf, pathsOf, type Piece } from '../pieces/piece.js'
import type { Unit } from './units.js'

/** Fewer files than this may make the same edit by chance. */
const FEWEST_FILES = 4
/** So few lines of comments or formatting go with the real change in their file. */
const FEW_LINES = 10

/** Where this share of the files have only slight changes, those are one sweep, however they differ. */
const MOST_FILES = 0.75

/** Whether a file changes its imports or layout, and at most a few lines besides. */
function isSlight(pieces: readonly Piece[]): boolean {
  const real = pieces.filter(({ action }) => action !== 'ports')
  return (
    real.length < pieces.length &&
    real.every(({ action }) => action === 'edits') &&
    linesOf(real) <= FEW_LINES &&
    !!pieces[0]?.file.before
  )
}

/** Where this share of the lines is in edits that drop, or take up, the same word, those are one sweep too. */
const MOST_LINES = 0.5

/** The words that an edit only takes away, or only brings. */
function swappedWords(piece: Piece, side: Side): string[] {
  const others = codeOf(piece, OTHER_SIDE[side]).changed
  return piece.action === 'edits' ? [...codeOf(piece, side).changed].filter((word) => !others.has(word)) : []
}

/**
 * The edits of a change that is mostly one migration, which each file makes in its own way:
 *
 *     - self.assertRaises(KeyError, pop, 'a')        - self.assertRaisesRegex(OSError, 'gone', load)
 *     + with pytest.raises(KeyError):                + with pytest.raises(OSError, match='gone'):
 */
function findMigration(pieces: readonly Piece[]): Set<Piece> {
  const real = pieces.filter(({ action }) => action !== 'ports')
  const fewest = Math.max(2 * FEWEST_FILES, pathsOf(real).length / 2)
  const themes = SIDES.flatMap((side) =>
    [...indexBy(real, (piece) => swappedWords(piece, side))]
      .filter(([word, own]) => isTelling(word) && pathsOf(own).length >= fewest)
      .map(([word, own]) => ({ own, isSure: side === 'before' || isCompound(word) })),
  )
  // Any feature takes up plain words, such as `return`, in many files.
  const edits = new Set(themes.some(({ isSure }) => isSure) ? themes.flatMap(({ own }) => own) : [])
  const isOfCode = linesOf([...edits].filter(isCode)) * 2 > linesOf(edits)
  const counted = isOfCode ? real.filter(isCode) : real
  if (linesOf(counted.filter((piece) => edits.has(piece))) < linesOf(counted) * MOST_LINES) return new Set()
  // What tests expect of migrated code changes with it.
  const sources = new Set([...edits].filter(isCode).map(({ file }) => topicOfFile(file.path)))
  const follows = (piece: Piece): boolean =>
    piece.action === 'edits' && !isCode(piece) && sources.has(topicOfFile(piece.file.path))
  return new Set([...edits, ...real.filter(follows)])
}

/** The same edit in many files. */
export interface Sweep {
  /** `port` follows a move, `cosmetic` changes only comments and layout, and `edit` is any other. */
  kind: 'port' | 'cosmetic' | 'edit'
  units: Unit[]
}

/**
 * The sweeps among the units. `followsMove` where stubs let the callers of a move land apart from it. `bridged` are the
 * files that call something which has a bridge.
 */
export function findSweeps(
  units: readonly Unit[],
  followsMove: (piece: Piece) => boolean,
  bridged: ReadonlySet<string>,
): Sweep[] {
  const pieces = units.flatMap(({ members }) => members)
  const byFile = groupBy(pieces, ({ file }) => file)
  const makers = new Map([...indexBy(pieces, editsOf)].map(([edit, own]) => [edit, pathsOf(own).length]))
  const commonEditOf = (piece: Piece): string | undefined => {
    const edits = editsOf(piece).toSorted((a, b) => (makers.get(b) ?? 0) - (makers.get(a) ?? 0))
    const rare = edits.filter((edit) => (makers.get(edit) ?? 0) < FEWEST_FILES)
    const isPlain = rare.length * 2 <= edits.length && rare.every((edit) => /^\0|\0$/.test(edit))
    return isPlain ? edits[0] : undefined
  }
  const slight = new Set([...byFile.values()].filter((own) => isSlight(own) && !own.some(followsMove)))
  const isOneSweep =
    slight.size >= Math.max(2 * FEWEST_FILES, byFile.size * MOST_FILES) &&
    [...slight].flat().some(({ action }) => action === 'edits')
  const migration = findMigration(pieces)
  const migrates = (own: readonly Piece[]): boolean => {
    const edits = own.filter((piece) => migration.has(piece))
    const others = own.filter((piece) => !migration.has(piece) && piece.action !== 'ports')
    return edits.length > 0 && linesOf(others) <= Math.max(FEW_LINES, linesOf(edits))
  }
  const keys = new Map<Piece, string | undefined>()
  for (const own of byFile.values()) {
    const [ports, real] = [
      own.filter(({ action }) => action === 'ports'),
      own.filter(({ action }) => action !== 'ports'),
    ]
    // To follow a changed signature takes a real edit, but a small one.
    const isSmallEdit = ({ action, lines, file }: Piece): boolean =>
      action === 'edits' && lines <= FEW_LINES && bridged.has(file.path)
    if (real.length && real.every(isSmallEdit)) {
      for (const piece of own) keys.set(piece, 'port')
      continue
    }
    if (((isOneSweep || migration.size > 0) && slight.has(own)) || migrates(own)) {
      for (const piece of own) keys.set(piece, 'edit')
      continue
    }
    const edits = real.map(commonEditOf)
    real.forEach((piece, at) => keys.set(piece, edits[at] && `edit ${edits[at]}`))
    const isFollower = !real.length && ports.some(followsMove)
    const isCosmetic = ({ kind, before, after, file }: Piece): boolean =>
      kind !== 'import' && !!before && !!after && !!file.before && !!file.after
    const standsAlone = !real.length || linesOf(ports.filter(isCosmetic)) > FEW_LINES
    // Imports and comments change for the sake of a file's other edits.
    const usual = edits.every((edit) => edit === edits[0]) ? edits[0] && `edit ${edits[0]}` : undefined
    for (const piece of ports) {
      keys.set(piece, isFollower ? 'port' : (usual ?? (standsAlone && isCosmetic(piece) ? 'cosmetic' : undefined)))
    }
  }
  const keyOf = ({ members }: Unit): string | undefined => {
    const [only, other] = new Set(members.map((piece) => keys.get(piece)))
    return other === undefined && members.every((piece) => keys.get(piece) === only) ? only : undefined
  }
  return [...groupBy(units, keyOf)].flatMap(([key, own]) => {
    const isWide = key === 'port' || pathsOf(own.flatMap(({ members }) => members)).length >= FEWEST_FILES
    return key && isWide ? { kind: key === 'port' || key === 'cosmetic' ? key : ('edit' as const), units: own } : []
  })
}
