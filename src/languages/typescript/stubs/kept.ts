import type { Node, Program } from 'oxc-parser'
import { groupBy } from '../../../collections.js'
import type { Copier, Copy, Refused } from '../../kit/kept-code.js'
import { textOf, type Span } from '../../spans.js'
import { exportsOf } from '../project.js'
import type { Export } from '../syntax/exports.js'
import type { Imported } from '../syntax/links.js'
import { declaredBy } from '../syntax/scopes.js'
import { referencesIn, type Reference } from '../syntax/top-level.js'
import { canStillImport, type OpenStub } from './open-stub.js'
import type { Forwarder } from './forwarders.js'
import { clashingBarrel } from './offers.js'
import { stateOf, stateOfValue } from './state.js'

/** How kept code gets at one of the old file's top-level names. */
export type Supply =
  | { by: 'copy'; statements: Node[] }
  | { by: 'reuse'; name: string }
  | { by: 'import'; specifier: string; source: string | undefined; typeOnly: boolean | undefined }

/** One thing that a stub takes over from the old file. A typedef is a JSDoc comment. */
export type KeptPart =
  { exported: Export } | { alias: Forwarder } | { typedef: string } | { name: string; supply: Supply }

export interface Kept {
  exports: Export[]
  aliases: Forwarder[]
  typedefs: Set<string>
  supplies: Map<string, Supply>
}

export function sortParts(parts: readonly KeptPart[]): Kept {
  const kept: Kept = { exports: [], aliases: [], typedefs: new Set(), supplies: new Map() }
  for (const part of parts) {
    if ('exported' in part) kept.exports.push(part.exported)
    else if ('alias' in part) kept.aliases.push(part.alias)
    else if ('typedef' in part) kept.typedefs.add(part.typedef)
    // Once a name is copied, all kept code calls the copy.
    else if (kept.supplies.get(part.name)?.by !== 'copy') kept.supplies.set(part.name, part.supply)
  }
  return kept
}

/** Finds the references within a top-level statement, or within a part of one. */
export function referenceFinder(program: Program): (node: Node) => Reference[] {
  const references = referencesIn(program)
  return (node) => {
    const statement = references.has(node) ? node : program.body.find((candidate) => contains(candidate, node))
    return ((statement && references.get(statement)) ?? []).filter(({ id }) => contains(node, id))
  }
}

type Needs = Copy<KeptPart>

/** Runs a step that adds to what a name needs, or gives the reason why the name cannot be copied. */
async function gather(step: (needs: Needs) => Promise<string | undefined>): Promise<Needs | Refused> {
  const needs: Needs = { parts: [], helpers: [] }
  const reason = await step(needs)
  return reason ? { reason } : needs
}

/** Judges which old definitions can exist a second time, and what they need. */
export class Keeper implements Copier<KeptPart> {
  readonly #opened: OpenStub
  readonly #forwarders: ReadonlyMap<string, Forwarder>
  readonly #referencesWithin: (node: Node) => Reference[]
  readonly #referencesTo: Map<string, Reference[]>
  readonly #declarations: Map<string, { name: string; statement: Node }[]>

  constructor(opened: OpenStub, forwarders: ReadonlyMap<string, Forwarder>) {
    const { program } = opened.old
    this.#opened = opened
    this.#forwarders = forwarders
    this.#referencesWithin = referenceFinder(program)
    this.#referencesTo = groupBy(program.body.flatMap(this.#referencesWithin), ({ id }) => id.name)
    const declared = program.body.flatMap((statement) => declaredBy(statement).map(({ name }) => ({ name, statement })))
    this.#declarations = groupBy(declared, ({ name }) => name)
  }

