import { fieldOf, type Syntax } from '../../kit/syntax-tree.js'
import type { DottedString, Part } from './source.js'
import { WORD } from './words.js'
import { type LineOf, partsOf, plainString } from './nodes.js'

const DOTTED = new RegExp(`^${WORD}(?:[.:]${WORD})*$`, 'u')
const LOADS = /(?:^|\.)(?:import_module|__import__|importorskip|run_module|patch\.dict)$/
const PATCHES_PATH = /(?:^|\.)patch$|\.(?:setattr|delattr)$/
const PATCHES_NAME = /(?:^|\.)(?:patch\.object|setattr|delattr|spy)$/
const PATCHES_KEYWORDS = /(?:^|\.)patch\.multiple$/
const PATCH_OPTIONS = new Set(['spec', 'create', 'spec_set', 'autospec', 'new_callable'])

interface Call {
  callee: string
  others: Syntax[]
}

/** The call whose first argument is the node. */
function callOn(node: Syntax): Call | undefined {
  const argument = node.parent?.type === 'keyword_argument' ? node.parent : node
  const list = argument.parent
  if (list?.type !== 'argument_list') return undefined
  const [first, ...others] = list.children
  const callee = fieldOf(list.parent, 'function')?.text
  return callee && first === argument ? { callee, others } : undefined
}

function patchedKeywords({ callee, others }: Call): Part[] {
  if (!PATCHES_KEYWORDS.test(callee)) return []
  return others.flatMap((argument) => {
    const name = argument.type === 'keyword_argument' ? fieldOf(argument, 'name') : undefined
    return name && !PATCH_OPTIONS.has(name.text) ? { name: name.text, start: name.start } : []
  })
}

/** The attributes that a call reaches on its first argument, as in `patch.object(module, "name")`. */
export function attributesReached(target: Syntax): { part: Part; patches: boolean }[] {
  const call = callOn(target)
  if (!call) return []
  const patches = PATCHES_NAME.test(call.callee)
  const part = patches || call.callee === 'getattr' ? plainString(call.others[0]) : undefined
  return part ? [{ part, patches }] : patchedKeywords(call).map((keyword) => ({ part: keyword, patches: true }))
}

/** What a string may name in another module. */
export function readDottedString(node: Syntax, content: Part, lineOf: LineOf): DottedString[] {
  if (!DOTTED.test(content.name)) return []
  const parts = partsOf(content.name, content.start)
  const line = lineOf(node.start)
  const call = callOn(node)
  if (call && LOADS.test(call.callee)) return [{ line, parts, kind: 'import' }]
  if (call && parts.length > 1 && PATCHES_PATH.test(call.callee)) return [{ line, parts, kind: 'patch' }]
  const keywords = call ? patchedKeywords(call) : []
  if (keywords.length > 0) return keywords.map((keyword) => ({ line, parts: [...parts, keyword], kind: 'patch' }))
  return parts.length > 2 ? [{ line, parts, kind: 'mention' }] : []
}
