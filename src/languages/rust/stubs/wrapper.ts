import type { Refused } from '../../kit/kept-code.js'
import { textOf } from '../../spans.js'
import { childOf, fieldOf } from '../../kit/syntax-tree.js'
import type { Item } from '../syntax/items.js'
import { styleOf, WIDTH } from '../syntax/use-trees.js'

/** rustfmt's limits: for the arguments of a call on one line, and for those that may share a line otherwise. */
const CALL_WIDTH = 60
const SHORT_ARGUMENT = 10

export interface WrapperRequest {
  /** The function to call, and the text of its file. */
  item: Item
  text: string
  name: string
  visibility: string
  /** What stands before the function's name in a call, unless it takes `self`. */
  qualifier: string
  /** The indentation that the lines will get. */
  margin: string
}

function callLines(callee: string, names: readonly string[], ending: string, room: number, indent: string): string[] {
  const list = names.join(', ')
  if (list.length <= CALL_WIDTH && `${callee}(${list})${ending}`.length <= room) return [`${callee}(${list})${ending}`]
  const isFilled = names.every((name) => name.length <= SHORT_ARGUMENT) && indent.length + list.length < room
  const lines = isFilled ? [list] : names
  return [`${callee}(`, ...lines.map((line) => `${indent}${line},`), `)`, ...(ending ? [ending] : [])]
}

/** The lines of a function that passes its arguments on to another with the same signature. */
export function writeWrapper({ item, text, name, visibility, qualifier, margin }: WrapperRequest): string[] | Refused {
  const node = item.heading
  const [list, generics] = [fieldOf(node, 'parameters'), fieldOf(node, 'type_parameters')]
  const parameters = list?.children.map((parameter) => textOf(text, parameter).replace(/^mut /, '')) ?? []
  const names = parameters.map(
    (parameter) => /^(?:&(?:'\w+ )?(?:mut )?(?=self))?([a-z]\w*|_\w+)(?::|$)/.exec(parameter)?.[1] ?? '',
  )
  if (!list || names.includes('')) return { reason: 'one of its parameters has no name to pass on' }

  const { indent } = styleOf(text)
  const modifiers = textOf(text, childOf(node, 'function_modifiers'))
  const opening = `${[visibility, modifiers, 'fn', name].filter(Boolean).join(' ')}${textOf(text, generics)}(`
  const [result = '', ...bounds] = text
    .slice(list.end, item.bodyStart ?? item.end - 1)
    .trimEnd()
    .split(/\r?\n/)
  const closing = `)${result}${bounds.length ? '' : ' {'}`
  const flat = opening + parameters.join(', ') + closing
  const heading =
    margin.length + flat.length <= WIDTH ? [flat] : [opening, ...parameters.map((each) => `${indent}${each},`), closing]
  const clause = bounds.map((line, at) =>
    line.slice(margin.length).replace(/,?$/, (comma) => (at === bounds.length - 1 ? ',' : comma)),
  )

  const typeNames =
    generics?.children.flatMap((each) =>
      each.type.startsWith('lifetime') ? [] : textOf(text, fieldOf(each, 'name')),
    ) ?? []
  const isInferred = typeNames.every((type) => parameters.join().split(/\W/).includes(type))
  const takesSelf = names[0] === 'self'
  const callee = (takesSelf ? 'self.' : qualifier) + item.name + (isInferred ? '' : `::<${typeNames.join(', ')}>`)
  const room = WIDTH - margin.length - indent.length
  const call = callLines(
    callee,
    names.slice(Number(takesSelf)),
    modifiers.includes('async') ? '.await' : '',
    room,
    indent,
  )
  const guarded = call.length > 1 ? ['unsafe {', ...call.map((line) => indent + line), '}'] : [`unsafe { ${call[0]} }`]
  const body = modifiers.includes('unsafe') ? guarded : call
  return [...heading, ...clause, ...(clause.length ? ['{'] : []), ...body.map((line) => indent + line), '}']
}
