import { remembered } from '../../../caches.js'
import type { NamedPlace } from '../../../languages/language.js'
import { isNamed, keyOf, placesOf, spell, trace, wordFor } from '../../changes/places.js'
import { outlineOf, usesOf } from '../../changes/readings.js'
import type { Draft } from '../../draft.js'
import { isVendored } from '../../changes/generated.js'
import { definedAt } from '../../moves/definitions.js'
import { losesWords } from '../../moves/effects.js'
import type { Reshape } from '../../moves/reshape.js'
import { labelOf, type Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { changersOf, reliancesOf } from './reliances.js'

/** How many unchanged definitions a value is followed through, and how many tokens each may have. */
const MAX_STEPS = 2
const MAX_TOKENS = 200

/** Finds the changed definitions whose results a short, unchanged one may pass on to its own users. */
function indirectChanges({ change, effects }: Draft): (place: NamedPlace) => Promise<Reshape[]> {
  const known = new Map<string, Promise<Reshape[]>>()
  const behind = (place: NamedPlace, steps: number): Promise<Reshape[]> =>
    remembered(known, `${steps}${keyOf(place)}`, async () => {
      const defined = isVendored(place.path, change.before) ? undefined : await definedAt(change.before, place)
      if (!defined || defined.words.length > MAX_TOKENS) return []
      const [uses, outline] = await Promise.all([
        usesOf(change.before, place.path),
        outlineOf(change.before, place.path),
      ])
      const words = new Set(defined.words)
      const own = outline?.definitions.filter((other) => other.name !== place.name && words.has(wordFor(other)))
      const named = [...uses.filter(isNamed).filter((use) => words.has(wordFor(use))), ...placesOf(place.path, own)]
      const found = await Promise.all(
        named.map(async (use) => {
          const end = (await trace(change.before, use)).at(-1) ?? use
          return effects.reshapedFrom.get(keyOf(end)) ?? (steps > 1 ? behind(end, steps - 1) : [])
        }),
      )
      return found.flat()
    })
  return async (place) => (effects.reshapedFrom.size ? behind(place, MAX_STEPS) : [])
}

function onlyAllowsMore(reshape: Reshape): boolean {
  return (
    reshape.onlyGrew || reshape.calls === 'wider' || (reshape.old.definition.kind === 'type' && !losesWords(reshape))
  )
}

/** An edit may adapt to a change that reaches it through unchanged code. */
export async function linkIndirectly(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const changesBehind = indirectChanges(draft)
  const adapting = vocabulary.pieces.filter(
    ({ action, rewrites, file }) => action === 'edits' && rewrites && file.language,
  )
  const found = await Promise.all(
    adapting.map(async (user) => {
      const named = (await reliancesOf(draft, user, 'before')).map(({ definition }) => definition)
      const unchanged = named.filter((place) => !draft.effects.reshapedFrom.has(keyOf(place)))
      return { user, reshapes: new Set((await Promise.all(unchanged.map(changesBehind))).flat()) }
    }),
  )
  for (const { user, reshapes } of found) {
    for (const reshape of reshapes) {
      if (onlyAllowsMore(reshape) || draft.isKept(reshape.old.path, reshape.old.name)) continue
      const changers = changersOf(draft, reshape, 'before', user).filter(({ rewrites }) => rewrites)
      const reason = `${labelOf(user)} and ${spell(reshape.old)}, which it reaches through unchanged code, both change`
      links.tie(user, changers, { reason, inferred: true, doubt: true, faint: true })
    }
  }
}
