import { attributeReader } from './attributes.js'
import { mergeByUnion, mergeText } from './merge-text.js'
import { isRegularFile, kindOf, sameEntry, type Edit, type Entry, type Oid } from './objects.js'
import { findRenamesToMerge } from './renames.js'
import type { ObjectStore } from './store.js'
import { decodeText, encodeText, isBinary } from './text.js'

/** A larger file that both sides changed is a conflict. */
const MAX_MERGED_BYTES = 32 * 1024 * 1024
const CONFLICT = Symbol('conflict')

interface Versions<T> {
  ancestor: T
  ours: T
  theirs: T
}

type Slot = Versions<Entry | undefined>
type Side = 'ours' | 'theirs'
/** Merges the text of a file that both sides changed. Gives nothing for a conflict. */
type Driver = (ancestor: string, ours: string, theirs: string) => string | undefined

/** By the value of the `merge` attribute. Any other names `binary`, or a program that only a clone's settings know. */
const DRIVERS = new Map<boolean | string | undefined, Driver>([
  [undefined, mergeText],
  [true, mergeText],
  ['text', mergeText],
  ['union', mergeByUnion],
])

export interface MergedTree {
  tree: Oid
  /** Sorted. A conflict in a renamed file lists its old and its new path. */
  conflicts: string[]
}

/**
 * A three-way merge as git makes it in a checkout of `ours`, with `merge.directoryRenames=false`. Conflicting paths
 * stay as in `ours`.
 */
export async function mergeTrees(store: ObjectStore, trees: Versions<Oid>): Promise<MergedTree> {
  const trivial = pick(trees, Object.is)
  if (trivial !== CONFLICT) return { tree: trivial, conflicts: [] }

  const [ours, theirs] = await Promise.all([
    store.diff(trees.ancestor, trees.ours),
    store.diff(trees.ancestor, trees.theirs),
  ])
  const attributeAt = attributeReader(store, trees.ours, 'merge')
  const merge = new Merge(store, { ours, theirs }, async (path) => DRIVERS.get(await attributeAt(path)))
  await merge.followRenames()
  const edits = await merge.resolve()
  return { tree: await store.editTree(trees.ours, edits), conflicts: [...merge.conflicts].sort() }
}

class Merge {
  readonly conflicts = new Set<string>()
  private readonly store: ObjectStore
  private readonly edits: Record<Side, Edit[]>
  private readonly driverFor: (path: string) => Promise<Driver | undefined>
  /** What each tree holds at every path that either side touched. */
  private readonly slots = new Map<string, Slot>()
  /** What is to be merged at a path, where a rename makes that differ from its slot. */
  private readonly followed = new Map<string, Slot>()
  /** The two paths of a rename succeed or conflict together. */
  private readonly partners = new Map<string, string[]>()

  constructor(store: ObjectStore, edits: Record<Side, Edit[]>, driverFor: Merge['driverFor']) {
    this.driverFor = driverFor
    this.store = store
    this.edits = edits
    for (const side of ['ours', 'theirs'] as const) {
      for (const { path, before, after } of edits[side]) {
        const slot = this.slots.get(path) ?? { ancestor: before, ours: before, theirs: before }
        slot[side] = after
        this.slots.set(path, slot)
      }
    }
  }

  async followRenames(): Promise<void> {
    const [ours, theirs] = await Promise.all([this.renamesBy('ours'), this.renamesBy('theirs')])
    const following: Promise<void>[] = []
    for (const [from, to] of ours) {
      if (theirs.get(from) === to) this.followed.set(to, { ...this.slotAt(to), ancestor: this.slotAt(from).ancestor })
      else following.push(this.follow('ours', from, to))
    }
    for (const [from, to] of theirs) if (ours.get(from) !== to) following.push(this.follow('theirs', from, to))
    await Promise.all(following)
  }

  /** The edits that turn our tree into the merged one. */
  async resolve(): Promise<Edit[]> {
    const changes = new Map<string, Entry | undefined>()
    await Promise.all(
      Array.from(this.slots, async ([path, slot]) => {
        if (this.conflicts.has(path)) return
        const merged = await mergeEntries(this.store, this.followed.get(path) ?? slot, () => this.driverFor(path))
        if (merged === CONFLICT) this.conflict(path)
        else if (!sameEntry(merged, slot.ours)) changes.set(path, merged)
      }),
    )
    // Undoing a rename keeps a file in place, which may be in the way of another.
    for (let known = -1; known < this.conflicts.size;) {
      known = this.conflicts.size
      for (const path of this.conflicts) changes.delete(path)
      this.findFilesInTheWay(changes)
    }
    return Array.from(changes, ([path, after]) => ({ path, after }))
  }

