import type { Definition, Outline, Project, Use } from '../language.js'
import type { SourceTree } from '../source-tree.js'
import { exportedNames, isExported } from './syntax/exports.js'
import { readLayout } from './syntax/layout.js'
import { isPragma } from './syntax/loads.js'
import { resolveLoad } from './resolution/resolve.js'
import { isNamedImport, Scope, type Binding } from './resolution/scope.js'
import { summarise, type Summary } from './syntax/source.js'
import { splitName, withoutSigil } from './syntax/tokens.js'
import { trace } from './resolution/trace.js'

function definitionsOf(file: Summary): Definition[] {
  const definitions: Definition[] = []
  for (const [key, { package: owner, kind, span, signature }] of file.declarations) {
    const name = key.replace(/^\*/, '')
    const isOwn = owner === file.package || file.packages.includes(owner)
    const isPublic = isOwn && !/^(?:_|import$)/.test(withoutSigil(splitName(name).name))
    const exported = isPublic || isExported(file.lists, name)
    definitions.push({ name, kind, exported, span, signature, members: [] })
  }
  for (const { imports, span } of file.loads) {
    for (const name of imports) {
      if (isExported(file.lists, name) && !file.declarations.has(name))
        definitions.push({ name, kind: 'alias', exported: true, span, signature: '', members: [] })
    }
  }
  return definitions
}

async function outline(tree: SourceTree, path: string): Promise<Outline | undefined> {
  const file = await tree.analyse(path, summarise)
  return file && { module: path, definitions: definitionsOf(file), inert: file.inert, unsure: file.unsure }
}

async function uses(tree: SourceTree, path: string): Promise<Use[]> {
  const file = await tree.analyse(path, summarise)
  if (!file) return []
  const scope = new Scope(tree, path, file)
  const found = new Map<string, Use>()
  const add = (binding: Binding, line: number, patches?: boolean): void => {
    if (binding.path === path) return
    const key = `${binding.path ?? binding.specifier}\0${binding.name}`
    const use = found.get(key) ?? { ...binding, line }
    use.line = Math.min(use.line, line)
    if (patches) use.patches = true
    found.set(key, use)
  }
  for (const load of file.loads) {
    const target = resolveLoad(tree, load, path)
    if (target === undefined && isPragma(load.module)) continue
    const names = load.imports.filter(isNamedImport)
    if (names.length === 0) add({ specifier: load.module, path: target }, load.line)
    for (const name of names) add(await scope.bindImport(load, name), load.line)
  }
  const lastImport = file.loads.at(-1)?.line ?? 1
  const passedOn = exportedNames(file.lists).map((name) => ({
    kind: 'name' as const,
    name,
    start: 0,
    end: 0,
    line: lastImport,
  }))
  const references: Summary['references'] = [...file.references, ...passedOn]
  const bound = await Promise.all(references.map((reference) => scope.bind(reference)))
  for (const [index, { line, patches, qualifier }] of references.entries())
    for (const binding of bound[index] ?? []) add(binding, line, patches && qualifier !== undefined)
  return [...found.values()].sort((a, b) => a.line - b.line)
}

export function openProject(tree: SourceTree): Project {
  return {
    outline: (path) => outline(tree, path),
    layout: (path) => tree.analyse(path, readLayout),
    uses: (path) => uses(tree, path),
    trace: (place) => trace(tree, place),
  }
}
