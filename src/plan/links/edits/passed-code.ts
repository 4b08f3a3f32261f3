import { groupBy, indexBy } from '../../../collections.js'
import type { Draft } from '../../draft.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'
import { isTelling } from '../vocabulary.js'

/** Fewer words are alike by chance. */
const FEWEST_WORDS = 20
const NEARLY_ALL = 0.8
/** A word that more pieces of a file lose is an idiom. */
const MOST_GIVERS = 20

const givesWayTo = ({ action, after }: Piece, taker: Piece): boolean =>
  action === 'removes' ||
  [...(taker.after?.declares ?? []), taker.after?.member?.name].some((name = '') => after?.changed.has(name))

/**
 * Code that passes from one piece of a file to another, as when a function is extracted, does so at once. Otherwise one
 * part would copy it, and a reviewer could not see that it is not new.
 */
export function tiePassedCode({ pieces }: Draft, links: Links): void {
  for (const { pieces: own } of pieces.divided.values()) {
    const losers = indexBy(own, (piece) => (piece.origin ? [] : codeOf(piece, 'before').changed))
    for (const taker of own.filter(({ action }) => action === 'adds')) {
      const gained = [...codeOf(taker, 'after').changed].filter(isTelling)
      const sources = gained.map((word) => losers.get(word) ?? []).filter(({ length }) => length <= MOST_GIVERS)
      for (const [giver, { length }] of groupBy(sources.flat(), (piece) => piece))
        if (length >= Math.max(FEWEST_WORDS, gained.length * NEARLY_ALL) && givesWayTo(giver, taker))
          links.tie(giver, taker, {
            rule: 'own-edit',
            reason: `${labelOf(taker)} takes its code from ${labelOf(giver)}`,
          })
    }
  }
}
