import { type Span, spanOf, textOf } from '../../spans.js'
import { childOf, fieldOf, fieldsOf, type Syntax } from '../../kit/syntax-tree.js'
import { CONSTRUCTOR, type JavaType, type Member, type Receiver, type Site } from './model.js'

/** Where code stands. */
export interface Context {
  /** The member that its sites are listed under. */
  member: Member
  scope: JavaType | undefined
  /** The class of each local variable. Type parameters and local classes are listed as `<Name`. */
  locals: Map<string, Receiver>
}

type Call = Pick<Site, 'arity' | 'isVague'>

/** Reads a class that is declared in code. An anonymous one comes as its body, with the type that it extends. */
type ReadLocal = (node: Syntax, context: Context, base?: Span & { site: Receiver }) => JavaType

export const TYPE_DECLARATION = /^(class|interface|enum|record|annotation)(?:_type)?_declaration$/
const OPENS_SCOPE =
  /^(?:block|constructor_body|switch_block|catch_clause|lambda_expression|\w*for_statement|try_with\w+)$/
const VAGUE = /^(?:null_literal|lambda_expression|method_reference)$/
const LABELLED = /^(?:labeled|break|continue)_statement$/
const PLAIN_VALUE = /_literal$|^(?:array|integral|floating_point|boolean|void)_type$/

export const inner = (context: Context): Context => ({ ...context, locals: new Map(context.locals) })
export const isSite = (receiver: Receiver | undefined): receiver is Site =>
  typeof receiver === 'object' && 'role' in receiver

/** Lists the names that code uses, each with as much as the text shows of what it is selected from. */
export class SiteReader {
  readonly sites: Site[] = []
  readonly #text: string
  readonly #readLocal: ReadLocal

  constructor(text: string, readLocal: ReadLocal) {
    this.#text = text
    this.#readLocal = readLocal
  }

