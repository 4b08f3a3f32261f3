import { perObject } from '../../../caches.js'

import type { Piece, Swap } from '../../pieces/piece.js'
import { isBinding, type Links } from '../links.js'

import { isTelling } from '../vocabulary.js'

const tellingSwapsOf = ({ action, swaps }: Piece): Swap[] =>
  (action === 'edits' ? swaps : []).filter(({ from, to }) => isTelling(from + to) && /\w/.test(from + to))

const keyOf = ({ from, to }: Swap): string => `${from}\0${to}`.replace(/\s+/g, '')

/** What a piece replaces, inserts or deletes. */
export const editsOf = perObject((piece: Piece) => tellingSwapsOf(piece).map(keyOf))

/** Each text that a piece puts in place of another. */
export const replacementsOf = perObject(
  (piece: Piece) =>
    new Set(
      tellingSwapsOf(piece)
        .filter(({ from, to }) => from && to)
        .map(keyOf),
    ),
)

/** A function and its caller may both change by chance, but hardly both from `KeyError` to `OSError`. */
export function corroborate(links: Links): void {
  for (const link of links.all()) {
    const { first, next, evidence } = link
    if (isBinding(link) || !evidence.some(({ rule }) => rule === 'uses')) continue
    if ([...replacementsOf(first)].some((edit) => replacementsOf(next).has(edit)))
      links.order(first, next, { rule: 'same-edit', reason: 'both make the same edit' })
  }
}
