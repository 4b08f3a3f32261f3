import type { Refused } from '../../kit/kept-code.js'
import type { StubFile } from '../../kit/stub-writer.js'
import type { Forward, NamedPlace, Stub } from '../../language.js'
import { folderOf, type SourceTree } from '../../source-tree.js'
import { eagerLoads, reachableFrom } from '../order/load-graph.js'
import { isModuleFile, relativePath, resolveLoad } from '../resolution/resolve.js'
import { declarationOf, definitionOf, trace } from '../resolution/trace.js'
import type { Declaration } from '../syntax/declarations.js'
import { importedNames, isExported } from '../syntax/exports.js'
import { summarise, type Source, type Summary } from '../syntax/source.js'
import { sigilOf, splitName, withoutSigil } from '../syntax/tokens.js'
import { comment, forwardingSub, isName, qualify, quote } from './render.js'

/** One stub being written. */
export interface StubContext extends StubFile {
  old: Source
  /** The file after the change, unless it is gone. */
  current: Source | undefined
  /** The file that took over the old class or module. */
  successor: string | undefined
}

/** A file that names moved to. */
export interface Target {
  path: string
  file: Summary
  /** Loading it along with the stub could close an import cycle. */
  lazy: boolean
}

/** Perl or the object system calls these for each class in turn, so a second name would run them twice. */
const PER_CLASS_HOOKS = /^(?:BUILD|DEMOLISH|CLONE|CLONE_SKIP)$/

/** Where a class was split up, it lives on where its methods went. */
export function successorOf(stub: Stub): string | undefined {
  if (!stub.whole || stub.movedTo !== undefined) return stub.movedTo
  return stub.forwards.find(({ name, to }) => name === 'new' && to.name === 'new')?.to.path
}

export async function targetAt(context: StubContext, path: string): Promise<Target | undefined> {
  const { stub, after, successor } = context
  const file = await after.analyse(path, summarise)
  if (!file) return undefined
  const isLoadedAnyway = path === stub.path || path === successor || (await eagerLoads(after, stub.path)).includes(path)
  return { path, file, lazy: !isLoadedAnyway && (await reachableFrom(path, stub.path, context)).has(stub.path) }
}

/** What messages and comments call a file. */
export function titleOf(path: string, file: Summary): string {
  return isModuleFile(path, file.package) ? file.package : path
}

export function loadLines({ stub, old }: StubContext, { path, file, lazy }: Target): string[] {
  if (path === stub.path) return []
  const lines = [
    comment(`Moved to ${titleOf(path, file)}${lazy ? ', which loads on first use to avoid a cycle' : ''}.`),
  ]
  if (lazy) return lines
  if (isModuleFile(path, file.package)) return [...lines, `use ${file.package} ();`]
  const relative = quote(relativePath(folderOf(stub.path), path))
  // A file with no package of its own is compiled into that of whoever requires it.
  const home = file.package === 'main' && old.package !== 'main' ? 'package main; ' : ''
  return [
    ...lines,
    'use File::Basename ();',
    'use File::Spec ();',
    `BEGIN { ${home}require(File::Spec->rel2abs(${relative}, File::Basename::dirname(__FILE__))) }`,
  ]
}

export function fullName(file: Summary, name: string): string {
  return splitName(name).package ? name : qualify(file.package, name)
}

/** The file that the surviving module imports the name from, or `null` for one outside the tree. */
async function importedFrom({ stub, after, current }: StubContext, name: string): Promise<string | null | undefined> {
  for (const load of current?.loads ?? []) {
    const path = resolveLoad(after, load, stub.path)
    const file = path === undefined || load.imports.length === 0 ? undefined : await after.analyse(path, summarise)
    if (importedNames(file?.lists ?? new Map(), load.imports).has(name)) return path ?? null
  }
  return undefined
}

async function inherits(tree: SourceTree, path: string, ancestor: string): Promise<boolean> {
  const classes = new Set([path])
  for (const each of classes) {
    for (const load of (await tree.analyse(each, summarise))?.loads ?? [])
      if (load.how === 'parent') classes.add(resolveLoad(tree, load, each) ?? path)
  }
  return classes.has(ancestor)
}

/** Whether the stub hands `use` over to the successor, because the old export lists cannot be copied. */
export function delegatesImport({ old, successor }: StubContext): boolean {
  const hasOwnLists = old.importer === 'exporter' && ![...old.lists.values()].some((list) => list.computed)
  return successor !== undefined && !hasOwnLists && (old.importer !== 'none' || old.lists.size > 0)
}

function exportProblem(context: StubContext, { name, to }: Forward, was: Declaration | undefined): string | undefined {
  const { old, current, successor } = context
  if (was?.calledAs === 'method' || name === 'import') return undefined
  if (delegatesImport(context))
    return to.path === successor && to.name === name
      ? undefined
      : "the module's own import would not offer the old name"
  if (old.importer === 'custom' && (old.lists.size === 0 || !current)) return 'the module has an import of its own'
  const isHidden = [...old.lists].some(([key, list]) => list.computed && key !== '@EXPORT_OK' && !list.names.has(name))
  return isHidden ? "the module's export lists are computed at run time" : undefined
}

