import { descendantsOf, fieldOf, type Syntax } from '../../kit/syntax-tree.js'
import { append } from '../../../collections.js'
import { spanOf, type Span } from '../../spans.js'
import { type Binding, type Import, type Source } from './source.js'
import { childrenOf, guardOf, plainString } from './nodes.js'
import { classShape, functionSignature, typeSignature, undecorate } from './signatures.js'

type TopLevel = Pick<Source, 'bindings' | 'exportList' | 'hasMainGuard'>

const COMPOUND = /^(?:block|(?:if|try|with|for|while|match)_statement|(?:elif|else|except|finally|case)_clause)$/
const UNPACKING = /^(?:pattern_list|tuple_pattern|list_pattern|list_splat_pattern|tuple|list|as_pattern_target)$/
const SCALAR = /^(?:string|concatenated_string|integer|float|true|false|none)$/
const MUTABLE = ['list', 'dictionary', 'set', 'list_comprehension', 'dictionary_comprehension', 'set_comprehension']
const PURE_CALL =
  /^(?:re\.compile|(?:\w+\.)*(?:getLogger|TypeVar|Decimal|timedelta)|frozenset|tuple|str|int|float|len|os\.path\.\w+|["'].*\.(?:join|format))$/
const PURE_DECORATOR = /^@(?:\w+\.)*(?:overload|\w*contextmanager|no_type_check)\s*$/

function isImmutable(value: Syntax): boolean {
  if (SCALAR.test(value.type)) return true
  if (value.type === 'call' && /^(?:frozenset|tuple)\(/.test(value.text)) return true
  return descendantsOf(value, ['call', 'generator_expression', ...MUTABLE]).every(
    (node) => node.type === 'call' && PURE_CALL.test(fieldOf(node, 'function')?.text ?? ''),
  )
}

function namesIn(target: Syntax | undefined): string[] {
  if (target?.type === 'identifier') return [target.text]
  return target && UNPACKING.test(target.type) ? target.children.flatMap(namesIn) : []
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

  readStatement(node: Syntax): void {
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

  private read(node: Syntax, hiddenFromTypes: boolean): void {
    const { type } = node
    if (type === 'import_statement' || type === 'import_from_statement') {
      for (const item of this.importsAt.get(node.start) ?? []) {
        if (item.name !== '*') this.bind(item.local, item.span, 'alias', { import: item, copyable: true })
      }
    } else if (type.endsWith('_definition')) this.readDefinition(node, hiddenFromTypes)
    else if (type === 'expression_statement') this.readExpression(node, hiddenFromTypes)
    else if (type === 'type_alias_statement') {
      const name = descendantsOf(fieldOf(node, 'left') ?? node, ['identifier'])[0]?.text ?? ''
      this.bind(name, spanOf(node), 'type', { signature: typeSignature(node), copyable: true })
    } else if (type === 'with_clause') {
      for (const name of descendantsOf(node, ['as_pattern_target']).flatMap(namesIn)) {
        this.bind(name, this.statement, 'variable')
      }
    } else if (COMPOUND.test(type) || type === 'ERROR') this.readCompound(node, hiddenFromTypes)
  }

  private readCompound(node: Syntax, hiddenFromTypes: boolean): void {
    if (node.type === 'for_statement') {
      for (const name of namesIn(fieldOf(node, 'left'))) this.bind(name, spanOf(node), 'variable')
    }
    const guard = node.type === 'if_statement' ? guardOf(node) : undefined
    if (guard === 'main') this.found.hasMainGuard = true
    for (const child of node.children) {
      const taken = guard !== undefined && child.field === 'consequence'
      if (taken && guard === 'main') continue
      this.read(child, hiddenFromTypes || guard === (taken ? 'not typing' : 'typing'))
    }
  }

  private readDefinition(node: Syntax, hiddenFromTypes: boolean): void {
    const { definition, decorators } = undecorate(node)
    const name = fieldOf(definition, 'name')?.text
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

  private readExpression(node: Syntax, hiddenFromTypes: boolean): void {
    const expression = node.children[0]
    if (!expression) return
    if (/^__all__\b/.test(node.text)) return this.readExportList(expression)
    const targets: Syntax[] = []
    let value: Syntax | undefined = expression
    while (value?.type === 'assignment' || value?.type === 'augmented_assignment') {
      targets.push(fieldOf(value, 'left') ?? value)
      value = fieldOf(value, 'right')
    }
    for (const name of targets.flatMap(namesIn)) {
      if (this.isHiddenHook(name, hiddenFromTypes)) continue
      const copyable = value !== undefined && isImmutable(value)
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

  private readExportList(expression: Syntax): void {
    const call = expression.type === 'call' ? fieldOf(expression, 'arguments') : undefined
    const value = call ? childrenOf(call)[0] : fieldOf(expression, 'right')
    if (!value) return
    const isList = value.type === 'list'
    const list = (this.found.exportList ??= { names: [], complete: true, isList, spans: [], end: 0 })
    const items = isList || value.type === 'tuple' || value.type === 'expression_list' ? value.children : [value]
    if (!items.every((item) => plainString(item))) list.complete = false
    for (const string of descendantsOf(value, ['string'])) {
      const name = plainString(string)?.name
      if (name) list.names.push(name)
    }
    list.spans.push(spanOf(expression))
    list.end = this.statement.end
  }
}

export function readBindings(root: Syntax, importsAt: ReadonlyMap<number, Import[]>): TopLevel {
  const reader = new BindingReader(importsAt)
  for (const statement of root.children) reader.readStatement(statement)
  reader.dropTypeOnlyImports()
  return reader.found
}
