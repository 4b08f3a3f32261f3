import { memoize, remembered } from '../../caches.js'
import { indexBy } from '../../collections.js'
import type { NamedPlace, Stub } from '../language.js'
import { folderOf } from '../source-tree.js'

const WORD = /([\p{L}\p{N}_]+)/u

/** The other files that a stub forwards to. */
export function targetsOf({ path, movedTo = path, forwards }: Stub): string[] {
  return [...new Set([movedTo, ...forwards.map(({ to }) => to.path)])].filter((target) => target !== path)
}

/** The names that a stub forwards or keeps. */
export function stubbedNames({ forwards, kept }: Stub): string[] {
  return [...forwards.map(({ name }) => name), ...kept]
}

/** Where the stub's file went, if the new file can stand in for the old one under every name. */
export function twinOf({ movedTo, forwards, kept }: Stub): string | undefined {
  const isSame = kept.length === 0 && forwards.every(({ name, to }) => to.path === movedTo && to.name === name)
  return isSame ? movedTo : undefined
}

/** An old name that a stub provides. It has no `to` where its old definition is kept. */
interface StubbedName extends NamedPlace {
  to: NamedPlace | undefined
}

/** A plan's stubs, for looking up by file, or by folder where the files of a package share their names. */
export class StubIndex {
  readonly stubs: readonly Stub[]
  readonly #byPath: ReadonlyMap<string | undefined, Stub>
  readonly #byFolderAndName: ReadonlyMap<string, StubbedName[]>
  readonly #renames: ReadonlySet<string>

  constructor(stubs: readonly Stub[]) {
    const names = stubs.flatMap(({ path, forwards, kept }): StubbedName[] => [
      ...forwards.map(({ name, to }) => ({ path, name, to })),
      ...kept.map((name) => ({ path, name, to: undefined })),
    ])
    this.stubs = stubs
    this.#byPath = new Map(stubs.map((stub) => [stub.path, stub]))
    this.#byFolderAndName = indexBy(names, ({ path, name }) => [`${folderOf(path)}\0${name}`])
    this.#renames = new Set(names.flatMap(({ name, to }) => (to ? [`${name} ${to.name}`] : [])))
  }

  at(path: string | undefined): Stub | undefined {
    return this.#byPath.get(path)
  }

  /** Where the stub at the path forwards the name to. */
  forward(path: string, name: string): NamedPlace | undefined {
    return this.holders(folderOf(path), name).find((holder) => holder.path === path)?.to
  }

  /** Whether the stub at the path forwards or keeps the name. */
  provides(path: string, name: string): boolean {
    return this.holders(folderOf(path), name).some((holder) => holder.path === path)
  }

  /** `twinOf` the stub at the path, where nothing else is left of the old file. */
  twin(path: string | undefined): string | undefined {
    const stub = this.at(path)
    return stub?.whole ? twinOf(stub) : undefined
  }

  /** Where a caller of an old name is ported to. A file that moved may pass on names that its stub does not list. */
  async portTarget(
    { path, name }: NamedPlace,
    trace: (place: NamedPlace) => Promise<readonly NamedPlace[]>,
  ): Promise<NamedPlace | undefined> {
    const movedTo = this.at(path)?.movedTo
    if (movedTo === undefined || this.provides(path, name)) return this.forward(path, name)
    const place = { path: movedTo, name }
    return (await trace(place)).length > 0 ? place : undefined
  }

  /** Each stub in the folder that forwards or keeps the name. */
  holders(folder: string, name: string): readonly StubbedName[] {
    return this.#byFolderAndName.get(`${folder}\0${name}`) ?? []
  }

  /** Where a name of a folder went, if every stub that has it sends it to one folder and one name. */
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
      before.every((word, index) => word === after[index] || this.#renames.has(`${word} ${after[index]}`))
    )
  }

  isSameSignature(before: { signature: string }, after: { signature: string }): boolean {
    return this.areSameWords(before.signature.split(WORD), after.signature.split(WORD))
  }
}

const indexes = new WeakMap<readonly Stub[], (suffix: string) => StubIndex>()

/** The index of the stubs whose paths end in the suffix, made once for each list. */
export function indexStubs(stubs: readonly Stub[], suffix = ''): StubIndex {
  const indexFor = (ending: string): StubIndex => new StubIndex(stubs.filter(({ path }) => path.endsWith(ending)))
  return remembered(indexes, stubs, () => memoize(indexFor))(suffix)
}
