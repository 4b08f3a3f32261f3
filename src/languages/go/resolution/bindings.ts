import { remembered } from '../../../caches.js'
import { folderOf } from '../../source-tree.js'
import type { GoFile, ImportSpec } from '../syntax/file.js'
import { isExported, likelyPackageName, SHADOWED_BUILTINS } from '../syntax/names.js'
import { type Declared, declaredIn } from './file-set.js'
import type { Packages } from './packages.js'

export interface BoundImport {
  spec: ImportSpec
  /** What the file calls it. */
  name: string
  /** Missing for code outside the tree. */
  folder: string | undefined
}

/** A reference, and the package-level name that it means. */
export interface Binding {
  reference: GoFile['references'][number]
  name: string
  /** Missing for a name of the file's own package. */
  via: BoundImport | undefined
  /** One for each build variant; none where the package lacks the name or lies outside the tree. */
  found: Declared[]
}

/** A file's imports with their names. A package is read only where its path does not give its name away. */
export async function bindImports(packages: Packages, file: GoFile): Promise<BoundImport[]> {
  const qualifiers = new Set(file.references.filter(({ selected }) => selected).map(({ name }) => name))
  const bound = await Promise.all(
    file.imports.map(async (spec) => {
      const folder = await packages.modules.resolve(folderOf(file.path), spec.path)
      const name = spec.alias ?? likelyPackageName(spec.path)
      if (spec.alias || qualifiers.has(name) || folder === undefined) return { spec, name, folder }
      return { spec, name: (await packages.nameOf(folder)) ?? name, folder }
    }),
  )
  // An outside package named unlike its path is still known by the one qualifier that nothing else explains.
  const unnamed = bound.filter(({ spec, name }) => !spec.alias && spec.path !== 'embed' && !qualifiers.has(name))
  if (unnamed.length === 0) return bound
  for (const { name } of bound) qualifiers.delete(name)
  const unexplained: string[] = []
  for (const name of qualifiers) if (!(await packages.findBeside(file.path, name)).length) unexplained.push(name)
  for (const entry of unnamed) {
    const letters = entry.spec.path.toLowerCase().replaceAll(/[^a-z\d]/g, '')
    const only = unnamed.length === 1 && unexplained.length === 1 ? unexplained[0] : undefined
    entry.name = only ?? unexplained.find((name) => letters.includes(name.toLowerCase())) ?? entry.name
  }
  return bound
}

/** Binds references of a file, leaving out predeclared names and keys that are fields. */
export async function bindReferences(
  packages: Packages,
  file: GoFile,
  references = file.references,
): Promise<Binding[]> {
  const imports = await bindImports(packages, file)
  const importsByName = new Map(imports.map((bound) => [bound.name, bound]))
  const dotImports = imports.filter(({ name }) => name === '.')
  type Meaning = Omit<Binding, 'reference'>

  const imported = async (via: BoundImport, name: string): Promise<Meaning> => ({
    name,
    via,
    found: via.folder === undefined ? [] : await packages.findImported(file, via.folder, name),
  })
  const unqualified = async (name: string): Promise<Meaning> => {
    const declared = declaredIn(file, name).at(-1)
    const found = declared ? [declared] : await packages.findBeside(file.path, name)
    if (found.length || !isExported(name)) return { name, via: undefined, found }
    const candidates = await Promise.all(dotImports.map((via) => imported(via, name)))
    const likeliest =
      candidates.find((candidate) => candidate.found.length) ??
      candidates.find((candidate) => candidate.via?.folder === undefined)
    return likeliest ?? candidates[0] ?? { name, via: undefined, found }
  }

  const meanings = new Map<string, Promise<Meaning>>()
  const pending = references.map(({ name, selected }) => {
    const via = selected && importsByName.get(name)
    const key = via ? `${name}.${selected}` : name
    return remembered(meanings, key, () => (via ? imported(via, selected) : unqualified(name)))
  })
  const bindings = (await Promise.all(pending)).map((meaning, at) => ({
    reference: references[at] as Binding['reference'],
    ...meaning,
  }))
  return bindings.filter(({ reference, name, via, found }) => {
    if (reference.role === 'key') return found.some(({ declaration }) => declaration.initial)
    return via || found.length || !SHADOWED_BUILTINS.has(name)
  })
}

/** Whether the reference spells its package, as `pkg.Name` does. */
export function isQualified({ via }: Binding): boolean {
  return via !== undefined && via.name !== '.'
}
