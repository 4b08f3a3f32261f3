import { groupBy } from '../../../collections.js'
import type { NamedPlace, Use } from '../../language.js'
import { baseNameOf, folderOf, foldersAbove, joinPath, type SourceTree } from '../../source-tree.js'
import { lineFinder } from '../../spans.js'
import type { Lookup, Profile } from '../profile.js'
import { type Entity, type Import, type Mention, segmentsOf, type Source } from './source.js'

export type ReadSource = (tree: SourceTree, path: string) => Promise<Source | undefined>

/** The specifier of a use that needs no import. */
const NO_IMPORT = '.'
/** A name that more files than this could define says nothing about any of them. */
const MOST_CANDIDATES = 8

const wordsOf = (text: string): Set<string> => new Set(text.match(/\w+/g))
const namespaceIn = (text: string): string =>
  segmentsOf(/^\W*(?:<\?php\s+)?(?:namespace|package)\s+([\w.\\]+)/m.exec(text)?.[1] ?? '').join('.')

export function isTopLevel({ owner, isLocal }: Entity): boolean {
  return owner === undefined && !isLocal
}

/** The nearest folder above a file that has a build file. */
export function projectOf(tree: SourceTree, { buildFiles }: Profile, path: string): string | undefined {
  return foldersAbove(path).find((folder) => tree.filesIn(folder).some((file) => buildFiles.test(baseNameOf(file))))
}

/** Whether a mention can mean the top-level definition of that name in a namespace. In doubt it can. */
export function mayMean(source: Source, { name, qualifier }: Mention, namespace: string): boolean {
  const { imports, namespaces, profile } = source
  if (profile.lookup.by === 'include') return true
  if (qualifier !== undefined && namespace.split('.').at(-1) === qualifier) return true
  if (profile.lookup.by !== 'import') return true
  const imported = imports.filter(({ word }) => word === name)
  if (imported.length) return imported.some(({ specifier }) => specifier.replace(/\.?[^.]*$/, '') === namespace)
  const isOpened = imports.some(({ specifier, word }) => word === undefined && specifier === namespace)
  return isOpened || namespace === '' || namespaces.includes(namespace)
}

/** The files that a path in an import may lead to: the one beside the importer, or else each whose path ends so. */
export function filesAt(
  tree: SourceTree,
  { path, profile: { lookup } }: Pick<Source, 'path' | 'profile'>,
  specifier: string,
): string[] {
  const name =
    lookup.by === 'global' && !specifier.endsWith(lookup.extension) ? specifier + lookup.extension : specifier
  const beside = joinPath(folderOf(path), name)
  if (beside !== path && tree.has(beside)) return [beside]
  const tail = `/${name.replace(/^(?:\.+\/)+/, '')}`
  return tree.named(baseNameOf(name)).filter((found) => found !== path && `/${found}`.endsWith(tail))
}

/** Whether the file is named after the definition and spells it, which is known without a parse. */
async function isNamedAfter(tree: SourceTree, lookup: Lookup, { path, name }: NamedPlace): Promise<boolean> {
  if (lookup.by === 'include' || baseNameOf(path) !== lookup.fileOf(name)) return false
  return (await tree.analyse(path, wordsOf))?.has(name) ?? false
}

/** Finds the files that one file's names lead to, reading as few others as it can. */
class UseFinder {
  constructor(
    private readonly tree: SourceTree,
    private readonly source: Source,
    private readonly read: ReadSource,
  ) {}

