import { replaceStatement } from '../../kit/import-edits.js'
import { twinOf } from '../../kit/stub-index.js'
import type { NamedPlace, Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { replaceSpans, withLineEndsOf, type Replacement } from '../../spans.js'
import { openProject } from '../project.js'
import { baseOfFile, isModuleFile, relativePath, resolveLoad } from '../resolution/resolve.js'
import { isNamedImport, Scope } from '../resolution/scope.js'
import { importedNames, isExported } from '../syntax/exports.js'
import type { Load } from '../syntax/loads.js'
import type { Reference } from '../syntax/references.js'
import { readSource, summarise, type Source, type Summary } from '../syntax/source.js'
import { sigilOf, withoutSigil } from '../syntax/tokens.js'
import { successorOf } from './forwarders.js'
import { isName, wordList } from './render.js'

interface Destination extends NamedPlace {
  file: Summary
}

/** A reference that leads to the stub, with the name that it asks for there. */
interface Mention {
  reference: Reference
  name: string | undefined
}

/** Rewrites one file's uses of one stub. */
class Porter {
  private readonly edits: Replacement[] = []
  /** Packages that the rewritten code calls by their full name. */
  private readonly called = new Set<string>()
  /** Something in the file still needs the old module loaded. */
  private needsOld = false

  constructor(
    private readonly source: Source,
    private readonly stub: Stub,
    private readonly old: Summary,
    private readonly destinations: ReadonlyMap<string, Destination>,
    private readonly successor: Summary | undefined,
    private readonly mentions: readonly Mention[],
  ) {}

  rewrite(loads: readonly Load[]): Replacement[] {
    const classMentions = this.mentions.filter(
      ({ reference, name }) => reference.kind === 'method' || name === undefined,
    )
    const successor = this.canRenameClass(classMentions) ? this.successor : undefined
    if (successor) for (const mention of classMentions) this.renameClass(mention, successor)
    else this.needsOld = classMentions.length > 0
    for (const { reference, name } of this.mentions)
      if (reference.kind !== 'method' && reference.qualifier && name !== undefined) this.requalify(reference, name)
    const renamed = new Set(successor ? loads.filter((load) => this.meansTheSameTo(successor, load)) : [])
    for (const load of renamed) if (successor) this.edits.push({ ...load.moduleSpan, text: successor.package })
    const loaded = this.source.loads.map((load) => (renamed.has(load) ? successor?.package : load.module))
    for (const module of loaded) this.called.delete(module ?? '')
    for (const load of loads) if (load.plain && !renamed.has(load)) this.rewriteLoad(load)
    this.addLoads(loads)
    return this.edits
  }

  /** An object's class is not known, so a renamed method that is called on one, or overridden, is left to a person. */
  private canRenameClass(mentions: readonly Mention[]): boolean {
    const isSame = (name: string): boolean => this.destinations.get(name)?.name === name && this.staysInClass(name)
    const overridesRenamed =
      this.source.loads.some((load) => load.how === 'parent') &&
      this.source.declared.some(({ name }) => this.destinations.has(name) && !isSame(name))
    return (
      !overridesRenamed &&
      mentions.every(({ reference, name }) => {
        if (reference.exact || reference.patches || (name !== undefined && this.stub.kept.includes(name))) return false
        if (name === undefined || !this.destinations.has(name)) return true
        return reference.qualifier ? this.staysInClass(name) : isSame(name)
      })
    )
  }

  private staysInClass(name: string): boolean {
    return this.destinations.get(name)?.file.package === this.successor?.package
  }

  private renameClass({ reference, name }: Mention, successor: Summary): void {
    const { qualifier, kind, start, end } = reference
    if (!qualifier) return
    const text = this.source.scan.text.slice(qualifier.start, qualifier.end)
    // `A::B` on its own was read as the name `B` in the package `A`.
    if (kind === 'name' && reference.name !== '' && qualifier.package !== this.old.package)
      this.edits.push({ start: qualifier.start, end, text: successor.package })
    else this.edits.push({ ...qualifier, text: successor.package + (text.endsWith('::') ? '::' : '') })
    const destination = name === undefined ? undefined : this.destinations.get(name)
    if (destination) this.edits.push({ start, end, text: destination.name })
    if (kind === 'method') this.called.add(successor.package)
  }

  private requalify({ qualifier, end, patches }: Reference, name: string): void {
    const destination = this.destinations.get(name)
    if (!qualifier || !destination || patches) this.needsOld = true
    else {
      this.edits.push({
        start: qualifier.start,
        end,
        text: `${destination.file.package}::${withoutSigil(destination.name)}`,
      })
      this.called.add(destination.file.package)
    }
  }

  private bareMentions(name: string): Reference[] {
    return this.mentions.flatMap(({ reference, name: used }) =>
      used === name && reference.kind === 'name' && !reference.qualifier ? [reference] : [],
    )
  }

  /** The imports that the file relies on: those it lists, and those from a tag that it mentions. */
  private wanted(load: Load): string[] {
    const names = [...importedNames(this.old.lists, load.imports)]
    return names.filter(
      (name) =>
        load.imports.includes(name) || isExported(this.source.lists, name) || this.bareMentions(name).length > 0,
    )
  }

  private meansTheSameTo(successor: Summary, load: Load): boolean {
    if (this.needsOld || load.how === 'file') return false
    const offered = importedNames(successor.lists, load.imports)
    const hasVersion = /^\s+v?\d/.test(this.source.scan.text.slice(load.moduleSpan.end, load.span.end))
    const tagsRemain = load.imports.every((item) => !this.old.lists.has(item) || successor.lists.has(item))
    const isSame = (name: string): boolean =>
      !isExported(this.old.lists, name) ||
      (offered.has(name) &&
        isExported(successor.lists, name) &&
        this.staysInClass(name) &&
        this.destinations.get(name)?.name === name)
    return !hasVersion && tagsRemain && this.wanted(load).every(isSame)
  }

  /** Where an imported name can come from instead, if the file can be changed to match. */
  private importable(name: string): Destination | undefined {
    const destination = this.destinations.get(name)
    if (!destination || !isExported(destination.file.lists, destination.name)) return undefined
    if (destination.name === name) return destination
    const { references, declarations, lists, loads } = this.source
    const isTaken =
      declarations.has(destination.name) ||
      loads.some((load) => load.imports.includes(destination.name)) ||
      references.some((each) => each.kind === 'name' && !each.qualifier && each.name === destination.name)
    // A `my` variable may hide an imported one, and text in a string may or may not be code.
    const isUnclear =
      sigilOf(name) !== '' ||
      isExported(lists, name) ||
      this.bareMentions(name).some((each) => each.quoted || each.patches)
    return isTaken || isUnclear ? undefined : destination
  }

  private rewriteLoad(load: Load): void {
    const imports = new Map<string, string[]>([...this.called].map((module) => [module, []]))
    const left = []
    for (const name of this.wanted(load)) {
      const destination = this.importable(name)
      if (!destination) {
        left.push(name)
        continue
      }
      imports.set(destination.file.package, [...(imports.get(destination.file.package) ?? []), destination.name])
      for (const { start, end } of this.bareMentions(name))
        this.edits.push({ start, end, text: withoutSigil(destination.name) })
    }
    const keepsOld = left.length > 0 || this.needsOld
    if (imports.size === 0 && (keepsOld || this.edits.length === 0)) return
    this.called.clear()
    const { text } = this.source.scan
    const original = text.slice(load.span.start, load.span.end)
    const statement = (module: string, names: string[]): string =>
      load.how === 'use' ? `use ${module} ${wordList(names)};` : `require ${module};`
    const staysAsWritten = !this.stub.whole && !load.imports.every(isNamedImport)
    const statements = [
      ...(staysAsWritten ? [original.replace(/(?<!;)$/, ';')] : keepsOld ? [statement(load.module, left)] : []),
      ...[...imports].map(([module, names]) => statement(module, names)),
    ]
    this.edits.push(replaceStatement(text, load.span, statements))
  }

  /** Loads what the rewritten code calls, after the `use` lines above it, since one may be `use lib`. */
  private addLoads(loads: readonly Load[]): void {
    if (this.called.size === 0) return
    const { text, tokens } = this.source.scan
    const firstUse = loads[0]?.span.end ?? this.mentions[0]?.reference.start ?? 0
    const above = this.source.loads.findLast(
      ({ span }) => span.end <= firstUse && text.startsWith('use', span.start) && text[span.end - 1] === ';',
    )
    const at = above?.span.end ?? tokens[0]?.start ?? 0
    const lines = [...this.called].map((module) => (above ? `\nuse ${module} ();` : `use ${module} ();\n`))
    this.edits.push({ start: at, end: at, text: withLineEndsOf(text, lines.join('')) })
  }
}

async function moduleAt(tree: SourceTree, path: string | undefined): Promise<Summary | undefined> {
  const file = path === undefined ? undefined : await tree.analyse(path, summarise)
  return file && isModuleFile(path ?? '', file.package) ? file : undefined
}

/** `require "t/tools.pl"`, where the file moved in one piece. */
function repointFiles(tree: SourceTree, path: string, stub: Stub, loads: readonly Load[]): Replacement[] {
  const movedTo = twinOf(stub)
  if (movedTo === undefined || !/^[\w./-]+$/.test(movedTo)) return []
  return loads.flatMap((load) => {
    const base = load.how === 'file' ? baseOfFile(tree, load.module, path) : undefined
    if (base === undefined) return []
    return { ...load.moduleSpan, text: (/^\.?\//.exec(load.module)?.[0] ?? '') + relativePath(base, movedTo) }
  })
}

async function portTo(
  stub: Stub,
  source: Source,
  path: string,
  tree: SourceTree,
  mentions: readonly Mention[],
): Promise<Replacement[]> {
  const loads = source.loads.filter((load) => resolveLoad(tree, load, path) === stub.path)
  const old = await moduleAt(tree, stub.path)
  if (!old) return repointFiles(tree, path, stub, loads)
  const destinations = new Map<string, Destination>()
  for (const { name, to } of stub.forwards) {
    const file = await moduleAt(tree, to.path)
    if (file && to.path !== path && isName(to.name) && !to.name.includes('::')) destinations.set(name, { ...to, file })
  }
  return new Porter(source, stub, old, destinations, await moduleAt(tree, successorOf(stub)), mentions).rewrite(loads)
}

/** Stubs are taken one at a time, each on the text that the last one left, so that their edits cannot overlap. */
export async function port(path: string, stubs: readonly Stub[], tree: SourceTree): Promise<string> {
  let text = (await tree.read(path)) ?? ''
  const used = new Set((await openProject(tree).uses(path)).map((use) => use.path))
  for (const stub of stubs.filter((each) => used.has(each.path))) {
    const source = readSource(text, path)
    if (source.unsure) break
    const scope = new Scope(tree, path, source)
    const bound = await Promise.all(source.allReferences.map((reference) => scope.bind(reference)))
    const mentions = source.allReferences.flatMap((reference, index) =>
      (bound[index] ?? []).filter((binding) => binding.path === stub.path).map(({ name }) => ({ reference, name })),
    )
    const edits = await portTo(stub, source, path, tree, mentions)
    // `A::B->c` names its class twice: on its own, and as the method's qualifier.
    text = replaceSpans(text, [...new Map(edits.map((edit) => [`${edit.start} ${edit.end}`, edit])).values()])
  }
  return text
}
