import { indexBy, remembered } from '../../../collections.js'
import type { NamedPlace, Stub } from '../../language.js'
import { folderOf } from '../../source-tree.js'

const NAME = /([\p{L}\p{N}_]+)/u

/** The Go stubs of a plan, looked up as Go does: by package, not by file. */
export class StubIndex {
  readonly stubs: readonly Stub[]
  private readonly byName: Map<string, { path: string; to: NamedPlace | undefined }[]>
  private readonly renames: Set<string>

  constructor(stubs: readonly Stub[]) {
    this.stubs = stubs.filter(({ path }) => path.endsWith('.go'))
    const entries = this.stubs.flatMap(({ path, forwards, kept }) => [
      ...forwards.map(({ name, to }) => ({ path, name, to })),
      ...kept.map((name) => ({ path, name, to: undefined })),
    ])
    this.byName = indexBy(entries, ({ path, name }) => [`${folderOf(path)}/${name}`])
    this.renames = new Set(entries.flatMap(({ name, to }) => (to ? [`${name} ${to.name}`] : [])))
  }

  /** The stubs that forward or keep a name of a folder's package. */
  holders(folder: string, name: string): readonly { path: string; to: NamedPlace | undefined }[] {
    return this.byName.get(`${folder}/${name}`) ?? []
  }

  /** Where a name went, if every build variant of it went to one package and one name. */
  destination(folder: string, name: string): NamedPlace | undefined {
    const holders = this.holders(folder, name)
    const first = holders[0]?.to
    const agree = holders.every(({ to }) => to && to.name === first?.name && folderOf(to.path) === folderOf(first.path))
    return agree ? first : undefined
  }

  /** Whether two runs of words differ in nothing but names that were changed as they moved. */
  areSameWords(before: readonly string[], after: readonly string[]): boolean {
    return (
      before.length === after.length &&
      before.every((word, index) => word === after[index] || this.renames.has(`${word} ${after[index]}`))
    )
  }

  isSameSignature(before: { signature: string }, after: { signature: string }): boolean {
    return this.areSameWords(before.signature.split(NAME), after.signature.split(NAME))
  }
}

const indexes = new WeakMap<readonly Stub[], StubIndex>()

export function indexStubs(stubs: readonly Stub[]): StubIndex {
  return remembered(indexes, stubs, () => new StubIndex(stubs))
}