  /** A rename matters only where the other side touched the old path too. */
  private async renamesBy(side: Side): Promise<Map<string, string>> {
    const touchedByOther = (path: string): boolean => {
      const slot = this.slotAt(path)
      return !sameEntry(slot.ancestor, slot[otherThan(side)])
    }
    const renames = await findRenamesToMerge(this.store, this.edits[side], touchedByOther)
    return new Map(renames.map(({ from, to }) => [from, to]))
  }

  private async follow(side: Side, from: string, to: string): Promise<void> {
    this.partners.set(from, [...(this.partners.get(from) ?? []), to])
    this.partners.set(to, [...(this.partners.get(to) ?? []), from])
    const [source, target] = [this.slotAt(from), this.slotAt(to)]
    const merged = await mergeEntries(this.store, { ...source, [side]: target[side] }, () => this.driverFor(to))
    if (merged === CONFLICT || !merged || !source[otherThan(side)] || changesKind(source, otherThan(side))) {
      return this.conflict(from)
    }
    this.followed.set(from, { ancestor: undefined, ours: undefined, theirs: undefined })
    this.followed.set(to, { ...(this.followed.get(to) ?? target), [side]: merged })
  }

  private findFilesInTheWay(changes: Map<string, Entry | undefined>): void {
    const isFile = (path: string): boolean => !!(changes.has(path) ? changes.get(path) : this.slots.get(path)?.ours)
    for (const path of this.slots.keys()) {
      if (!isFile(path)) continue
      for (let slash = path.indexOf('/'); slash > 0; slash = path.indexOf('/', slash + 1)) {
        const folder = path.slice(0, slash)
        if (!isFile(folder)) continue
        this.conflict(folder)
        if (changes.has(path) && !this.slotAt(path).ours) this.conflict(path)
      }
    }
  }

  private conflict(path: string): void {
    if (this.conflicts.has(path)) return
    this.conflicts.add(path)
    for (const partner of this.partners.get(path) ?? []) this.conflict(partner)
  }

  private slotAt(path: string): Slot {
    return this.slots.get(path) ?? { ancestor: undefined, ours: undefined, theirs: undefined }
  }
}

function otherThan(side: Side): Side {
  return side === 'ours' ? 'theirs' : 'ours'
}

function changesKind({ ancestor, ...sides }: Slot, side: Side): boolean {
  return isRegularFile(ancestor) !== isRegularFile(sides[side])
}

/** The version that wins without looking inside, if there is one. */
function pick<T>({ ancestor, ours, theirs }: Versions<T>, same: (a: T, b: T) => boolean): T | typeof CONFLICT {
  if (same(ours, theirs) || same(ancestor, theirs)) return ours
  return same(ancestor, ours) ? theirs : CONFLICT
}

async function mergeEntries(
  store: ObjectStore,
  slot: Slot,
  findDriver: () => Promise<Driver | undefined>,
): Promise<Entry | undefined | typeof CONFLICT> {
  const whole = pick(slot, sameEntry)
  if (whole !== CONFLICT) return whole
  const { ancestor, ours, theirs } = slot
  if (!ours || !theirs || kindOf(ours) !== kindOf(theirs)) return CONFLICT

  const mode = pick({ ancestor: ancestor?.mode, ours: ours.mode, theirs: theirs.mode }, Object.is)
  if (mode === CONFLICT || !mode) return CONFLICT
  const id = pick({ ancestor: ancestor?.id, ours: ours.id, theirs: theirs.id }, Object.is)
  if (id !== CONFLICT && id) return { mode, id }
  const driver = isRegularFile(ours) && (await findDriver())
  if (!driver) return CONFLICT

  const ancestorId = isRegularFile(ancestor) ? ancestor.id : store.addBlob(Buffer.alloc(0))
  const merged = await mergeBlobs(store, [ancestorId, ours.id, theirs.id], driver)
  return merged ? { mode, id: merged } : CONFLICT
}

async function mergeBlobs(
  store: ObjectStore,
  ids: [ancestor: Oid, ours: Oid, theirs: Oid],
  driver: Driver,
): Promise<Oid | undefined> {
  const sizes = await Promise.all(ids.map((id) => store.blobSize(id)))
  if (sizes.some((size) => size > MAX_MERGED_BYTES)) return undefined
  const blobs = await Promise.all(ids.map((id) => store.readBlob(id)))
  if (blobs.some(isBinary)) return undefined
  const [ancestor = '', ours = '', theirs = ''] = blobs.map(decodeText)
  const text = driver(ancestor, ours, theirs)
  return text === undefined ? undefined : store.addBlob(encodeText(text))
}
