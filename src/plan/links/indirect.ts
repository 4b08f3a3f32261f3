import { remembered } from '../../collections.js'
import type { NamedPlace } from '../../languages/language.js'
import { isNamed, keyOf, trace, wordFor } from '../changes/places.js'
import { outlineOf, usesOf } from '../changes/readings.js'
import type { Draft } from '../draft.js'
import { definedAt } from '../moves/definitions.js'
import type { Reshape } from '../moves/reshape.js'

/** How many unchanged definitions a value is followed through, and how many tokens each may have. */
const MAX_STEPS = 2
const MAX_TOKENS = 200

/** Finds the changed definitions whose results a short, unchanged one may pass on to its own users. */
export function indirectChanges({ change, effects }: Draft): (place: NamedPlace) => Promise<Reshape[]> {
  const known = new Map<string, Promise<Reshape[]>>()
  const behind = (place: NamedPlace, steps: number): Promise<Reshape[]> =>
    remembered(known, `${steps}${keyOf(place)}`, async () => {
      const defined = await definedAt(change.before, place)
      if (!defined || defined.words.length > MAX_TOKENS) return []
      const [uses, outline] = await Promise.all([
        usesOf(change.before, place.path),
        outlineOf(change.before, place.path),
      ])
      const own =
        outline?.definitions
          .filter(({ name }) => name !== place.name)
          .map((found) => ({ ...found, path: place.path })) ?? []
      const named = [...uses.filter(isNamed), ...own].filter((use) => defined.words.includes(wordFor(use)))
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
