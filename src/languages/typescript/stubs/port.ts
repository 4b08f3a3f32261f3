import { groupBy } from '../../../collections.js'
import { nameMaker } from '../../kit/fresh-names.js'
import { replaceStatement } from '../../kit/import-edits.js'
import { indexStubs, twinOf, type StubIndex } from '../../kit/stub-index.js'
import type { NamedPlace, Stub } from '../../language.js'
import { baseNameOf, folderOf, type SourceTree } from '../../source-tree.js'
import { replaceSpans, textOf, type Replacement } from '../../spans.js'
import { factsAt, trace } from '../project.js'
import { isUnbuilt, resolve } from '../resolution/resolve.js'
import { specifierOf, type Source } from '../syntax/facts.js'
import { withoutExtension } from '../syntax/file-kinds.js'
import type { Link, LinkedName } from '../syntax/links.js'
import { camelCase } from './file-parts.js'
import { openFile } from './open-file.js'
import { habitOf, specifierFor } from './specifiers.js'
import { commentText, isIdentifier, Style } from './style.js'

/** A name that a link takes, and its new place where it has one. */
interface Entry {
  used: LinkedName
  to: NamedPlace | undefined
}

function isRenamed({ used, to }: Entry): boolean {
  return to !== undefined && to.name !== used.name
}

/** Rewrites one file. */
class Porter {
  readonly #path: string
  readonly #tree: SourceTree
  readonly #index: StubIndex
  readonly #source: Source
  readonly #style: Style
  readonly #fresh: (wanted: string) => string

  constructor(path: string, tree: SourceTree, index: StubIndex, source: Source) {
    this.#index = index
    this.#path = path
    this.#tree = tree
    this.#source = source
    this.#style = new Style([source])
    this.#fresh = nameMaker(source.text)
  }

