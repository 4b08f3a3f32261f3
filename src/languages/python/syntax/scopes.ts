import { childOf, fieldOf, type Syntax } from '../../kit/syntax-tree.js'
import { spanOf, type Span } from '../../spans.js'
import { closest } from './nodes.js'

const SCOPES = new Set([
  'function_definition',
  'lambda',
  'class_definition',
  'list_comprehension',
  'set_comprehension',
  'dictionary_comprehension',
  'generator_expression',
])
const STATEMENT_SCOPES = new Set(['function_definition', 'lambda', 'class_definition'])
const ALWAYS_BINDS =
  /^(?:(?:lambda_)?parameters|typed_parameter|pattern_list|(?:tuple|list|list_splat|dictionary_splat|splat)_pattern|as_pattern_target)$/
const BINDING_FIELDS = new Map([
  ['assignment', 'left'],
  ['augmented_assignment', 'left'],
  ['for_statement', 'left'],
  ['for_in_clause', 'left'],
  ['named_expression', 'name'],
  ['default_parameter', 'name'],
  ['typed_default_parameter', 'name'],
  ['function_definition', 'name'],
  ['class_definition', 'name'],
])

/** What a lone identifier does: it may also be a mere label, as a keyword argument is. */
export function roleOf(identifier: Syntax): 'reads' | 'binds' | 'labels' {
  const parent = identifier.parent
  if (!parent) return 'reads'
  const { type } = parent
  if (ALWAYS_BINDS.test(type)) return 'binds'
  const field = BINDING_FIELDS.get(type)
  if (field) return identifier.field === field ? 'binds' : 'reads'
  switch (type) {
    case 'keyword_argument':
    case 'keyword_pattern':
      return parent.start === identifier.start ? 'labels' : 'reads'
    case 'tuple':
    case 'list':
      return parent.parent?.type === 'as_pattern_target' ? 'binds' : 'reads'
    case 'as_pattern':
      return parent.start === identifier.start ? 'reads' : 'binds'
    case 'dotted_name':
      if (parent.start !== identifier.start) return 'labels'
      return parent.parent?.type === 'class_pattern' || parent.children.length > 1 ? 'reads' : 'binds'
    default:
      return 'reads'
  }
}

/** Where a binding identifier hides the module's name. Missing at the top level. */
export function shadowOf(identifier: Syntax): { spans: Span[]; inClass: boolean } | undefined {
  const parent = identifier.parent ?? identifier
  const binder = parent.type.endsWith('_definition') ? parent : identifier
  const scope = closest(binder, parent.type === 'named_expression' ? STATEMENT_SCOPES : SCOPES)
  if (!scope) return undefined
  // A class body reads the module's name until it has bound its own.
  if (scope.type === 'class_definition') {
    const onlyAnnotates = parent.type === 'assignment' && !fieldOf(parent, 'right')
    return { spans: onlyAnnotates ? [] : [{ start: parent.end, end: scope.end }], inClass: true }
  }
  if (STATEMENT_SCOPES.has(scope.type)) return { spans: [spanOf(fieldOf(scope, 'body') ?? scope)], inClass: false }
  // A comprehension's first iterable is read outside it.
  const first = fieldOf(childOf(scope, 'for_in_clause'), 'right')
  const { start, end } = spanOf(scope)
  return {
    spans: [
      { start, end: first?.start ?? end },
      { start: first?.end ?? end, end },
    ],
    inClass: false,
  }
}
