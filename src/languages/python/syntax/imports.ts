import type { Node } from 'web-tree-sitter'
import type { Span } from '../../spans.js'
import type { Import } from './source.js'
import { guardOf, isField, lineOf, spanOf } from './nodes.js'

function compact(node: Node | null): string {
  return node?.text.replace(/[\s\\]/g, '') ?? ''
}

function situationOf(statement: Node): Pick<Import, 'scope' | 'atLoad'> {
  let scope: Span | undefined
  let atLoad = true
  if (statement.startPosition.column === 0) return { scope, atLoad }
  for (let node = statement, above = node.parent; above; node = above, above = node.parent) {
    const { type } = above
    if (type === 'function_definition' || type === 'class_definition') scope ??= spanOf(node)
    if (type === 'function_definition') atLoad = false
    if (type === 'if_statement' && isField(above, 'consequence', node)) {
      const guard = guardOf(above)
      if (guard === 'typing' || guard === 'main') atLoad = false
    }
  }
  return { scope, atLoad }
}

/** The items of an `import` or `from` statement. */
export function readImports(node: Node): Import[] {
  const from = node.childForFieldName('module_name')
  const statement = spanOf(node)
  const { scope, atLoad } = situationOf(node)
  const named = node.childrenForFieldName('name')
  const items = named.length > 0 ? named : node.namedChildren.filter((child) => child.type === 'wildcard_import')
  return items.map((item) => {
    const aliased = item.type === 'aliased_import'
    const imported = (aliased ? item.childForFieldName('name') : null) ?? item
    const word = compact(imported)
    const alias = aliased ? compact(item.childForFieldName('alias')) : undefined
    return {
      line: lineOf(item),
      statement,
      span: spanOf(item),
      specifier: from ? compact(from) : word,
      specifierSpan: spanOf(from ?? imported),
      name: from ? word : undefined,
      alias,
      local: alias ?? word.split('.', 1).join(''),
      scope,
      atLoad,
    }
  })
}
