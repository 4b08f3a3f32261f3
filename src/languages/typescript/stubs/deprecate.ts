import type { Node } from 'oxc-parser'
import { memoize } from '../../../caches.js'
import { nameMaker } from '../../kit/fresh-names.js'
import { stubbedNames, targetsOf } from '../../kit/stub-index.js'
import type { Forward, Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { replaceSpans, textOf, type Replacement } from '../../spans.js'
import { cycleKind } from '../order/load-graph.js'
import { resolve } from '../resolution/resolve.js'
import type { Source } from '../syntax/facts.js'
import { isComponent, isDeclaration, isTypeScript } from '../syntax/file-kinds.js'
import { isFunction, nameOf, withoutExport } from '../syntax/nodes.js'
import { parse } from '../syntax/parse.js'
import { declaredBy } from '../syntax/scopes.js'
import { directivesAt } from './directives.js'
import { camelCase, commentedStart, endOfImports } from './file-parts.js'
import { clashingBarrel, offerAt } from './offers.js'
import { openFile } from './open-file.js'
import { commentText, Style } from './style.js'
import { accessorHelper, warnHelper, wrapHelper, type WarningNames } from './warnings.js'

function noticeOf(stub: Stub, name: string): string {
  const to = stub.forwards.find((forward) => forward.name === name)?.to
  const future = to
    ? `has moved to ${to.path}#${to.name}`
    : `will be removed${stub.movedTo ? `; see ${stub.movedTo}` : ''}`
  return `${stub.path}#${name} ${future}.`
}

function fileNoticeOf(stub: Stub): string {
  const targets = targetsOf(stub)
  return `${stub.path} ${targets.length > 0 ? `has moved to ${targets.join(', ')}` : 'will be removed'}.`
}

function tag(notice: string): string {
  return `/** @deprecated ${commentText(notice)} */`
}

/** The names that a file declares as a type or a namespace. */
function typeNamesIn(text: string, path: string): string[] {
  const types = parse(text, path).program.body.filter((node) => /^TS(?!DeclareFunction)/.test(withoutExport(node).type))
  return types.flatMap(declaredBy).map(({ name }) => name)
}

/** Rewrites one stub. */
class Deprecation {
  readonly #stub: Stub
  readonly #tree: SourceTree
  readonly #source: Source
  readonly #style: Style
  readonly #fresh: (wanted: string) => string
  readonly #names: WarningNames
  readonly #edits: Replacement[] = []
  /** What goes at the end of the file. */
  readonly #closing: string[] = []
  /** The names that warn when they are used. */
  readonly #warning = new Set<string>()
  readonly #cycleWith = memoize((path) => cycleKind(this.#tree, this.#stub.path, path, []))
  #wraps = false

  constructor(stub: Stub, tree: SourceTree, source: Source) {
    this.#stub = stub
    this.#tree = tree
    this.#source = source
    this.#style = new Style([source])
    this.#fresh = nameMaker(source.text)
    const [warned = '', warn = '', wrap = ''] = ['warned', 'warnOnce', 'deprecate'].map(this.#fresh)
    this.#names = { warned, warn, wrap }
  }

  async write(): Promise<string> {
    const [stub, source, style] = [this.#stub, this.#source, this.#style]
    const isCommonJs = source.format === 'commonjs'
    this.#tagOwnNames()
    if (source.format === 'module') await this.#rewriteForwarders()
    else if (isCommonJs && !stub.whole) this.#addAccessors()

    const runs = !isDeclaration(stub.path)
    if (stub.whole && (isCommonJs || (await this.#hasSilentValue()))) {
      const notice = fileNoticeOf(stub)
      this.#closing.push(runs ? this.#warnCall(notice) : `// Deprecated: ${commentText(notice)}`)
      if (runs) this.#warning.add('')
    }
    if (this.#warning.size > 0) {
      const typed = isTypeScript(stub.path)
      const helpers = [warnHelper(style, this.#names, typed)]
      if (this.#wraps)
        helpers.push(isCommonJs ? accessorHelper(style, this.#names) : wrapHelper(style, this.#names, typed))
      // Kept functions may be called while the file loads, so they need the helpers above them.
      const at = !isCommonJs && stub.kept.length > 0 ? endOfImports(source) : undefined
      if (at === undefined) this.#closing.unshift(...helpers)
      else this.#insert(at, `\n\n${helpers.join('\n\n')}`)
    }
    return style.append(replaceSpans(source.text, this.#edits), this.#closing)
  }

  #insert(at: number, code: string): void {
    this.#edits.push({ start: at, end: at, text: this.#style.finish(code) })
  }

  #warnCall(notice: string): string {
    return this.#style.statement(`${this.#names.warn}(${this.#style.string(notice)})`)
  }

  /** Tags kept definitions, CommonJS forwarders and JSDoc types, and makes the kept functions of an ES module warn. */
  #tagOwnNames(): void {
    const { program, exports, format, text, comments } = this.#source
    const stub = this.#stub
    const startOf = commentedStart(this.#source)
    const forwarded = stub.forwards.map(({ name }) => name)
    for (const name of format === 'module' ? stub.kept : [...stub.kept, ...forwarded]) {
      const exported = exports.find((found) => found.name === name)
      const declares = (node: Node): boolean => declaredBy(node).some((id) => id.name === exported?.local)
      const holds = ({ start, end }: Node): boolean =>
        !!exported && start <= exported.span.start && exported.span.end <= end
      const statement = (stub.kept.includes(name) && program.body.findLast(declares)) || program.body.find(holds)
      if (!statement) continue
      const notice = noticeOf(stub, name)
      const documented = text.startsWith('/**', startOf(statement))
      const close = documented ? text.lastIndexOf('*/', statement.start) : -1
      if (close === -1) this.#insert(statement.start, `${tag(notice)}\n`)
      else
        this.#insert(
          close,
          `${/\n\s*$/.test(text.slice(0, close)) ? '' : '\n '}* @deprecated ${commentText(notice)}\n `,
        )

      const node = withoutExport(statement)
      const value = node.type === 'VariableDeclaration' ? node.declarations[0]?.init : node
      if (format !== 'module' || !value || !isFunction(value) || value.body?.type !== 'BlockStatement') continue
      const call = this.#warnCall(notice)
      const isOneLine = !/^[ \t]*\r?\n\s*[^\s([`]/.test(text.slice(value.body.start + 1, value.body.end))
      this.#insert(value.body.start + 1, isOneLine ? ` ${call.replace(/;?$/, ';')}` : `\n${this.#style.indent}${call}`)
      this.#warning.add(name)
    }
    for (const { value, end } of comments) {
      const name = /@typedef \{import\(.*\} (\S+)\s+$/.exec(value)?.[1]
      if (name !== undefined && forwarded.includes(name))
        this.#insert(end - 2, `@deprecated ${commentText(noticeOf(stub, name))} `)
    }
  }

  #addAccessors(): void {
    const style = this.#style
    const listed = new Set(stubbedNames(this.#stub))
    const names = this.#source.exports.map(({ name }) => name).filter((name) => listed.has(name) && name !== 'default')
    if (names.length === 0) return
    const calls = names.map(
      (name) => `${this.#names.wrap}(${style.string(name)}, ${style.string(noticeOf(this.#stub, name))})`,
    )
    this.#closing.push(calls.map((call) => style.statement(call)).join('\n'))
    for (const name of names) this.#warning.add(name)
    this.#wraps = true
  }

  async #rewriteForwarders(): Promise<void> {
    const { program, text, wildcards, exports } = this.#source
    const pending = new Map(this.#stub.forwards.map((forward) => [forward.name, forward]))
    for (const statement of program.body) {
      if (statement.type !== 'ExportNamedDeclaration') continue
      if (!statement.specifiers.some(({ exported }) => pending.has(nameOf(exported) ?? ''))) continue
      const specifier = statement.source?.value
      const entries: string[] = []
      for (const entry of statement.specifiers) {
        const forward = pending.get(nameOf(entry.exported) ?? '')
        const isValue = statement.exportKind !== 'type' && entry.exportKind !== 'type'
        if (forward && isValue && (await this.#wrap(forward, specifier, nameOf(entry.local) ?? ''))) continue
        entries.push(
          (forward ? `${tag(noticeOf(this.#stub, forward.name))}\n${this.#style.indent}` : '') + textOf(text, entry),
        )
      }
      const code = entries.length > 0 ? this.#list(statement.exportKind === 'type', entries, specifier) : ''
      const end = statement.end + (code === '' ? (/^\r?\n/.exec(text.slice(statement.end))?.[0].length ?? 0) : 0)
      this.#edits.push({ start: statement.start, end, text: this.#style.finish(code) })
    }

    // What `export *` forwards gets a line of its own, which takes precedence.
    for (const { name } of exports) pending.delete(name)
    for (const { specifier } of wildcards) {
      const path = await resolve(this.#tree, this.#stub.path, specifier)
      for (const forward of [...pending.values()].filter(({ name, to }) => to.path === path && to.name === name)) {
        const { name, to } = forward
        const typeOnly = (await offerAt(this.#tree, to))?.typeOnly ?? false
        if ((typeOnly && !isTypeScript(this.#stub.path)) || (await this.#wrap(forward, specifier, name))) continue
        const entry = `${tag(noticeOf(this.#stub, name))}\n${this.#style.indent}${this.#style.name(name)}`
        this.#closing.push(this.#list(typeOnly, [entry], specifier))
      }
    }
  }

  #list(typeOnly: boolean, entries: readonly string[], specifier: string | undefined): string {
    const style = this.#style
    const body = style.lines(entries)
    return style.statement(
      `export ${typeOnly ? 'type ' : ''}{\n${body}\n}${specifier === undefined ? '' : style.from(specifier)}`,
    )
  }

  /** Only a function can be given a stand-in, and only where nothing depends on there being just one. */
  async #canWrap({ name, to }: Forward): Promise<boolean> {
    const [stub, tree] = [this.#stub, this.#tree]
    const offer = await offerAt(tree, to)
    if (offer?.definition?.kind !== 'function' || offer.typeOnly || isDeclaration(stub.path)) return false
    // A framework knows a server action or client component by its identity.
    if ((await directivesAt(tree, offer.place.path)).length > 0) return false
    const local = offer.definition.localName ?? offer.definition.name
    const isAlsoType = (await tree.analyse(offer.place.path, typeNamesIn))?.includes(local)
    if (isAlsoType || (await clashingBarrel({ before: tree, after: tree }, { path: stub.path, name })) !== undefined)
      return false
    return to.path === stub.path || (await this.#cycleWith(to.path)) === 'none'
  }

  async #wrap(forward: Forward, specifier: string | undefined, source: string): Promise<boolean> {
    if (!(await this.#canWrap(forward))) return false
    const [style, notice] = [this.#style, noticeOf(this.#stub, forward.name)]
    const moved = specifier === undefined ? source : this.#fresh(camelCase('moved', forward.name))
    const wrapper = this.#fresh(camelCase('deprecated', forward.name))
    const type = isTypeScript(this.#stub.path) ? `: typeof ${moved}` : ''
    const lines = [
      tag(notice),
      style.statement(`const ${wrapper}${type} = ${this.#names.wrap}(${moved}, ${style.string(notice)})`),
      style.list('export', [style.entry(wrapper, forward.name)]),
    ]
    if (specifier !== undefined)
      lines.unshift(style.list('import', [style.entry(source, moved)], style.from(specifier)))
    this.#closing.push(lines.join('\n'))
    this.#warning.add(forward.name)
    this.#wraps = true
    return true
  }

  /** Whether a caller could use the file at run time without any of its names warning. */
  async #hasSilentValue(): Promise<boolean> {
    const { path, kept, forwards } = this.#stub
    const names = [...kept, ...forwards.map(({ name }) => name)]
    const silent = names.filter((name) => !this.#warning.has(name))
    const offers = await Promise.all(silent.map((name) => offerAt(this.#tree, { path, name })))
    const isUntouched = this.#edits.length + this.#closing.length === 0
    return isUntouched || offers.some((offer) => !offer?.typeOnly)
  }
}

export async function deprecate(stub: Stub, tree: SourceTree): Promise<string> {
  const source = (await openFile(tree, stub.path))?.source
  if (!source || isComponent(stub.path)) return (await tree.read(stub.path)) ?? ''
  const style = new Style([source])
  const names = stubbedNames(stub)
  const notices = [fileNoticeOf(stub), ...names.map((name) => noticeOf(stub, name))]
  const isDone = notices.some((notice) =>
    [commentText(notice), style.string(notice)].some((form) => source.text.includes(form)),
  )
  return isDone ? source.text : new Deprecation(stub, tree, source).write()
}
