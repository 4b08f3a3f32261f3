import { commonest } from '../../collections.js'
import { series } from '../../series.js'
import { SIDES } from '../changes/change.js'
import { isLockFile, isManifest } from '../changes/file-kinds.js'
import type { Draft } from '../draft.js'
import { isCode, codeOf, linesOf, pathsOf, type Piece } from '../pieces/piece.js'
import { MOST_NAMES, NEARLY_ALL } from './scope.js'
import { fileLabel, oneLine, placeLabel } from './speech.js'
import { isWork } from './work.js'

// Titles for parts that a tool could have made.

const LONGEST_SWAP = 30

/** Missing unless the pieces do little but move or rename things. */
export function ofMoves(draft: Draft, pieces: readonly Piece[]): string | undefined {
  const { moves } = draft.original
  const own = new Set(pieces)
  const files = [...moves.files].filter(([, to]) => draft.pieces.in(to).some((piece) => own.has(piece)))
  const names = [...moves.names.values()].filter(
    ({ from, to }) =>
      moves.files.get(from.path) !== to.path &&
      draft.pieces.holding('after', to).some((piece) => own.has(piece) && isCode(piece)),
  )
  const arrivals = new Set([
    ...files.flatMap(([, to]) => draft.pieces.in(to)),
    ...names.flatMap(({ from, to }) => [...draft.pieces.holding('before', from), ...draft.pieces.holding('after', to)]),
  ])
  const others = pieces.filter((piece) => isWork(piece) && !arrivals.has(piece))
  if (!arrivals.size || linesOf(others) * 3 > linesOf(pieces.filter(isCode))) return undefined
  const [[from = '', to = ''] = [], [name]] = [files[0], names]
  if (files.length > 1) {
    const olds = files.map(([old]) => old)
    const subject = olds.length > 2 ? `files of ${placeLabel(olds) || 'several folders'}` : series(olds.map(fileLabel))
    const destination = placeLabel(files.map(([, next]) => next))
    if (destination && destination === placeLabel(olds))
      return `Move ${olds.length > 2 ? 'files' : subject} within ${destination}`
    return `Move ${subject} to ${destination || 'new places'}`
  }
  if (!name || files.length)
    return `${fileLabel(from) === fileLabel(to) ? 'Move' : 'Rename'} ${fileLabel(from)} to ${to}`
  const all = [...new Set(names.map((move) => move.from.name))]
  const [source, target] = (['from', 'to'] as const).map((end) => placeLabel(names.map((move) => move[end].path)))
  const moved = all.length > MOST_NAMES ? `definitions of ${source || 'several folders'}` : series(all)
  if (name.from.path !== name.to.path) return `Move ${moved} to ${target || 'new places'}`
  return names.length > 1 ? `Rename ${moved}` : `Rename ${moved} to ${name.to.name}`
}

/** Missing unless the code is only manifests and lock files. */
export function ofDependencies(code: readonly Piece[]): string | undefined {
  const manifests = code.filter(({ file }) => isManifest(file.path))
  if (
    !manifests.length ||
    !code.every((piece) => isManifest(piece.file.path) || isLockFile(piece.file.path) || !piece.lines)
  )
    return undefined
  const [old, next] = SIDES.map((side) => {
    const lines = manifests.map((piece) => codeOf(piece, side).changedLines).join('\n')
    return new Set(Array.from(lines.matchAll(/^\W*?([\w@][\w@/.-]*)\W+v?\d+\.\d/gm), ([, name = '']) => name))
  }) as [Set<string>, Set<string>]
  const upgraded = [...next].filter((name) => old.has(name))
  if (upgraded.join() === 'version') return `Set the version in ${placeLabel(pathsOf(manifests)) || 'the manifests'}`
  const [verb, names] = upgraded.length
    ? ['Upgrade', [...next]]
    : next.size
      ? ['Depend on', [...next]]
      : ['Drop', [...old]]
  if (names.length > MOST_NAMES) return 'Change the dependencies'
  return names.length ? `${verb} ${series(names)}` : undefined
}

/** The edit that nearly all of the pieces make, as `Replace a with b`. */
export function commonSwapOf(pieces: readonly Piece[]): string | undefined {
  const phrases = pieces.flatMap(({ swaps }) => {
    const short = swaps.filter(
      ({ from, to }) =>
        [from, to].every((end) => /[A-Za-z]\w/.test(end) && !/^(?:if|else|for|return|true|false)$/.test(end)) &&
        Math.max(from.length, to.length) <= LONGEST_SWAP,
    )
    return short.length === swaps.length
      ? [...new Set(short.map(({ from, to }) => `Replace ${oneLine(from)} with ${oneLine(to)}`))]
      : []
  })
  const phrase = commonest(phrases)
  return phrases.filter((other) => other === phrase).length >= pieces.length * NEARLY_ALL ? phrase : undefined
}
