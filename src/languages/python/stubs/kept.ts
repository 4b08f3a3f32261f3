import type { Copier, Copy, Refused } from '../../kit/kept-code.js'
import { mergeSpans, type Span } from '../../spans.js'
import { leadsBack } from '../order/load-graph.js'
import { reliancesOf, type Reliance } from '../resolution/reliances.js'
import { contains, isRebound, mainBinding, type Binding, type Import } from '../syntax/source.js'
import { mayBeBuiltin } from '../syntax/words.js'
import type { OpenStub } from './open-stub.js'
import { originOf, type Forwarding } from './forwarders.js'
import { specifierFor } from './spelling.js'
import type { Importable } from './style.js'

/** Old code that stays. */
export interface Kept {
  imports: Importable[]
  /** Statements of the old text. */
  statements: Span[]
}

/** Why a definition cannot stay. */
class Obstacle extends Error {}

/** Gathers one name's old definition, its imports and the names of its helpers. */
class Needs implements Kept {
  readonly helpers: string[] = []
  readonly imports: Importable[] = []
  readonly statements: Span[] = []
  private readonly names = new Set<string>()
  private readonly opened: OpenStub
  private readonly forwarding: Forwarding
  private readonly reliances: readonly Reliance[]

  constructor(opened: OpenStub, forwarding: Forwarding, reliances: readonly Reliance[]) {
    this.opened = opened
    this.forwarding = forwarding
    this.reliances = reliances
  }

  async keep(name: string, subject: string): Promise<void> {
    const { old, current } = this.opened
    const bindings = old.source.bindings.get(name)
    this.names.add(name)
    if (current?.source.bindings.has(name)) throw new Obstacle(`${subject} is still defined in that file`)
    if (!bindings) throw new Obstacle(`${subject} has no definition in that file`)
    if (bindings.some(({ kind }) => kind === 'class')) {
      throw new Obstacle(`${subject} is a class, and two copies of a class are not the same one`)
    }
    if (isRebound(old.source, name) || bindings.some(({ copyable, setting }) => !copyable || setting)) {
      throw new Obstacle(`${subject} may hold state, which two copies would not share`)
    }
    for (const binding of bindings) await this.copy(binding)
  }

  private async copy({ import: item, statement }: Binding): Promise<void> {
    if (item && item.statement.start === statement.start) return this.copyImport(item)
    if (this.statements.some(({ start }) => start === statement.start)) return
    this.statements.push(statement)
    const { source } = this.opened.old
    if (source.globals.some(({ start }) => contains(statement, start))) {
      throw new Obstacle('it assigns to a variable of its module')
    }
    // One `if` or `try` may bind several names, which must all be fit to stay.
    for (const [name, bindings] of source.bindings) {
      const inside = bindings.some((binding) => !binding.import && binding.statement.start === statement.start)
      if (inside && !this.names.has(name)) await this.keep(name, `${name}, defined with it,`)
    }
    for (const reliance of this.reliances) if (contains(statement, reliance.start)) await this.check(reliance)
    for (const { parts, imports } of source.references) {
      const [first] = parts
      if (first && contains(statement, first.start) && !imports[0]?.scope) await this.need(first.name)
    }
  }

  private async copyImport(item: Import): Promise<void> {
    const { opened } = this
    const origin = item.name === undefined ? undefined : await originOf(opened, item.local)
    if (origin) return this.importFrom(item.local, origin.path, origin.name)
    for (const reliance of this.reliances) if (reliance.start === item.span.start) await this.check(reliance)
    this.imports.push(item)
  }

  private async importFrom(local: string, target: string, name: string): Promise<void> {
    const { before, after, path, habit, request } = this.opened
    await this.checkSignature(path, local, target, name)
    const specifier = specifierFor((after.tree.has(target) ? after : before).modules, path, target, habit)
    if (!specifier || (await leadsBack(request, target))) {
      throw new Obstacle(`it needs ${local}, which cannot be imported there`)
    }
    this.imports.push({ specifier, name, alias: local === name ? undefined : local })
  }

