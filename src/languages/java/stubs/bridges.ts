import type { BridgeRequest, BridgeSupport, WrittenBridge } from '../../bridges.js'
import { above, below, codeOf, markOf, sharesLine } from '../../kit/bridge-text.js'
import { isRefused, type Refused } from '../../kit/kept-code.js'
import { indentationAt, lineStart } from '../../spans.js'
import { readFile } from '../resolution/classes.js'
import { resolverOf } from '../resolution/resolver.js'
import { loadAnalyser } from '../syntax/file.js'
import {
  accessOf,
  ACCESS,
  CONSTRUCTOR,
  withNested,
  type JavaFile,
  type JavaType,
  type Member,
} from '../syntax/model.js'
import { counterpartOf, delegation, keywordsOf } from './context.js'
import { missedBy } from './old-body.js'
import { isAccessor, MEMBER_LISTS } from './reflection.js'

/** Keywords, and annotations that only tools read. Any other may hand the method to a framework, which would find two. */
const HARMLESS =
  /^[a-z]|^@(?:Override|SuppressWarnings|SafeVarargs|Deprecated|Nullable|No[nt][nN]ull|CanIgnoreReturnValue|CheckReturnValue)$/

const declaredIn = ({ members }: JavaType, name: string): Member[] =>
  members.filter((member) => member.name === name && member.kind === 'method' && !member.isImplicit)

function memberAt(file: JavaFile | undefined, start: number): Member | undefined {
  return withNested(file?.types ?? [])
    .flatMap(({ members }) => members)
    .find((member) => member.start === start && !member.isImplicit)
}

/** The old method stays as an overload. */
async function overload(request: BridgeRequest, was: Member, member: Member): Promise<WrittenBridge | Refused> {
  const { bridge, old, next } = request
  if (!was.body || was.modifiers.has('@Override')) return { reason: 'its old form is abstract, or an override' }
  const missed = await missedBy(request, was, member)
  if (missed) return { reason: `its old body needs ${missed} as it was` }
  const margin = indentationAt(old.text, old.start)
  const lines = codeOf(old)
    .split(/\r?\n/)
    .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line))
  return { edits: [below(next, [`// ${markOf(bridge)}`, ...lines])] }
}

/** How many supertypes declare the method without overriding it. Two default methods would clash. */
async function originsOf({ before }: BridgeRequest, { owner, name }: Member): Promise<number> {
  const declaringAbove = async (type: JavaType): Promise<JavaType[]> =>
    (await resolverOf(before).ancestors(type))
      .slice(1)
      .filter((found) => declaredIn(found, name).some((member) => accessOf(member) > 0))
  const lists = await Promise.all((await declaringAbove(owner)).map(declaringAbove))
  return lists.filter((list) => !list.length).length
}

async function forwarders(request: BridgeRequest, was: Member, member: Member): Promise<WrittenBridge | Refused> {
  const { bridge, next } = request
  const { owner } = member
  const [origins, overloads] = [await originsOf(request, was), declaredIn(was.owner, bridge.name)]
  if (!origins && was.modifiers.has('@Override')) return { reason: 'it overrides a method of a library' }
  if (origins === 1 && overloads.every(({ modifiers }) => modifiers.has('@Override'))) return { edits: [] }
  const step = indentationAt(next.text, next.start).slice(indentationAt(next.text, owner.start).length) || '    '
  const edits: WrittenBridge['edits'] = []
  for (const old of overloads) {
    const renamed = await counterpartOf(request, old, declaredIn(owner, bridge.to))
    if (!renamed) return { reason: 'its signature changes too' }
    const isDefault = owner.kind === 'interface' && !old.modifiers.has('static') && accessOf(old) > 0
    const keywords = isDefault ? 'default ' : keywordsOf(old, [...ACCESS, 'static'])
    const lines = [`// ${markOf(bridge)}`, ...delegation(renamed, keywords, bridge.name, bridge.to, step)]
    edits.push(below({ ...next, start: renamed.start, end: renamed.end }, lines))
  }
  return { edits }
}

export const bridges: BridgeSupport = {
  async write(request) {
    const { path, bridge, old, next, before, after } = request
    const [oldFile, file] = await Promise.all([readFile(before, path), readFile(after, path)])
    if (bridge.kind === 'property') return { reason: 'Java cannot alias a field' }
    const [was, member] = [memberAt(oldFile, old.start), memberAt(file, next.start)]
    if (!was || !member || oldFile?.text !== old.text) return { reason: 'its class moves too' }
    if (sharesLine(next) || member.owner.kind === 'annotation') return { reason: 'no method can be added beside it' }
    if (![...was.modifiers].every((word) => HARMLESS.test(word)))
      return { reason: 'a framework may find it by its annotation' }
    if (declaredIn(was.owner, was.name).some(isAccessor)) return { reason: 'it would be one more property of the bean' }
    if (was.name === CONSTRUCTOR && ![...member.owner.heading.modifiers].every((word) => HARMLESS.test(word)))
      return { reason: 'a framework that builds its class may expect one constructor' }
    const written = await (bridge.kind === 'parameters' ? overload : forwarders)(request, was, member)
    return isRefused(written) ? written : { ...written, visibleTo: MEMBER_LISTS }
  },

  async deprecate({ path, stub: { text, start }, message }) {
    const first = memberAt((await loadAnalyser())(text, path), start)
    const isMarked = (member: Member): boolean => /\/\/ Stub: .*\s*$/.test(text.slice(0, lineStart(text, member.start)))
    return (first ? declaredIn(first.owner, first.name) : [])
      .filter((member) => isMarked(member) && !member.modifiers.has('@Deprecated'))
      .map((member) => above({ text, start: member.start }, [`/** @deprecated ${message} */`, '@Deprecated']))
  },
}
