import { textOf, type Span } from '../../spans.js'
import { fieldOrderOf, FIXED_BUILTINS } from './names.js'
import { fieldOf, fieldsOf, type Syntax } from '../../kit/syntax-tree.js'
import { receiverTypeOf, typeNameOf } from './nodes.js'

/** A name that no function of the file declares: a package's own, an import, or a predeclared one. */
export interface Reference extends Span {
  name: string
  /** The `Y` of `name.Y`, with which the span then ends. */
  selected: string | undefined
  /** A `key` of a literal may be a field instead; an `embedded` type also names a field. */
  role: 'key' | 'embedded' | 'written' | undefined
}

export interface References {
  references: Reference[]
  /** The names of the fields and methods that the file reaches. */
  selected: string[]
  /** Every name that a function declares, and that would hide an import. */
  locals: string[]
}

const SCOPES = new Set([
  'block',
  'if_statement',
  'for_statement',
  'expression_switch_statement',
  'expression_case',
  'type_case',
  'default_case',
  'communication_case',
])
const COLLECTIONS = new Set(['map_type', 'slice_type', 'array_type', 'implicit_length_array_type'])

/** Walks a file with Go's scope rules. */
class ReferenceFinder {
  readonly references: Reference[] = []
  readonly selected = new Set<string>()
  readonly locals = new Set<string>()
  private readonly scopes: string[][] = []
  private readonly depthOf = new Map<string, number>()

  constructor(
    private readonly text: string,
    private readonly importNames: ReadonlySet<string>,
  ) {}

  visit(node: Syntax | undefined, role?: Reference['role']): void {
    if (!node) return
    switch (node.type) {
      case 'import_declaration':
        return
      case 'identifier':
      case 'type_identifier':
        return this.refer(node, undefined, role)
      case 'qualified_type':
      case 'selector_expression':
        return this.visitSelector(node, role)
      case 'function_declaration':
      case 'method_declaration':
      case 'func_literal':
        return this.inScope(() => this.visitFunction(node))
      case 'parameter_declaration':
      case 'variadic_parameter_declaration':
      case 'type_parameter_declaration':
        return this.visit(fieldOf(node, 'type'))
      case 'field_declaration':
        return this.visit(fieldOf(node, 'type'), fieldOf(node, 'name') ? undefined : 'embedded')
      case 'generic_type':
        this.visit(fieldOf(node, 'type'), role)
        return this.visit(fieldOf(node, 'type_arguments'))
      case 'const_spec':
      case 'var_spec':
        this.visitAllBut(node, 'name')
        return this.declare(fieldsOf(node, 'name'))
      case 'type_spec':
      case 'type_alias':
        this.declare(fieldsOf(node, 'name'))
        return this.inScope(() => {
          this.declareParameters(fieldOf(node, 'type_parameters'))
          this.visitAllBut(node, 'name')
        })
      case 'short_var_declaration':
      case 'assignment_statement':
      case 'range_clause':
      case 'receive_statement':
        return this.visitAssignment(node)
      case 'inc_statement':
      case 'dec_statement':
        return this.visit(node.children[0], 'written')
      case 'unary_expression':
        return this.visit(node.children[0], this.text[node.start] === '&' ? 'written' : undefined)
      case 'type_switch_statement':
        return this.inScope(() => this.visitTypeSwitch(node))
      case 'composite_literal':
        this.visit(fieldOf(node, 'type'))
        return this.visitLiteral(fieldOf(node, 'body'), fieldOf(node, 'type'))
      default:
        if (SCOPES.has(node.type)) this.inScope(() => this.visitAllBut(node))
        else for (const child of node.children) this.visit(child)
    }
  }

  private visitAllBut(node: Syntax, ...fields: (string | null)[]): void {
    for (const child of node.children) if (!fields.includes(child.field)) this.visit(child)
  }

