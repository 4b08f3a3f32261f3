import type { BridgeRequest, BridgeSupport, Declaration, WrittenBridge } from '../../bridges.js'
import { above, below, codeOf, markOf, sharesLine } from '../../kit/bridge-text.js'
import type { Refused } from '../../kit/kept-code.js'
import { indentationAt, lineStart } from '../../spans.js'
import { loadAnalyser } from '../syntax/file.js'
import { ACCESS, withNested, type Member } from '../syntax/model.js'
import { isSite } from '../syntax/sites.js'
import { delegation, keywordsOf } from './context.js'

async function memberAt(path: string, { text, start }: Declaration): Promise<Member | undefined> {
  const { types } = (await loadAnalyser())(text, path)
  return withNested(types)
    .flatMap(({ members }) => members)
    .find((member) => member.start === start && !member.isImplicit)
}

/** Annotations that only tools read. Any other may register the method with a framework, which would find two. */
const HARMLESS =
  /^[a-z]|^@(?:Override|SuppressWarnings|SafeVarargs|Deprecated|Nullable|No[nt][nN]ull|CanIgnoreReturnValue|CheckReturnValue)$/

async function write({ path, bridge, old, next, kin }: BridgeRequest): Promise<WrittenBridge | Refused> {
  const [was, member] = await Promise.all([memberAt(path, old), memberAt(path, next)])
  if (bridge.kind === 'property' || was?.kind !== 'method' || !member) return { reason: 'Java cannot alias a field' }
  const { owner } = member
  if (sharesLine(next) || owner.kind === 'annotation') return { reason: 'no method can be added beside it' }
  const [mark, margin] = [`// ${markOf(bridge)}`, indentationAt(next.text, next.start)]
  if (bridge.kind === 'parameters') {
    if (!was.body || was.modifiers.has('@Override')) return { reason: 'its old form is abstract, or an override' }
    if (![...was.modifiers].every((word) => HARMLESS.test(word)))
      return { reason: 'a framework may find both overloads by their annotation' }
    const oldMargin = indentationAt(old.text, old.start)
    const lines = codeOf(old)
      .split(/\r?\n/)
      .map((line) => (line.startsWith(oldMargin) ? line.slice(oldMargin.length) : line))
    return { edits: [below(next, [mark, ...lines])] }
  }
  const inherits = owner.supertypes.some(({ site }) => isSite(site) && kin.includes(site.name))
  if (inherits || (member.modifiers.has('@Override') && kin.length)) return { edits: [] }
  if (member.modifiers.has('@Override')) return { reason: 'it overrides a method that is not renamed here' }
  const isDefault = owner.kind === 'interface' && !member.modifiers.has('static')
  const keywords = isDefault ? 'default ' : keywordsOf(was, [...ACCESS, 'static'])
  const step = margin.slice(indentationAt(next.text, owner.start).length) || '    '
  return { edits: [below(next, [mark, ...delegation(member, keywords, bridge.name, bridge.to, step)])] }
}

export const bridges: BridgeSupport = {
  write,
  async deprecate({ path, stub, message }) {
    const member = await memberAt(path, stub)
    const isMarked = /\/\/ Stub: .*\s*$/.test(stub.text.slice(0, lineStart(stub.text, stub.start)))
    return member && isMarked && !member.modifiers.has('@Deprecated')
      ? [above(stub, [`/** @deprecated ${message} */`, '@Deprecated'])]
      : []
  },
}
