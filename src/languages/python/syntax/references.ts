import { descendantsOf, type Syntax } from '../../kit/syntax-tree.js'
import { append } from '../../../collections.js'
import { mergeSpans, type Span } from '../../spans.js'
import { contains, type Import, type Part, type Reference } from './source.js'
import { WORD } from './words.js'
import { attributesReached } from './calls.js'
import { closest, covers, type LineOf, matchAt, partsOf } from './nodes.js'
import { roleOf, shadowOf } from './scopes.js'

const FIRST_WORD = new RegExp(WORD, 'uy')
const CHAIN = String.raw`${WORD}(?:[\s\\]*\.[\s\\]*${WORD})*`
const CHAIN_HERE = new RegExp(CHAIN, 'uy')
const CHAINS = new RegExp(CHAIN, 'gu')
const AFTER_DOT = /(?<=\.[ \t]*)/y
const ASSIGNED = /\s*(?:[-+*/%&|^@]|\/\/|\*\*|<<|>>)?=(?!=)/y
const DELETED = /(?<=\bdel[ \t]+)/y
const BEFORE_COMMA = /\s*,/y
const TYPE = new Set(['type'])

export interface Surroundings {
  lineOf: LineOf
  imports: readonly Import[]
  /** Sorted, like `deferred`. */
  importStatements: readonly Span[]
  /** Code that does not run on import. */
  deferred: readonly Span[]
  globals: readonly Part[]
  /** One-line strings, any of which may be a quoted annotation. */
  strings: readonly { node: Syntax; content: Part }[]
}

/** Reads the dotted names in code: every one, or only those that start with an imported name. */
export function readReferences(root: Syntax, text: string, around: Surroundings, every: boolean): Reference[] {
  const importsOf = new Map<string, Import[]>()
  for (const item of around.imports) append(importsOf, item.local, item)
  const wanted = (name: string): boolean => every || importsOf.has(name)
  const shadows = new Map<string, Span[]>()
  const classShadows = new Map<string, Span[]>()
  const found: Reference[] = []
  const add = (node: Syntax, parts: Part[], more: Partial<Reference>): void => {
    const atLoad = !covers(around.deferred, node.start)
    found.push({
      line: around.lineOf(node.start),
      parts,
      imports: [],
      atLoad,
      patches: false,
      detached: false,
      ...more,
    })
  }

  let consumed = 0
  for (const node of descendantsOf(root, ['identifier'])) {
    const start = node.start
    const name = start < consumed ? undefined : matchAt(FIRST_WORD, text, start)
    if (!name || !wanted(name) || covers(around.importStatements, start)) continue
    if (matchAt(AFTER_DOT, text, start) !== undefined) continue
    const chain = matchAt(CHAIN_HERE, text, start) ?? name
    consumed = start + chain.length
    const role = chain === name ? roleOf(node) : 'reads'
    if (role === 'binds') {
      const shadow = shadowOf(node)
      const isGlobal = around.globals.some(
        (part) => part.name === name && shadow?.spans.some((span) => contains(span, part.start)),
      )
      for (const span of shadow && !isGlobal ? shadow.spans : [])
        append(shadow?.inClass ? classShadows : shadows, name, span)
    } else if (role === 'reads') {
      const parts = partsOf(chain, start)
      let whole = node
      while (whole.end < consumed && whole.parent) whole = whole.parent
      const reached = importsOf.has(name) && matchAt(BEFORE_COMMA, text, consumed) ? attributesReached(whole) : []
      for (const { part, patches } of reached) add(node, [...parts, part], { patches, detached: true })
      if (reached.length > 0) continue
      // An annotation may stand before an equals sign too.
      const assigned = chain !== name && matchAt(ASSIGNED, text, consumed) && whole.parent?.type.endsWith('assignment')
      add(node, parts, { patches: Boolean(assigned) || matchAt(DELETED, text, start) !== undefined })
    }
  }

  for (const { node, content } of around.strings) {
    const chains = Array.from(content.name.matchAll(CHAINS), (chain) => partsOf(chain[0], content.start + chain.index))
    const imported = chains.filter(([first]) => first && importsOf.has(first.name))
    if (imported.length > 0 && closest(node, TYPE))
      for (const parts of imported) add(node, parts, { atLoad: false, quoted: true })
  }

  for (const map of [shadows, classShadows]) for (const [name, spans] of map) map.set(name, mergeSpans(spans))
  return found.filter((reference) => {
    const [{ name, start }] = reference.parts as [Part]
    const candidates = importsOf.get(name) ?? []
    const local = candidates.filter((item) => item.scope && contains(item.scope, start))
    const hidden =
      covers(shadows.get(name) ?? [], start) || (reference.atLoad && covers(classShadows.get(name) ?? [], start))
    if (hidden && local.length === 0) return false
    reference.imports = [...local.toReversed(), ...candidates.filter((item) => !item.scope)].filter(
      // `import a.b` adds to what `a` is elsewhere; any other inner import replaces it.
      (item, _, [inner]) => item.scope?.start === inner?.scope?.start || (!inner?.name && !inner?.alias && !item.alias),
    )
    return true
  })
}