  private refer(node: Syntax, selected: Syntax | undefined, role: Reference['role']): void {
    const name = textOf(this.text, node)
    if (this.depthOf.get(name) || FIXED_BUILTINS.has(name)) return
    const end = (selected ?? node).end
    this.references.push({ start: node.start, end, name, selected: selected && textOf(this.text, selected), role })
  }

  private visitSelector({ children: [operand, selected] }: Syntax, role: Reference['role']): void {
    if (!operand || !selected) return
    const name = operand.type.endsWith('identifier') ? textOf(this.text, operand) : undefined
    if (name === undefined) this.visit(operand)
    else this.refer(operand, selected, role)
    if (!name || this.depthOf.get(name) || !this.importNames.has(name)) this.selected.add(textOf(this.text, selected))
  }

  private visitFunction(node: Syntax): void {
    const receiver = receiverTypeOf(node)
    const generic = receiver?.type === 'pointer_type' ? receiver.children[0] : receiver
    this.declare(fieldOf(generic, 'type_arguments')?.children ?? [])
    this.declareParameters(fieldOf(node, 'type_parameters'))
    this.visitAllBut(node, 'name', 'body')
    for (const list of ['receiver', 'parameters', 'result']) this.declareParameters(fieldOf(node, list))
    this.visit(fieldOf(node, 'body'))
  }

  private visitAssignment(node: Syntax): void {
    const left = fieldOf(node, 'left')
    const right = fieldOf(node, 'right')
    this.visit(right)
    if (!left) return
    if (this.text.slice(left.end, right?.start ?? left.end).includes(':=')) this.declare(left.children)
    else for (const target of left.children) this.visit(target, 'written')
  }

  private visitTypeSwitch(node: Syntax): void {
    this.visit(fieldOf(node, 'initializer'))
    this.visit(fieldOf(node, 'value'))
    this.declare(fieldOf(node, 'alias')?.children ?? [])
    this.visitAllBut(node, 'initializer', 'value', 'alias')
  }

  private visitLiteral(body: Syntax | undefined, type: Syntax | undefined): void {
    const isCollection = COLLECTIONS.has(type?.type ?? '')
    const typeName = typeNameOf(type)
    for (const element of body?.children ?? []) {
      const key = fieldOf(element, 'key')?.children[0]
      if (key?.type === 'identifier' && !isCollection) {
        this.selected.add(textOf(this.text, key))
        this.visit(key, 'key')
      } else {
        this.visitElement(key, fieldOf(type, 'key'))
      }
      if (!key && typeName) this.selected.add(fieldOrderOf(textOf(this.text, typeName)))
      const value = (fieldOf(element, 'value') ?? element).children[0]
      this.visitElement(value, fieldOf(type, 'element') ?? fieldOf(type, 'value'))
    }
  }

  private visitElement(element: Syntax | undefined, elidedType: Syntax | undefined): void {
    if (element?.type === 'literal_value') this.visitLiteral(element, elidedType)
    else this.visit(element)
  }

  private declareParameters(list: Syntax | undefined): void {
    if (!list?.type.endsWith('parameter_list')) return
    for (const parameter of list.children) this.declare(fieldsOf(parameter, 'name'))
  }

  private declare(names: readonly Syntax[]): void {
    const scope = this.scopes.at(-1)
    if (!scope) return
    for (const node of names) {
      const name = textOf(this.text, node)
      scope.push(name)
      this.locals.add(name)
      this.depthOf.set(name, (this.depthOf.get(name) ?? 0) + 1)
    }
  }

  private inScope(visit: () => void): void {
    this.scopes.push([])
    visit()
    for (const name of this.scopes.pop() ?? []) this.depthOf.set(name, (this.depthOf.get(name) ?? 1) - 1)
  }
}

export function findReferences(text: string, root: Syntax, importNames: ReadonlySet<string>): References {
  const finder = new ReferenceFinder(text, importNames)
  finder.visit(root)
  return {
    references: finder.references.sort((a, b) => a.start - b.start),
    selected: [...finder.selected],
    locals: [...finder.locals],
  }
}
