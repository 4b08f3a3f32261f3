import { once } from '../../../caches.js'
import { childOf, fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import { loadGrammar } from '../../kit/tree-sitter.js'
import type { Analyser } from '../../source-tree.js'
import { lineFinder, textOf, type Span } from '../../spans.js'
import { CONSTRUCTOR, INITIALIZER, type JavaFile, type JavaType, type Member, type Receiver } from './model.js'
import { type Context, inner, SiteReader, TYPE_DECLARATION } from './sites.js'

const STUB_COMMENT = /^\/\*\*[\s*]*Stub: moved to \{@link ([^\s#}]+)(?:#([^\s(}]+))?/

const spanOf = (node: Span | undefined): Span | undefined => node && { start: node.start, end: node.end }

class FileReader {
  readonly file: JavaFile
  readonly #code: SiteReader
  /** The comments of stubs, by where the code below them starts. */
  readonly #stubs = new Map<number, Member['stub']>()

  constructor(path: string, text: string, { root, comments, errorAt }: ParsedText) {
    this.#code = new SiteReader(text, (node, context, base) => {
      const type = this.#type(node, context, true, base)
      context.member.locals.push(type)
      return type
    })
    const unsure = errorAt === undefined ? undefined : `it has a syntax error on line ${lineFinder(text)(errorAt)}`
    const file: JavaFile = {
      path,
      text,
      packageName: '',
      imports: [],
      types: [],
      sites: this.#code.sites,
      comments,
      unsure,
    }
    this.file = file
    for (const comment of comments) {
      const [, type, member] = STUB_COMMENT.exec(textOf(text, comment)) ?? []
      if (type) this.#stubs.set(comment.end + text.slice(comment.end).search(/\S/), { ...comment, type, member })
    }
    for (const node of root.children) {
      const name = this.#text(node.children.findLast(({ type }) => type.endsWith('identifier'))).replace(/\s/g, '')
      if (node.type === 'package_declaration') [file.packageName, file.packageClause] = [name, spanOf(node)]
      else if (node.type === 'module_declaration') file.module = spanOf(node)
      else if (node.type === 'import_declaration') {
        const word = childOf(node, 'asterisk') ? undefined : name.split('.').at(-1)
        file.imports.push({
          start: node.start,
          end: node.end,
          name,
          word,
          isStatic: /^import\s+static\b/.test(this.#text(node)),
        })
      } else if (TYPE_DECLARATION.test(node.type)) file.types.push(this.#type(node, undefined, false))
      else if (name || node.children.length) file.unsure ??= 'it has code outside a class'
    }
    file.sites.sort((a, b) => a.start - b.start)
  }

  #text(span: Span | undefined): string {
    return textOf(this.file.text, span)
  }

  #member(node: Syntax, owner: JavaType, kind: Member['kind'], name: string): Member {
    const list = childOf(node, 'modifiers')
    const annotations = list?.children ?? []
    const keywords = annotations.reduce((text, each) => text.replace(this.#text(each), ' '), this.#text(list))
    const modifiers = new Set([
      ...(keywords.replace(/\/\/.*|\/\*[^]*?\*\//g, '').match(/[\w-]+/g) ?? []),
      ...annotations.map((each) => `@${this.#text(fieldOf(each, 'name')).split('.').at(-1)}`),
    ])
    const { start, end } = node
    const [typeParameters, stub] = [spanOf(childOf(node, 'type_parameters')), this.#stubs.get(start)]
    return { kind, name, owner, start, end, modifiers, typeParameters, stub, sites: [], locals: [] }
  }

  #type(node: Syntax, around: Context | undefined, isLocal: boolean, base?: Span & { site: Receiver }): JavaType {
    const { file } = this
    const [name, body] = [this.#text(fieldOf(node, 'name')), base ? node : fieldOf(node, 'body')]
    const outer = around?.scope
    const kind = TYPE_DECLARATION.exec(node.type)?.[1] ?? 'class'
    const id = [outer?.id ?? file.packageName, name].filter(Boolean).join('.')
    const variables =
      childOf(node, 'type_parameters')?.children.map((each) => this.#text(childOf(each, 'type_identifier'))) ?? []
    const parts = { variables, members: [], nested: [], supertypes: base ? [base] : [], superclass: base?.site }
    const type = { kind, name, id, file, outer, start: node.start, end: node.end, ...parts } as unknown as JavaType
    // An annotation's elements are given where its name is, so they count as its heading.
    const end = (kind === 'annotation' ? undefined : body?.start) ?? node.end
    const heading = (type.heading = { ...this.#member(node, type, 'heading', ''), end })
    if (outer?.kind === 'interface') heading.modifiers.add('public').add('static')
    const context = {
      member: isLocal && around ? around.member : heading,
      scope: outer,
      locals: new Map(around?.locals),
    }
    for (const child of base ? [] : node.children.filter(({ field }) => field !== 'name' && field !== 'body')) {
      if (!/^(?:superclass|\w+_interfaces)$/.test(child.type)) this.#code.read(child, inPlaceOf(child, context))
      else
        for (const each of (childOf(child, 'type_list') ?? child).children)
          type.supertypes.push({ start: each.start, end: each.end, site: this.#code.read(each, context) })
    }
    if (childOf(node, 'superclass')) type.superclass = type.supertypes[0]?.site
    type.permits = spanOf(childOf(node, 'permits'))

    const within = (member: Member): Context => ({
      ...inner(context),
      scope: type,
      member: isLocal ? context.member : member,
    })
    for (const child of body?.children.flatMap((each) =>
      each.type === 'enum_body_declarations' ? each.children : each,
    ) ?? []) {
      if (!TYPE_DECLARATION.test(child.type)) type.members.push(...this.#members(child, type, within))
      else type.nested.push(this.#type(child, within(heading), isLocal))
    }
    if (!base) this.#addImplicit(node, type, within)
    return type
  }

  #parameters(node: Syntax): Member['parameters'] {
    return fieldOf(node, 'parameters')?.children.flatMap((each) => {
      const type = spanOf(each.children.find((child) => child.type !== 'modifiers'))
      const name = this.#text(fieldOf(childOf(each, 'variable_declarator') ?? each, 'name'))
      const dimensions = each.type === 'spread_parameter' ? '...' : this.#text(fieldOf(each, 'dimensions'))
      return type && name ? { type, name, dimensions } : []
    })
  }

  /** One for each name that the declaration has. */
  #members(node: Syntax, owner: JavaType, within: (member: Member) => Context): Member[] {
    const declarators = node.children.filter(({ field }) => field === 'declarator')
    const isConstructor = node.type.endsWith('constructor_declaration')
    const name = isConstructor ? CONSTRUCTOR : this.#text(fieldOf(node, 'name'))
    const kind = declarators.length
      ? 'field'
      : node.type === 'enum_constant'
        ? 'enum constant'
        : name
          ? 'method'
          : 'initializer'
    const member = this.#member(node, owner, kind, name || INITIALIZER)
    const [context, body] = [within(member), fieldOf(node, 'body')]
    for (const child of node.children) {
      if (child.field === 'type') member.gives = this.#code.read(child, context)
      else if (child.field === 'declarator') this.#code.read(fieldOf(child, 'value'), context)
      else if (child.type === 'class_body')
        context.member.locals.push(
          this.#type(child, context, true, { start: child.start, end: child.end, site: owner }),
        )
      else if (child.field !== 'name') this.#code.read(child, context)
    }
    if (isConstructor && !childOf(body, 'explicit_constructor_invocation'))
      this.#code.construct(node, owner.superclass ?? 'outside', { arity: 0 }, context)
    const { modifiers } = member
    if (kind === 'enum constant') {
      this.#code.construct(node, owner, { arity: fieldOf(node, 'arguments')?.children.length ?? 0 }, context)
      member.gives = owner
      modifiers.add('public').add('static')
    } else if (owner.kind === 'interface' || owner.kind === 'annotation') {
      if (!modifiers.has('private')) modifiers.add('public')
      if (kind === 'field') modifiers.add('static').add('final')
      else if (!body && !fieldOf(node, 'value')) modifiers.add('abstract')
    }
    member.result = spanOf(fieldOf(node, 'type'))
    member.parameters = this.#parameters(node)
    member.throws = spanOf(childOf(node, 'throws'))
    member.body = spanOf(body)
    if (!declarators.length) return [member]
    return declarators.map((each) => ({
      ...member,
      name: this.#text(fieldOf(each, 'name')),
      dimensions: this.#text(fieldOf(each, 'dimensions')),
      body: spanOf(fieldOf(each, 'value')),
    }))
  }

  /** The default constructor, a record's constructor and accessors, and whatever Lombok may make of a field. */
  #addImplicit(node: Syntax, type: JavaType, within: (member: Member) => Context): void {
    const { heading, members, kind } = type
    const add = (name: string, from: Member, more: Partial<Member> = {}): Member => {
      const member: Member = {
        ...from,
        kind: 'method',
        name,
        modifiers: new Set(['public']),
        isImplicit: true,
        stub: undefined,
        typeParameters: undefined,
        ...more,
      }
      members.push(member)
      return member
    }
    const parameters = this.#parameters(node)
    for (const { name, type: result } of parameters ?? []) add(name, heading, { result, parameters: [] })
    if (parameters) add(CONSTRUCTOR, heading, { parameters })
    else if (kind === 'class' && !members.some(({ name }) => name === CONSTRUCTOR)) {
      const member = add(CONSTRUCTOR, heading, { parameters: [], sites: [] })
      this.#code.construct(node, type.superclass ?? 'outside', { arity: 0 }, within(member))
    }
    if (!this.file.imports.some(({ name }) => name.startsWith('lombok'))) return
    for (const field of members.filter((member) => member.kind === 'field' && !member.modifiers.has('static'))) {
      const property = field.name.replace(/^./, (letter) => letter.toUpperCase())
      for (const name of [CONSTRUCTOR, field.name, ...['get', 'is', 'set', 'with'].map((verb) => verb + property)])
        add(name, field, { gives: name === `get${property}` ? field.gives : undefined })
    }
  }
}

/** A record's components are fields, which hide no member as a local variable would. */
function inPlaceOf({ field }: Syntax, context: Context): Context {
  return field === 'parameters' ? inner(context) : context
}

export const loadAnalyser = once((): Promise<Analyser<JavaFile>> =>
  loadGrammar('java', { leaves: /^string_literal$/ }).then((parse) => (text, path) => {
    const parsed = parse(text, path).unpack()
    try {
      return new FileReader(path, text, parsed).file
    } catch (error) {
      if ((error as Error).name !== 'RangeError') throw error
      const { file } = new FileReader(path, text, { ...parsed, root: parsed.root.with([]) })
      return { ...file, unsure: 'its code is nested too deeply' }
    }
  }),
)
