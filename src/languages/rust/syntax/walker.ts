import { fieldOf, type Syntax } from '../../kit/syntax-tree.js'
import { textOf, type Span } from '../../spans.js'
import { around, type Item, kindOf, newItem, readItem } from './items.js'

export interface Segment extends Span {
  name: string
}

/** A path whose first segment is no local variable or type parameter. */
export interface PathUse {
  segments: Segment[]
  start: number
  /** The innermost item that holds it. An import is a path of its own. */
  item: Item
  role: 'code' | 'macro' | 'bound' | 'import'
}

/** A word that may name a member. Only a type checker could say whose, unless it is qualified. */
export interface Mention extends Segment {
  item: Item
  qualifier?: string | undefined
  role: 'uses' | 'supplies' | 'matches'
}

const PATHS = /^(?:identifier|type_identifier|scoped_identifier|scoped_type_identifier)$/
const SCOPES = /^(?:block|closure_expression|match_arm|(?:if|while|for)_expression)$/
const LISTS = /^(?:source_file|declaration_list)$/
/** Attributes whose words name no code. */
const PLAIN_ATTRIBUTE = /^(?:cfg|doc|allow|warn|deny|forbid|expect|path|repr|deprecated|must_use|should_panic)\b/
const WORD = String.raw`(?:r#)?[\p{L}_][\p{L}\p{N}_]*`
const MACRO_PATH = new RegExp(String.raw`(?:\$crate|${WORD})(?:::${WORD})*`, 'uy')
const CAPTURES = new RegExp(String.raw`(?<=(?<!\{)\{)${WORD}(?=[:}])`, 'gu')
const DECLARED = /\b(pub(?:\([^)]*\))? +)?(struct|enum|trait|type|mod|fn|const(?! fn)|static(?: ref| mut)?) +(\w+)(;?)/g
/** Deeper code would overflow the stack. */
const MAX_DEPTH = 600
const LOOK_BACK = 60

export const isCapitalised = (name = ''): boolean => /^\p{Lu}/u.test(name)

/** Collects a file's items, paths and mentions in one pass. */
export class Walker {
  readonly root: Item
  readonly paths: PathUse[] = []
  readonly mentions: Mention[] = []
  isTooDeep = false
  readonly #text: string
  /** From the offset of some code to that of the doc comments above it. */
  readonly #docs: ReadonlyMap<number, number>
  readonly #locals: string[] = []
  #item: Item
  #depth = 0

  constructor(text: string, root: Syntax, docs: ReadonlyMap<number, number>) {
    this.#text = text
    this.#docs = docs
    this.root = this.#item = newItem('module', '', root)
    this.#children(root, false)
  }

