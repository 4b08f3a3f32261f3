import { memoize, perObject } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import type { SourceTree } from '../../source-tree.js'
import type { Declaration } from '../syntax/declarations.js'
import { type Surface, importNamesOf, isExternalTest, isStandalone } from '../syntax/file.js'
import { type Head, outerWords, readHead } from '../syntax/glance.js'

export interface Declared {
  file: Surface
  declaration: Declaration
}

/** Lower is better. Stubs come last, so that a use of the package as a whole is not taken for a use of one. */
function rank(head: Pick<Head, 'constraint'>, hasInit: boolean, hasOwnCode: boolean): number {
  return (isStandalone(head) ? 8 : 0) + (hasInit || hasOwnCode ? 0 : 4) + (head.constraint ? 2 : 0) + (hasInit ? 0 : 1)
}

const declarationsIn = perObject((file: Surface) => groupBy(file.declarations, ({ name }) => name))

export function declaredIn(file: Surface, name: string): Declared[] {
  return (declarationsIn(file).get(name) ?? []).map((declaration) => ({ file, declaration }))
}

/** The tests of a folder, or its other files. Each is parsed only when an answer may lie in it. */
export class FileSet {
  #heads: Promise<Head[]> | undefined
  #words: Promise<(ReadonlySet<string> | undefined)[]> | undefined
  #representative: Promise<Surface | undefined> | undefined

  constructor(
    readonly paths: readonly string[],
    private readonly tree: SourceTree,
    private readonly surfaceOf: (path: string) => Promise<Surface | undefined>,
  ) {}

  heads(): Promise<Head[]> {
    return (this.#heads ??= Promise.all(this.paths.map((path) => this.tree.analyse(path, readHead))).then((heads) =>
      heads.filter((head) => head !== undefined),
    ))
  }

  readonly declaring = memoize(async (name): Promise<Declared[]> => {
    const files = await Promise.all((await this.#mayDeclare(name)).map(this.surfaceOf))
    return files.flatMap((file) => (file ? declaredIn(file, name) : []))
  })

  /** What its files call their imports, and so what no file of the package may declare. */
  async importNames(): Promise<string[]> {
    return (await this.heads()).filter((head) => !isExternalTest(head) && !isStandalone(head)).flatMap(importNamesOf)
  }

  /** The file that speaks for the set where no name picks one. */
  representative(): Promise<Surface | undefined> {
    return (this.#representative ??= this.#findRepresentative())
  }

  async #mayDeclare(name: string): Promise<string[]> {
    const words = await (this.#words ??= Promise.all(this.paths.map((path) => this.tree.analyse(path, outerWords))))
    return this.paths.filter((_, index) => words[index]?.has(name))
  }

  /** Each file's rank starts as the best that it could have, and is put right once it leads. */
  async #findRepresentative(): Promise<Surface | undefined> {
    const [heads, withInit] = await Promise.all([this.heads(), this.#mayDeclare('init')])
    const candidates = heads.map((head) => ({ path: head.path, rank: rank(head, withInit.includes(head.path), true) }))
    const parsed = new Map<string, Surface | undefined>()
    for (;;) {
      const [leader] = candidates.toSorted((a, b) => a.rank - b.rank)
      if (!leader || parsed.has(leader.path)) return leader && parsed.get(leader.path)
      const file = await this.surfaceOf(leader.path)
      parsed.set(leader.path, file)
      const hasOwnCode = file?.declarations.some((declaration) => !declaration.passesOn) ?? false
      leader.rank = file ? rank(file, file.hasInit, hasOwnCode) : Infinity
    }
  }
}
