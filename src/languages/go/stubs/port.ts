import { indexStubs, type StubIndex } from '../../kit/stub-index.js'
import type { NamedPlace, Stub } from '../../language.js'
import { folderOf, type SourceTree } from '../../source-tree.js'
import { replaceSpans } from '../../spans.js'
import { findCycleIn } from '../order/load-graph.js'
import { bindImports, bindReferences, isQualified, type Binding, type BoundImport } from '../resolution/bindings.js'
import { packagesOf, type Packages } from '../resolution/packages.js'
import { isExternalTest, type GoFile } from '../syntax/file.js'
import { isExported, isTestFile, qualify } from '../syntax/names.js'
import { loadParser } from '../syntax/nodes.js'
import { replaceAligned } from './columns.js'
import { editImports } from './import-edits.js'
import { ImportNames, type Importable } from './import-names.js'

interface Straggler {
  packages: Packages
  index: StubIndex
  file: GoFile
}

interface Rewrite {
  binding: Binding
  name: string
  /** Missing where the new name is in the file's own package. */
  from: Importable | undefined
}

async function importOf({ packages, file }: Straggler, folder: string): Promise<Importable | undefined> {
  const from = folderOf(file.path)
  const [access, name] = await Promise.all([packages.modules.access(from, folder), packages.nameOf(folder)])
  if ('reason' in access || !name) return undefined
  const edge = { from, to: folder, inTests: isTestFile(file.path) }
  return isExternalTest(file) || !(await findCycleIn(packages.tree)(edge)) ? { path: access.path, name } : undefined
}

function destinationOf(
  { index, file }: Straggler,
  { name, found: [declared], reference }: Binding,
): NamedPlace | undefined {
  const folder = declared && folderOf(declared.file.path)
  const to = folder === undefined ? undefined : index.destination(folder, name)
  // A key may be a field; a write must reach the variable that is read; an embedded type gives its name to a field.
  if (reference.role === 'key' || reference.role === 'written') return undefined
  if (reference.role === 'embedded' && to?.name !== name) return undefined
  const isInForwarder =
    declared?.file.path === file.path &&
    declared.declaration.span.start <= reference.start &&
    reference.start < declared.declaration.span.end
  return isInForwarder ? undefined : to
}

async function rewriteOf(straggler: Straggler, binding: Binding): Promise<Rewrite[]> {
  const { file, packages } = straggler
  const to = destinationOf(straggler, binding)
  if (!to) return []
  const folder = folderOf(to.path)
  if (folder === folderOf(file.path) && !(isExternalTest(file) && binding.via)) {
    return file.locals.includes(to.name) ? [] : [{ binding, name: to.name, from: undefined }]
  }
  const exists = isExported(to.name) && (await packages.findImported(file, folder, to.name)).length > 0
  const from = exists ? await importOf(straggler, folder) : undefined
  return from ? [{ binding, name: to.name, from }] : []
}

/** The package that an import for effects should name, once nothing but stubs is left of the old one. */
async function movedEffects(straggler: Straggler, { name, folder }: BoundImport): Promise<Importable | undefined> {
  if (name !== '_' || folder === undefined) return undefined
  const files = await straggler.packages.sourceFiles(folder)
  const movedTo = new Map(straggler.index.stubs.map((stub) => [stub.path, stub.whole ? stub.movedTo : undefined]))
  const [target, ...others] = new Set(files.map(({ path }) => movedTo.get(path)).map((to) => to && folderOf(to)))
  return target === undefined || others.length ? undefined : importOf(straggler, target)
}

export async function port(path: string, stubs: readonly Stub[], tree: SourceTree): Promise<string> {
  const packages = packagesOf(tree)
  const [file, text = ''] = await Promise.all([packages.file(path), tree.read(path)])
  if (!file || file.unsure) return text
  const straggler = { packages, index: indexStubs(stubs, '.go'), file }
  const [imports, bindings] = await Promise.all([bindImports(packages, file), bindReferences(packages, file)])

  // An import that the file already has is of no use if one of its functions may hide the name.
  const locals = new Set(file.locals)
  const hidden = new Set(imports.filter(({ name }) => locals.has(name)).map(({ spec }) => spec.path))
  const rewrites = (await Promise.all(bindings.map((binding) => rewriteOf(straggler, binding))))
    .flat()
    .filter(({ binding, from }) => !from || !hidden.has(from.path) || binding.via?.spec.path === from.path)

  const rewritten = new Set(rewrites.map(({ binding }) => binding))
  const stillNeeded = new Set(bindings.filter((binding) => !rewritten.has(binding)).map(({ via }) => via?.spec))
  const targets = new Set(rewrites.map(({ from }) => from?.path))
  const dropped = new Set(
    rewrites.flatMap(({ binding: { via } }) =>
      via && !stillNeeded.has(via.spec) && (via.name === '.' || !targets.has(via.spec.path)) ? [via.spec] : [],
    ),
  )
  const declared = new Set(await packages.namesIn(folderOf(path)))
  const freed = new Set(imports.filter(({ spec }) => dropped.has(spec)).map(({ name }) => name))
  const names = new ImportNames(
    imports.filter(({ spec }) => !dropped.has(spec)),
    (name) => (locals.has(name) && !isSafeToReuse(name)) || declared.has(name),
  )
  /** A name that the old import had is visible at each place where the old import was used. */
  function isSafeToReuse(name: string): boolean {
    return freed.has(name) && rewrites.every(({ binding, from }) => from?.name !== name || binding.via?.name === name)
  }

  const edits = rewrites.map(({ binding, name, from }) => {
    const { start, end } = binding.reference
    const spelt = qualify(from && names.nameFor(from), name)
    return { start, end: isQualified(binding) ? end : start + binding.name.length, text: spelt }
  })
  for (const bound of imports) {
    const moved = await movedEffects(straggler, bound)
    if (!moved) continue
    dropped.add(bound.spec)
    names.addForEffects(moved.path)
  }
  if (edits.length === 0 && dropped.size === 0) return text

  // Imports precede all other code, so their offsets hold in the renamed text.
  const renamed = replaceAligned(await loadParser(), text, edits)
  const modulePath = (await packages.modules.of(folderOf(path)))?.path
  return replaceSpans(renamed, editImports(renamed, file, { add: names.added, remove: dropped, modulePath }))
}
