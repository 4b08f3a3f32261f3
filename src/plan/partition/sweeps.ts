import { groupBy, indexBy } from '../../collections.js'
import { editsOf } from '../links/edits/same-edit.js'
import { linesOf, pathsOf, type Piece } from '../pieces/piece.js'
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
    const edits = [...editsOf(piece)].sort((a, b) => (makers.get(b) ?? 0) - (makers.get(a) ?? 0))
    const isPlain = edits.length * 2 >= piece.swaps.length || piece.swaps.every(({ from, to }) => from && to)
    return isPlain && edits.every((edit) => (makers.get(edit) ?? 0) >= FEWEST_FILES) ? edits[0] : undefined
  }
  const slight = new Set([...byFile.values()].filter((own) => isSlight(own) && !own.some(followsMove)))
  const isOneSweep =
    slight.size >= Math.max(2 * FEWEST_FILES, byFile.size * MOST_FILES) &&
    [...slight].flat().some(({ action }) => action === 'edits')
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
    if (isOneSweep && slight.has(own)) {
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