  add(node: Span, role: Site['role'], context: Context, more: Partial<Site> = {}): Site {
    const { start, end } = node
    const site = { name: more.name ?? textOf(this.#text, node), start, end, role, scope: context.scope, ...more }
    if (site.qualifier) site.qualifier.use = 'qualifier'
    this.sites.push(site)
    context.member.sites.push(site)
    return site
  }

  construct(node: Syntax, on: Receiver, call: Call, context: Context): void {
    this.add({ start: node.start, end: node.start }, 'call', context, { name: CONSTRUCTOR, on, ...call })
  }

  /** Gives what stands for the class of the node's value. */
  read(node: Syntax | undefined, context: Context): Receiver {
    if (!node) return 'unknown'
    const [first, last] = [node.children[0], node.children.at(-1)]
    const field = (name: string): Syntax | undefined => fieldOf(node, name)
    const call = {
      arity: field('arguments')?.children.length,
      isVague: field('arguments')?.children.some(({ type }) => VAGUE.test(type)),
    }
    const rest = (...done: (Syntax | undefined)[]): void => {
      for (const child of node.children) if (!done.includes(child)) this.read(child, context)
    }
    if (OPENS_SCOPE.test(node.type)) context = inner(context)
    if (TYPE_DECLARATION.test(node.type)) {
      this.#declare(field('name'), 'unknown', context, '<')
      return this.#readLocal(node, context)
    }
    switch (node.type) {
      case 'identifier':
        return context.locals.get(textOf(this.#text, node)) ?? this.add(node, 'value', context)
      case 'type_identifier': {
        const name = textOf(this.#text, node)
        return name === 'var' || context.locals.has(`<${name}`) ? 'unknown' : this.add(node, 'type', context)
      }
      case 'this':
        return context.scope ?? 'unknown'
      case 'super':
        return context.scope?.superclass ?? 'outside'
      case 'scoped_identifier':
      case 'scoped_type_identifier':
        return this.#select(first, last, 'type', context)
      case 'field_access':
        return field('field')?.type === 'this' ? this.read(first, context) : this.#select(first, last, 'value', context)
      case 'method_invocation':
        rest(field('object'), field('name'))
        return this.#select(field('object'), field('name'), 'call', context, call)
      case 'method_reference':
        context.member.hasLambda = true
        if (last !== first && last?.type === 'identifier') this.#select(first, last, 'call', context)
        else this.construct(node, this.read(first, context), {}, context)
        return 'unknown'
      case 'explicit_constructor_invocation':
        this.construct(node, this.read(field('constructor'), context), call, context)
        rest()
        return 'unknown'
      case 'object_creation_expression': {
        const [type = node, body] = [field('type'), childOf(node, 'class_body')]
        const site = this.read(field('type'), context)
        this.construct(node, site, call, context)
        rest(type, body)
        return body ? this.#readLocal(body, context, { ...spanOf(type), site }) : site
      }
      case 'marker_annotation':
      case 'annotation':
        if (first?.type === 'identifier') this.add(first, 'type', context)
        else this.read(first, context)
        for (const argument of field('arguments')?.children ?? [])
          this.read(argument.type === 'element_value_pair' ? fieldOf(argument, 'value') : argument, context)
        return 'unknown'
      case 'generic_type':
      case 'parenthesized_expression':
        rest(first)
        return this.read(first, context)
      case 'type_parameters':
        for (const parameter of node.children)
          this.#declare(childOf(parameter, 'type_identifier'), 'unknown', context, '<')
        break
      case 'cast_expression':
      case 'class_literal': {
        const type = this.#mark(first, 'test', context)
        rest(first)
        return node.type === 'class_literal' ? 'outside' : type
      }
      case 'instanceof_expression':
        rest(field('right'), field('name'))
        this.#declare(field('name'), this.#mark(field('right'), 'test', context), context)
        return 'outside'
      case 'catch_formal_parameter': {
        const types = childOf(node, 'catch_type')?.children.map((type) => this.#mark(type, 'test', context)) ?? []
        this.#declare(field('name'), (types.length === 1 && types[0]) || 'unknown', context)
        return 'unknown'
      }
      case 'type_pattern':
      case 'record_pattern_component':
        this.#declare(last, this.#mark(node.children.at(-2), 'test', context), context)
        return 'unknown'
      case 'assignment_expression':
        rest(first)
        return this.#mark(first, 'write', context)
      case 'switch_label':
        for (const label of node.children) {
          if (label.type === 'identifier') this.add(label, 'value', context, { use: 'label' })
          else this.read(label, context)
        }
        return 'unknown'
      case 'lambda_expression':
        context.member.hasLambda = true
        if (first?.type === 'formal_parameters') break
        for (const name of first?.type === 'identifier' ? [first] : (first?.children ?? []))
          this.#declare(name, 'unknown', context)
        rest(first)
        return 'unknown'
      case 'spread_parameter':
        rest(last)
        this.#declare(fieldOf(last, 'name'), 'outside', context)
        return 'unknown'
      case 'local_variable_declaration':
      case 'formal_parameter':
      case 'enhanced_for_statement':
      case 'resource': {
        if (!field('type')) break
        const declarators = fieldsOf(node, 'declarator')
        const type = this.read(field('type'), context)
        this.read(childOf(node, 'modifiers'), context)
        for (const declarator of declarators.length ? declarators : [node]) {
          const value = this.read(fieldOf(declarator, 'value'), context)
          const isInferred = textOf(this.#text, field('type')) === 'var' && !field('body')
          this.#declare(fieldOf(declarator, 'name'), isInferred ? value : type, context)
        }
        return this.read(field('body'), context)
      }
      case 'binary_expression': {
        // A long concatenation nests to the left, deeper than the stack goes.
        let left: Syntax | undefined = node
        const operands: (Syntax | undefined)[] = []
        for (; left?.type === 'binary_expression'; left = left.children[0]) operands.push(left.children[1])
        for (const operand of [left, ...operands.reverse()]) this.read(operand, context)
        return 'outside'
      }
    }
    rest(LABELLED.test(node.type) ? first : undefined)
    return PLAIN_VALUE.test(node.type) ? 'outside' : 'unknown'
  }

  #declare(name: Syntax | undefined, type: Receiver, { locals }: Context, prefix = ''): void {
    if (name) locals.set(prefix + textOf(this.#text, name), type)
  }

  #mark(node: Syntax | undefined, use: Site['use'], context: Context): Receiver {
    const found = this.read(node, context)
    if (isSite(found) && node && found.start >= node.start) found.use = use
    return found
  }

  #select(
    object: Syntax | undefined,
    name: Syntax | undefined,
    role: Site['role'],
    context: Context,
    call?: Call,
  ): Receiver {
    const on = object && this.read(object, context)
    const qualifier = isSite(on) && on.role !== 'call' && on.end === object?.end ? on : undefined
    return name ? this.add(name, role, context, { on, qualifier, ...call }) : 'unknown'
  }
}
