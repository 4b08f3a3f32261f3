import { remembered } from '../../../caches.js'
import { indexStubs } from '../../kit/stub-index.js'
import type { ChangeContext, Precedence, Stub, Use } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { openProject } from '../project.js'
import { resolveLoad, resolveModule } from '../resolution/resolve.js'
import { successorOf } from '../stubs/forwarders.js'
import { importedNames, isExported } from '../syntax/exports.js'
import { summarise } from '../syntax/source.js'
import { eagerLoads, reachableFrom } from './load-graph.js'

/** The names and tags that a file takes from each module that it imports. */
async function importsOf(
  tree: SourceTree,
  path: string,
  changed: ReadonlySet<string>,
): Promise<{ module: string; item: string; isOffered: (other: SourceTree) => Promise<boolean> }[]> {
  const file = await tree.analyse(path, summarise)
  const mentioned = new Set(file?.references.map((reference) => reference.name))
  const imports = []
  for (const load of file?.loads ?? []) {
    const module = resolveLoad(tree, load, path)
    const lists =
      module !== undefined && changed.has(module) ? (await tree.analyse(module, summarise))?.lists : undefined
    if (module === undefined || !lists) continue
    const names = [...importedNames(lists, load.imports)].filter(
      (name) => isExported(lists, name) && (mentioned.has(name) || load.imports.includes(name)),
    )
    for (const item of [...names, ...load.imports.filter((tag) => lists.has(tag))]) {
      const isOffered = async (other: SourceTree): Promise<boolean> => {
        const then = (await other.analyse(module, summarise))?.lists
        return !then || then.has(item) || (isExported(then, item) && importedNames(then, load.imports).has(item))
      }
      imports.push({ module, item, isOffered })
    }
  }
  return imports
}

/** A name can be defined all along, and yet be importable on only one side of the change. */
async function exportOrder(
  { before, after, stubs }: ChangeContext,
  path: string,
  changed: ReadonlySet<string>,
): Promise<Precedence[]> {
  const index = indexStubs(stubs)
  const order = []
  for (const { module, item, isOffered } of await importsOf(after, path, changed))
    if (!(await isOffered(before)))
      order.push({ first: module, next: path, reason: `${path} imports ${item}, which ${module} newly exports` })
  for (const { module, item, isOffered } of await importsOf(before, path, changed))
    if (!index.provides(module, item) && !(item.startsWith(':') && index.at(module)) && !(await isOffered(after)))
      order.push({ first: path, next: module, reason: `${path} imports ${item}, which ${module} stops exporting` })
  return order
}

/** Perl lets a file call into a module that only some other file loads. Once that file is ported, none does. */
async function borrowedLoads(
  { before, after }: ChangeContext,
  path: string,
  uses: readonly Use[],
  stubs: ReadonlyMap<string, Stub>,
): Promise<Precedence[]> {
  const loads = (await before.analyse(path, summarise))?.loads ?? []
  const loaded = new Set(loads.flatMap((load) => resolveLoad(before, load, path) ?? []))
  const order = []
  for (const module of new Set(uses.flatMap((use) => use.path ?? []))) {
    if (loaded.has(module) || !stubs.has(module)) continue
    const loaders = []
    for (const other of loaded) if ((await eagerLoads(before, other)).includes(module)) loaders.push(other)
    const stillLoading = await Promise.all(
      loaders.map(async (other) => (await eagerLoads(after, other)).includes(module)),
    )
    if (!stillLoading.includes(true))
      order.push({ first: path, next: loaders[0] ?? module, reason: `${path} uses ${module} without loading it` })
  }
  return order
}

/** The class now calls the method by its new name, which an override under the old one would not catch. */
async function overrideOrder(
  { before }: ChangeContext,
  path: string,
  stubs: ReadonlyMap<string, Stub>,
): Promise<Precedence[]> {
  const file = await before.analyse(path, summarise)
  return (file?.loads ?? []).flatMap((load) => {
    const stub = load.how === 'parent' ? stubs.get(resolveLoad(before, load, path) ?? '') : undefined
    const renamed = stub?.forwards.find(({ name, to }) => to.name !== name && file?.declarations.has(name))
    return stub && renamed
      ? { first: path, next: stub.path, reason: `${path} overrides ${renamed.name}, which is renamed` }
      : []
  })
}

/** A stub that loads its successor, which loads an unported caller, which loads the stub, finds each half compiled. */
async function cycleOrder(change: ChangeContext, stub: Stub, changed: ReadonlySet<string>): Promise<Precedence[]> {
  const successor = successorOf(stub)
  if (successor === undefined) return []
  const reached = [...(await reachableFrom(successor, stub.path, change))].filter(
    (path) => changed.has(path) && change.after.has(path),
  )
  const loads = await Promise.all(reached.map((path) => eagerLoads(change.before, path)))
  return reached
    .filter((_, index) => loads[index]?.includes(stub.path))
    .map((path) => ({
      first: path,
      next: stub.path,
      reason: `${path} would close an import cycle through ${stub.path}`,
      about: 'imports',
    }))
}

/** `ref($x) eq 'Old'` tells the two names apart, so it has to change together with the code that makes the objects. */
async function classNameTies(
  { before, changed }: ChangeContext,
  stubs: ReadonlyMap<string, Stub>,
): Promise<Precedence[]> {
  const classes = new Map<string, { comparers: Set<string>; makers: Set<string> }>()
  for (const path of changed) {
    for (const { qualifier, kind, exact } of (await before.analyse(path, summarise))?.references ?? []) {
      const module =
        qualifier && (exact || kind === 'method') ? resolveModule(before, qualifier.package, path) : undefined
      if (module === undefined || !stubs.get(module)?.whole || stubs.has(path)) continue
      const users = remembered(classes, module, () => ({ comparers: new Set(), makers: new Set() }))
      users[exact ? 'comparers' : 'makers'].add(path)
    }
  }
  const order = []
  for (const [module, { comparers, makers }] of classes) {
    // A test that makes its own objects compares only those, and no other file sees them.
    const dependent = [...comparers].filter((path) => !(path.endsWith('.t') && makers.has(path)))
    if (dependent.length === 0) continue
    const reason = `${dependent[0]} compares the name of the class in ${module} as text`
    for (const path of new Set([...dependent, ...[...makers].filter((maker) => !maker.endsWith('.t'))]))
      order.push({ first: path, next: module, reason }, { first: module, next: path, reason })
  }
  return order
}

export async function precedences(change: ChangeContext): Promise<Precedence[]> {
  const changed = new Set(change.changed)
  const stubs = new Map(change.stubs.filter((stub) => changed.has(stub.path)).map((stub) => [stub.path, stub]))
  const project = openProject(change.before)
  const byFile = await Promise.all(
    change.changed.map(async (path) => [
      ...(await exportOrder(change, path, changed)),
      ...(await overrideOrder(change, path, stubs)),
      ...(stubs.size > 0 && change.after.has(path)
        ? await borrowedLoads(change, path, await project.uses(path), stubs)
        : []),
    ]),
  )
  const byStub = await Promise.all([...stubs.values()].map((stub) => cycleOrder(change, stub, changed)))
  return [...byFile.flat(), ...byStub.flat(), ...(await classNameTies(change, stubs))].filter(
    ({ first, next }) => first !== next,
  )
}
