import { groupBy } from '../collections.js'
import { Refusal } from '../refusal.js'
import { batched } from './batches.js'
import { sameEntry, type Edit, type Entry, type Oid } from './objects.js'
import type { Repository } from './repository.js'
import { FOLDER, fileOf, folderIdOf, hashObject, serialiseTree, sortTree, type Tree, type TreeItem } from './tree.js'

/** An edit would make one path both a file and a folder. */
export class PathClash extends Error {
  override readonly name = 'PathClash'
  readonly path: string

  constructor(path: string) {
    super(`${path} would be both a file and a folder`)
    this.path = path
  }
}

/** Reads, compares and edits trees. Edited trees exist only here until a commit needs them. */
export class TreeCache {
  readonly emptyId: Oid
  private readonly repository: Repository
  private readonly trees = new Map<Oid, Tree>()
  /** Trees that the repository is known to have, whether or not they were read. */
  private readonly stored = new Set<Oid>()
  private readonly load = batched((ids) => this.fetch(ids, false))
  private readonly loadDeep = batched((ids) => this.fetch(ids, true))

  constructor(repository: Repository) {
    this.repository = repository
    this.emptyId = this.add(new Map())
  }

  async read(id: Oid): Promise<Tree> {
    return this.trees.get(id) ?? this.load(id)
  }

  async entryAt(root: Oid, path: string): Promise<Entry | undefined> {
    let item: TreeItem | undefined = { mode: FOLDER, id: root }
    for (const name of path.split('/')) {
      if (item?.mode !== FOLDER) return undefined
      const tree: Tree = this.trees.get(item.id) ?? (await this.load(item.id))
      item = tree.get(name)
    }
    return fileOf(item)
  }

  async listFiles(root: Oid): Promise<Map<string, Entry>> {
    for (let level = new Set([root]); level.size > 0;) {
      const trees = await Promise.all(Array.from(level, async (id) => this.trees.get(id) ?? this.loadDeep(id)))
      level = new Set()
      for (const tree of trees) for (const item of tree.values()) if (item.mode === FOLDER) level.add(item.id)
    }
    const files = new Map<string, Entry>()
    const collect = (id: Oid, prefix: string): void => {
      for (const [name, item] of this.trees.get(id) ?? []) {
        if (item.mode === FOLDER) collect(item.id, `${prefix}${name}/`)
        else files.set(prefix + name, item)
      }
    }
    collect(root, '')
    return files
  }

  async diff(from: Oid, to: Oid): Promise<Edit[]> {
    const edits: Edit[] = []
    const compare = async (oldId: Oid, newId: Oid, prefix: string): Promise<void> => {
      const [oldTree, newTree] = await Promise.all([this.read(oldId), this.read(newId)])
      const folders: Promise<void>[] = []
      const compareItems = (name: string, oldItem: TreeItem | undefined, newItem: TreeItem | undefined): void => {
        const [before, after] = [fileOf(oldItem), fileOf(newItem)]
        if (!sameEntry(before, after)) edits.push({ path: prefix + name, before, after })
        const [oldFolder, newFolder] = [folderIdOf(oldItem) ?? this.emptyId, folderIdOf(newItem) ?? this.emptyId]
        if (oldFolder !== newFolder) folders.push(compare(oldFolder, newFolder, `${prefix}${name}/`))
      }
      for (const [name, item] of oldTree) compareItems(name, item, newTree.get(name))
      for (const [name, item] of newTree) if (!oldTree.has(name)) compareItems(name, undefined, item)
      await Promise.all(folders)
    }
    if (from !== to) await compare(from, to, '')
    return edits.sort((a, b) => (a.path < b.path ? -1 : 1))
  }

  async edit(id: Oid, edits: readonly Edit[], prefix = ''): Promise<Oid> {
    if (edits.length === 0) return id
    const items = new Map(await this.read(id))
    const byFolder = groupBy(edits, ({ path }) => path.slice(prefix.length, path.indexOf('/', prefix.length) + 1 || 0))
    const files = new Map(byFolder.get('')?.map(({ path, after }) => [path.slice(prefix.length), after]))
    byFolder.delete('')
    const folders = await Promise.all(
      Array.from(byFolder, async ([folder, inside]) => {
        const name = folder.slice(0, -1)
        return { name, id: await this.edit(folderIdOf(items.get(name)) ?? this.emptyId, inside, prefix + folder) }
      }),
    )

    for (const [name, entry] of files) if (!entry && fileOf(items.get(name))) items.delete(name)
    for (const folder of folders)
      if (folder.id === this.emptyId && folderIdOf(items.get(folder.name))) items.delete(folder.name)
    const put = (name: string, item: TreeItem): void => {
      const old = items.get(name)
      if (old && (old.mode === FOLDER) !== (item.mode === FOLDER)) throw new PathClash(prefix + name)
      if (/^(\.{0,2}|\.git)$|\0/i.test(name)) throw unusablePath(prefix + name)
      items.set(name, item)
    }
    for (const folder of folders) if (folder.id !== this.emptyId) put(folder.name, { mode: FOLDER, id: folder.id })
    for (const [name, entry] of files) if (entry) put(name, entry)

    if (this.repository.utf8NamesOnly) for (const name of items.keys()) requireUtf8Path(prefix + name)
    return this.add(sortTree(items))
  }

  /** The trees from the root down that the repository is not known to have. */
  unwritten(root: Oid): Map<Oid, Tree> {
    const found = new Map<Oid, Tree>()
    const visit = (id: Oid): void => {
      const tree = this.trees.get(id)
      if (!tree || this.stored.has(id) || found.has(id)) return
      found.set(id, tree)
      for (const item of tree.values()) if (item.mode === FOLDER) visit(item.id)
    }
    visit(root)
    return found
  }

  markStored(id: Oid): void {
    this.stored.add(id)
  }

  private async fetch(ids: Oid[], deep: boolean): Promise<Map<Oid, Tree>> {
    const trees = await this.repository.readTrees(ids, deep)
    for (const [id, tree] of trees) {
      if (!this.trees.has(id)) this.trees.set(id, tree)
      this.stored.add(id)
      for (const item of tree.values()) if (item.mode === FOLDER) this.stored.add(item.id)
    }
    return trees
  }

  private add(tree: Tree): Oid {
    const id = hashObject(this.repository.objectFormat, 'tree', serialiseTree(tree))
    if (!this.trees.has(id)) this.trees.set(id, tree)
    return id
  }
}

function unusablePath(path: string): Refusal {
  return new Refusal(`Git cannot check out a file at ${path}.`, 'Rename it, and split again.')
}

export function requireUtf8Path(path: string): void {
  if (path.isWellFormed()) return
  throw new Refusal(
    `The name ${path.toWellFormed()} is not UTF-8, and GitHub's API cannot carry it.`,
    'Run `splitbot split` in a clone: the command line handles any file name.',
  )
}
