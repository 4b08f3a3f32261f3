import { groupBy } from '../../collections.js'
import type { Span } from '../../languages/spans.js'
import { flatten, type Pair, sectionOf } from './alignment.js'

/** A test that turns up under another name or in another suite is still one piece, so that it never goes missing. */
export function joinMovedTests(root: Pair, isAlike: (old: Span, next: Span) => boolean): void {
  const tests = flatten(root).filter((pair) => sectionOf(pair).kind === 'test')
  const counts = groupBy(tests, ({ piece }) => piece)
  const lone = tests.filter((pair) => pair.piece !== undefined && counts.get(pair.piece)?.length === 1)
  const [removed, added] = [new Set(lone.filter(({ after }) => !after)), new Set(lone.filter(({ before }) => !before))]
  const hasSameName = (old: Pair, next: Pair): boolean => sectionOf(old).name === sectionOf(next).name
  for (const matches of [hasSameName, (old: Pair, next: Pair) => isAlike(sectionOf(old), sectionOf(next))]) {
    for (const old of removed) {
      const next = [...added].find((candidate) => matches(old, candidate))
      if (!next) continue
      old.piece = next.piece
      removed.delete(old)
      added.delete(next)
    }
  }
}
