import type { BridgeSupport, Declaration } from '../../bridges.js'
import { below, markOf, sharesLine } from '../../kit/bridge-text.js'
import { isRefused } from '../../kit/kept-code.js'
import { indentationAt } from '../../spans.js'
import { loadAnalyser } from '../syntax/file.js'
import { conditionsOf, hasAttribute, isMember, type Item, spellSignature, within } from '../syntax/items.js'
import { writeWrapper } from './wrapper.js'

async function memberAt({ text, start }: Declaration, path: string): Promise<Item | undefined> {
  return within((await loadAnalyser())(text, path).root).find((item) => isMember(item) && item.start === start)
}

/** A default method can take or give `Self` by value only where the trait says that it has a size. */
function needsSize(method: Item): boolean {
  const isSized = /\b(?:Sized|Clone|Copy|Default)\b/.test(
    `${method.parent?.signature.result} ${method.signature.result}`,
  )
  return (
    method.parent?.kind === 'trait' &&
    !isSized &&
    /(?<!&(?:'\w+ )?(?:mut )?)\b[sS]elf\b(?!::)/.test(spellSignature(method))
  )
}

export const bridges: BridgeSupport = {
  async write({ path, bridge, next, kin }) {
    if (bridge.kind === 'parameters') return { reason: 'Rust has no overloads' }
    const item = await memberAt(next, path)
    if (bridge.kind === 'property' || item?.kind !== 'function')
      return { reason: 'Rust cannot alias a field or a variant' }
    if (item.trait) return kin.length ? { edits: [] } : { reason: `${item.trait} decides the names of its methods` }
    if (sharesLine(next)) return { reason: 'other code follows it on its line' }
    if (needsSize(item)) return { reason: 'a default method cannot pass on Self by value' }
    const { text, start } = next
    const request = { item, text, name: bridge.name, visibility: item.visibility, qualifier: 'Self::' }
    const lines = writeWrapper({ ...request, margin: indentationAt(text, start) })
    if (isRefused(lines)) return lines
    return { edits: [below(next, [`/// ${markOf(bridge)}`, ...conditionsOf(item), '#[allow(dead_code)]', ...lines])] }
  },

  async deprecate({ path, stub, message }) {
    const item = await memberAt(stub, path)
    if (!item || item.trait || hasAttribute(item, /^#\[deprecated/)) return []
    const text = `#[deprecated = ${JSON.stringify(message)}]\n${indentationAt(stub.text, item.codeStart)}`
    return [{ start: item.codeStart, end: item.codeStart, text }]
  },
}
