import { memoize, remembered } from '../../../caches.js'
import { baseNameOf, folderOf, foldersAbove, perTree, type SourceTree } from '../../source-tree.js'
import { loadAnalyser } from '../syntax/file.js'
import type { JavaFile, JavaType } from '../syntax/model.js'

/** Maven's and Gradle's source sets for tests, and the folders that Ant builds have for them. */
export function isTest(path: string): boolean {
  const sourceSet = /(?:^|\/)src\/([^/]+)\/java\d*\//.exec(path)?.[1]
  return sourceSet ? /test|^(?:it|jmh)$/i.test(sourceSet) : /(?:^|\/)(?:java)?tests?\/|Tests?\.java$/.test(path)
}

/** The classes that start at the margin and are not public, found without parsing. Their file may have any name. */
function looseClasses(text: string): string[] {
  return text.match(/(?<=^(?:(?:final|abstract|sealed) )*(?:class|interface|enum|record) )[\w$]+/gm) ?? []
}

const filesOf = perTree((tree) => memoize(async (path) => tree.analyse(path, await loadAnalyser())))

/** The same object each time, so that declarations can be compared by identity. */
export function readFile(tree: SourceTree, path: string): Promise<JavaFile | undefined> {
  return filesOf(tree)(path)
}

/** Finds the top-level classes of a tree by their package and name. */
export class Classes {
  readonly #tree: SourceTree
  readonly #found = new Map<string, Promise<JavaType | undefined>>()

  constructor(tree: SourceTree) {
    this.#tree = tree
  }

  /** Where several modules or source sets have the class, the nearest that the file can see. */
  find(packageName: string, name: string, from: JavaFile): Promise<JavaType | undefined> {
    const key = [packageName, name, folderOf(from.path), from.packageName].join('\0')
    return remembered(this.#found, key, async () => {
      const [tree, home] = [this.#tree, packageName === from.packageName ? folderOf(from.path) : undefined]
      const shared = (path: string): number => foldersAbove(from.path).filter((up) => path.startsWith(`${up}/`)).length
      const named = tree
        .named(`${name}.java`)
        .filter((path) => folderOf(path) === home || (packageName && isInPackage(path, packageName)))
        .filter((path) => isTest(from.path) || folderOf(path) === home || !isTest(path))
        .sort((a, b) => shared(b) - shared(a))
      for (const path of named.length || home === undefined ? named : await this.#declaring(home, name)) {
        const file = await readFile(tree, path)
        const type = file?.packageName === packageName && file.types.find((found) => found.name === name)
        if (type) return type
      }
      return undefined
    })
  }

  async #declaring(folder: string, name: string): Promise<string[]> {
    const paths = /^[A-Z]/.test(name) ? this.#tree.filesIn(folder).filter((path) => path.endsWith('.java')) : []
    const names = await Promise.all(paths.map((path) => this.#tree.analyse(path, looseClasses)))
    return paths.filter((_, index) => names[index]?.includes(name))
  }
}

/** Whether the file holds a class of the package, going by its folder. */
export function isInPackage(path: string, packageName: string): boolean {
  return `/${folderOf(path)}`.endsWith(`/${packageName.replaceAll('.', '/')}`) && /^[^-]+\.java$/.test(baseNameOf(path))
}