  #children(node: Syntax, inPattern: boolean): void {
    const outer = this.#locals.length
    // A pattern binds its names only after the value is computed.
    const bindsLast = node.type.startsWith('let_') || node.type === 'for_expression'
    const rank = ({ field }: Syntax): number => (field === 'body' ? 2 : field === 'pattern' ? 1 : 0)
    let above: Syntax[] = []
    for (const child of bindsLast ? node.children.toSorted((a, b) => rank(a) - rank(b)) : node.children) {
      if (child.type === 'attribute_item') {
        above.push(child)
        continue
      }
      if (node.type === 'if_expression' && child.field === 'alternative') this.#locals.length = outer
      const isStatement = LISTS.test(node.type) && child.type !== 'empty_statement'
      if (kindOf(child) ?? isStatement) this.#declare(child, above)
      else if (child.field !== 'name' || !kindOf(node)) {
        for (const attribute of above) this.#visit(attribute, node, false)
        const binds = child.field === 'pattern' || (node.type === 'closure_parameters' && child.type !== 'parameter')
        this.#visit(child, node, binds || (inPattern && child.field !== 'condition'))
      }
      above = []
    }
    if (SCOPES.test(node.type) || kindOf(node)) this.#locals.length = outer
  }

  #declare(node: Syntax, above: readonly Syntax[]): void {
    const [parent, { start }] = [this.#item, above[0] ?? node]
    const item = (this.#item = readItem(this.#text, node, this.#docs.get(start) ?? start, above, parent))
    for (const attribute of above) this.#visit(attribute, node, false)
    if (item.kind !== 'use') this.#visit(node, node, false)
    for (const leaf of item.kind === 'use' ? item.children : []) {
      const segments = leaf.target.map((name) => ({ name, start: leaf.start, end: leaf.start }))
      this.paths.push({ segments, start: leaf.start, item: leaf, role: 'import' })
    }
    if (item.kind === 'other' && !item.children.length && parent.kind === 'module') this.#guessDeclared(item)
    this.#item = parent
  }

  /** A macro is taken to declare what its arguments seem to. */
  #guessDeclared(call: Item): void {
    for (const [, visibility = '', keyword, name = '', end] of textOf(this.#text, call).matchAll(DECLARED)) {
      newItem(keyword === 'mod' && end ? 'module' : 'other', name, call, call).visibility = visibility.trim()
    }
  }

  #visit(node: Syntax, parent: Syntax, inPattern: boolean): void {
    if ((this.isTooDeep ||= this.#depth > MAX_DEPTH)) return
    this.#depth++
    const { type, field } = node
    const [name, word] = [fieldOf(node, 'name'), this.#segment(node)]
    if (PATHS.test(type)) {
      const isBound = field === 'trait' || parent.field === 'trait' || parent.type === 'trait_bounds'
      if (inPattern && type === 'identifier' && field !== 'macro' && !isCapitalised(word.name))
        this.#locals.push(word.name)
      else if (parent.type === 'type_binding' && field === 'name') this.#mention(word, 'uses')
      else if (field === 'name' && parent.type.endsWith('_parameter')) this.#locals.push(word.name)
      else this.#path(this.#segments(node), field === 'macro' ? 'macro' : isBound ? 'bound' : 'code', inPattern)
    } else if (type === 'field_identifier' && parent.type === 'field_expression') this.#mention(word, 'uses')
    else if (type === 'token_tree') this.#tokens(node, false)
    else if (type === 'attribute') this.#attribute(node)
    else if (type === 'shorthand_field_identifier') this.#locals.push(word.name)
    else if (type !== 'visibility_modifier') {
      const isValue = type === 'struct_expression'
      const fields = isValue ? fieldOf(node, 'body')?.children : type === 'struct_pattern' ? node.children : undefined
      for (const given of fields ?? []) {
        const key =
          /^(?:shorthand_)?field_/.test(given.type) && given.children.find((part) => part.type.endsWith('identifier'))
        const owner = /(\w+)(?:::<.*)?$/.exec(textOf(this.#text, name ?? fieldOf(node, 'type')))?.[1]
        if (key) this.#mention(this.#segment(key), isValue ? 'supplies' : 'matches', owner)
      }
      this.#children(node, inPattern)
    }
    this.#depth--
  }

  #segment({ start, end }: Span): Segment {
    return { name: this.#text.slice(start, end), start, end }
  }

  /** What is not a plain name, such as `<T as Trait>`, is visited and stands as `<>`. */
  #segments(node: Syntax): Segment[] {
    const [path, name, type] = ['path', 'name', 'type'].map((field) => fieldOf(node, field))
    if (name) return [...(path ? this.#segments(path) : [{ ...this.#segment(node), name: '' }]), this.#segment(name)]
    for (const child of node.children) if (child !== type) this.#visit(child, node, false)
    return type ? this.#segments(type) : [{ ...this.#segment(node), ...(node.children.length > 0 && { name: '<>' }) }]
  }

  #path(segments: Segment[], role: PathUse['role'], inPattern: boolean): void {
    const { name, start } = segments[0] as Segment
    const isAlone = segments.length === 1
    segments.forEach((segment, at) => {
      const qualifier = segments[at - 1]?.name
      const mayBeMember = isAlone ? isCapitalised(name) : isCapitalised(qualifier) || qualifier === '<>'
      const isKnown = qualifier !== '<>' && !this.#locals.includes(qualifier ?? '')
      if (mayBeMember) this.#mention(segment, inPattern ? 'matches' : 'uses', isKnown ? qualifier : undefined)
    })
    const isLocal = role !== 'macro' && (isAlone || isCapitalised(name)) && this.#locals.includes(name)
    const isKeyword = name === 'Self' || name === '<>' || (isAlone && name === 'self')
    if (!isLocal && !isKeyword) this.paths.push({ segments, start, item: this.#item, role })
  }

  #mention({ name, start, end }: Segment, role: Mention['role'], owner?: string): void {
    const qualifier = owner === 'Self' ? around(this.#item).find((item) => item.owner)?.owner : owner
    this.mentions.push({ name, start, end, role, qualifier, item: this.#item })
  }

  #attribute(node: Syntax): void {
    if (PLAIN_ATTRIBUTE.test(textOf(this.#text, node))) return
    for (const child of node.children) {
      if (child.type === 'token_tree') this.#tokens(child, true)
      else if (PATHS.test(child.type)) this.#path(this.#segments(child), 'macro', false)
    }
  }

  #pathAt(start: number): Segment[] {
    MACRO_PATH.lastIndex = start
    const words = MACRO_PATH.exec(this.#text)?.[0].matchAll(/[^:]+/g) ?? []
    return [...words].map(({ 0: word, index }) => {
      return { name: word.replace('$', ''), start: start + index, end: start + index + word.length }
    })
  }

  /** The arguments of a macro have no grammar, so whatever looks like a path is taken for one. */
  #tokens(tree: Syntax, inAttribute: boolean): void {
    const text = this.#text
    const before = (offset: number): string => text.slice(Math.max(0, offset - LOOK_BACK), offset)
    const owner = text[tree.start] === '{' ? /\b([A-Z]\w*) $/.exec(before(tree.start))?.[1] : undefined
    let done = 0
    for (const token of tree.children) {
      const { type, start, end } = token
      if (type.startsWith('token_') && !(this.isTooDeep ||= this.#depth > MAX_DEPTH)) {
        this.#depth++
        this.#tokens(token, inAttribute)
        this.#depth--
      } else if (type.endsWith('string_literal')) this.#string(token, inAttribute)
      const segments = start < done || type.endsWith('literal') ? [] : this.#pathAt(start)
      const [first] = segments
      if (!first) continue
      done = segments.at(-1)?.end ?? end
      const [last, next] = [before(start), text.slice(done, done + 2)]
      const isPlain = segments.length === 1 && !isCapitalised(first.name)
      if (isPlain && owner && /[{,]\s*$/.test(last)) this.#mention(first, 'supplies', owner)
      if (/(?:[^.]\.|>::)$/.test(last)) this.#mention(first, 'uses')
      else if (!isPlain || !/^[.|:]/.test(next)) this.#path(segments, /^![^=]/.test(next) ? 'macro' : 'code', false)
    }
  }

  /** The names in `"{WIDTH}"`, and the path in `#[serde(default = "path::to::function")]`. */
  #string({ start, end }: Span, inAttribute: boolean): void {
    const captures = [...this.#text.slice(start, end).matchAll(CAPTURES)].map(({ index }) =>
      this.#pathAt(start + index),
    )
    const quoted = inAttribute ? [this.#pathAt(start + 1)].filter((path) => path.at(-1)?.end === end - 1) : []
    for (const path of [...captures, ...quoted]) this.#path(path, 'code', false)
  }
}
