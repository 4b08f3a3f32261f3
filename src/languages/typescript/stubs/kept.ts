import type { Node } from 'oxc-parser'
import { groupBy } from '../../../collections.js'
import type { Span } from '../../language.js'
import { clashingBarrel } from './offers.js'
import { exportsOf } from '../project.js'
import type { Export } from '../syntax/exports.js'
import type { Imported } from '../syntax/links.js'
import { textAt } from '../syntax/parse.js'
import { declaredBy } from '../syntax/scopes.js'
import { referencesIn, type Reference } from '../syntax/top-level.js'
import { canStillImport, type Draft } from './draft.js'
import type { Forwarder } from './forwarders.js'
import { stateOf, stateOfValue } from './state.js'

/** How kept code gets at one of the old file's top-level names. */
export type Supply =
  | { by: 'copy'; statements: Node[] }
  | { by: 'reuse'; name: string }
  | { by: 'import'; specifier: string; source: string | undefined; typeOnly: boolean | undefined }

/** What a stub takes over from the old file. */
export interface Kept {
  exports: Export[]
  aliases: Forwarder[]
  /** JSDoc comments. */
  typedefs: Set<string>
  supplies: Map<string, Supply>
  referencesWithin(node: Node): Reference[]
}

/** Works out which old definitions can exist a second time, and what they need. */
class Keeper {
  readonly #draft: Draft
  readonly #forwarders: ReadonlyMap<string, Forwarder>
  readonly #references: Map<Node, Reference[]>
  readonly #referencesTo: Map<string, Reference[]>
  readonly #declarations: Map<string, { name: string; statement: Node }[]>
  readonly #kept: Export[] = []
  readonly #aliases: Forwarder[] = []
  readonly #typedefs = new Set<string>()
  #supplies = new Map<string, Supply>()

  constructor(draft: Draft, forwarders: readonly Forwarder[]) {
    const { program } = draft.old
    this.#draft = draft
    this.#forwarders = new Map(forwarders.map((forwarder) => [forwarder.name, forwarder]))
    this.#references = referencesIn(program)
    this.#referencesTo = groupBy([...this.#references.values()].flat(), ({ id }) => id.name)
    const declared = program.body.flatMap((statement) => declaredBy(statement).map(({ name }) => ({ name, statement })))
    this.#declarations = groupBy(declared, ({ name }) => name)
  }

