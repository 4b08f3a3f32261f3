import { memoize } from '../../../caches.js'
import { folderOf, perTree, type SourceTree } from '../../source-tree.js'
import { canBuildTogether, constraintOf } from '../syntax/constraints.js'
import { isExternalTest, isStandalone, type GoFile, type Surface } from '../syntax/file.js'
import { loadReader, type Readings } from '../syntax/readings.js'
import { type Declared, FileSet } from './file-set.js'
import { Modules } from './modules.js'
import { isCompiled, isTestFile } from '../syntax/names.js'

/** The Go packages of one tree. A folder is read when a name in it is first asked for, and its tests apart. */
export class Packages {
  readonly modules: Modules
  readonly sources = memoize((folder) => this.setOf(folder, false))
  readonly tests = memoize((folder) => this.setOf(folder, true))

  constructor(readonly tree: SourceTree) {
    this.modules = new Modules(tree, (paths) => this.files(paths))
  }

  readonly file = memoize(async (path) => (await this.read(path))?.file())

  async files(paths: readonly string[]): Promise<GoFile[]> {
    return (await Promise.all(paths.map(this.file))).filter((file) => file !== undefined)
  }

  sourcesAndTests(folder: string): FileSet[] {
    return [this.sources(folder), this.tests(folder)]
  }

  sourceFiles(folder: string): Promise<GoFile[]> {
    return this.files(this.sources(folder).paths)
  }

  allFiles(folder: string): Promise<GoFile[]> {
    return this.files(this.sourcesAndTests(folder).flatMap(({ paths }) => paths))
  }

  async nameOf(folder: string): Promise<string | undefined> {
    return (await this.sources(folder).representative())?.packageName
  }

  /** Every name that the files of a folder declare, tests included. */
  async namesIn(folder: string): Promise<string[]> {
    return (await this.allFiles(folder)).flatMap(({ declarations }) => declarations.map(({ name }) => name))
  }

  /** The declarations of a name that the file at `path` would see in its own package; its own first. */
  async findBeside(path: string, name: string): Promise<Declared[]> {
    const viewer = (await this.read(path))?.surface()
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
  async findImported(importer: Surface, folder: string, name: string): Promise<Declared[]> {
    const withTests = isTestFile(importer.path) && folderOf(importer.path) === folder
    const found = await this.find(folder, name, withTests, importer.constraint)
    return found.filter(({ file }) => !isStandalone(file) && !isExternalTest(file))
  }

  private async find(folder: string, name: string, withTests: boolean, constraint: string): Promise<Declared[]> {
    const sets = withTests ? this.sourcesAndTests(folder) : [this.sources(folder)]
    const found = (await Promise.all(sets.map((set) => set.declaring(name)))).flat()
    return found.filter(({ file }) => canBuildTogether(file.constraint, constraint))
  }

  private setOf(folder: string, tests: boolean): FileSet {
    const paths = this.tree.filesIn(folder).filter((path) => isCompiled(path) && isTestFile(path) === tests)
    return new FileSet(paths.sort(), this.tree, async (path) => (await this.read(path))?.surface())
  }

  private async read(path: string): Promise<Readings | undefined> {
    return this.tree.has(path) ? this.tree.analyse(path, await loadReader()) : undefined
  }
}

export const packagesOf = perTree((tree) => new Packages(tree))
