import { remembered } from '../../../caches.js'
import type { Use } from '../../../languages/language.js'
import type { Change } from '../../changes/change.js'
import { isNamed, trace } from '../../changes/places.js'
import { loadsOf, usesOf } from '../../changes/readings.js'
import { isVendored } from '../../changes/generated.js'

/** How many unchanged files may be read to find what tests reach. */
const MAX_FILES_WALKED = 1500

/** The files whose code a file runs. Vendored code leads back to none of the project's, so it is not followed. */
export class ImportWalk {
  readonly #change: Change
  readonly #used = new Map<string, Promise<string[]>>()
  readonly #loaded = new Map<string, Promise<string[]>>()
  readonly #walked = new Set<string>()

  constructor(change: Change) {
    this.#change = change
  }

  /** The files that some uses lead to, looking through re-exports: by their distance, nearest first. */
  async *layersFrom(uses: readonly Use[]): AsyncGenerator<string[]> {
    yield* layers(await this.#endsOf(uses), (path) => this.#usedBy(path))
  }

  /** The files, and all that they may load. Quicker than `layersFrom`, and errs towards too many. */
  async loadedBy(paths: readonly string[]): Promise<string[]> {
    const found: string[][] = []
    for await (const layer of layers(paths, (path) => this.#loadedBy(path))) found.push(layer)
    return found.flat()
  }

  #usedBy(path: string): Promise<string[]> {
    return remembered(this.#used, path, async () =>
      this.#mayRead(path) ? this.#endsOf(await usesOf(this.#change.after, path)) : [],
    )
  }

  #loadedBy(path: string): Promise<string[]> {
    return remembered(this.#loaded, path, async () =>
      this.#mayRead(path) ? ((await loadsOf(this.#change.after, path)) ?? this.#usedBy(path)) : [],
    )
  }

  #mayRead(path: string): boolean {
    const { after, files } = this.#change
    if (files.has(path) || this.#walked.has(path)) return true
    if (this.#walked.size >= MAX_FILES_WALKED || isVendored(path, after)) return false
    this.#walked.add(path)
    return true
  }

  async #endsOf(uses: readonly Use[]): Promise<string[]> {
    const named = new Set(uses.filter(isNamed).map((use) => use.path))
    const ends = await Promise.all(
      uses.map(async (use) => {
        if (isNamed(use)) return (await trace(this.#change.after, use)).at(-1)?.path ?? use.path
        return named.has(use.path ?? '') ? undefined : use.path
      }),
    )
    return ends.filter((end) => end !== undefined)
  }
}

/** Breadth first. A layer is read only once the one before it has been taken. */
async function* layers(start: readonly string[], next: (path: string) => Promise<string[]>): AsyncGenerator<string[]> {
  const seen = new Set<string>()
  for (let found = start; ;) {
    const layer = [...new Set(found)].filter((path) => !seen.has(path))
    if (!layer.length) return
    for (const path of layer) seen.add(path)
    yield layer
    found = (await Promise.all(layer.map(next))).flat()
  }
}
