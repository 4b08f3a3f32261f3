import type { Node } from 'web-tree-sitter'
import type { Member } from '../../language.js'
import { WORD } from './words.js'
import { childrenOf } from './nodes.js'

const NOISE = new RegExp(String.raw`("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|#.*|(${WORD})(\s*\.(?!\.))?|\s+`, 'gu')
const CALLING_DECORATORS = /^@(?:\w+\.)*(\w*property|staticmethod|classmethod|\w*contextmanager)$/

/** The text without comments, layout, qualifiers or a choice of quotes. */
export function normalise(node: { text: string } | null): string {
  return (node?.text ?? '')
    .replace(NOISE, (_, string?: string, word?: string, dot?: string) =>
      string ? `"${string.slice(1, -1)}"` : dot ? '' : (word ?? ''),
    )
    .replace(/,(?=[)\]])/g, '')
}

/** A definition apart from its decorators. */
export function undecorate(node: Node): { definition: Node; decorators: string[] } {
  const definition = node.type === 'decorated_definition' ? node.childForFieldName('definition') : null
  if (!definition) return { definition: node, decorators: [] }
  return { definition, decorators: childrenOf(node).flatMap((child) => (child.type === 'decorator' ? child.text : [])) }
}

/** The words, such as `property` and `async`, that change how a function is called. */
export function mannerOf(definition: Node, decorators: readonly string[]): string[] {
  const manner = decorators.flatMap((decorator) => CALLING_DECORATORS.exec(decorator.trim())?.[1] ?? [])
  return definition.firstChild?.type === 'async' ? [...manner, 'async'] : manner
}

export function functionSignature(definition: Node, decorators: readonly string[]): string {
  const manner = mannerOf(definition, decorators)
  const result = normalise(definition.childForFieldName('return_type'))
  return [...manner, normalise(definition.childForFieldName('parameters')) + (result && `->${result}`)].join(' ')
}

/** A class's members, and its constructor's parameters: for a record, the annotated fields. */
export function classShape(definition: Node, decorated: boolean): { signature: string; members: Member[] } {
  const members = new Map<string, string>()
  const fields: string[] = []
  for (const statement of childrenOf(definition.childForFieldName('body'))) {
    const { definition: member, decorators } = undecorate(statement)
    if (member.type === 'function_definition') {
      const name = member.childForFieldName('name')?.text ?? ''
      if (decorators.some((decorator) => decorator.startsWith(`@${name}.`))) continue
      members.set(name, functionSignature(member, decorators))
      if (name === '__init__') {
        for (const [, field = ''] of member.text.matchAll(/^[ \t]+self\.(\w+) *(?::[^=\n]+)?=(?!=)/gm)) {
          if (!members.has(field)) members.set(field, '')
        }
      }
    } else if (member.firstNamedChild?.type === 'assignment') {
      const assignment = member.firstNamedChild
      const name = assignment.childForFieldName('left')?.text ?? ''
      const type = normalise(assignment.childForFieldName('type'))
      members.set(name, type)
      if (type) fields.push(`${name}:${type}${assignment.childForFieldName('right') ? '=' : ''}`)
    }
  }
  const isRecord = fields.length > 0 && (decorated || definition.childForFieldName('superclasses') !== null)
  return {
    signature: members.get('__init__') ?? members.get('__new__') ?? (isRecord ? `(${fields.join(',')})` : ''),
    members: Array.from(members, ([name, signature]) => ({ name, signature })),
  }
}

export function typeSignature(statement: Node): string {
  return normalise(statement.childForFieldName('right'))
}
