import type { Copier, Copy, Refused } from '../../kit/kept-code.js'
import type { Span } from '../../spans.js'
import { resolveLoad } from '../resolution/resolve.js'
import { Scope } from '../resolution/scope.js'
import { definitionOf, trace } from '../resolution/trace.js'
import { declaredVariables, type Declaration } from '../syntax/declarations.js'
import { isPragma, type Load } from '../syntax/loads.js'
import type { Reference } from '../syntax/references.js'
import { sigilOf } from '../syntax/tokens.js'
import type { StubContext } from './forwarders.js'
import { wordList } from './render.js'

/** An old definition to copy, or a `use` line that one needs. */
export type KeptPart = Declaration | string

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
async function stillOffers({ before, after, index }: StubContext, path: string, name?: string): Promise<boolean> {
  if (name === undefined) return index.at(path) !== undefined || after.has(path)
  if (index.provides(path, name)) return true
  if ((await trace(after, { path, name })).length === 0)
    return (await trace(before, { path, name })).length === 0 && after.has(path)
  const [was, now] = await Promise.all([before, after].map((tree) => definitionOf(tree, { path, name })))
  return was?.signature === now?.signature
}

/** Gathers what one name needs. */
class Needs {
  private readonly copy: Copy<KeptPart> = { parts: [], helpers: [] }

  constructor(
    private readonly context: StubContext,
    private readonly scope: Scope,
    private readonly forwarded: ReadonlyMap<string, unknown>,
  ) {}

  async ofDeclaration(declaration: Declaration): Promise<Copy<KeptPart> | Refused> {
    const { old } = this.context
    const tokens = within(old.scan.tokens, declaration.span)
    const locals = new Set(
      tokens.flatMap((_, at) => (tokens[at]?.text === 'my' ? declaredVariables({ tokens, at }) : [])),
    )
    this.copy.parts.push(declaration)
    for (const reference of within(old.allReferences, declaration.span)) {
      if (!reference.qualifier && locals.has(reference.name)) continue
      const reason = await this.provide(reference)
      if (reason) return { reason }
    }
    // What a module from outside the tree imports by default is not known, so all of those come along.
    for (const load of old.loads) if (this.isOutsideDefault(load)) this.needLoad(load, textOf(this.context, load.span))
    return this.copy
  }

  /** Of a name that the old file only passed on. */
  async ofImport(name: string): Promise<Copy<KeptPart> | Refused> {
    const reference: Reference = { kind: 'name', name, start: 0, end: 0 }
    const isBound = (await this.scope.bind(reference)).length > 0
    const reason = isBound ? await this.provide(reference) : 'its definition was not found'
    return reason ? { reason } : this.copy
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
    if (!isThere) this.copy.parts.push(statement.replace(/(?<!;)$/, ';'))
  }

  private async provide(reference: Reference): Promise<string | undefined> {
    const { old, current, stub } = this.context
    const { name, qualifier, kind } = reference
    const isOwn = !qualifier || qualifier.package === old.package
    if (!qualifier && old.lexicals.has(name))
      return current?.lexicals.has(name) ? undefined : `it uses the file's own ${name}`
    const helper = isOwn ? old.declarations.get(name) : undefined
    if (helper) {
      if (this.forwarded.has(name) && (qualifier || !sigilOf(name) || !current)) return undefined
      const now = current?.declarations.get(name)
      if (now) return now.signature === helper.signature ? undefined : `it calls ${name}, whose parameters changed`
      this.copy.helpers.push(name)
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

export function copierFor(context: StubContext, forwarded: ReadonlyMap<string, unknown>): Copier<KeptPart> {
  const { before, stub, old, current } = context
  const scope = new Scope(before, stub.path, old)
  const copy = async (name: string, preface: string): Promise<Copy<KeptPart> | Refused> => {
    const needs = new Needs(context, scope, forwarded)
    const declaration = old.declarations.get(name)
    if (!declaration) return needs.ofImport(name)
    const problem = ownProblem(context, declaration)
    return problem ? { reason: preface + problem } : needs.ofDeclaration(declaration)
  }
  return {
    async keep(name) {
      const isTaken = current?.declarations.has(name) || current?.loads.some((load) => load.imports.includes(name))
      return isTaken ? { reason: 'the name is still defined in that file' } : copy(name, '')
    },
    help: (name) => copy(name, `it needs ${name}, and `),
  }
}