  private async need(name: string): Promise<void> {
    if (this.names.has(name)) return
    const { opened, forwarding } = this
    const { old, current, path } = opened
    const subject = `${name}, which it needs,`
    const forwarder = forwarding.forwarders.find((forward) => forward.name === name)
    if (forwarder?.lazy) throw new Obstacle(`${subject} cannot be imported while the module loads`)
    const to = (forwarder ?? forwarding.renames.find((forward) => forward.name === name))?.to
    if (to) return this.checkSignature(path, name, to.path, to.name)
    if (current?.source.bindings.has(name)) return this.share(name)
    if (old.source.bindings.has(name)) return void this.helpers.push(name)
    const origin = await originOf(opened, name)
    if (origin) return this.importFrom(name, origin.path, origin.name)
    const star = mayBeBuiltin(name) ? undefined : (await opened.before.starFor(path, old.source, name))?.star
    if (star) this.imports.push({ specifier: star.specifier, name })
  }

  /** The surviving file binds the name too. That serves if it is still the same thing. */
  private async share(name: string): Promise<void> {
    const { old, current, path, before, after } = this.opened
    const items = (old.source.bindings.get(name) ?? []).flatMap((binding) => binding.import ?? [])
    const [was, is] = [items.at(-1), mainBinding(current?.source, name)?.import]
    if (was && is && !was.name && !was.alias && !is.name && !is.alias) {
      // `import a.b` and `import a.c` both bind `a`, and each loads its own submodule.
      const has = (item: Import): boolean | undefined =>
        current?.source.imports.some((other) => !other.scope && !other.name && other.specifier === item.specifier)
      for (const item of items) if (!has(item)) await this.copyImport(item)
      return
    }
    if (was && is && (was.specifier !== is.specifier || was.name !== is.name)) {
      const [oldModule, newModule] = [await before.moduleBound(path, was), await after.moduleBound(path, is)]
      const same = oldModule
        ? (this.opened.index.twin(oldModule.path) ?? oldModule.path) === newModule?.path
        : before.modules.find(path, was.specifier).module
      if (!same) throw new Obstacle(`${name}, which it needs, now means something else`)
    }
    await this.checkSignature(path, name, path, name)
  }

  private async check({ path, name, specifier }: Reliance): Promise<void> {
    if (!path) return
    const { after, index } = this.opened
    if (name === undefined) {
      if (after.tree.has(path) || index.at(path)) return
    } else if (index.provides(path, name) || (await after.trace({ path, name })).length > 0) {
      const to = index.forward(path, name) ?? { path, name }
      return this.checkSignature(path, name, to.path, to.name)
    }
    throw new Obstacle(`it needs ${name ?? specifier}, which is gone`)
  }

  private async checkSignature(oldPath: string, oldName: string, path: string, name: string): Promise<void> {
    const was = (await this.opened.before.definitionOf({ path: oldPath, name: oldName }))?.binding.signature
    const is = (await this.opened.after.definitionOf({ path, name }))?.binding.signature
    // Parameters added at the end with defaults leave old calls as they were.
    const added = was && is?.startsWith(was.slice(0, -1)) ? is.slice(was.length - 1, -1) : undefined
    if (was && is && was !== is && !/^(?:,?\w+(?::[^=,]+)?=[^,]+|,?\*+\w*)+$/.test(added ?? '')) {
      throw new Obstacle(`it calls ${oldName}, whose signature changed`)
    }
  }
}

/** `passedOn` are the kept names that need no copy. */
export async function copierFor(
  opened: OpenStub,
  forwarding: Forwarding,
  passedOn: ReadonlySet<string>,
): Promise<Copier<Kept>> {
  const { source } = opened.old
  const reliances = await reliancesOf(opened.before, opened.path, source)
  const copy = async (name: string, subject: string): Promise<Copy<Kept> | Refused> => {
    const needs = new Needs(opened, forwarding, reliances)
    try {
      await needs.keep(name, subject)
      return { parts: [needs], helpers: needs.helpers }
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error
      return { reason: error.message }
    }
  }
  return {
    async keep(name) {
      if (passedOn.has(name)) return { parts: [], helpers: [] }
      return source.unsure ? { reason: `the old file cannot be copied from, as ${source.unsure}` } : copy(name, 'it')
    },
    help: (name) => copy(name, `${name}, which it needs,`),
  }
}

export function joinKept(parts: readonly Kept[]): Kept {
  return {
    imports: parts.flatMap((part) => part.imports),
    statements: mergeSpans(parts.flatMap((part) => part.statements)),
  }
}
