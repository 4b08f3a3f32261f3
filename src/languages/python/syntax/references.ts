import { type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import { memoize } from '../../../caches.js'
import { append, groupBy } from '../../../collections.js'
import { mergeSpans, type Span } from '../../spans.js'
import { contains, type Import, type Part, type Reference } from './source.js'
import { WORD } from './words.js'
import { attributesReached } from './calls.js'
import { closest, covers, matchAt, partsOf } from './nodes.js'
import type { Landmarks } from './landmarks.js'
import { roleOf, shadowOf } from './scopes.js'

const CHAIN = String.raw`${WORD}(?:[\s\\]*\.[\s\\]*${WORD})*`
const CHAIN_HERE = new RegExp(CHAIN, 'uy')
const CHAINS = new RegExp(CHAIN, 'gu')
const ASSIGNED = /\s*(?:[-+*/%&|^@]|\/\/|\*\*|<<|>>)?=(?!=)/y
const DELETED = /(?<=\bdel[ \t]+)/y
const BEFORE_COMMA = /\s*,/y
const TYPE = new Set(['type'])

/** Where a name is local to a function, and where a class body has bound it. */
interface Shadows {
  inFunctions: Span[]
  inClasses: Span[]
}

function findShadows(binders: readonly Syntax[], globals: readonly Part[]): Shadows {
  const found: Shadows = { inFunctions: [], inClasses: [] }
  for (const binder of binders) {
    const { spans = [], inClass } = shadowOf(binder) ?? {}
    if (globals.some((part) => part.name === binder.text && spans.some((span) => contains(span, part.start)))) continue
    found[inClass ? 'inClasses' : 'inFunctions'].push(...spans)
  }
  return { inFunctions: mergeSpans(found.inFunctions), inClasses: mergeSpans(found.inClasses) }
}

/** The imports that may have bound a name at an offset, the innermost first. */
function importsAt(candidates: readonly Import[], offset: number): Import[] {
  const local = candidates.filter((item) => item.scope && contains(item.scope, offset))
  return [...local.reverse(), ...candidates.filter((item) => !item.scope)].filter(
    // `import a.b` adds to what `a` is elsewhere; any other inner import replaces it.
    (item, _, [inner]) => item.scope?.start === inner?.scope?.start || (!inner?.name && !inner?.alias && !item.alias),
  )
}

/** Reads the dotted names in code: every one, or only those that start with an imported name. */
export function readReferences(parsed: ParsedText, text: string, around: Landmarks, every: boolean): Reference[] {
  const importsOf = groupBy(around.imports, (item) => item.local)
  const binders = new Map<string, Syntax[]>()
  const readers: Syntax[] = []
  for (const node of parsed.nodesOf(['identifier'])) {
    if (node.field === 'attribute' || (!every && !importsOf.has(node.text))) continue
    const role = covers(around.importStatements, node.start) ? 'labels' : roleOf(node)
    if (role === 'binds') append(binders, node.text, node)
    else if (role === 'reads') readers.push(node)
  }
  const shadowsOf = memoize((name) => findShadows(binders.get(name) ?? [], around.globals))

  /** Missing where the name is a local one. */
  const referenceAt = (name: string, start: number, atLoad: boolean): Reference | undefined => {
    const candidates = importsOf.get(name)
    const imports = candidates ? importsAt(candidates, start) : []
    const { inFunctions, inClasses } = shadowsOf(name)
    if (!imports[0]?.scope && (covers(inFunctions, start) || (atLoad && covers(inClasses, start)))) return undefined
    return { line: around.lineOf(start), parts: [], imports, atLoad, patches: false, detached: false }
  }

  const found: Reference[] = []
  for (const node of readers) {
    const { text: name, start } = node
    const reference = referenceAt(name, start, !covers(around.deferred, start))
    if (!reference) continue
    const chain = matchAt(CHAIN_HERE, text, start) ?? name
    const [parts, end] = [chain === name ? [{ name, start }] : partsOf(chain, start), start + chain.length]
    let whole = node
    while (whole.end < end && whole.parent) whole = whole.parent
    const reached = importsOf.has(name) && matchAt(BEFORE_COMMA, text, end) ? attributesReached(whole) : []
    for (const { part, patches } of reached)
      found.push({ ...reference, parts: [...parts, part], patches, detached: true })
    if (reached.length > 0) continue
    // An annotation may stand before an equals sign too.
    const assigned = chain !== name && whole.parent?.type.endsWith('assignment') && matchAt(ASSIGNED, text, end)
    reference.parts = parts
    reference.patches = Boolean(assigned) || matchAt(DELETED, text, start) !== undefined
    found.push(reference)
  }

  for (const { content } of around.strings.filter(({ node }) => closest(node, TYPE))) {
    for (const { 0: chain, index } of content.name.matchAll(CHAINS)) {
      const parts = partsOf(chain, content.start + index)
      const [{ name, start }] = parts as [Part]
      const reference = importsOf.has(name) ? referenceAt(name, start, false) : undefined
      if (reference) found.push({ ...reference, parts, quoted: true })
    }
  }
  return found
}
