import { groupBy } from '../../../collections.js'
import type { Spot } from '../../../languages/constraints.js'
import type { Draft } from '../../draft.js'
import type { Piece } from '../../pieces/piece.js'
import type { Evidence, Links } from '../links.js'

function piecesAt({ pieces }: Draft, { path, side, offset, imported }: Spot): readonly Piece[] {
  const [all, divided] = [pieces.in(path), pieces.divided.get(path)]
  if (!divided || offset === undefined) return all
  const holding = all.filter((piece) => piece[side]?.spans.some(({ start, end }) => start <= offset && offset < end))
  if (holding.length || imported === undefined) return holding
  const items = divided.imports.filter(({ item }) => (item.word ?? item.specifier) === imported)
  return all.filter(({ name }) => items.some(({ piece }) => piece === name))
}

/** The order that a language asks for between parts of its files. */
export async function linkByConstraints(draft: Draft, links: Links): Promise<void> {
  const { before, after, files } = draft.change
  const at = (spots: readonly Spot[]): Piece[] => [...new Set(spots.flatMap((spot) => piecesAt(draft, spot)))]
  for (const [language, own] of groupBy(files.values(), (file) => file.language)) {
    const constraints = await language?.constraints?.({ before, after, changed: own.map(({ path }) => path) })
    for (const { firsts, nexts, isChoice, reason, doubt, isGuess } of constraints ?? []) {
      const why: Evidence = { rule: doubt ? 'reaches' : isGuess ? 'own-key' : 'tool', reason }
      if (isChoice) links.choose(at(firsts), at(nexts), why)
      else links.order(at(firsts), at(nexts), why)
    }
  }
}
