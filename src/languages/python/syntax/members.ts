import { perObject } from '../../../caches.js'
import { fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import { spanOf } from '../../spans.js'
import type { MemberMention, Parameter, Signature } from '../../layout.js'
import { childrenOf } from './nodes.js'
import { mannerOf, normalise, undecorate } from './signatures.js'

const RECORD_DECORATOR = /^@(?:\w+\.)*(?:dataclass|define|frozen|mutable|s|attrs)\b/
const RECORD_BASE = /\b(?:NamedTuple|TypedDict|BaseModel)\b/
const FIELD_CALL = /^(?:\w+\.)*(?:field|Field|ib)\(/

function splitOutsideBrackets(type: string, separator: string): string[] {
  const parts = ['']
  let depth = 0
  for (const character of type) {
    depth += Number('[('.includes(character)) - Number('])'.includes(character))
    if (character === separator && depth === 0) parts.push('')
    else parts[parts.length - 1] += character
  }
  return parts
}

function alternativesOf(type: string): string[] {
  return splitOutsideBrackets(type, '|').flatMap((part) => {
    const [, wrapper, inner = ''] = /^(Optional|Union)\[(.*)\]$/.exec(part) ?? []
    if (!wrapper) return part || []
    return splitOutsideBrackets(inner, ',')
      .flatMap(alternativesOf)
      .concat(wrapper === 'Optional' ? 'None' : [])
  })
}

/** The type in a field of the node, the same whether or not it is quoted. */
function typeOf(node: Syntax, field = 'type'): string {
  return normalise({ text: (fieldOf(node, field)?.text ?? '').replace(/^(["'])(.*)\1$/, '$2') })
}

export function callSignature(node: Syntax, isMethod: boolean): Signature {
  const { definition, decorators } = undecorate(node)
  const manner = mannerOf(definition, decorators)
  const result = [...manner, typeOf(definition, 'return_type')].join(' ').trim()
  if (manner.some((word) => word.endsWith('property'))) return { result }
  const parameters: Parameter[] = []
  let byNameOnly: true | undefined
  for (const [index, given] of childrenOf(fieldOf(definition, 'parameters')).entries()) {
    const [, stars = '', name] = /^(\**)\s*([\p{ID_Continue}]*)/u.exec(given.text) ?? []
    if (index === 0 && isMethod && !stars && !manner.includes('staticmethod')) continue
    if (given.type === 'positional_separator') for (const earlier of parameters) earlier.name = undefined
    if (stars === '**') byNameOnly = true
    if (name) {
      const optional = stars !== '' || given.type.includes('default')
      const types = alternativesOf(typeOf(given))
      parameters.push({
        name: stars ? undefined : name,
        types,
        optional,
        byNameOnly,
        takesRest: stars ? true : undefined,
      })
    }
    if (stars) byNameOnly = true
  }
  return { parameters, result }
}

/** A method or attribute in the body of a class. */
interface ClassMember extends MemberMention {
  /** As a parameter of the constructor, where the class is a record. */
  field?: Parameter | undefined
}

/** What a statement in the body of a class declares. */
export const memberOf = perObject(readMember)

function readMember(statement: Syntax): ClassMember | undefined {
  const owner = statement.parent?.parent ?? statement
  const { definition, decorators } = undecorate(statement)
  const bases = fieldOf(owner, 'superclasses')?.text ?? ''
  const isProtocol = /\bProtocol\b/.test(bases)
  const own = definition.type.endsWith('_definition') ? fieldOf(definition, 'name')?.text : undefined
  if (own !== undefined) {
    const isAbstract = isProtocol || decorators.some((decorator) => /^@(?:\w+\.)*abstract/.test(decorator))
    const signature = definition.type === 'class_definition' ? undefined : callSignature(statement, true)
    return { name: own, role: isAbstract ? 'requires' : 'declares', signature, ...spanOf(statement) }
  }
  const assignment = statement.type === 'expression_statement' ? statement.children[0] : undefined
  const target = assignment?.type === 'assignment' ? fieldOf(assignment, 'left') : undefined
  if (!assignment || target?.type !== 'identifier') return undefined
  const [type, value] = [typeOf(assignment), fieldOf(assignment, 'right')?.text]
  const isRecord =
    RECORD_BASE.test(bases) || undecorate(owner.parent ?? owner).decorators.some((text) => RECORD_DECORATOR.test(text))
  const hasDefault =
    value !== undefined && (!FIELD_CALL.test(value) || /default|factory|init=False|\((?![\s.)]|\w+=)/.test(value))
  const optional =
    hasDefault || type.startsWith('NotRequired[') || (/total=False/.test(bases) && !type.startsWith('Required['))
  const isField = isRecord && type !== '' && !/^(?:ClassVar|KW_ONLY)\b/.test(type)
  return {
    name: target.text,
    role: (isField || isProtocol) && !optional ? 'requires' : 'declares',
    signature: type ? { result: type } : undefined,
    field: isField ? { name: target.text, types: alternativesOf(type), optional } : undefined,
    ...spanOf(statement),
  }
}

function membersOf(owner: Syntax): ClassMember[] {
  return childrenOf(fieldOf(owner, 'body')).flatMap((statement) => memberOf(statement) ?? [])
}

export function constructorSignature(owner: Syntax): Signature | undefined {
  const members = membersOf(owner)
  const named = (wanted: string): Signature | undefined => members.findLast(({ name }) => name === wanted)?.signature
  const fields = members.flatMap(({ field }) => field ?? [])
  const parameters = (named('__init__') ?? named('__new__'))?.parameters ?? (fields.length > 0 ? fields : undefined)
  return parameters && { parameters, result: '' }
}

function mentionsIn(node: Syntax): MemberMention[] {
  if (node.type === 'class_definition') return membersOf(node)
  if (node.type === 'keyword_argument')
    return [{ name: node.children[0]?.text ?? '', role: 'supplies', ...spanOf(node) }]
  const left = fieldOf(node, 'left')
  const targets = left?.type === 'pattern_list' ? left.children : [left]
  return targets.flatMap((target) => {
    const name =
      target?.type === 'attribute' ? /^(?:self|cls)\.([\p{ID_Continue}]+)$/u.exec(target.text)?.[1] : undefined
    const type = name && typeOf(node)
    return name ? { name, role: 'declares', signature: type ? { result: type } : undefined, ...spanOf(node) } : []
  })
}

export function readMembers({ nodesOf }: ParsedText): MemberMention[] {
  const nodes = nodesOf(['class_definition', 'keyword_argument', 'assignment'])
  return nodes.flatMap(mentionsIn).sort((a, b) => a.start - b.start)
}