  async find(): Promise<Use[]> {
    const { text, imports, entities, mentions } = this.source
    const lineAt = lineFinder(text)
    const own = new Set(entities.filter(({ kind }) => kind === 'type').map(({ name }) => name))
    const named = imports.flatMap(({ word, start }) => (word ? [{ name: word, start, qualifier: undefined }] : []))
    const byName = groupBy([...named, ...mentions], ({ name }) => name)
    const firsts = [...byName.values()].map((all) => all[0] as Mention).filter(({ name }) => !own.has(name))
    const found = await Promise.all([
      ...imports.map((statement) => this.#throughPath(statement, firsts)),
      ...firsts.map((mention) => this.#byFileName(mention)),
    ])
    const distinct = groupBy(found.flat(), ({ specifier, path, name }) => [specifier, path, name].join('\0'))
    return [...distinct.values()]
      .flatMap((all) => all.slice(0, 1).map(({ start, ...use }) => ({ ...use, line: lineAt(start) })))
      .sort((a, b) => a.line - b.line)
  }

  async #throughPath({ specifier, start }: Import, mentions: readonly Mention[]): Promise<Found[]> {
    const { tree, source } = this
    const { by } = source.profile.lookup
    if (by !== 'include' && by !== 'global') return []
    const paths = filesAt(tree, source, specifier)
    if (!paths.length) return [{ specifier, start }]
    const found = paths.slice(0, MOST_CANDIDATES).map(async (path) => {
      const offered = new Set((await this.read(tree, path))?.entities.filter(isTopLevel).map(({ name }) => name))
      const used = mentions.filter(({ name }) => offered.has(name))
      return [{ specifier, path, start }, ...used.map(({ name, start: at }) => ({ specifier, path, name, start: at }))]
    })
    return (await Promise.all(found)).flat()
  }

  async #byFileName(mention: Mention): Promise<Found[]> {
    const { tree, source } = this
    const { lookup } = source.profile
    if (lookup.by === 'include') return []
    const imported = source.imports.find(({ word }) => word === mention.name)
    const name = imported?.specifier.split('.').at(-1) ?? mention.name
    const candidates = /^[A-Z]/.test(name) ? tree.named(lookup.fileOf(name)).filter((path) => path !== source.path) : []
    const fits = await Promise.all(candidates.map((path) => this.#fits({ path, name }, mention, candidates.length)))
    const paths = this.#ofOwnProject(candidates.filter((_, at) => fits[at]))
    const use = {
      specifier: imported?.specifier ?? NO_IMPORT,
      name,
      start: mention.start,
      ...(name !== mention.name && { localName: mention.name }),
    }
    if (!paths.length || paths.length > MOST_CANDIDATES) return imported ? [use] : []
    return paths.map((path) => ({ ...use, path }))
  }

  /** Where namespaces span projects, a project's own definition hides those of others. */
  #ofOwnProject(paths: string[]): string[] {
    const { path, profile } = this.source
    if (profile.lookup.by !== 'namespace' || paths.length < 2) return paths
    const own = paths.filter((other) => projectOf(this.tree, profile, other) === projectOf(this.tree, profile, path))
    return own.length ? own : paths
  }

  async #fits(place: NamedPlace, mention: Mention, rivals: number): Promise<boolean> {
    const { tree, source } = this
    const { lookup } = source.profile
    if (lookup.by === 'include' || !(await isNamedAfter(tree, lookup, place))) return false
    if (lookup.by === 'global') {
      // A folder is a namespace, unless it is one that the loader starts from.
      const folder = baseNameOf(folderOf(place.path))
      const spelt = [mention.qualifier ?? source.namespaces.join('.').split('.')].flat()
      const isInside = (namespace: string): boolean => lookup.fileOf(namespace) === folder + lookup.extension
      const depthOf = (path: string): number => path.split('/').length
      const isOutermost = tree.named(baseNameOf(place.path)).every((path) => depthOf(path) >= depthOf(place.path))
      return rivals === 1 || spelt.some(isInside) || (mention.qualifier === undefined && isOutermost)
    }
    const namespace = (await tree.analyse(place.path, namespaceIn)) ?? ''
    if (lookup.by === 'import' || rivals === 1) return mayMean(source, mention, namespace)
    const isEnclosing = source.namespaces.some((own) => `${own}.`.startsWith(`${namespace}.`))
    return isEnclosing || source.imports.some(({ specifier }) => specifier === namespace)
  }
}

type Found = Omit<Use, 'line'> & { start: number }

export function findUses(tree: SourceTree, source: Source, read: ReadSource): Promise<Use[]> {
  return new UseFinder(tree, source, read).find()
}

/** A header's name goes on to the source file that is called as the header is, if that spells it. */
async function definersOf(tree: SourceTree, lookup: Lookup, { path, name }: NamedPlace): Promise<NamedPlace[]> {
  if (lookup.by !== 'include' || !lookup.headers.test(path)) return []
  const stem = baseNameOf(path).replace(/\.[^.]*$/, '')
  for (const other of lookup.extensions.flatMap((extension) => tree.named(stem + extension))) {
    if ((await tree.analyse(other, definedIn))?.has(name)) return [{ path: other, name }]
  }
  return []
}

/** The functions whose headings start a line. */
function definedIn(text: string): Set<string> {
  return new Set(Array.from(text.matchAll(/^(?!static\b)(?:\w[^(\n]*?[ *&])?(\w+)\s*\(/gm), ([, name]) => name ?? ''))
}

export async function trace(
  tree: SourceTree,
  lookup: Lookup,
  place: NamedPlace,
  read: ReadSource,
): Promise<NamedPlace[]> {
  if (await isNamedAfter(tree, lookup, place)) return [place]
  const source = await read(tree, place.path)
  if (!source) return tree.has(place.path) ? [place] : []
  const isThere = source.entities.some((entity) => entity.name === place.name && isTopLevel(entity))
  if (isThere) return [place, ...(await definersOf(tree, lookup, place))]
  return source.unsure && source.text.includes(place.name) ? [place] : []
}
