import { perObject } from '../../../caches.js'

import type { Piece } from '../../pieces/piece.js'
import { isBinding, type Links } from '../links.js'

import { isTelling } from '../vocabulary.js'

/** Each text that a piece puts in place of another. */
export const editsOf = perObject(
  ({ action, swaps }: Piece) =>
    new Set(
      (action === 'edits' ? swaps : [])
        .filter(({ from, to }) => from && to && isTelling(from + to) && /\w/.test(from + to))
        .map(({ from, to }) => `${from}\0${to}`.replace(/\s+/g, '')),
    ),
)

/** A function and its caller may both change by chance, but hardly both from `KeyError` to `OSError`. */
export function corroborate(links: Links): void {
  for (const link of links.all()) {
    const { first, next, evidence } = link
    if (isBinding(link) || !evidence.some(({ rule }) => rule === 'uses')) continue
    if ([...editsOf(first)].some((edit) => editsOf(next).has(edit)))
      links.order(first, next, { rule: 'same-edit', reason: 'both make the same edit' })
  }
}
