import type { Definition, NamedPlace, Outline, Project, Use } from '../language.js'
import { baseNameOf, type SourceTree } from '../source-tree.js'
import { lineFinder, mergeSpans, type Span } from '../spans.js'
import { declaredIn, layoutOf, signatureOf } from './layout.js'
import { bindingsOf, placeOf, placeOfType, type Binding } from './resolution/bindings.js'
import { isTest, readFile } from './resolution/classes.js'
import { findLoads } from './resolution/loads.js'
import { resolverOf, type Meaning, type Resolver } from './resolution/resolver.js'
import {
  accessOf,
  CONSTRUCTOR,
  isStaticName,
  mainType,
  startOf,
  type Import,
  type JavaFile,
  type JavaType,
  type Member,
  type Site,
} from './syntax/model.js'

/** The specifier of a use that needs no import. */
const OWN_PACKAGE = '.'

/** The declarations that are names of the file: its classes, and the static members of the one that it is named after. */
export function namesOf(file: JavaFile): Member[] {
  const main = mainType(file)
  const types = [...file.types, ...(main?.nested ?? [])]
  return [...types.map(({ heading }) => heading), ...(main?.members.filter(isStaticName) ?? [])]
}

export const nameOf = ({ name, owner }: Member): string => name || owner.name

function spell(member: Member): string {
  const { parameters, result } = signatureOf(member)
  return parameters ? `(${parameters.flatMap(({ types }) => types).join(', ')}) ${result}` : result
}

function definitionOf(member: Member): Definition {
  const { kind, owner, modifiers, stub } = member
  const type = kind === 'heading' ? owner : undefined
  const members = type ? declaredIn(type) : []
  const ownKind = type ? 'class' : kind === 'method' ? 'function' : modifiers.has('final') ? 'constant' : 'variable'
  return {
    name: nameOf(member),
    kind: stub ? 'alias' : ownKind,
    exported: accessOf(member) > 1 && accessOf(owner.heading) > 1 && !isTest(owner.file.path),
    span: { start: member.start, end: (type ?? member).end },
    signature: (type ? members.filter(({ name }) => name === CONSTRUCTOR) : [member]).map(spell).join('\n'),
    members: members.map((each) => ({ name: each.name, signature: spell(each) })),
  }
}

/** Whether the site names a definition itself, so that what stands before its dot only says where that is. */
const isExact = ({ site, place }: Binding): boolean => place?.name === site.name

function outlineOf(file: JavaFile, bindings: readonly Binding[]): Outline {
  const qualifiers = bindings.filter(isExact).map(({ site }): Span => ({ start: startOf(site), end: site.start }))
  // The annotations in a package-info.java are code.
  const clause = file.types.length && file.packageClause ? [file.packageClause] : []
  const inert = [...clause, ...file.imports, ...file.comments, ...qualifiers].filter(({ start, end }) => start < end)
  return {
    module: file.types.length ? `${file.packageName}.${baseNameOf(file.path)}` : file.path,
    definitions: namesOf(file)
      .map(definitionOf)
      .sort((a, b) => a.span.start - b.span.start),
    inert: mergeSpans(inert),
    unsure: file.unsure,
  }
}

async function usesOf(resolver: Resolver, file: JavaFile, bindings: readonly Binding[]): Promise<Use[]> {
  const lineAt = lineFinder(file.text)
  const distinct = new Map<string, Use>()
  const add = (specifier: string, place: Partial<NamedPlace> | undefined, offset: number): void => {
    const key = [specifier, place?.path, place?.name].join('\0')
    if (place?.path !== file.path && !distinct.has(key))
      distinct.set(key, { specifier, ...place, line: lineAt(offset) })
  }
  const mereQualifiers = new Set(bindings.filter(isExact).map(({ site }) => site.qualifier))
  const imports = new Map(bindings.map(({ site, meaning }) => [site, meaning.via]))
  const importOf = (site: Site): Import | undefined => (site.qualifier ? importOf(site.qualifier) : imports.get(site))
  for (const { site, place } of bindings) {
    if (place && !mereQualifiers.has(site)) add(importOf(site)?.name ?? OWN_PACKAGE, place, site.start)
  }
  const serving = new Set(bindings.flatMap(({ meaning, place }) => (place ? [meaning.via] : [])))
  for (const found of file.imports.filter((each) => !serving.has(each))) {
    const meaning = await resolver.imported(found, file)
    const place = placeOf(meaning, true) ?? (meaning.from && placeOfType(meaning.from))
    // A wildcard may stand for a package of the tree, which is no one file.
    if (place ?? found.word) add(found.name, place ?? { name: found.word }, found.start)
  }
  return [...distinct.values()].sort((a, b) => a.line - b.line)
}

/** The declarations of one of a file's names, inherited ones included. */
export async function declarationsAt(tree: SourceTree, { path, name }: NamedPlace): Promise<Member[]> {
  const file = await readFile(tree, path)
  const main = file && mainType(file)
  if (!main) return []
  const named = (type: JavaType): Member[] =>
    (type === mainType(type.file) ? namesOf(type.file) : []).filter(
      (member) => nameOf(member) === name && (type === main || (member !== type.heading && accessOf(member) > 0)),
    )
  return named(main).length ? named(main) : (await resolverOf(tree).ancestors(main)).flatMap(named)
}

async function trace(tree: SourceTree, place: NamedPlace): Promise<NamedPlace[]> {
  const [member] = await declarationsAt(tree, place)
  if (!member)
    return tree.has(place.path) && ((await readFile(tree, place.path))?.unsure ?? !(await tree.read(place.path)))
      ? [place]
      : []
  const { stub, owner } = member
  const { type }: Meaning =
    stub && (stub.member ?? owner.supertypes.length) ? await resolverOf(tree).byFullName(stub.type, owner.file) : {}
  const steps = owner.file.path === place.path ? [place] : [place, { ...place, path: owner.file.path }]
  const next = type && { path: type.file.path, name: stub?.member ?? type.name }
  return next && (await declarationsAt(tree, next)).length ? [...steps, next] : steps
}

export function projectOf(tree: SourceTree): Project {
  const resolver = resolverOf(tree)
  const reading = async <T>(
    path: string,
    read: (file: JavaFile, bindings: Binding[]) => T,
  ): Promise<Awaited<T> | undefined> => {
    const file = await readFile(tree, path)
    return file && (await read(file, await bindingsOf(resolver, file)))
  }
  return {
    outline: (path) => reading(path, outlineOf),
    layout: (path) => reading(path, (file, bindings) => (file.unsure ? undefined : layoutOf(file, bindings))),
    uses: async (path) => (await reading(path, (file, bindings) => usesOf(resolver, file, bindings))) ?? [],
    loads: (path) => findLoads(tree, path),
    trace: (place) => trace(tree, place),
  }
}
