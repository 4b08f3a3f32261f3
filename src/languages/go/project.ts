import { layoutOf } from './layout.js'
import { groupBy, indexBy } from '../../collections.js'
import type { Definition, NamedPlace, Outline, Project, Use } from '../language.js'
import { folderOf } from '../source-tree.js'
import { mergeSpans, type Span } from '../spans.js'
import { bindImports, bindReferences, type BoundImport } from './resolution/bindings.js'
import type { Declaration } from './syntax/declarations.js'
import { isExternalTest, isStandalone, type GoFile } from './syntax/file.js'
import { readHead } from './syntax/glance.js'
import { fieldOrderOf, isExported, isTestFile } from './syntax/names.js'
import type { Declared } from './resolution/file-set.js'
import type { Packages } from './resolution/packages.js'

/** The specifier of a use within one package. */
const OWN_PACKAGE = '.'

/**
 * The import through which a declaration is just another name for one of this tree. A wrapper or a copied value
 * under a name of its own is a definition in its own right.
 */
function reExported(declaration: Declaration, imports: readonly BoundImport[]): BoundImport | undefined {
  const { passesOn, isTypeAlias, name } = declaration
  if (!passesOn || (!isTypeAlias && passesOn.name !== name)) return undefined
  return imports.find((bound) => bound.name === passesOn.qualifier && bound.folder !== undefined)
}

export function moduleOf(file: Pick<GoFile, 'path' | 'packageName' | 'constraint'>): string {
  if (isStandalone(file)) return file.path
  return `${folderOf(file.path)}/${isExternalTest(file) ? '*_test.go' : '*.go'}`
}

export function inertSpans(file: GoFile, imports: readonly BoundImport[]): Span[] {
  const names = new Set(imports.map(({ name }) => name))
  const qualifiers = file.references.flatMap(({ name, selected, start, end }) =>
    selected && names.has(name) ? [{ start, end: end - selected.length }] : [],
  )
  const spans = [file.packageClause, ...file.importDeclarations, ...file.comments, ...qualifiers]
  return mergeSpans(spans.filter(({ start, end }) => start < end))
}

async function outline(packages: Packages, path: string): Promise<Outline | undefined> {
  const file = await packages.file(path)
  if (!file) return undefined
  const imports = await bindImports(packages, file)
  const membersOf = indexBy(file.members, ({ owner, name }) => (name === fieldOrderOf(owner) ? [] : [owner]))
  const isImportable = !isTestFile(path) && file.packageName !== 'main'
  const definitions = file.declarations.map((declaration): Definition => ({
    name: declaration.name,
    kind: declaration.isForwarder || reExported(declaration, imports) ? 'alias' : declaration.kind,
    exported: isImportable && isExported(declaration.name),
    span: declaration.span,
    signature: declaration.signature,
    members: (membersOf.get(declaration.name) ?? []).map(({ name, signature }) => ({ name, signature })),
  }))
  return { module: moduleOf(file), definitions, inert: inertSpans(file, imports), unsure: file.unsure }
}

async function uses(packages: Packages, path: string): Promise<Use[]> {
  const file = await packages.file(path)
  if (!file) return []
  const anyFileOf = async (folder: string | undefined): Promise<string | undefined> =>
    folder === undefined ? undefined : (await packages.sources(folder).representative())?.path
  const distinct = new Map<string, Use>()
  const add = (use: Use): void => {
    const key = `${use.specifier}\0${use.name}\0${use.path}`
    const first = distinct.get(key)
    if (!first) distinct.set(key, use)
    else if (use.patches) first.patches = true
  }

  const named = new Set<string>()
  for (const { reference, name, via, found } of await bindReferences(packages, file)) {
    const use = {
      specifier: via?.spec.path ?? OWN_PACKAGE,
      name,
      line: reference.line,
      ...(via && reference.role === 'written' && { patches: true }),
    }
    named.add(use.specifier)
    for (const declared of found) if (declared.file.path !== path) add({ ...use, path: declared.file.path })
    if (found.length) continue
    if (via) add({ ...use, path: await anyFileOf(via.folder) })
    else add({ ...use, path: (!isExternalTest(file) && (await anyFileOf(folderOf(path)))) || path })
  }
  for (const { path: specifier, line } of file.imports) {
    if (named.has(specifier)) continue
    add({ specifier, path: await anyFileOf(await packages.modules.resolve(folderOf(path), specifier)), line })
  }
  return [...distinct.values()].sort((a, b) => a.line - b.line)
}

