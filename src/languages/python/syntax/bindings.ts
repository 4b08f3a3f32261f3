import type { Node } from 'web-tree-sitter'
import { append } from '../../../collections.js'
import type { Span } from '../../spans.js'
import { type Binding, type Import, type Source } from './source.js'
import { childrenOf, guardOf, isField, plainString, spanOf } from './nodes.js'
import { classShape, functionSignature, typeSignature, undecorate } from './signatures.js'

type TopLevel = Pick<Source, 'bindings' | 'exportList' | 'hasMainGuard'>

const COMPOUND = /^(?:block|(?:if|try|with|for|while|match)_statement|(?:elif|else|except|finally|case)_clause)$/
const UNPACKING = /^(?:pattern_list|tuple_pattern|list_pattern|list_splat_pattern|tuple|list|as_pattern_target)$/
const SCALAR = /^(?:string|concatenated_string|integer|float|true|false|none)$/
const MUTABLE = ['list', 'dictionary', 'set', 'list_comprehension', 'dictionary_comprehension', 'set_comprehension']
const PURE_CALL =
  /^(?:re\.compile|(?:\w+\.)*(?:getLogger|TypeVar|Decimal|timedelta)|frozenset|tuple|str|int|float|len|os\.path\.\w+|["'].*\.(?:join|format))$/
const PURE_DECORATOR = /^@(?:\w+\.)*(?:overload|\w*contextmanager|no_type_check)\s*$/

function isImmutable(value: Node): boolean {
  if (SCALAR.test(value.type)) return true
  if (value.type === 'call' && /^(?:frozenset|tuple)\(/.test(value.text)) return true
  return value
    .descendantsOfType(['call', 'generator_expression', ...MUTABLE])
    .every((node) => node.type === 'call' && PURE_CALL.test(node.childForFieldName('function')?.text ?? ''))
}

function namesIn(target: Node | null): string[] {
  if (target?.type === 'identifier') return [target.text]
  return target && UNPACKING.test(target.type) ? childrenOf(target).flatMap(namesIn) : []
}

/** Collects what the top-level statements bind, looking into conditions and `try` blocks. */
class BindingReader {
  readonly found: TopLevel = { bindings: new Map(), exportList: undefined, hasMainGuard: false }
  private readonly importsAt: ReadonlyMap<number, Import[]>
  private statement: Span = { start: 0, end: 0 }
  private hasHook = false

  constructor(importsAt: ReadonlyMap<number, Import[]>) {
    this.importsAt = importsAt
  }

  readStatement(node: Node): void {
    this.statement = spanOf(node)
    this.read(node, false)
  }

  /** An import under `TYPE_CHECKING` gives callers nothing, unless a `__getattr__` serves the name. */
  dropTypeOnlyImports(): void {
    const { bindings } = this.found
    for (const [name, all] of this.hasHook ? [] : bindings) {
      if (all.every((binding) => binding.import?.atLoad === false)) bindings.delete(name)
    }
  }

  /** A module that hides its `__getattr__` from type checkers declares the names that it serves, so is not dynamic. */
  private isHiddenHook(name: string, hiddenFromTypes: boolean): boolean {
    this.hasHook ||= name === '__getattr__'
    return name === '__getattr__' && hiddenFromTypes
  }

  private bind(name: string, span: Span, kind: Binding['kind'], more: Partial<Binding> = {}): void {
    const binding = { kind, span, statement: this.statement, signature: '', members: [], copyable: false, ...more }
    append(this.found.bindings, name, binding)
  }

  private read(node: Node, hiddenFromTypes: boolean): void {
    const { type } = node
    if (type === 'import_statement' || type === 'import_from_statement') {
      for (const item of this.importsAt.get(node.startIndex) ?? []) {
        if (item.name !== '*') this.bind(item.local, item.span, 'alias', { import: item, copyable: true })
      }
    } else if (type.endsWith('_definition')) this.readDefinition(node, hiddenFromTypes)
    else if (type === 'expression_statement') this.readExpression(node, hiddenFromTypes)
    else if (type === 'type_alias_statement') {
      const name = node.childForFieldName('left')?.descendantsOfType('identifier')[0]?.text ?? ''
      this.bind(name, spanOf(node), 'type', { signature: typeSignature(node), copyable: true })
    } else if (type === 'with_clause') {
      for (const name of node.descendantsOfType('as_pattern_target').flatMap(namesIn)) {
        this.bind(name, this.statement, 'variable')
      }
    } else if (COMPOUND.test(type) || type === 'ERROR') this.readCompound(node, hiddenFromTypes)
  }

  private readCompound(node: Node, hiddenFromTypes: boolean): void {
    if (node.type === 'for_statement') {
      for (const name of namesIn(node.childForFieldName('left'))) this.bind(name, spanOf(node), 'variable')
    }
    const guard = node.type === 'if_statement' ? guardOf(node) : undefined
    if (guard === 'main') this.found.hasMainGuard = true
    for (const child of childrenOf(node)) {
      const taken = guard !== undefined && isField(node, 'consequence', child)
      if (taken && guard === 'main') continue
      this.read(child, hiddenFromTypes || guard === (taken ? 'not typing' : 'typing'))
    }
  }

  private readDefinition(node: Node, hiddenFromTypes: boolean): void {
    const { definition, decorators } = undecorate(node)
    const name = definition.childForFieldName('name')?.text
    if (!name || this.isHiddenHook(name, hiddenFromTypes)) return
    if (definition.type === 'class_definition') {
      this.bind(name, spanOf(node), 'class', classShape(definition, decorators.length > 0))
    } else {
      this.bind(name, spanOf(node), 'function', {
        signature: functionSignature(definition, decorators),
        copyable: decorators.every((decorator) => PURE_DECORATOR.test(decorator)),
      })
    }
  }

  private readExpression(node: Node, hiddenFromTypes: boolean): void {
    const expression = node.firstNamedChild
    if (!expression) return
    if (/^__all__\b/.test(node.text)) return this.readExportList(expression)
    const targets: Node[] = []
    let value: Node | null = expression
    while (value?.type === 'assignment' || value?.type === 'augmented_assignment') {
      targets.push(value.childForFieldName('left') ?? value)
      value = value.childForFieldName('right')
    }
    for (const name of targets.flatMap(namesIn)) {
      if (this.isHiddenHook(name, hiddenFromTypes)) continue
      const copyable = value !== null && isImmutable(value)
      const lowerCase = name !== name.toUpperCase() && !name.startsWith('__')
      const isFallback = this.found.bindings.get(name)?.some((binding) => binding.import)
      const setting = lowerCase && !isFallback && SCALAR.test(value?.type ?? '')
      if (value?.type === 'identifier' && expression.type === 'assignment' && targets[0]?.type === 'identifier') {
        this.bind(name, spanOf(node), 'constant', { copyable, sameAs: value.text })
      } else {
        const kind = !lowerCase || (copyable && !setting && !isFallback) ? 'constant' : 'variable'
        this.bind(name, spanOf(node), kind, { copyable, setting })
      }
    }
  }

  private readExportList(expression: Node): void {
    const call = expression.type === 'call' ? expression.childForFieldName('arguments') : null
    const value = call ? childrenOf(call)[0] : expression.childForFieldName('right')
    if (!value) return
    const isList = value.type === 'list'
    const list = (this.found.exportList ??= { names: [], complete: true, isList, spans: [], end: 0 })
    const items = isList || value.type === 'tuple' || value.type === 'expression_list' ? childrenOf(value) : [value]
    if (!items.every((item) => plainString(item))) list.complete = false
    for (const string of value.descendantsOfType('string')) {
      const name = plainString(string)?.name
      if (name) list.names.push(name)
    }
    list.spans.push(spanOf(expression))
    list.end = this.statement.end
  }
}

export function readBindings(root: Node, importsAt: ReadonlyMap<number, Import[]>): TopLevel {
  const reader = new BindingReader(importsAt)
  for (const statement of root.namedChildren) reader.readStatement(statement)
  reader.dropTypeOnlyImports()
  return reader.found
}