async function problemWith(context: StubContext, forward: Forward, target: Target): Promise<string | undefined> {
  const { stub, before, after, old, current, successor } = context
  const { name, to } = forward
  if (!isName(name) || !isName(to.name)) return 'it is not a Perl name'
  if (sigilOf(name) !== sigilOf(to.name)) return 'it is no longer the same kind of thing'
  if (current && declarationOf(current, name)) return 'the name is still defined in that file'
  const was = await definitionOf(before, { path: stub.path, name })
  const now = await definitionOf(after, to)
  if (was && now && was.prototype !== now.prototype && now.prototype !== undefined && was.kind !== 'alias')
    return 'its prototype changed'
  if (was?.prototype && now?.bodyStart !== undefined && !now.prototype) return 'its prototype changed'
  if (was?.calledAs === 'method' && now?.calledAs === 'function') return 'a method became a function'
  const isSameClass = splitName(name).package !== undefined || (await inherits(after, successor ?? stub.path, to.path))
  if (was?.calledAs === 'method' && !isSameClass && !isExported(old.lists, name))
    return 'the method now belongs to another class'
  if (target.lazy && (sigilOf(name) || !isModuleFile(to.path, target.file.package)))
    return 'loading its new home from the old one would close an import cycle'
  if (sigilOf(name) && !canShareGlob(context, forward) && (await isLocalised(context, name)))
    return 'a caller gives it a local value, which would not reach its new place'
  return exportProblem(context, forward, was)
}

/** Aliasing the whole glob lets `local` reach the new variable too, but takes every sigil of that name along. */
function canShareGlob({ stub, old, current }: StubContext, { name, to }: Forward): boolean {
  const bare = withoutSigil(name)
  const sigil = sigilOf(name)
  const isInUse = (other: string): boolean =>
    [old, current].some(
      (file) => file?.declarations.has(other) || file?.loads.some((load) => load.imports.includes(other)),
    )
  // In a surviving module a sub needs a glob of its own, where a warning can later be put.
  const goesAlong = (other: string): boolean =>
    !current &&
    stub.forwards.some(
      (each) =>
        each.name === other + bare && each.to.path === to.path && each.to.name === other + withoutSigil(to.name),
    )
  return (
    sigil !== '' && ['', '$', '@', '%'].every((other) => other === sigil || !isInUse(other + bare) || goesAlong(other))
  )
}

async function isLocalised({ before, users = [] }: StubContext, name: string): Promise<boolean> {
  const texts = await Promise.all(users.map((path) => before.read(path)))
  const variables = texts
    .flatMap((text) => text?.match(/(?<=\blocal\b)[^=;]*/g) ?? [])
    .join(' ')
    .match(/[$@%][\w:]+/g)
  return variables?.some((variable) => variable.replace(/(?:\w*::)+/, '') === name) ?? false
}

function aliasOf(context: StubContext, forward: Forward, target: string): string {
  const { current } = context
  const [bare, sigil, isAlone] = [withoutSigil(forward.name), sigilOf(forward.name), canShareGlob(context, forward)]
  const assignment = `*${bare} = ${sigil === '' ? `\\&${target}` : isAlone ? `*${withoutSigil(target)}` : `\\${target}`}`
  // These pragmas sweep away whatever was aliased while the file compiled.
  const sweeps = current?.loads.some((load) => /^namespace::(?:auto)?clean$/.test(load.module))
  return sweeps ? `${assignment};` : `BEGIN { ${assignment} }`
}

/** An inherited method has no sub in the class itself, so an alias must name the ancestor's. */
async function destinationOf(tree: SourceTree, to: NamedPlace, target: Target): Promise<string> {
  const end = declarationOf(target.file, to.name) ? undefined : (await trace(tree, to)).at(-1)
  const home = end && (await tree.analyse(end.path, summarise))
  return home ? fullName(home, end.name) : fullName(target.file, to.name)
}

/** The code that makes the old name stand for the new one, or why there is none. */
export async function forwarderFor(
  context: StubContext,
  forward: Forward,
  target: Target,
): Promise<{ lines: string[] } | Refused> {
  const { stub, after, old, current, successor } = context
  const { name, to } = forward
  const reason = await problemWith(context, forward, target)
  if (reason) return { reason }
  const destination = await destinationOf(after, to, target)
  const source = await importedFrom(context, name)
  if (source !== undefined) {
    const ends =
      source === null
        ? []
        : await Promise.all([to, { path: source, name }].map(async (place) => (await trace(after, place)).at(-1)))
    const isSame = ends[0] !== undefined && ends[0].path === ends[1]?.path && ends[0].name === ends[1].name
    if (!isSame) return { reason: 'the file now imports something else under that name' }
    if (!sigilOf(name)) return { lines: [] }
  }
  const isInherited = to.path === successor && (PER_CLASS_HOOKS.test(name) || name === 'import')
  if (isInherited || destination === fullName(old, name)) return { lines: [] }
  if (!target.lazy)
    return {
      lines: [
        ...(to.path === stub.path ? [comment(`Renamed to ${to.name}.`)] : []),
        aliasOf(context, forward, destination),
      ],
    }
  const load = `do { local ($@, $!); require ${target.file.package} };`
  return {
    lines: [forwardingSub(name, destination, await definitionOf(after, to), (current ?? old).signatures, [load])],
  }
}
