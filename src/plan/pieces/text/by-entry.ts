import { remembered } from '../../../caches.js'
import type { Reference } from '../../../languages/layout.js'
import { indentationAt, type Span, textOf } from '../../../languages/spans.js'
import type { Entries, Format } from '../../../languages/text/format.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { type Fingerprint, fingerprint, likeness } from '../../changes/likeness.js'
import { compoundsIn } from '../../changes/words.js'
import { align, flatten, type Pair, type Texts } from '../alignment.js'
import type { AlignedFile } from '../render.js'
import { sectionsOf } from '../sections.js'
import { joinPairs } from './joining.js'

const LEAST_LIKENESS = 0.5
/** More entries than this are changed by a tool, such as one that translates, and comparing them all is slow. */
const MOST_ENTRIES = 300
/** A word that is followed by no colon or equals sign, and so is no key. */
const VALUE_WORD = /(?<![\w-])[\w$]+(?:-[\w$]+)*(?![\w-]|["']?\s*[:=])/g

/** An entry needs the keys that it spells, where the other version lacks them, as `needs: build` and `$ref` do. */
function referencesIn(texts: Texts, side: Side, { needs = [] }: Entries): Reference[] {
  const known = compoundsIn(texts[OTHER_SIDE[side]])
  const words = Array.from(texts[side].matchAll(VALUE_WORD), ({ 0: name, index }) => ({ name, start: index }))
  return [...needs, ...words.filter(({ name }) => !known.has(name))].sort((a, b) => a.start - b.start)
}

/** Where indentation nests, siblings of both versions can be mixed only if it is the same. */
function isIndentedAlike(texts: Texts, { before, after, children }: Pair): boolean {
  const [old, next] = [before, after].map((section) => section?.body?.sections.at(-1)?.blocks[0]?.start)
  if (!children || old === undefined || next === undefined) return true
  return indentationAt(texts.before, old) === indentationAt(texts.after, next)
}

function likenessTest(texts: Texts): (old: Span, next: Span) => boolean {
  const prints = new Map<Span, Fingerprint>()
  const print = (side: Side, span: Span): Fingerprint =>
    remembered(prints, span, () => fingerprint(textOf(texts[side], span).match(/[\p{L}\p{N}_]+/gu) ?? []))
  return (old, next) => likeness(print('before', old), print('after', next)) >= LEAST_LIKENESS
}

/** An entry that is renamed, moved or replaced is never there twice, and never missing. */
function joinReplaced(texts: Texts, root: Pair): void {
  const pairs = flatten(root)
  const isAlike = likenessTest(texts)
  const keysOf = ({ within, before, after }: Pair): string[] =>
    [...within, (before ?? after)?.name ?? ''].flatMap((name) => name.split('.'))
  const added = pairs.filter(({ before }) => !before)
  const joins = pairs.flatMap((old, at): [Pair, Pair][] => {
    const { before, after } = old
    if (after || !before) return []
    const isMoved = (next: Pair): boolean =>
      keysOf(next).includes(keysOf(old).at(-1) ?? '') || keysOf(old).includes(keysOf(next).at(-1) ?? '')
    const successors = added.filter((next) => isMoved(next) || (next.after && isAlike(before, next.after)))
    const replacement = pairs.slice(at).find((next) => next.after)
    const found = successors.length || !replacement || replacement.before ? successors : [replacement]
    return found.map((next) => [old, next])
  })
  joinPairs(pairs, joins)
}

/** Matches the entries of a file's two versions by name. Missing where they cannot be mixed. */
export async function alignEntries(format: Format, texts: Texts): Promise<AlignedFile | undefined> {
  const [old, next] = await Promise.all(SIDES.map((side) => format.read(texts[side])))
  const before = old && sectionsOf(texts.before, old.comments, old.blocks)
  const after = next && sectionsOf(texts.after, next.comments, next.blocks)
  if (!before || !after) return undefined
  const versions = { texts, isRenamed: () => false, isForwarder: () => false, plain: format.withoutSeparator }
  const root = align(versions, before, after)
  const pairs = flatten(root)
  if (pairs.filter(({ piece }) => piece !== undefined).length > MOST_ENTRIES) return undefined
  if (!pairs.every((pair) => isIndentedAlike(texts, pair))) return undefined
  joinReplaced(texts, root)
  const references = { before: referencesIn(texts, 'before', old), after: referencesIn(texts, 'after', next) }
  return { texts, root, imports: [], references, finish: (state) => format.separate?.(state, texts.after) ?? state }
}
