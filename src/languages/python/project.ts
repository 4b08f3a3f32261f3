import type { Definition, Outline, Project, Use } from '../language.js'
import type { SourceTree } from '../source-tree.js'
import { mergeSpans } from '../spans.js'
import { isPackageFile, moduleIdOf } from './resolution/modules.js'
import { reliancesOf } from './resolution/reliances.js'
import { resolverOf, type Resolver } from './resolution/resolver.js'
import { importsIn } from './syntax/glance.js'
import { layoutOf } from './syntax/read-source.js'
import { isRebound, mainBinding, type Source } from './syntax/source.js'
import { MODULE_ATTRIBUTES } from './syntax/words.js'

async function definitionsOf(resolver: Resolver, path: string, source: Source): Promise<Definition[]> {
  const listed = new Set(source.exportList?.names)
  const submodules = await resolver.submodulesLoaded(path)
  const definitions = Array.from(submodules, ([name, { span }]): Definition => {
    return { name, kind: 'alias', exported: false, span, signature: '', members: [] }
  })
  for (const [name, bindings] of source.bindings) {
    const binding = mainBinding(source, name)
    if (!binding || MODULE_ATTRIBUTES.has(name) || submodules.has(name)) continue
    const { import: item, span, signature, members, sameAs } = binding
    const isPublic = !name.startsWith('_') || /^__\w+__$/.test(name)
    const isOwn = !item || (isPackageFile(path) && item.name && resolver.modules.find(path, item.specifier).module)
    const isAlias = sameAs !== undefined && bindings.length === 1 && source.bindings.has(sameAs)
    definitions.push({
      name,
      kind: isRebound(source, name) ? 'variable' : isAlias ? 'alias' : binding.kind,
      exported: listed.has(name) || (isPublic && (Boolean(isOwn) || item?.alias === (item?.name ?? item?.specifier))),
      span,
      signature,
      members,
    })
  }
  return definitions.sort((a, b) => a.span.start - b.span.start)
}

async function outlineOf(resolver: Resolver, path: string): Promise<Outline | undefined> {
  const source = await resolver.source(path)
  if (!source) return undefined
  const reliances = await reliancesOf(resolver, path, source)
  return {
    module: moduleIdOf(path),
    definitions: await definitionsOf(resolver, path, source),
    inert: mergeSpans([
      ...source.prose,
      ...source.imports.map((item) => item.statement),
      ...(source.exportList?.spans ?? []),
      ...reliances.flatMap((reliance) => reliance.qualifier ?? []),
    ]),
    ...(source.unsure && { unsure: source.unsure }),
  }
}

async function usesOf(resolver: Resolver, from: string): Promise<Use[]> {
  const source = await resolver.source(from)
  const reliances = source ? await reliancesOf(resolver, from, source) : []
  const uses = new Map<string, Use>()
  for (const { specifier, path, name, localName, line, patches, unknown } of reliances) {
    const key = [path ?? `:${specifier}`, name, localName, patches === true].join('\0')
    if (uses.has(key)) continue
    uses.set(key, {
      specifier,
      line,
      ...(path && { path }),
      ...(name && { name }),
      ...(localName && { localName }),
      ...(patches && { patches }),
      ...(unknown && { unknown }),
    })
  }
  return [...uses.values()]
}

async function loadsOf(resolver: Resolver, from: string): Promise<string[]> {
  const { modules } = resolver
  const imports = (await resolver.tree.analyse(from, importsIn)) ?? []
  return imports.flatMap(({ specifier, name }) => {
    const { module } = modules.find(from, specifier)
    return (module && ((name === undefined ? undefined : modules.child(module, name)) ?? module).path) ?? []
  })
}

export function openProject(tree: SourceTree): Project {
  const resolver = resolverOf(tree)
  return {
    outline: (path) => outlineOf(resolver, path),
    layout: (path) => resolver.source(path).then((source) => source && layoutOf(source, path)),
    uses: (path) => usesOf(resolver, path),
    loads: (path) => loadsOf(resolver, path),
    module: async (path) => moduleIdOf(path),
    trace: (place) => resolver.trace(place),
  }
}
