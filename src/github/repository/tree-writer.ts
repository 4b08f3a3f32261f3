import { isUtf8 } from 'node:buffer'
import { inBatches } from '../../git/batches.js'
import type { FileMode, Oid } from '../../git/objects.js'
import type { NewObjects } from '../../git/repository.js'
import { FOLDER } from '../../git/tree.js'
import { Refusal } from '../../refusal.js'
import {
  GitHubUnavailable,
  isRejected,
  NOT_PERMITTED,
  Rejected,
  TOO_HEAVY,
  WORKFLOW_EXPLANATION,
} from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import type { BlobReader } from './blobs.js'
import { ENTRIES_PER_REQUEST, recipesFor, type Recipe, type Step } from './tree-steps.js'

/** Requests have been seen to time out from about 2.5 MB. */
const BYTES_PER_REQUEST = 1_500_000
const WORKFLOW_PATH = /^\.github($|\/workflows($|\/))/

interface TreeEntry {
  path: string
  mode: FileMode | '040000'
  type: 'blob' | 'tree' | 'commit'
  sha?: Oid | null
  content?: string
}

/** Writes trees in few requests: text goes inline, and whatever GitHub already has goes by id. */
export class TreeWriter {
  private readonly api: RepositoryApi
  private readonly blobs: BlobReader
  private entriesPerRequest = ENTRIES_PER_REQUEST

  constructor(api: RepositoryApi, blobs: BlobReader) {
    this.api = api
    this.blobs = blobs
  }

  /** Returns the id that GitHub gave the tree. */
  async write(target: Oid, base: Oid | undefined, { trees, blobs, cache }: NewObjects): Promise<Oid> {
    if (!trees.has(target)) return target
    const source = { readTree: (id: Oid) => cache.readTree(id), hasTree: (id: Oid) => !trees.has(id) }
    return this.followOneOf(await recipesFor(source, target, base), target, async () => blobs)
  }

  /** For where GitHub will not take a fork's objects by id: uploads all that the base tree does not hold. */
  async copy(target: Oid, base: Oid | undefined, { blobs, cache }: NewObjects): Promise<Oid> {
    const own = new Set<Oid>()
    const collect = async (id: Oid): Promise<void> => {
      const items = [...(await cache.readTree(id)).values()].filter((item) => !own.has(item.id))
      for (const item of items) own.add(item.id)
      await Promise.all(items.filter(({ mode }) => mode === FOLDER).map((item) => collect(item.id)))
    }
    if (base) await collect(base)

    const source = { readTree: (id: Oid) => cache.readTree(id), hasTree: (id: Oid) => own.has(id) }
    return this.followOneOf(await recipesFor(source, target, base), target, async (steps) => {
      const foreign = steps.filter(
        ({ item, remove }) => !remove && typeOf(item) === 'blob' && !own.has(item.id) && !blobs.has(item.id),
      )
      const contents = new Map(blobs)
      await this.blobs.read(new Set(foreign.map(({ item }) => item.id)), (id, bytes) => contents.set(id, bytes))
      return contents
    })
  }

  /** Both recipes lean on habits of GitHub's that are not documented, so where one goes wrong the other is tried. */
  private async followOneOf(
    recipes: Recipe[],
    target: Oid,
    contentsFor: (steps: Step[]) => Promise<ReadonlyMap<Oid, Buffer>>,
  ): Promise<Oid> {
    let written: Oid | undefined
    for (const recipe of recipes) {
      try {
        written = recipe.base
        for (const steps of recipe.stages)
          written = await this.apply(written, await this.entriesFor(steps, await contentsFor(steps)))
        // With nothing to write and nothing to start from, it is the empty tree, which every repository has.
        if ((written ??= target) === target) break
      } catch (error) {
        // Building afresh names every workflow file, even those that stay as they are.
        const otherMayWork = recipe.base ? isRejected(error, /BadObjectState/) : isRejected(error, 404, NOT_PERMITTED)
        if (recipe === recipes.at(-1) || !otherMayWork) throw error
      }
    }
    return written ?? target
  }

  private async entriesFor(steps: Step[], contents: ReadonlyMap<Oid, Buffer>): Promise<TreeEntry[]> {
    const entries: TreeEntry[] = []
    const uploaded = new Set<Oid>()
    for (const { path, item, remove } of steps) {
      const entry: TreeEntry = { path, mode: item.mode === FOLDER ? '040000' : item.mode, type: typeOf(item) }
      const bytes = remove || uploaded.has(item.id) ? undefined : contents.get(item.id)
      if (bytes && canGoInline(bytes)) {
        entries.push({ ...entry, content: bytes.toString() })
        continue
      }
      if (bytes) {
        await this.upload(path, bytes)
        uploaded.add(item.id)
      }
      entries.push({ ...entry, sha: remove ? null : item.id })
    }
    return entries
  }

  private async upload(path: string, bytes: Buffer): Promise<void> {
    try {
      await this.api.call('POST /repos/{owner}/{repo}/git/blobs', {
        content: bytes.toString('base64'),
        encoding: 'base64',
      })
    } catch (error) {
      if (!isRejected(error, 413, TOO_HEAVY)) throw error
      throw new Refusal(`${path} is too large for GitHub's API to store.`, 'Run `splitbot split` in a clone.')
    }
  }

  private async apply(base: Oid | undefined, entries: TreeEntry[]): Promise<Oid | undefined> {
    const weigh = ({ path, content = '' }: TreeEntry): number => path.length + Buffer.byteLength(content)
    let tree = base
    for (const batch of inBatches(entries, { count: this.entriesPerRequest, weight: BYTES_PER_REQUEST, weigh })) {
      tree = batch.length > this.entriesPerRequest ? await this.apply(tree, batch) : await this.send(tree, batch)
    }
    return tree
  }

  private async send(base: Oid | undefined, entries: TreeEntry[]): Promise<Oid | undefined> {
    try {
      const body = { base_tree: base, tree: entries }
      const attempts = entries.length > 1 ? 2 : undefined
      return (await this.api.call('POST /repos/{owner}/{repo}/git/trees', body, { attempts })).sha
    } catch (error) {
      if (isRejected(error, 404, NOT_PERMITTED) && entries.some(({ path }) => WORKFLOW_PATH.test(path))) {
        throw new Rejected(error.answer, WORKFLOW_EXPLANATION, 'workflow-permission')
      }
      if (entries.length === 1 || !(error instanceof GitHubUnavailable || isRejected(error, TOO_HEAVY))) throw error
      this.entriesPerRequest = Math.ceil(entries.length / 2)
      return this.apply(base, entries)
    }
  }
}

function typeOf({ mode }: Step['item']): TreeEntry['type'] {
  if (mode === FOLDER) return 'tree'
  return mode === '160000' ? 'commit' : 'blob'
}

/** Empty content might be read as none at all. */
function canGoInline(bytes: Buffer): boolean {
  return bytes.length > 0 && bytes.length <= BYTES_PER_REQUEST && isUtf8(bytes) && !bytes.includes(0)
}
