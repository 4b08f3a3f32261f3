import { type Edit, type Entry, isRegularFile, type Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { decodeText, encodeText, isBinary } from '../../git/text.js'
import { type Analyser, baseNameOf, folderOf, foldersAbove, type SourceTree } from '../../languages/source-tree.js'
import { memoize, perObject, remembered } from '../../caches.js'
import { groupBy } from '../../collections.js'
import { MAX_PARSED_BYTES } from '../limits.js'

/** Texts and analyses by blob id, shared by every snapshot of one store. */
interface BlobCache {
  texts: (id: Oid) => Promise<string | undefined>
  analyses: Map<Analyser<unknown>, Map<string, Promise<unknown>>>
}

async function readText(store: ObjectStore, id: Oid): Promise<string | undefined> {
  if ((await store.blobSize(id)) > MAX_PARSED_BYTES) return undefined
  const bytes = await store.readBlob(id)
  return isBinary(bytes) ? undefined : decodeText(bytes)
}

const cacheOf = perObject((store: ObjectStore): BlobCache => ({
  texts: memoize((id) => readText(store, id)),
  analyses: new Map(),
}))

/** A tree as the languages see it. A snapshot made by `with` stores only its difference from its parent. */
export class Snapshot implements SourceTree {
  readonly store: ObjectStore
  readonly #own: ReadonlyMap<string, Entry | undefined>
  readonly #parent: Snapshot | undefined
  readonly #cache: BlobCache
  #byFolder: Map<string, string[]> | undefined
  #byName: Map<string, string[]> | undefined
  #folderGrowth: Map<string, number> | undefined

  private constructor(store: ObjectStore, own: ReadonlyMap<string, Entry | undefined>, parent?: Snapshot) {
    this.store = store
    this.#own = own
    this.#parent = parent
    this.#cache = cacheOf(store)
  }

  static async of(store: ObjectStore, tree: Oid): Promise<Snapshot> {
    return new Snapshot(store, await store.listFiles(tree))
  }

  with(edits: readonly Edit[]): Snapshot {
    return edits.length ? new Snapshot(this.store, new Map(edits.map((edit) => [edit.path, edit.after])), this) : this
  }

  /** The edit that gives the path this text, keeping its mode or else taking that of `like`. */
  editTo(path: string, text: string, like?: Entry): Edit {
    const before = this.entry(path)
    const mode = (before ?? like)?.mode ?? '100644'
    return { path, before, after: { mode, id: this.store.addBlob(encodeText(text)) } }
  }

  entry(path: string): Entry | undefined {
    return this.#own.get(path) ?? (this.#parent && !this.#own.has(path) ? this.#parent.entry(path) : undefined)
  }

  paths(): readonly string[] {
    return this.#merged(this.#parent?.paths(), [...this.#own.keys()])
  }

  has(path: string): boolean {
    return isRegularFile(this.entry(path))
  }

  hasFolder(folder: string): boolean {
    return folder === '' || this.#countUnder(folder) > 0
  }

  filesIn(folder: string): readonly string[] {
    this.#byFolder ??= groupBy(this.#own.keys(), folderOf)
    return this.#merged(this.#parent?.filesIn(folder), this.#byFolder.get(folder))
  }

  named(baseName: string): readonly string[] {
    this.#byName ??= groupBy(this.#own.keys(), baseNameOf)
    return this.#merged(this.#parent?.named(baseName), this.#byName.get(baseName))
  }

  read(path: string): Promise<string | undefined> {
    const entry = this.entry(path)
    return isRegularFile(entry) ? this.#cache.texts(entry.id) : Promise.resolve(undefined)
  }

  /** Like `read`, but gives a symbolic link's target too. */
  readContent(path: string): Promise<string | undefined> {
    const entry = this.entry(path)
    return entry && entry.mode !== '160000' ? this.#cache.texts(entry.id) : Promise.resolve(undefined)
  }

  analyse<T>(path: string, analyser: Analyser<T>): Promise<T | undefined> {
    const entry = this.entry(path)
    if (!isRegularFile(entry)) return Promise.resolve(undefined)
    const results = remembered(this.#cache.analyses, analyser, () => new Map<string, Promise<unknown>>())
    return remembered(results, entry.id + path, () =>
      this.#cache.texts(entry.id).then((text) => (text === undefined ? undefined : analyser(text, path))),
    ) as Promise<T | undefined>
  }

  #merged(inherited: readonly string[] = [], own: readonly string[] = []): readonly string[] {
    if (!own.length) return inherited
    return [...inherited.filter((path) => !this.#own.has(path)), ...own.filter((path) => this.has(path))].sort()
  }

  #countUnder(folder: string): number {
    const parent = this.#parent
    if (!this.#folderGrowth) {
      this.#folderGrowth = new Map()
      for (const [path, entry] of this.#own) {
        const growth = Number(entry !== undefined) - Number(parent?.entry(path) !== undefined)
        if (!growth) continue
        for (const above of foldersAbove(path)) {
          this.#folderGrowth.set(above, (this.#folderGrowth.get(above) ?? 0) + growth)
        }
      }
    }
    return (parent ? parent.#countUnder(folder) : 0) + (this.#folderGrowth.get(folder) ?? 0)
  }
}
