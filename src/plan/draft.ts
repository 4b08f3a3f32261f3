import type { Edit, Oid } from '../git/objects.js'
import type { Stub } from '../languages/language.js'
import type { ApiChange, Bridged } from './bridges/api-change.js'
import { findBridgePieces } from './bridges/pieces.js'
import { withBridges } from './bridges/write.js'
import { keyOf } from './changes/places.js'
import { findEffects } from './moves/effects.js'
import type { Piece } from './pieces/piece.js'
import { cutPieces, type Pieces } from './pieces/pieces.js'
import { type Landed, readLanded, remainingChange, remainingMoves, remainingPlaces, staleCopies } from './remaining.js'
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
  /** The pieces of each renamed member or changed signature that has bridges. */
  bridgePieces: ReadonlyMap<Bridged, readonly Piece[]>
  /** The edits that take the stubs away again. */
  finishing: readonly Edit[]
  /** Files that get no stub and are not kept. */
  unbridged: ReadonlySet<string>
  /** Whether the callers of moved code may land after it. */
  isStaged: boolean
  /** Whether the old code stays beside the new for a while. */
  isKept: (path: string, name?: string) => boolean
}

export interface DraftRequest {
  base: Oid
  landed: Oid | undefined
  forwarding: boolean
  /** The API changes to write bridges for. */
  bridged: readonly ApiChange[]
  unbridged: ReadonlySet<string>
  /** They may unless this is `false`. */
  isStaged?: boolean | undefined
}

/** Bridges that undo nothing that has landed. */
async function bridgesFor(original: Analysis, old: OldPlaces, landed: Landed, request: DraftRequest): Promise<Bridges> {
  const remaining = await remainingPlaces(old, landed)
  const build = (): Promise<Bridges> => buildBridges(original, remaining, request.forwarding, request.unbridged)
  const bridges = await build()
  const stale = await staleCopies(original.change, remaining, bridges, landed)
  for (const demand of stale) demand.unkeepable = 'a part that has landed has changed it'
  return stale.length ? build() : bridges
}

/** The keys of some names of each stub. */
function keysIn(stubs: readonly Stub[], namesOf: (stub: Stub) => string[]): Set<string> {
  return new Set(stubs.flatMap((stub) => namesOf(stub).map((name) => keyOf({ path: stub.path, name }))))
}

export async function makeDraft(original: Analysis, old: OldPlaces, request: DraftRequest): Promise<Draft> {
  const whole = original.change
  const landed = await readLanded(whole, request.landed)
  const bridges = await withBridges(whole, await bridgesFor(original, old, landed, request), request.bridged)
  // A stub that has come and gone does not come back.
  const interim = [...bridges.edits.values()].filter(({ path }) => !landed.finished.has(path))
  const change = await remainingChange(whole, landed, interim)
  const moves = landed.edits.length ? remainingMoves(original.moves, landed) : original.moves
  const effects = landed.edits.length ? await findEffects(change, moves) : original.effects

  const { stubs, keptFiles } = bridges
  const kept = keysIn(stubs, (stub) => stub.kept)
  const forwarded = keysIn(stubs, ({ forwards }) => forwards.map(({ name }) => name))
  const isKept = (path: string, name?: string): boolean => keptFiles.has(path) || kept.has(keyOf({ path, name }))
  const wholeStubs = new Set(stubs.filter((stub) => stub.whole).map(({ path }) => path))
  const { apiChanges } = bridges
  const pieces = await cutPieces({ change, moves, effects, forwarded, isKept, apiChanges }, wholeStubs)
  const bridgePieces = await findBridgePieces(change, pieces, apiChanges)
  const finishing = interim.map(({ path, after }) => ({ path, before: after, after: whole.after.entry(path) }))
  const { base, unbridged, isStaged = true } = request
  const start = await whole.before.store.editTree(whole.baseTree, landed.edits)
  return {
    base,
    start,
    change,
    moves,
    effects,
    original,
    old,
    bridges,
    pieces,
    bridgePieces,
    finishing,
    unbridged,
    isStaged,
    isKept,
  }
}
