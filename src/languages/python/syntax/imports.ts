import { fieldOf, fieldsOf, type Syntax } from '../../kit/syntax-tree.js'
import { spanOf, type Span } from '../../spans.js'
import type { Import } from './source.js'
import { guardOf, type LineOf } from './nodes.js'

function compact(node: Syntax | undefined): string {
  return node?.text.replace(/[\s\\]/g, '') ?? ''
}

function situationOf(statement: Syntax): Pick<Import, 'scope' | 'atLoad'> {
  let scope: Span | undefined
  let atLoad = true
  for (let node = statement, above = node.parent; above; node = above, above = node.parent) {
    const { type } = above
    if (type === 'function_definition' || type === 'class_definition') scope ??= spanOf(node)
    if (type === 'function_definition') atLoad = false
    if (type === 'if_statement' && node.field === 'consequence') {
      const guard = guardOf(above)
      if (guard === 'typing' || guard === 'main') atLoad = false
    }
  }
  return { scope, atLoad }
}

/** The items of an `import` or `from` statement. */
export function readImports(node: Syntax, lineOf: LineOf): Import[] {
  const from = fieldOf(node, 'module_name')
  const statement = spanOf(node)
  const { scope, atLoad } = situationOf(node)
  const named = fieldsOf(node, 'name')
  const items = named.length > 0 ? named : node.children.filter((child) => child.type === 'wildcard_import')
  return items.map((item) => {
    const aliased = item.type === 'aliased_import'
    const imported = (aliased ? fieldOf(item, 'name') : undefined) ?? item
    const word = compact(imported)
    const alias = aliased ? compact(fieldOf(item, 'alias')) : undefined
    return {
      line: lineOf(item.start),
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
