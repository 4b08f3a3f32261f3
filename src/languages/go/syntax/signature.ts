import { textOf } from '../../spans.js'
import { fieldOf, fieldsOf, type Syntax } from '../../kit/syntax-tree.js'

function parameterTypes(text: string, list: Syntax): string {
  const types = list.children.flatMap((parameter) => {
    const dots = parameter.type === 'variadic_parameter_declaration' ? '...' : ''
    const type = dots + typeSignature(text, fieldOf(parameter, 'type'))
    return Array.from({ length: Math.max(fieldsOf(parameter, 'name').length, 1) }, () => type)
  })
  return types.join(', ')
}

/** A type without comments, package qualifiers or parameter names, none of which a caller depends on. */
export function typeSignature(text: string, node: Syntax | undefined): string {
  if (!node) return ''
  switch (node.type) {
    case 'qualified_type':
    case 'selector_expression':
      return typeSignature(text, node.children[1])
    case 'function_type':
      return `func${functionSignature(text, node)}`
    case 'method_elem':
      return typeSignature(text, fieldOf(node, 'name')) + functionSignature(text, node)
    case 'parameter_list':
      return parameterTypes(text, node)
    case 'interface_type':
      return node.children.length ? `interface{${listSignature(text, node, '; ')}}` : 'any'
    case 'field_declaration_list':
      return `{${listSignature(text, node, '; ')}}`
    case 'type_parameter_list':
    case 'type_arguments':
      return `[${listSignature(text, node, ', ')}]`
    default:
      return node.children.length ? spelling(text, node) : textOf(text, node)
  }
}

function listSignature(text: string, list: Syntax, separator: string): string {
  return list.children.map((child) => typeSignature(text, child)).join(separator)
}

function spelling(text: string, node: Syntax): string {
  const punctuation = (start: number, end: number): string =>
    text.slice(start, end).replaceAll(/(?:\/\/.*|\/\*[^]*?\*\/|\s)+/g, ' ')
  let spelt = ''
  let copied = node.start
  for (const child of node.children) {
    spelt += punctuation(copied, child.start) + typeSignature(text, child)
    copied = child.end
  }
  return spelt + punctuation(copied, node.end)
}

export function functionSignature(text: string, node: Syntax): string {
  const part = (field: string): string => typeSignature(text, fieldOf(node, field))
  const result = part('result')
  return `${part('type_parameters')}(${part('parameters')})${result && ` ${result}`}`
}
