import type { BridgeDeprecation, BridgeRequest, Declaration as Version, WrittenBridge } from '../../bridges.js'
import { below, codeOf, markOf, oldCallTest, sharesLine } from '../../kit/bridge-text.js'
import { nameMaker } from '../../kit/fresh-names.js'
import type { Refused } from '../../kit/kept-code.js'
import { indentationAt, type Replacement } from '../../spans.js'
import type { Declaration } from '../syntax/declarations.js'
import { readSource } from '../syntax/source.js'
import { carpOnce } from './deprecate.js'
import { quote } from './render.js'

function subAt({ text, start }: Version, path: string): Declaration | undefined {
  return readSource(text, path).declared.find(({ span, bodyStart }) => span.start === start && bodyStart !== undefined)
}

/** Puts a statement first in the body of a sub, on a line of its own. */
function atTopOf({ text, start }: Version, bodyStart: number, statement: string): Replacement {
  const [, own, rest = ''] = /^(?:.*\r?\n)(?:\s*\n)?([ \t]+)|^( *)/.exec(text.slice(bodyStart)) ?? []
  const isOneLine = /^[ \t]*[^\s#]/.test(text.slice(bodyStart))
  const indent = (!isOneLine && own) || `${indentationAt(text, start)}    `
  const end = bodyStart + (isOneLine ? rest.length : 0)
  return { start: bodyStart, end, text: `\n${indent}${statement}${isOneLine ? `\n${indent}` : ''}` }
}

/** A renamed method is a sub like any other, and gets its forwarder as one. */
export function write({ path, bridge, old, next }: BridgeRequest): WrittenBridge | Refused {
  const [was, is] = [subAt(old, path), subAt(next, path)]
  if (bridge.kind !== 'parameters') return { reason: 'a key of a hash has no forwarder' }
  if (!was || is?.bodyStart === undefined || sharesLine(next)) return { reason: 'it is no plain sub' }
  const hasHead = /[(:]/.test(next.text.slice(next.start, is.bodyStart)) || was.prototype !== undefined
  if (hasHead) return { reason: 'Perl checks a signature or prototype before the sub runs' }
  if ((was.calledAs === 'method') !== (is.calledAs === 'method')) return { reason: 'only one of its forms is a method' }
  const copy = nameMaker(next.text)(`_old_${bridge.name.replace(/^_/, '')}`)
  const test = oldCallTest(bridge, '@_', is.calledAs === 'method' ? 1 : 0)
  const code = codeOf(old).replace(/^(sub\s+)\w+/, `$1${copy}`)
  return {
    edits: [atTopOf(next, is.bodyStart, `goto &${copy} if ${test};`), below(next, [`# ${markOf(bridge)}`, code])],
    helpers: [copy],
  }
}

export function deprecate({ path, bridge, stub, message }: BridgeDeprecation): Replacement[] {
  const bodyStart = subAt(stub, path)?.bodyStart
  if (bodyStart === undefined || codeOf(stub).includes(quote(message))) return []
  return [atTopOf(stub, bodyStart, `require Carp; ${carpOnce(bridge.name, quote(message))}`)]
}
