import { append } from '../../../collections.js'
import type { NamedPlace, Stub } from '../../language.js'
import { baseNameOf, folderOf } from '../../source-tree.js'
import { moduleIdOf } from '../resolution/modules.js'
import { isIdentifier } from '../syntax/words.js'

/** A plan's stubs, for looking up by place. */
export class StubIndex {
  private readonly stubs = new Map<string, { stub: Stub; forwards: Map<string, NamedPlace> }>()
  private readonly wholeByFolder = new Map<string, string[]>()

  constructor(stubs: readonly Stub[]) {
    for (const stub of stubs) {
      this.stubs.set(stub.path, { stub, forwards: new Map(stub.forwards.map(({ name, to }) => [name, to])) })
      const id = moduleIdOf(stub.path)
      if (stub.whole && stub.path.endsWith('.py') && isIdentifier(baseNameOf(id))) {
        append(this.wholeByFolder, folderOf(id), baseNameOf(id))
      }
    }
  }

  at(path: string | undefined): Stub | undefined {
    return path === undefined ? undefined : this.stubs.get(path)?.stub
  }

  forward(path: string, name: string): NamedPlace | undefined {
    return this.stubs.get(path)?.forwards.get(name)
  }

  provides(path: string, name: string): boolean {
    return this.forward(path, name) !== undefined || (this.at(path)?.kept.includes(name) ?? false)
  }

  /** The names of the modules directly in the folder that exist only as stubs. */
  submodules(folder: string): string[] {
    return (this.wholeByFolder.get(folder) ?? []).toSorted()
  }

  /** Where the module went, if it can stand in for the old one under every name. */
  twin(path: string | undefined): string | undefined {
    const stub = this.at(path)
    if (!stub?.whole || stub.kept.length > 0) return undefined
    return stub.forwards.every(({ name, to }) => to.path === stub.movedTo && to.name === name)
      ? stub.movedTo
      : undefined
  }
}

const indexes = new WeakMap<readonly Stub[], StubIndex>()

export function indexOf(stubs: readonly Stub[]): StubIndex {
  let index = indexes.get(stubs)
  if (!index) indexes.set(stubs, (index = new StubIndex(stubs)))
  return index
}
