import { type Edit, type Oid, sameEntry } from '../git/objects.js'
import { type Change, readChangedFile } from './changes/change.js'
import { keyOf } from './changes/places.js'
import { findEffects } from './moves/effects.js'
import type { Moves } from './moves/moves.js'
import { cutPieces, type Pieces } from './pieces/pieces.js'
import { type Bridges, buildBridges } from './stubs/bridges.js'
import type { Analysis } from './stubs/demands.js'
import type { OldPlaces } from './stubs/old-places.js'

/**
 * Everything that is known about a change before its pieces are ordered. Its own `change` is what is still to be done
 * before the stubs go: from the base and the parts that have landed, to the whole change with the stubs in place.
 */
export interface Draft extends Analysis {
  /** The commit that the plan starts from. */
  base: Oid
  /** Its tree, with the parts that have landed. */
  start: Oid
  /** The whole of the original. */
  original: Analysis
  old: OldPlaces
  bridges: Bridges
  pieces: Pieces
  /** The edits that take the stubs away again. */
  finishing: readonly Edit[]
  /** Files that fail as a stub, or when kept. */
  unbridged: ReadonlySet<string>
  /** Whether the old code stays beside the new for a while. */
  isKept: (path: string, name?: string) => boolean
}

export interface DraftRequest {
  base: Oid
  landed: Oid | undefined
  forwarding: boolean
  unbridged: ReadonlySet<string>
}

/** The change from the base with `landed` applied, to the original with `interim` applied. */
async function remainingChange(whole: Change, landed: readonly Edit[], interim: readonly Edit[]): Promise<Change> {
  if (!landed.length && !interim.length) return whole
  const trees = { before: whole.before.with(landed), after: whole.after.with(interim) }
  const files = new Map(whole.files)
  await Promise.all(
    [...new Set([...landed, ...interim].map(({ path }) => path))].map(async (path) => {
      const edit = { path, before: trees.before.entry(path), after: trees.after.entry(path) }
      const conflict = whole.files.get(path)?.conflict ?? false
      if (sameEntry(edit.before, edit.after) && !conflict) files.delete(path)
      else files.set(path, await readChangedFile(trees, edit, conflict))
    }),
  )
  return { ...whole, ...trees, files: new Map([...files].sort(([a], [b]) => (a < b ? -1 : 1))) }
}

function remainingMoves(moves: Moves, change: Change): Moves {
  const files = new Map([...moves.files].filter(([, to]) => !change.before.entry(to)))
  return { ...moves, files, origins: new Map([...files].map(([from, to]) => [to, from])) }
}

export async function makeDraft(original: Analysis, old: OldPlaces, request: DraftRequest): Promise<Draft> {
  const whole = original.change
  const bridges = await buildBridges(original, old, request.forwarding, request.unbridged)
  const done = request.landed === undefined ? [] : await whole.before.store.diff(whole.baseTree, request.landed)
  const landed = done.filter(({ path }) => !whole.files.get(path)?.conflict)
  // A stub that has come and gone does not come back.
  const finished = new Set(landed.flatMap(({ path, after }) => (sameEntry(after, whole.after.entry(path)) ? path : [])))
  const interim = [...bridges.edits.values()].filter(({ path }) => !finished.has(path))
  const change = await remainingChange(whole, landed, interim)
  const moves = landed.length ? remainingMoves(original.moves, change) : original.moves
  const effects = landed.length ? await findEffects(change, moves) : original.effects

  const keysOf = (names: (stub: Bridges['stubs'][number]) => string[]): Set<string> =>
    new Set(bridges.stubs.flatMap((stub) => names(stub).map((name) => keyOf({ path: stub.path, name }))))
  const [kept, forwarded] = [keysOf(({ kept }) => kept), keysOf(({ forwards }) => forwards.map(({ name }) => name))]
  const isKept = (path: string, name?: string): boolean =>
    bridges.keptFiles.has(path) || kept.has(keyOf({ path, name }))
  const wholeStubs = new Set(bridges.stubs.flatMap(({ path, whole: isWhole }) => (isWhole ? path : [])))
  const pieces = await cutPieces({ change, moves, effects, forwarded, isKept }, wholeStubs)
  const finishing = interim.map(({ path, after }) => ({ path, before: after, after: whole.after.entry(path) }))
  const { base, unbridged } = request
  const start = await whole.before.store.editTree(whole.baseTree, landed)
  return { base, start, change, moves, effects, original, old, bridges, pieces, finishing, unbridged, isKept }
}