/** A package loads as one, so its first file stands for it: the others lead there, and it leads to all that they import. */
async function loads(packages: Packages, path: string): Promise<string[]> {
  const folder = folderOf(path)
  const firstOf = (other: string | undefined): string[] =>
    other === undefined ? [] : packages.sources(other).paths.slice(0, 1)
  const own = packages.sources(folder)
  if (path !== own.paths[0]) return firstOf(folder)
  const imported = new Set((await own.heads()).flatMap(({ imports }) => imports.map((spec) => spec.path)))
  const folders = await Promise.all([...imported].map((spec) => packages.modules.resolve(folder, spec)))
  return [...own.paths, ...folders.flatMap(firstOf)]
}

const wordsIn = (text: string): ReadonlySet<string> => new Set(text.match(/[\w\u0080-\uffff]+/g))

/** A user sees a file's package and spells one of its names, unless that file speaks for the package as a whole. */
async function mayUse(packages: Packages, paths: readonly string[], targets: readonly string[]): Promise<string[]> {
  const { tree, modules } = packages
  const targetsIn = groupBy(await packages.files(targets), ({ path }) => folderOf(path))
  const isUser = async (path: string): Promise<boolean> => {
    const imports = (await tree.analyse(path, readHead))?.imports ?? []
    const imported = await Promise.all(imports.map((spec) => modules.resolve(folderOf(path), spec.path)))
    for (const folder of [folderOf(path), ...imported]) {
      if (folder === undefined || !targetsIn.has(folder)) continue
      const [words, speaker] = await Promise.all([
        tree.analyse(path, wordsIn),
        packages.sources(folder).representative(),
      ])
      const isMeant = (target: GoFile): boolean =>
        target.path === speaker?.path || target.declarations.some(({ name }) => words?.has(name))
      if (targetsIn.get(folder)?.some(isMeant)) return true
    }
    return false
  }
  const verdicts = await Promise.all(paths.map(isUser))
  return paths.filter((_, at) => verdicts[at])
}

async function nextStep(packages: Packages, { file, declaration }: Declared): Promise<Declared | undefined> {
  const { passesOn, isForwarder } = declaration
  if (!passesOn) return undefined
  if (!passesOn.qualifier) return isForwarder ? (await packages.findBeside(file.path, passesOn.name))[0] : undefined
  const whole = await packages.file(file.path)
  const imports = whole ? await bindImports(packages, whole) : []
  const via = isForwarder ? imports.find(({ name }) => name === passesOn.qualifier) : reExported(declaration, imports)
  return via?.folder === undefined ? undefined : (await packages.findImported(file, via.folder, passesOn.name))[0]
}

/** The declaration of a name, then each one that it forwards to. */
export async function follow(packages: Packages, { path, name }: NamedPlace): Promise<Declared[]> {
  const steps = new Set<Declared>()
  let [step] = await packages.findBeside(path, name)
  for (; step && !steps.has(step); step = await nextStep(packages, step)) steps.add(step)
  return [...steps]
}

export function projectOf(packages: Packages): Project {
  return {
    outline: (path) => outline(packages, path),
    layout: (path) => layoutOf(packages, path),
    uses: (path) => uses(packages, path),
    loads: (path) => loads(packages, path),
    module: (path) => packages.tree.analyse(path, readHead).then((head) => head && moduleOf(head)),
    mayUse: (paths, targets) => mayUse(packages, paths, targets),
    async trace(place) {
      const steps = await follow(packages, place)
      if (steps.length) return steps.map(({ file, declaration }) => ({ path: file.path, name: declaration.name }))
      const file = await packages.file(place.path)
      return packages.tree.has(place.path) && (!file || file.unsure) ? [place] : []
    },
  }
}
