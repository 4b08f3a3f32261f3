import { type Edit, type Oid, sameEntry } from '../git/objects.js'
import type { NamedPlace } from '../languages/language.js'
import { type Change, readChangedFile } from './changes/change.js'
import { provides } from './changes/places.js'
import type { Snapshot } from './changes/snapshot.js'
import { definedAt } from './moves/definitions.js'
import type { Moves } from './moves/moves.js'
import type { Bridges } from './stubs/bridges.js'
import type { Demand } from './stubs/demands.js'
import type { OldPlace, OldPlaces } from './stubs/old-places.js'

/** What the parts that have landed did to the base. */
export interface Landed {
  edits: readonly Edit[]
  tree: Snapshot
  /** The paths that they took all the way to the original's version. */
  finished: ReadonlySet<string>
}

export async function readLanded(whole: Change, tree: Oid | undefined): Promise<Landed> {
  const all = tree === undefined ? [] : await whole.before.store.diff(whole.baseTree, tree)
  const edits = all.filter(({ path }) => !whole.files.get(path)?.conflict)
  const finished = edits.filter(({ path, after }) => sameEntry(after, whole.after.entry(path)))
  return {
    edits,
    tree: edits.length ? whole.before.with(edits) : whole.before,
    finished: new Set(finished.map(({ path }) => path)),
  }
}

/** The change from what has landed, to the original with `interim` applied. */
export async function remainingChange(whole: Change, landed: Landed, interim: readonly Edit[]): Promise<Change> {
  if (!landed.edits.length && !interim.length) return whole
  const trees = { before: landed.tree, after: whole.after.with(interim) }
  const files = new Map(whole.files)
  await Promise.all(
    [...new Set([...landed.edits, ...interim].map(({ path }) => path))].map(async (path) => {
      const edit = { path, before: trees.before.entry(path), after: trees.after.entry(path) }
      const conflict = whole.files.get(path)?.conflict ?? false
      if (sameEntry(edit.before, edit.after) && !conflict) files.delete(path)
      else files.set(path, await readChangedFile(trees, edit, conflict))
    }),
  )
  return { ...whole, ...trees, files: new Map([...files].sort(([a], [b]) => (a < b ? -1 : 1))) }
}

/** A file that has arrived at its new place no longer moves. */
export function remainingMoves(moves: Moves, { tree }: Landed): Moves {
  const files = new Map([...moves.files].filter(([, to]) => !tree.entry(to)))
  return { ...moves, files, origins: new Map([...files].map(([from, to]) => [to, from])) }
}

/** Without the old names that have gone already, which a stub must not bring back. */
export async function remainingPlaces(old: OldPlaces, { edits, tree, finished }: Landed): Promise<OldPlaces> {
  const underWay = new Set(edits.map(({ path }) => path).filter((path) => !finished.has(path)))
  const remainderOf = async (place: OldPlace): Promise<OldPlace[]> => {
    if (!underWay.has(place.file.path)) return [place]
    const areThere = await Promise.all(place.demands.map((demand) => provides(tree, demand.place)))
    const demands = place.demands.filter((_, index) => areThere[index])
    return demands.length || !place.demands.length ? [{ ...place, demands }] : []
  }
  return { ...old, places: (await Promise.all(old.places.map(remainderOf))).flat() }
}

/** A stub keeps a definition as the base had it. These are the ones for which that would undo a part that has landed. */
export async function staleCopies(whole: Change, old: OldPlaces, bridges: Bridges, landed: Landed): Promise<Demand[]> {
  if (!landed.edits.length) return []
  const isStale = async (place: NamedPlace): Promise<boolean> => {
    const [now, ...others] = await Promise.all(
      [landed.tree, whole.before, bridges.interim].map(async (tree) => (await definedAt(tree, place))?.words.join(' ')),
    )
    return !others.includes(now)
  }
  const stale: Demand[] = []
  for (const { path, kept } of bridges.stubs.filter((stub) => !landed.finished.has(stub.path))) {
    for (const demand of old.places.find(({ file }) => file.path === path)?.demands ?? []) {
      if (kept.includes(demand.place.name) && (await isStale(demand.place))) stale.push(demand)
    }
  }
  return stale
}
