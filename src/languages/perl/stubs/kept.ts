import type { Span } from '../../language.js'
import { declaredVariables, type Declaration } from '../syntax/declarations.js'
import type { StubContext } from './forwarders.js'
import { isPragma, type Load } from '../syntax/loads.js'
import type { Reference } from '../syntax/references.js'
import { resolveLoad } from '../resolution/resolve.js'
import { Scope } from '../resolution/scope.js'
import { wordList } from './render.js'
import { sigilOf } from '../syntax/tokens.js'
import { definitionOf, trace } from '../resolution/trace.js'

/** Old definitions to copy, with the `use` lines that they need. */
export interface Copy {
  loads: Set<string>
  declarations: Set<Declaration>
}

function textOf({ old }: StubContext, { start, end }: Span): string {
  return old.scan.text.slice(start, end)
}

export function codeOf(context: StubContext, declaration: Declaration): string {
  const text = textOf(context, declaration.span)
  const isOneOfMany = declaration.kind === 'constant' && !/^(?:sub|use)\s/.test(text)
  return isOneOfMany ? `use constant { ${text} };` : text.replace(/(?<![;}])$/, ';')
}

function within<T extends Span>(items: readonly T[], { start, end }: Span): T[] {
  return items.filter((item) => item.start >= start && item.end <= end)
}

function ownProblem(context: StubContext, declaration: Declaration): string | undefined {
  const { old, successor } = context
  if (declaration.kind === 'variable') return 'a variable cannot exist twice'
  if (declaration.package !== old.package) return 'a class cannot exist twice'
  if (declaration.calledAs === 'method' && successor !== undefined)
    return 'objects of the new class would lack the method'
  if (old.declared.filter(({ name }) => name === declaration.name).length > 1) return 'it is defined more than once'
  const tokens = within(old.scan.tokens, declaration.span)
  if (tokens.some((token) => (token.body?.end ?? 0) > declaration.span.end)) return 'its heredoc lies outside it'
  if (tokens.some((token, at) => /^(?:state|our)$/.test(token.text) && /^[$@%(]/.test(tokens[at + 1]?.text ?? '')))
    return 'it keeps state between calls'
  const makesReference =
    tokens.some((token) => /^(?:\[|\\|->|bless)$/.test(token.text)) || /=>\s*\{/.test(textOf(context, declaration.span))
  return declaration.bodyStart === undefined && declaration.kind === 'constant' && makesReference
    ? 'two copies of the constant would be different references'
    : undefined
}

/** Whether the file still offers the name while the stubs stand, and takes the same arguments. */
async function stillOffers({ before, after, stubs }: StubContext, path: string, name?: string): Promise<boolean> {
  const stub = stubs.find((each) => each.path === path)
  if (name === undefined) return stub !== undefined || after.has(path)
  if (stub?.kept.includes(name) || stub?.forwards.some((forward) => forward.name === name)) return true
  if ((await trace(after, { path, name })).length === 0)
    return (await trace(before, { path, name })).length === 0 && after.has(path)
  const [was, now] = await Promise.all([before, after].map((tree) => definitionOf(tree, { path, name })))
  return was?.signature === now?.signature
}

class Copier {
  readonly copy: Copy = { loads: new Set(), declarations: new Set() }
  private readonly scope: Scope

  constructor(
    private readonly context: StubContext,
    private readonly forwarded: ReadonlySet<string>,
  ) {
    this.scope = new Scope(context.before, context.stub.path, context.old)
  }

  /** Gathers a definition and the helpers that it calls. Gives the reason where that cannot be done. */
  async gather(first: Declaration): Promise<string | undefined> {
    const { old } = this.context
    for (const declaration of this.copy.declarations.add(first)) {
      const problem = ownProblem(this.context, declaration)
      if (problem) return declaration === first ? problem : `it needs ${declaration.name}, and ${problem}`
      const tokens = within(old.scan.tokens, declaration.span)
      const locals = new Set(
        tokens.flatMap((_, at) => (tokens[at]?.text === 'my' ? declaredVariables({ tokens, at }) : [])),
      )
      for (const reference of within(old.allReferences, declaration.span)) {
        if (!reference.qualifier && locals.has(reference.name)) continue
        const lack = await this.provide(reference)
        if (lack) return lack
      }
    }
    // What a module from outside the tree imports by default is not known, so all of those come along.
    for (const load of old.loads) if (this.isOutsideDefault(load)) this.needLoad(load, textOf(this.context, load.span))
    return undefined
  }

  /** Keeps a name that the old file only passed on. */
  async gatherImport(name: string): Promise<string | undefined> {
    const reference: Reference = { kind: 'name', name, start: 0, end: 0 }
    return (await this.scope.bind(reference)).length > 0 ? this.provide(reference) : 'its definition was not found'
  }

  private isOutsideDefault(load: Load): boolean {
    const { before, stub } = this.context
    const isWildcard = load.plain && load.imports.some((item) => item.startsWith(':'))
    return isWildcard && !isPragma(load.module) && resolveLoad(before, load, stub.path) === undefined
  }

  private needLoad(load: Load, statement: string, name?: string): void {
    const isThere = this.context.current?.loads.some(
      (other) =>
        other.module === load.module &&
        other.eager &&
        (name === undefined
          ? load.imports.every((item) => other.imports.includes(item))
          : other.imports.includes(name)),
    )
    if (!isThere) this.copy.loads.add(statement.replace(/(?<!;)$/, ';'))
  }

  private async provide(reference: Reference): Promise<string | undefined> {
    const { old, current, stub } = this.context
    const { name, qualifier, kind } = reference
    const isOwn = !qualifier || qualifier.package === old.package
    if (!qualifier && old.lexicals.has(name))
      return current?.lexicals.has(name) ? undefined : `it uses the file's own ${name}`
    const helper = isOwn ? old.declarations.get(name) : undefined
    if (helper) {
      if (this.copy.declarations.has(helper)) return undefined
      if (this.forwarded.has(name) && (qualifier || !sigilOf(name) || !current)) return undefined
      const now = current?.declarations.get(name)
      if (now) return now.signature === helper.signature ? undefined : `it calls ${name}, whose parameters changed`
      this.copy.declarations.add(helper)
      return undefined
    }
    if (kind === 'method' && !qualifier) return undefined
    for (const { specifier, path, name: used } of await this.scope.bind(reference)) {
      if (path !== undefined && !(await stillOffers(this.context, path, used)))
        return `it needs ${used ?? specifier}, which is gone or changed`
      const load = old.loads.find((each) => each.module === specifier && each.eager)
      if (!load || path === stub.path) continue
      if (load.how === 'file') this.needLoad(load, textOf(this.context, load.span))
      else if (qualifier) this.needLoad({ ...load, imports: [] }, `use ${specifier} ();`)
      else if (current?.declarations.has(name)) return `it needs ${name}, which now means something else`
      else this.needLoad(load, `use ${specifier} ${wordList([name])};`, name)
    }
    return undefined
  }
}

/** What it takes to keep an old definition beside the new one, or why two copies cannot be allowed. */
export async function copyOf(
  context: StubContext,
  name: string,
  forwarded: ReadonlySet<string>,
): Promise<Copy | { reason: string }> {
  const { old, current } = context
  const isTaken = current?.declarations.has(name) || current?.loads.some((load) => load.imports.includes(name))
  if (isTaken) return { reason: 'the name is still defined in that file' }
  const copier = new Copier(context, forwarded)
  const declaration = old.declarations.get(name)
  const reason = declaration ? await copier.gather(declaration) : await copier.gatherImport(name)
  return reason ? { reason } : copier.copy
}
