import { groupBy, memoize, perObject } from '../../../collections.js'
import type { SourceTree } from '../../source-tree.js'
import type { Declaration } from '../syntax/declarations.js'
import { type GoFile, importNamesOf, isExternalTest, isStandalone } from '../syntax/file.js'
import { type Head, outerWords, readHead } from '../syntax/glance.js'

export interface Declared {
  file: GoFile
  declaration: Declaration
}

/** Lower is better. Stubs come last, so that a use of the package as a whole is not taken for a use of one. */
function rank(head: Head, hasInit: boolean, hasOwnCode: boolean): number {
  return (isStandalone(head) ? 8 : 0) + (hasInit || hasOwnCode ? 0 : 4) + (head.constraint ? 2 : 0) + (hasInit ? 0 : 1)
}

const declarationsIn = perObject((file: GoFile) => groupBy(file.declarations, ({ name }) => name))

export function declaredIn(file: GoFile, name: string): Declared[] {
  return (declarationsIn(file).get(name) ?? []).map((declaration) => ({ file, declaration }))
}

/** The tests of a folder, or its other files. Each is parsed only when an answer may lie in it. */
export class FileSet {
  #heads: Promise<Head[]> | undefined
  #words: Promise<(ReadonlySet<string> | undefined)[]> | undefined
  #representative: Promise<GoFile | undefined> | undefined

  constructor(
    readonly paths: readonly string[],
    private readonly tree: SourceTree,
    private readonly parse: (paths: readonly string[]) => Promise<GoFile[]>,
  ) {}

  files(): Promise<GoFile[]> {
    return this.parse(this.paths)
  }

  heads(): Promise<Head[]> {
    return (this.#heads ??= Promise.all(this.paths.map((path) => this.tree.analyse(path, readHead))).then((heads) =>
      heads.filter((head) => head !== undefined),
    ))
  }

  readonly declaring = memoize(async (name): Promise<Declared[]> => {
    const files = await this.parse(await this.#mayDeclare(name))
    return files.flatMap((file) => declaredIn(file, name))
  })

  /** What its files call their imports, and so what no file of the package may declare. */
  async importNames(): Promise<string[]> {
    return (await this.heads()).filter((head) => !isExternalTest(head) && !isStandalone(head)).flatMap(importNamesOf)
  }

  /** The file that speaks for the set where no name picks one. */
  representative(): Promise<GoFile | undefined> {
    return (this.#representative ??= this.#findRepresentative())
  }

  async #mayDeclare(name: string): Promise<string[]> {
    const words = await (this.#words ??= Promise.all(this.paths.map((path) => this.tree.analyse(path, outerWords))))
    return this.paths.filter((_, index) => words[index]?.has(name))
  }

  /** Each file's rank starts as the best that it could have, and is put right once it leads. */
  async #findRepresentative(): Promise<GoFile | undefined> {
    const [heads, withInit] = await Promise.all([this.heads(), this.#mayDeclare('init')])
    const candidates = heads.map((head) => ({ path: head.path, rank: rank(head, withInit.includes(head.path), true) }))
    const parsed = new Map<string, GoFile | undefined>()
    for (;;) {
      const [leader] = candidates.toSorted((a, b) => a.rank - b.rank)
      if (!leader || parsed.has(leader.path)) return leader && parsed.get(leader.path)
      const [file] = await this.parse([leader.path])
      parsed.set(leader.path, file)
      const hasOwnCode = file?.declarations.some((declaration) => !declaration.passesOn) ?? false
      leader.rank = file ? rank(file, file.hasInit, hasOwnCode) : Infinity
    }
  }
}