  /** `name` is what other files call it. */
  keep(name: string): Promise<Needs | Refused> {
    return gather((needs) => this.#keepExport(name, needs))
  }

  /** `name` is what its own file calls it. */
  help(name: string): Promise<Needs | Refused> {
    return gather((needs) => this.#copy(name, `it uses ${name},`, needs))
  }

  async #keepExport(name: string, needs: Needs): Promise<string | undefined> {
    const { stub, old, oldFacts, current, format } = this.#opened
    const definition = exportsOf(oldFacts).get(name)
    if (current && exportsOf(current.facts).has(name)) return 'its file still exports that name'
    if (!definition) return 'its file did not export it by name'
    if (format === 'assignment') return 'a file with `export =` cannot hold it'
    if (name === 'default' && current?.facts.format === 'commonjs') return 'its file now exports something else'
    if (format === 'commonjs' && this.#forwarders.has('default')) return 'it would be added to the moved export'
    if (definition.kind === 'variable') return 'it is a variable, and two copies would drift apart'
    const exported = old.exports.find((found) => found.name === name)
    const { origin, typeOnly } = definition
    if (origin && !(await canStillImport(this.#opened, origin.specifier, origin.name ? [origin.name] : []))) {
      return `what it passes on from ${origin.specifier} is gone or has changed`
    }
    const barrel = await clashingBarrel(this.#opened, { path: stub.path, name })
    if (barrel !== undefined) return `${barrel} would export two things of that name`

    if (!exported) needs.parts.push({ typedef: textOf(old.text, definition.span) })
    else if (origin) needs.parts.push({ alias: { name, specifier: origin.specifier, source: origin.name, typeOnly } })
    else return this.#keepCode(exported, needs)
    return undefined
  }

  async #keepCode(exported: Export, needs: Needs): Promise<string | undefined> {
    const { local, value } = exported
    needs.parts.push({ exported })
    if (local !== undefined) return this.#copy(local, 'it is', needs)
    if (!value) return 'its value cannot be told from the source'
    const state = stateOfValue(value)
    return state ? `it is ${state}, which cannot exist twice` : this.#supplyAllIn(value, needs)
  }

  async #copy(name: string, subject: string, needs: Needs): Promise<string | undefined> {
    const statements = this.#declarations.get(name)?.map(({ statement }) => statement) ?? []
    if (statements.length === 0) return `${subject} not declared at the top of its file`
    for (const statement of statements) {
      for (const { name: declared } of declaredBy(statement)) {
        const exported = this.#opened.old.exports.some(({ local }) => local === declared)
        const state = stateOf(statement, this.#referencesTo.get(declared) ?? [], exported)
        if (state) return `${subject} ${state}, which cannot exist twice`
        needs.parts.push({ name: declared, supply: { by: 'copy', statements } })
      }
    }
    for (const statement of statements) {
      const obstacle = await this.#supplyAllIn(statement, needs)
      if (obstacle) return obstacle
    }
    return undefined
  }

  async #supplyAllIn(node: Node, needs: Needs): Promise<string | undefined> {
    for (const { specifier, literal, names } of this.#opened.old.links) {
      const needed = names.map(({ name }) => name)
      if (contains(node, literal) && !(await canStillImport(this.#opened, specifier, needed))) {
        return `what it needs from ${specifier} is gone or has changed`
      }
    }
    const supplied = new Set(needs.parts.flatMap((part) => ('supply' in part ? part.name : [])))
    for (const { id, global } of this.#referencesWithin(node)) {
      if (global && /^(?:exports|module)$/.test(id.name)) return "it reaches into its module's exports"
      if (global || supplied.has(id.name)) continue
      supplied.add(id.name)
      const obstacle = await this.#supply(id.name, needs)
      if (obstacle) return obstacle
    }
    return undefined
  }

  async #supply(name: string, needs: Needs): Promise<string | undefined> {
    const { old } = this.#opened
    const imported = old.imported.get(name)
    if (imported) return this.#supplyImport(name, imported, needs)
    const exported = old.exports.find(({ local }) => local === name)
    const forwarder = exported && this.#forwarders.get(exported.name)
    if (forwarder && !forwarder.lazy) {
      const { specifier, source, typeOnly } = forwarder
      const supply: Supply =
        specifier === undefined ? { by: 'reuse', name: source ?? name } : { by: 'import', specifier, source, typeOnly }
      needs.parts.push({ name, supply })
    } else if (this.#isUnchanged(name)) needs.parts.push({ name, supply: { by: 'reuse', name } })
    else needs.helpers.push(name)
    return undefined
  }

  async #supplyImport(local: string, { link, name, typeOnly }: Imported, needs: Needs): Promise<string | undefined> {
    const { specifier } = link
    const needed = name === undefined ? link.names.map((member) => member.name) : [name]
    if (!(await canStillImport(this.#opened, specifier, needed)))
      return `${local}, which it uses, is gone or has changed`
    const now = this.#opened.current?.source.imported.get(local)
    const isThere = now?.link.specifier === specifier && now.name === name && (typeOnly || !now.typeOnly)
    const supply: Supply = isThere ? { by: 'reuse', name: local } : { by: 'import', specifier, source: name, typeOnly }
    needs.parts.push({ name: local, supply })
    return undefined
  }

  /** Whether the surviving file declares the name as the old one did. */
  #isUnchanged(name: string): boolean {
    const { oldFacts, current } = this.#opened
    const [old, now] = [oldFacts, current?.facts].map((facts) =>
      facts?.definitions.find((found) => (found.localName ?? found.name) === name),
    )
    return old !== undefined && old.kind === now?.kind && old.signature === now.signature
  }
}

function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end
}
