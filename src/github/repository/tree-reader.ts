import { groupBy } from '../../collections.js'
import { inBatches } from '../../git/batches.js'
import type { Oid } from '../../git/objects.js'
import { canonicalMode, hashObject, serialiseTree, sortTree, type Tree, type TreeItem } from '../../git/tree.js'
import { Refusal } from '../../refusal.js'
import { GitHubUnavailable, isRejected, TOO_HEAVY } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { OBJECTS_PER_QUERY, queryObjects } from './object-query.js'

/** Once a listing has been this long, one is asked for again only where all of it is wanted. */
const LONG_LISTING = 10_000
/** More trees than these are read many to a query, level by level, rather than one listing each. */
const MAX_LISTINGS = { deep: 32, shallow: 4 }

interface Row {
  path: string
  mode: string
  sha: Oid
  size?: number | undefined
}

interface Listing {
  tree: Row[]
  truncated: boolean
}

interface GraphTree {
  entries?: { name: string; mode: number; oid: Oid; size: number }[] | null
}

/** Reads trees in few requests. Each is checked against its id, which shows both truncation and mangled names. */
export class TreeReader {
  private readonly api: RepositoryApi
  private readonly blobSizes: Map<Oid, number>
  private avoidsListings: boolean

  constructor(api: RepositoryApi, blobSizes: Map<Oid, number>, sparse: boolean) {
    this.api = api
    this.avoidsListings = sparse
    this.blobSizes = blobSizes
  }

  async read(ids: readonly Oid[], deep: boolean): Promise<Map<Oid, Tree>> {
    const trees = new Map<Oid, Tree>()
    const missing = (): Oid[] => ids.filter((id) => !trees.has(id))
    if (deep && ids.length <= MAX_LISTINGS.deep) await Promise.all(ids.map((id) => this.listRecursively(id, trees)))
    if (!deep && ids.length <= MAX_LISTINGS.shallow) {
      for (const id of ids) if (!this.avoidsListings) await this.listRecursively(id, trees)
    }
    for (const batch of inBatches(missing(), { count: OBJECTS_PER_QUERY })) {
      if (batch.length > 1) await this.query(batch, trees)
    }
    await Promise.all(missing().map(async (id) => trees.set(id, await this.listOne(id))))
    return trees
  }

  /** Keeps every folder that came whole, which in a truncated listing is still most of those in it. */
  private async listRecursively(id: Oid, trees: Map<Oid, Tree>): Promise<void> {
    const listing = await this.api
      .call('GET /repos/{owner}/{repo}/git/trees/{tree_sha}', { tree_sha: id, recursive: '1' }, { attempts: 2 })
      .catch((error: unknown): Listing => {
        if (error instanceof GitHubUnavailable || isRejected(error, TOO_HEAVY)) return { tree: [], truncated: true }
        throw error
      })
    this.avoidsListings ||= listing.truncated || listing.tree.length > LONG_LISTING
    const folderIds = new Map([['', id]])
    for (const { path, mode, sha } of listing.tree) if (mode === '040000') folderIds.set(`${path}/`, sha)
    const folders = groupBy(listing.tree, ({ path }) => path.slice(0, path.lastIndexOf('/') + 1))
    for (const [folder, folderId] of folderIds) this.keepIfWhole(folderId, folders.get(folder) ?? [], trees)
  }

  private async query(ids: Oid[], trees: Map<Oid, Tree>): Promise<void> {
    const found = await queryObjects<GraphTree>(this.api, ids, '... on Tree { entries { name mode oid size } }')
    for (const [id, { entries }] of found) {
      const rows = entries?.map(({ name, mode, oid, size }) => ({ path: name, mode: mode.toString(8), sha: oid, size }))
      this.keepIfWhole(id, rows ?? [], trees)
    }
  }

  private async listOne(id: Oid): Promise<Tree> {
    const listing = await this.api.call('GET /repos/{owner}/{repo}/git/trees/{tree_sha}', { tree_sha: id })
    const trees = new Map<Oid, Tree>()
    this.keepIfWhole(id, listing.tree, trees)
    if (listing.truncated && !trees.has(id)) await this.query([id], trees)
    const whole = trees.get(id)
    if (whole) return whole
    if (listing.truncated) {
      throw new Refusal("A folder has more files than GitHub's API will list.", 'Run `splitbot split` in a clone.')
    }
    // It has a mode from an early git, which is harmless, or a name that is not UTF-8, which must never be written back.
    return this.treeOf(listing.tree.map((row) => ({ ...row, path: markIfMangled(row) })))
  }

  private keepIfWhole(id: Oid, rows: Row[], trees: Map<Oid, Tree>): void {
    const tree = this.treeOf(rows)
    if (hashObject('sha1', 'tree', serialiseTree(tree)) === id) trees.set(id, tree)
  }

  private treeOf(rows: Row[]): Tree {
    const items = new Map<string, TreeItem>()
    for (const { path, mode, sha, size } of rows) {
      if (size !== undefined) this.blobSizes.set(sha, size)
      let name = path.slice(path.lastIndexOf('/') + 1)
      // Two mangled names can look the same.
      while (items.has(name)) name += NOT_UTF8
      items.set(name, { mode: canonicalMode(parseInt(mode, 8)), id: sha })
    }
    return sortTree(items)
  }
}

/** Stands for a byte that was lost. It makes the name ill-formed, and the store refuses to build a tree with those. */
const NOT_UTF8 = '\udcff'

function markIfMangled({ path }: Row): string {
  return path.replaceAll('\ufffd', NOT_UTF8)
}