  async edits(link: Link, stub: Stub): Promise<Replacement[]> {
    const entries = await Promise.all(
      link.names.map(async (used) => ({ used, to: await this.#placeOf(link, used, stub) })),
    )
    if (link.whole || entries.length === 0) {
      const { movedTo } = stub
      const isSameModule = twinOf(stub) !== undefined
      const isUnnamed = !link.whole && !link.patches
      if (movedTo !== undefined && (isSameModule || isUnnamed)) return [await this.#retarget(link, movedTo)]
      if (entries.length === 0) return []
    }
    const targets = new Set(entries.map(({ to }) => to?.path))
    const [target] = targets
    const isStatement = link.syntax === 'import' || link.syntax === 'export'
    const isListed = entries.every(({ used }) => used.form === 'listed') && !link.binding
    const inClause = ({ used }: Entry): boolean => used.form === 'listed' && used.span.start < link.literal.start
    const needsNewList = (isStatement || link.syntax === 'comment') && entries.filter(inClause).some(isRenamed)
    if (targets.size === 1 && target !== undefined && !link.whole && !needsNewList) {
      return [await this.#retarget(link, target), ...entries.filter(isRenamed).map((entry) => this.#rename(entry))]
    }
    if (!link.statement || entries.every(({ to }) => !to)) return []
    if (link.binding) return this.#splitMembers(link, entries)
    return isListed && !link.whole ? this.#splitList(link, entries) : []
  }

  async #placeOf(link: Link, { name, patches, form }: LinkedName, stub: Stub): Promise<NamedPlace | undefined> {
    const to = await this.#index.portTarget({ path: stub.path, name }, (place) => trace(this.#tree, place))
    // A patch belongs with the code that it patches, which only a move of the whole file is sure to take along.
    if (!to || to.path === this.#path || (patches && to.path !== stub.movedTo)) return undefined
    // What `require` calls the default is the module itself, and cannot be swapped for a member in place.
    const crossesDefault = (name === 'default') !== (to.name === 'default')
    if (link.syntax === 'require' && crossesDefault) {
      if (form === 'implied' || (await factsAt(this.#tree, to.path))?.format !== 'module') return undefined
    }
    return to.name === name || (isIdentifier(to.name) && isIdentifier(name)) ? to : undefined
  }

  async #specifier(link: Link, to: string): Promise<string> {
    const habit = await habitOf(this.#tree, this.#path, [specifierOf(link)])
    return specifierFor(
      this.#tree,
      this.#path,
      to,
      link.syntax === 'path' ? { ending: 'source', aliased: false } : habit,
    )
  }

  async #retarget(link: Link, to: string): Promise<Replacement> {
    const quote = this.#source.text[link.literal.start]
    const literal = this.#style.string(await this.#specifier(link, to), quote === '`' ? undefined : quote)
    return { ...link.literal, text: link.syntax === 'comment' ? commentText(literal) : literal }
  }

  /** A member after a dot, or an entry of a destructuring pattern. */
  #rename({ used, to }: Entry): Replacement {
    const [old, name = used.name] = [textOf(this.#source.text, used.span), to?.name]
    if (used.form === 'member') return { ...used.span, text: isIdentifier(old) ? name : this.#style.string(name) }
    const binding = old.replace(/^[^:={]*:\s*/, '')
    return { ...used.span, text: binding === name ? name : `${name}: ${binding}` }
  }

  /** One statement for each place that the names come from. */
  async #splitList(link: Link, entries: readonly Entry[]): Promise<Replacement[]> {
    const { statement } = link
    if (!statement) return []
    const statements: string[] = []
    for (const [path, group] of groupBy(entries, ({ to }) => to?.path)) {
      const specifier = path === undefined ? link.specifier : await this.#specifier(link, path)
      if (statement.type !== 'VariableDeclaration') statements.push(this.#moduleStatement(link, group, specifier))
      else {
        const text = (entry: Entry): string =>
          isRenamed(entry) ? this.#rename(entry).text : textOf(this.#source.text, entry.used.span)
        const init = statement.declarations[0]?.init
        if (!init) return []
        const around = [
          this.#source.text.slice(init.start, link.literal.start),
          this.#source.text.slice(link.literal.end, init.end),
        ]
        statements.push(
          this.#style.list(statement.kind, group.map(text), ` = ${around.join(this.#style.string(specifier))}`),
        )
      }
    }
    return [replaceStatement(this.#source.text, statement, statements)]
  }

  #moduleStatement(link: Link, group: readonly Entry[], specifier: string): string {
    const style = this.#style
    const typeOnly = group.every(({ used }) => used.typeOnly)
    const opening = link.syntax + (typeOnly ? ' type' : '')
    const nameOf = ({ used, to }: Entry): string => (to ?? used).name
    const canLead = link.syntax === 'import' && (!typeOnly || group.length === 1)
    const lead = group.find((entry) => canLead && nameOf(entry) === 'default' && (typeOnly || !entry.used.typeOnly))
    const listed = group
      .filter((entry) => entry !== lead)
      .map(
        (entry) => (entry.used.typeOnly && !typeOnly ? 'type ' : '') + style.entry(nameOf(entry), entry.used.localName),
      )
    if (!lead) return style.list(opening, listed, style.from(specifier))
    if (listed.length === 0) return style.statement(`${opening} ${lead.used.localName}${style.from(specifier)}`)
    return style.list(`${opening} ${lead.used.localName},`, listed, style.from(specifier))
  }

  /** Binds each new module beside the old one, and moves the qualified names over. */
  async #splitMembers(link: Link, entries: readonly Entry[]): Promise<Replacement[]> {
    const { statement, binding } = link
    const hasDefaultToo = statement?.type === 'ImportDeclaration' && statement.specifiers.length > 1
    if (!statement || !binding || hasDefaultToo) return []
    const { text } = this.#source
    const movable = entries.filter(({ used, to }) => to && used.qualifier)
    const edits: Replacement[] = []
    const statements = link.whole || movable.length < entries.length ? [textOf(text, statement)] : []
    for (const [path = '', group] of groupBy(movable, ({ to }) => to?.path)) {
      const name = this.#fresh(bindingNameFor(path))
      const literal = (await this.#retarget(link, path)).text
      const rest = text.slice(binding.start + binding.name.length, link.literal.start)
      statements.push(
        text.slice(statement.start, binding.start) +
          name +
          rest +
          literal +
          text.slice(link.literal.end, statement.end),
      )
      for (const entry of group) {
        if (entry.used.qualifier) edits.push({ ...entry.used.qualifier, text: name })
        if (isRenamed(entry)) edits.push(this.#rename(entry))
      }
    }
    return [replaceStatement(text, statement, statements), ...edits]
  }
}

/** The suffix keeps a file's name from being a reserved word or a global. */
function bindingNameFor(path: string): string {
  const stem = withoutExtension(baseNameOf(path))
  const name = camelCase(stem === 'index' ? baseNameOf(folderOf(path)) : stem, 'module')
  return isIdentifier(name) ? name : `_${name}`
}

export async function port(path: string, stubs: readonly Stub[], tree: SourceTree): Promise<string> {
  const source = (await openFile(tree, path))?.source
  if (!source) return (await tree.read(path)) ?? ''
  const index = indexStubs(stubs)
  const porter = new Porter(path, tree, index, source)
  const edits: Replacement[][] = []
  for (const link of source.links) {
    const stub = index.at(await resolve(tree, path, specifierOf(link), link.syntax === 'comment'))
    if (stub && stub.path !== path && !isUnbuilt(tree, path, link.specifier)) edits.push(await porter.edits(link, stub))
  }
  return replaceSpans(source.text, edits.flat())
}
