import type { SourceTree } from '../../source-tree.js'
import { importedNames, isComputed, isExported } from '../syntax/exports.js'
import type { Load } from '../syntax/loads.js'
import type { Reference } from '../syntax/references.js'
import { resolveLoad, resolveModule } from './resolve.js'
import { keyOf, summarise, type Summary } from '../syntax/source.js'
import { splitName } from '../syntax/tokens.js'
import { definitionOf, trace } from './trace.js'

/** Where a mention leads. */
export interface Binding {
  specifier: string
  path?: string | undefined
  name?: string | undefined
}

const UNIVERSAL_METHODS = /^(?:can|isa|DOES|VERSION|import|unimport)$/

export function isNamedImport(item: string): boolean {
  return !/^[:!]/.test(item)
}

/** What the names in one file stand for. Reads a loaded module only where the file alone cannot tell. */
export class Scope {
  /** Each loaded file once, the last to be loaded first, since its imports replace earlier ones. */
  private readonly loaded: { load: Load; path: string }[]
  private readonly named = new Map<string, Binding>()
  private wildcards: Promise<Map<string, Binding>> | undefined

  constructor(
    private readonly tree: SourceTree,
    private readonly path: string,
    private readonly file: Summary,
  ) {
    const loaded = new Map<string, { load: Load; path: string }>()
    for (const load of file.loads) {
      const target = resolveLoad(tree, load, path)
      if (target !== undefined && target !== path) loaded.set(target, { load, path: target })
      for (const name of load.imports.filter(isNamedImport))
        this.named.set(name, { specifier: load.module, path: target, name })
    }
    this.loaded = [...loaded.values()].reverse()
  }

  async bind(reference: Reference): Promise<Binding[]> {
    const { kind, name, qualifier } = reference
    if (!qualifier) return kind === 'method' ? this.bindObjectMethod(name) : this.bindBareName(name)
    const owner = qualifier.package
    if (owner === 'main' || this.file.packages.includes(owner) || /(?:^|::)SUPER$|^CORE\b/.test(owner)) return []
    if (kind === 'name') return [await this.bindQualifiedName(owner, name)]
    const path = resolveModule(this.tree, owner, this.path)
    if (path !== undefined) return [{ specifier: owner, path, name: await this.methodName(path, name) }]
    // `A::b->c` and 'A::b' may name a function as well as a class.
    const split = splitName(owner)
    const holder = split.package && resolveModule(this.tree, split.package, this.path)
    if (
      split.package &&
      holder !== undefined &&
      (await trace(this.tree, { path: holder, name: split.name })).length > 0
    )
      return [{ specifier: split.package, path: holder, name: split.name }]
    const binding = await this.bindInnerPackage(owner, name)
    return binding.path === undefined && reference.quoted ? [] : [binding]
  }

  /** The name that an item of an import list asks for. A custom `import` also takes options, which are not names. */
  async bindImport(load: Load, name: string): Promise<Binding> {
    const path = resolveLoad(this.tree, load, this.path)
    const mayBeOption = path !== undefined && !load.plain && (await trace(this.tree, { path, name })).length === 0
    return { specifier: load.module, path, name: mayBeOption ? undefined : name }
  }

  private summaryOf(path: string): Promise<Summary | undefined> {
    return this.tree.analyse(path, summarise)
  }

  /** A class may have methods that no source shows, so one that is not found is only a use of the class. */
  private async methodName(path: string, name: string): Promise<string | undefined> {
    if (name === '' || UNIVERSAL_METHODS.test(name)) return undefined
    const isKnown = !(await this.summaryOf(path))?.isClass || (await trace(this.tree, { path, name })).length > 0
    return isKnown ? name : undefined
  }

  private async bindQualifiedName(owner: string, name: string): Promise<Binding> {
    const path = resolveModule(this.tree, owner, this.path)
    const asClass = resolveModule(this.tree, `${owner}::${name}`, this.path)
    if (asClass !== undefined && (path === undefined || !(await this.summaryOf(path))?.declarations.has(name)))
      return { specifier: `${owner}::${name}`, path: asClass }
    if (path === undefined) return this.bindInnerPackage(owner, name)
    const isBookkeeping = /^(?:\$VERSION|@ISA|[@%]EXPORT\w*)?$/.test(name)
    return { specifier: owner, path, name: isBookkeeping ? undefined : name }
  }

  /** A package with no file of its own is looked for in the files that this one loads. */
  private async bindInnerPackage(owner: string, name: string): Promise<Binding> {
    if (!this.file.loads.some((load) => load.module === owner)) {
      for (const { path } of this.loaded) {
        const holder = await this.summaryOf(path)
        if (!holder?.packages.includes(owner)) continue
        const key = keyOf({ package: owner, name }, holder.package)
        return { specifier: owner, path, name: holder.declarations.has(key) ? key : undefined }
      }
    }
    return { specifier: owner, name: name || undefined }
  }

  /** The object's class is not known, so every loaded class with such a method counts. */
  private async bindObjectMethod(name: string): Promise<Binding[]> {
    if (UNIVERSAL_METHODS.test(name)) return []
    const bindings = await Promise.all(
      this.loaded.map(async ({ load, path }) => {
        const target = await this.summaryOf(path)
        if (!target || isExported(target.lists, name)) return []
        const definition = await definitionOf(this.tree, { path, name })
        const isMethod = definition && (definition.calledAs ?? (target.isClass ? 'method' : '')) === 'method'
        return isMethod ? [{ specifier: load.module, path, name }] : []
      }),
    )
    return bindings.flat()
  }

  private async bindBareName(name: string): Promise<Binding[]> {
    if (this.file.declarations.has(name) && !this.named.has(name)) return []
    const binding = this.named.get(name) ?? (await (this.wildcards ??= this.readWildcards())).get(name)
    if (binding) return [binding]
    for (const { load, path } of this.loaded) {
      if (load.how === 'file' && (await definitionOf(this.tree, { path, name })))
        return [{ specifier: load.module, path, name }]
    }
    return []
  }

  /** What default imports and tags bring in. Where two modules offer a name, one that defines it beats a forwarder. */
  private async readWildcards(): Promise<Map<string, Binding>> {
    const offers = await Promise.all(
      this.file.loads.map(async (load) => {
        const path = load.imports.every(isNamedImport) ? undefined : resolveLoad(this.tree, load, this.path)
        return { load, path, target: path === undefined ? undefined : await this.summaryOf(path) }
      }),
    )
    const bindings = new Map<string, Binding>()
    for (const { load, path, target } of offers) {
      if (!target) continue
      const isUnlisted = target.importer === 'custom' ? target.lists.size === 0 : isComputed(target.lists, load.imports)
      const guessed = isUnlisted
        ? [...target.declarations].filter(([, each]) => each.calledAs !== 'method').map(([name]) => name)
        : []
      for (const name of [...importedNames(target.lists, load.imports), ...guessed]) {
        const isDefinedThere = (target.declarations.get(name)?.kind ?? 'alias') !== 'alias'
        if (isDefinedThere || !bindings.has(name)) bindings.set(name, { specifier: load.module, path, name })
      }
    }
    return bindings
  }
}
