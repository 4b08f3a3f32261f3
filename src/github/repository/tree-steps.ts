import { sameEntry, type Oid } from '../../git/objects.js'
import { requireUtf8Path } from '../../git/tree-cache.js'
import { FOLDER, fileOf, folderIdOf, type Tree, type TreeItem } from '../../git/tree.js'

export interface Step {
  path: string
  item: TreeItem
  remove?: boolean
}

/** How to get a tree from GitHub: start from `base`, or from nothing, and apply each stage in requests of its own. */
export interface Recipe {
  base: Oid | undefined
  stages: Step[][]
}

export interface TreeSource {
  readTree(id: Oid): Promise<Tree>
  /** Whether GitHub has the tree, so that its id can stand for all that it holds. */
  hasTree(id: Oid): boolean
}

/** Requests have been seen to time out from about 200 entries. */
export const ENTRIES_PER_REQUEST = 150

/** Patching the base and building afresh: whichever takes fewer requests first, else patching. */
export async function recipesFor(source: TreeSource, target: Oid, base: Oid | undefined): Promise<Recipe[]> {
  const recipes = await Promise.all(
    (base ? [base, undefined] : [undefined]).map((from) => recipeFrom(source, target, from)),
  )
  const cost = ({ stages }: Recipe): number =>
    stages.reduce((sum, steps) => sum + Math.ceil(steps.length / ENTRIES_PER_REQUEST), 0)
  return recipes.sort((a, b) => cost(a) - cost(b))
}

async function recipeFrom(source: TreeSource, target: Oid, base: Oid | undefined): Promise<Recipe> {
  const clearing: Step[] = []
  const putting: Step[] = []
  const removing: Step[] = []

  async function compare(oldId: Oid | undefined, newId: Oid, prefix: string): Promise<void> {
    const [oldTree, newTree] = await Promise.all([oldId ? source.readTree(oldId) : undefined, source.readTree(newId)])
    const folders: Promise<void>[] = []
    for (const [name, item] of newTree) {
      const [path, old] = [prefix + name, oldTree?.get(name)]
      if (folderIdOf(old) === folderIdOf(item) && sameEntry(fileOf(old), fileOf(item))) continue
      requireUtf8Path(path)
      // What one request does with a file and a folder that trade places is undocumented.
      if (old && (old.mode === FOLDER) !== (item.mode === FOLDER)) clearing.push({ path, item: old, remove: true })
      if (item.mode === FOLDER && !source.hasTree(item.id)) folders.push(compare(folderIdOf(old), item.id, `${path}/`))
      else putting.push({ path, item })
    }
    for (const [name, item] of oldTree ?? [])
      if (!newTree.has(name)) removing.push({ path: prefix + name, item, remove: true })
    await Promise.all(folders)
  }

  await compare(base, target, '')
  // Removals come last, so that the tree is never empty between two requests.
  return { base, stages: [clearing, putting.concat(removing)] }
}
