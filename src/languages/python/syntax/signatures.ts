import { fieldOf, type Syntax } from '../../kit/syntax-tree.js'
import type { Member } from '../../language.js'
import { WORD } from './words.js'
import { childrenOf } from './nodes.js'

const NOISE = new RegExp(String.raw`("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|#.*|(${WORD})(\s*\.(?!\.))?|\s+`, 'gu')
const CALLING_DECORATORS = /^@(?:\w+\.)*(\w*property|staticmethod|classmethod|\w*contextmanager)$/

/** The text without comments, layout, qualifiers or a choice of quotes. */
export function normalise(node: { text: string } | undefined): string {
  return (node?.text ?? '')
    .replace(NOISE, (_, string?: string, word?: string, dot?: string) =>
      string ? `"${string.slice(1, -1)}"` : dot ? '' : (word ?? ''),
    )
    .replace(/,(?=[)\]])/g, '')
}

/** A definition apart from its decorators. */
export function undecorate(node: Syntax): { definition: Syntax; decorators: string[] } {
  const definition = node.type === 'decorated_definition' ? fieldOf(node, 'definition') : undefined
  if (!definition) return { definition: node, decorators: [] }
  return { definition, decorators: node.children.flatMap((child) => (child.type === 'decorator' ? child.text : [])) }
}

/** The words, such as `property` and `async`, that change how a function is called. */
export function mannerOf(definition: Syntax, decorators: readonly string[]): string[] {
  const manner = decorators.flatMap((decorator) => CALLING_DECORATORS.exec(decorator.trim())?.[1] ?? [])
  return /^async\b/.test(definition.text) ? [...manner, 'async'] : manner
}

export function functionSignature(definition: Syntax, decorators: readonly string[]): string {
  const manner = mannerOf(definition, decorators)
  const result = normalise(fieldOf(definition, 'return_type'))
  return [...manner, normalise(fieldOf(definition, 'parameters')) + (result && `->${result}`)].join(' ')
}

/** A class's members, and its constructor's parameters: for a record, the annotated fields. */
export function classShape(definition: Syntax, decorated: boolean): { signature: string; members: Member[] } {
  const members = new Map<string, string>()
  const fields: string[] = []
  for (const statement of childrenOf(fieldOf(definition, 'body'))) {
    const { definition: member, decorators } = undecorate(statement)
    if (member.type === 'function_definition') {
      const name = fieldOf(member, 'name')?.text ?? ''
      if (decorators.some((decorator) => decorator.startsWith(`@${name}.`))) continue
      members.set(name, functionSignature(member, decorators))
      if (name === '__init__') {
        for (const [, field = ''] of member.text.matchAll(/^[ \t]+self\.(\w+) *(?::[^=\n]+)?=(?!=)/gm)) {
          if (!members.has(field)) members.set(field, '')
        }
      }
    } else if (member.children[0]?.type === 'assignment') {
      const assignment = member.children[0]
      const name = fieldOf(assignment, 'left')?.text ?? ''
      const type = normalise(fieldOf(assignment, 'type'))
      members.set(name, type)
      if (type) fields.push(`${name}:${type}${fieldOf(assignment, 'right') ? '=' : ''}`)
    }
  }
  const isRecord = fields.length > 0 && (decorated || fieldOf(definition, 'superclasses') !== undefined)
  return {
    signature: members.get('__init__') ?? members.get('__new__') ?? (isRecord ? `(${fields.join(',')})` : ''),
    members: Array.from(members, ([name, signature]) => ({ name, signature })),
  }
}

export function typeSignature(statement: Syntax): string {
  return normalise(fieldOf(statement, 'right'))
}
