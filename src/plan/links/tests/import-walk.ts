import { remembered } from '../../../collections.js'
import type { Use } from '../../../languages/language.js'
import type { Change } from '../../changes/change.js'
import { isNamed, trace } from '../../changes/places.js'
import { usesOf } from '../../changes/readings.js'

/** How many unchanged files may be read to find what tests reach. */
const MAX_FILES_WALKED = 1500

/** The files whose code a file runs, looking through re-exports. */
export class ImportWalk {
  readonly #change: Change
  readonly #targets = new Map<string, Promise<string[]>>()
  #walked = 0

  constructor(change: Change) {
    this.#change = change
  }

  /** The files that some uses lead to, by their distance, nearest first. */
  async layersFrom(uses: readonly Use[]): Promise<string[][]> {
    const seen = new Set<string>()
    const layers: string[][] = []
    for (let found = await this.#endsOf(uses); ;) {
      const layer = [...new Set(found)].filter((path) => !seen.has(path))
      if (!layer.length) return layers
      for (const path of layer) seen.add(path)
      layers.push(layer)
      found = (await Promise.all(layer.map((path) => remembered(this.#targets, path, () => this.#read(path))))).flat()
    }
  }

  async #read(path: string): Promise<string[]> {
    const { after, files } = this.#change
    return !files.has(path) && ++this.#walked > MAX_FILES_WALKED ? [] : this.#endsOf(await usesOf(after, path))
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