  /** Adds the name, or says why not. */
  async keep(name: string): Promise<string | undefined> {
    const { stub, after, old, oldFacts, current, format } = this.#draft
    const definition = exportsOf(oldFacts).get(name)
    if (current && exportsOf(current.facts).has(name)) return 'its file still exports that name'
    if (!definition) return 'its file did not export it by name'
    if (format === 'assignment') return 'a file with `export =` cannot hold it'
    if (name === 'default' && current?.facts.format === 'commonjs') return 'its file now exports something else'
    if (format === 'commonjs' && this.#forwarders.has('default')) return 'it would be added to the moved export'
    if (definition.kind === 'variable') return 'it is a variable, and two copies would drift apart'
    const exported = old.exports.find((found) => found.name === name)
    const { origin, typeOnly } = definition
    if (origin && !(await canStillImport(this.#draft, origin.specifier, origin.name ? [origin.name] : []))) {
      return `what it passes on from ${origin.specifier} is gone or has changed`
    }
    const barrel = await clashingBarrel(after, { path: stub.path, name })
    if (barrel !== undefined) return `${barrel} would export two things of that name`

    if (!exported) this.#typedefs.add(textAt(old.text, definition.span))
    else if (origin) this.#aliases.push({ name, specifier: origin.specifier, source: origin.name, typeOnly })
    else return this.#keepCode(exported)
    return undefined
  }

  async #keepCode(exported: Export): Promise<string | undefined> {
    const { local, value } = exported
    const earlier = new Map(this.#supplies)
    const state = value && stateOfValue(value)
    let obstacle = state && `it is ${state}, which cannot exist twice`
    if (local !== undefined) obstacle = await this.#copy(local, 'it is')
    else if (value) obstacle ??= await this.#supplyAllIn(value)
    else obstacle = 'its value cannot be told from the source'
    if (obstacle) this.#supplies = earlier
    else this.#kept.push(exported)
    return obstacle
  }

  async #copy(name: string, subject: string): Promise<string | undefined> {
    if (this.#supplies.get(name)?.by === 'copy') return undefined
    const statements = this.#declarations.get(name)?.map(({ statement }) => statement) ?? []
    if (statements.length === 0) return `${subject} not declared at the top of its file`
    for (const statement of statements) {
      for (const { name: declared } of declaredBy(statement)) {
        const exported = this.#draft.old.exports.some(({ local }) => local === declared)
        const state = stateOf(statement, this.#referencesTo.get(declared) ?? [], exported)
        if (state) return `${subject} ${state}, which cannot exist twice`
        this.#supplies.set(declared, { by: 'copy', statements })
      }
    }
    for (const statement of statements) {
      const obstacle = await this.#supplyAllIn(statement)
      if (obstacle) return obstacle
    }
    return undefined
  }

  #referencesWithin(node: Node): Reference[] {
    const statement = this.#references.has(node)
      ? node
      : this.#draft.old.program.body.find((candidate) => contains(candidate, node))
    return ((statement && this.#references.get(statement)) ?? []).filter(({ id }) => contains(node, id))
  }

  async #supplyAllIn(node: Node): Promise<string | undefined> {
    for (const { specifier, literal, names } of this.#draft.old.links) {
      const needed = names.map(({ name }) => name)
      if (contains(node, literal) && !(await canStillImport(this.#draft, specifier, needed))) {
        return `what it needs from ${specifier} is gone or has changed`
      }
    }
    for (const { id, global } of this.#referencesWithin(node)) {
      if (global && /^(?:exports|module)$/.test(id.name)) return "it reaches into its module's exports"
      const obstacle = global || this.#supplies.has(id.name) ? undefined : await this.#supply(id.name)
      if (obstacle) return obstacle
    }
    return undefined
  }

  async #supply(name: string): Promise<string | undefined> {
    const { old } = this.#draft
    const imported = old.imported.get(name)
    if (imported) return this.#supplyImport(name, imported)
    const exported = old.exports.find(({ local }) => local === name)
    const forwarder = exported && this.#forwarders.get(exported.name)
    if (forwarder && !forwarder.lazy) {
      const { specifier, source, typeOnly } = forwarder
      const supply: Supply =
        specifier === undefined ? { by: 'reuse', name: source ?? name } : { by: 'import', specifier, source, typeOnly }
      this.#supplies.set(name, supply)
    } else if (this.#isUnchanged(name)) this.#supplies.set(name, { by: 'reuse', name })
    else return this.#copy(name, `it uses ${name},`)
    return undefined
  }

  async #supplyImport(local: string, { link, name, typeOnly }: Imported): Promise<string | undefined> {
    const { specifier } = link
    const needed = name === undefined ? link.names.map((member) => member.name) : [name]
    if (!(await canStillImport(this.#draft, specifier, needed)))
      return `${local}, which it uses, is gone or has changed`
    const now = this.#draft.current?.source.imported.get(local)
    const isThere = now?.link.specifier === specifier && now.name === name && (typeOnly || !now.typeOnly)
    this.#supplies.set(
      local,
      isThere ? { by: 'reuse', name: local } : { by: 'import', specifier, source: name, typeOnly },
    )
    return undefined
  }

  /** Whether the surviving file declares the name as the old one did. */
  #isUnchanged(name: string): boolean {
    const { oldFacts, current } = this.#draft
    const [old, now] = [oldFacts, current?.facts].map((facts) =>
      facts?.definitions.find((found) => (found.localName ?? found.name) === name),
    )
    return old !== undefined && old.kind === now?.kind && old.signature === now.signature
  }

  result(): Kept {
    return {
      exports: this.#kept,
      aliases: this.#aliases,
      typedefs: this.#typedefs,
      supplies: this.#supplies,
      referencesWithin: (node) => this.#referencesWithin(node),
    }
  }
}

function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end
}

export async function chooseKept(draft: Draft, forwarders: readonly Forwarder[]): Promise<Kept> {
  const keeper = new Keeper(draft, forwarders)
  for (const name of draft.stub.kept) {
    const obstacle = await keeper.keep(name)
    if (obstacle) draft.refuse(name, obstacle)
  }
  return keeper.result()
}
