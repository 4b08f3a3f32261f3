import { indexBy, memoize } from '../../../collections.js'
import { folderOf, perTree, type SourceTree } from '../../source-tree.js'
import { canBuildTogether, constraintOf } from '../syntax/constraints.js'
import type { Declaration } from '../syntax/declarations.js'
import { importNamesOf, isExternalTest, isStandalone, loadAnalyser, type GoFile } from '../syntax/file.js'
import { Modules } from './modules.js'
import { isCompiled, isTestFile } from '../syntax/names.js'

export interface Declared {
  file: GoFile
  declaration: Declaration
}

/** The tests of a folder, or its other files. */
interface FileSet {
  files: GoFile[]
  byName: Map<string, Declared[]>
  /** What its files call their imports, and so what no file of the package may declare. */
  importNames: Set<string>
  /** The file that speaks for the set where no name picks one. */
  representative: GoFile | undefined
}

/** Lower is better. Stubs come last, so that a use of the package as a whole is not taken for a use of one. */
function rank(file: GoFile): number {
  const hasOwnCode = file.hasInit || file.declarations.some((declaration) => !declaration.passesOn)
  return (isStandalone(file) ? 8 : 0) + (hasOwnCode ? 0 : 4) + (file.constraint ? 2 : 0) + (file.hasInit ? 0 : 1)
}

/** The Go packages of one tree. A folder is read when a name in it is first asked for, and its tests apart. */
export class Packages {
  readonly modules: Modules
  readonly sources = memoize((folder) => this.load(folder, false))
  readonly tests = memoize((folder) => this.load(folder, true))

  constructor(readonly tree: SourceTree) {
    this.modules = new Modules(tree, (paths) => this.files(paths))
  }

  readonly file = memoize(async (path) =>
    this.tree.has(path) ? this.tree.analyse(path, await loadAnalyser()) : undefined,
  )

  async files(paths: readonly string[]): Promise<GoFile[]> {
    return (await Promise.all(paths.map(this.file))).filter((file) => file !== undefined)
  }

  sourcesAndTests(folder: string): Promise<FileSet[]> {
    return Promise.all([this.sources(folder), this.tests(folder)])
  }

  async allFiles(folder: string): Promise<GoFile[]> {
    return (await this.sourcesAndTests(folder)).flatMap((set) => set.files)
  }

  async nameOf(folder: string): Promise<string | undefined> {
    return (await this.sources(folder)).representative?.packageName
  }

  /** The declarations of a name that the file at `path` would see in its own package; its own first. */
  async findBeside(path: string, name: string): Promise<Declared[]> {
    const viewer = await this.file(path)
    const constraint = viewer?.constraint ?? constraintOf(path, '')
    const found = await this.find(folderOf(path), name, isTestFile(path), constraint)
    const visible = found.filter(({ file }) =>
      viewer && isStandalone(viewer)
        ? file.packageName === viewer.packageName
        : !isStandalone(file) && (!viewer || isExternalTest(file) === isExternalTest(viewer)),
    )
    return visible.sort((a, b) => Number(b.file.path === path) - Number(a.file.path === path))
  }

  /** The declarations of a name that the importer sees in the package of a folder. */
  async findImported(importer: GoFile, folder: string, name: string): Promise<Declared[]> {
    const withTests = isTestFile(importer.path) && folderOf(importer.path) === folder
    const found = await this.find(folder, name, withTests, importer.constraint)
    return found.filter(({ file }) => !isStandalone(file) && !isExternalTest(file))
  }

  private async find(folder: string, name: string, withTests: boolean, constraint: string): Promise<Declared[]> {
    const sets = withTests ? await this.sourcesAndTests(folder) : [await this.sources(folder)]
    return sets
      .flatMap((set) => set.byName.get(name) ?? [])
      .filter(({ file }) => canBuildTogether(file.constraint, constraint))
  }

  private async load(folder: string, tests: boolean): Promise<FileSet> {
    const paths = this.tree.filesIn(folder).filter((path) => isCompiled(path) && isTestFile(path) === tests)
    const files = await this.files(paths.toSorted())
    const declared = files.flatMap((file) => file.declarations.map((declaration) => ({ file, declaration })))
    return {
      files,
      byName: indexBy(declared, ({ declaration }) => [declaration.name]),
      importNames: new Set(files.filter((file) => !isExternalTest(file) && !isStandalone(file)).flatMap(importNamesOf)),
      representative: files.toSorted((a, b) => rank(a) - rank(b))[0],
    }
  }
}

export const packagesOf = perTree((tree) => new Packages(tree))
