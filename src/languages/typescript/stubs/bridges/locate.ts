import type { Node } from 'oxc-parser'
import type { Declaration } from '../../../bridges.js'
import type { Source } from '../../syntax/facts.js'
import { type FunctionNode, walk } from '../../syntax/nodes.js'
import { textOf } from '../../../spans.js'

export type ClassNode = Extract<Node, { superClass: unknown }>

/** A declaration's node, and what stands around it. */
export interface Location {
  node: Node
  /** From the program to the parent. */
  ancestors: Node[]
  /** The innermost class. */
  owner: ClassNode | undefined
  /** The member of that class which is the node, or holds it. */
  member: Node | undefined
}

/** The innermost node with the declaration's extent that has a name or a target, and else the outermost. */
export function locate({ program }: Source, { start, end }: Declaration): Location | undefined {
  let found: Pick<Location, 'node' | 'ancestors'> | undefined
  walk(program, (node, ancestors) => {
    const isIt = node.start === start && node.end === end && ancestors.length > 0
    if (isIt && (!found || node.type === 'AssignmentExpression')) found = { node, ancestors: [...ancestors] }
    return node.start <= start && end <= node.end
  })
  if (!found) return undefined
  const line = [...found.ancestors, found.node]
  const depth = line.findLastIndex(({ type }) => type === 'ClassBody')
  return {
    ...found,
    owner: line[depth - 1] as ClassNode | undefined,
    member: depth === -1 ? undefined : line[depth + 1],
  }
}

/** A function's heading from its type parameters on, and the arguments that pass it on. Missing unless all are plain. */
export function headingOf(
  text: string,
  { params, typeParameters, returnType }: FunctionNode,
): { heading: string; passed: string } | undefined {
  const names = (params as Node[]).map((parameter) => {
    const [dots, target] = parameter.type === 'RestElement' ? ['...', parameter.argument] : ['', parameter]
    return target.type === 'Identifier' && target.name !== 'this' && !target.decorators?.length
      ? dots + target.name
      : ''
  })
  if (names.includes('')) return undefined
  const [generic, result] = [typeParameters, returnType].map((part) => (part ? textOf(text, part) : ''))
  return {
    heading: `${generic}(${params.map((parameter) => textOf(text, parameter)).join(', ')})${result}`,
    passed: names.join(', '),
  }
}

/** Those that a member's stand-in must repeat, each followed by a space. */
export function modifiersOf(member: Node): string {
  const {
    accessibility,
    static: isStatic,
    override,
  } = member as { accessibility?: string; static?: boolean; override?: boolean }
  return [accessibility, isStatic && 'static', override && 'override'].map((word) => (word ? `${word} ` : '')).join('')
}
