import { reach } from '../../collections.js'
import { SHARES } from '../partition/rounds.js'
import { idOf, isCode, linesOf, type Piece } from '../pieces/piece.js'
import type { EarlierPart } from '../plan.js'
import { asEarlier, type Branch, type Layout, type Revision, withNeeds } from './layout.js'
import { linksBetween, mergeLessons } from './lessons.js'
import type { Red } from './red.js'

/** That some pieces of a red part cannot land before some that it lacks. */
export interface Need {
  needy: readonly Piece[]
  lacking: readonly Piece[]
  /** Parts that are lacking whole. Besides these, a piece that several steps change is taken from the first. */
  holders?: readonly Branch[]
}

/** A few lines that are less than this share of what their part was mean nothing alone. */
const FRAGMENT_SHARE = 0.25

interface Move {
  pieces: Set<Piece>
  to: Branch
}

/**
 * The least change that meets a need. Order is enough where what is lacking can land first. Otherwise either that comes
 * into the red part, or the needy pieces go out to it, whichever moves fewer lines. A part that would keep no code goes
 * whole, which is a join. So does one that would keep a fragment, unless the remedy `leavesFragments`.
 */
export function remedyFor(red: Red, need: Need, leavesFragments: boolean): Revision {
  const { layout } = red
  const homes = new Map(red.absent.toReversed().flatMap((branch) => branch.pieces.map((piece) => [piece, branch])))
  const wanted = new Set([...(need.holders ?? []), ...need.lacking.map((piece) => homes.get(piece))])
  const holders = red.absent.filter((branch) => wanted.has(branch))
  const move = moveFor(red, need, holders, leavesFragments)
  const links = linksBetween(need.lacking, need.needy, layout)
  // Named groups keep what they name unless links leave them no other way.
  const emptied = layout.branches.filter((branch) => move && branch !== move.to && isEmptied(branch, move))
  for (const { pieces } of emptied) {
    const host = move?.to.pieces ?? []
    links.push(...linksBetween(pieces, host, layout), ...linksBetween(host, pieces, layout))
  }
  const next = red.last.part.step
  const steps = holders.flatMap(({ part: { step: first } }) => (first && next && first !== next ? { first, next } : []))
  return {
    lessons: mergeLessons([layout.plan.lessons, { links, steps }]),
    earlier: move ? withMove(layout, move) : asEarlier(layout),
  }
}

const isEmptied = ({ pieces }: Branch, move: Move): boolean =>
  pieces.length > 0 && pieces.every((piece) => move.pieces.has(piece))

function moveFor(
  red: Red,
  { needy, lacking }: Need,
  holders: readonly Branch[],
  leavesFragments: boolean,
): Move | undefined {
  const { layout, followers } = red
  const host = holders.findLast((branch) => followers.has(branch))
  if (!host) return undefined
  const fragment = layout.studied.request.config.maxLines * SHARES.fragment
  const moveOf = (to: Branch, from: readonly Branch[], start: readonly Piece[], side: 'before' | 'after'): Move => {
    const movable = new Set(from.flatMap(({ pieces }) => pieces))
    const closure = (some: Iterable<Piece>): Piece[] =>
      [...reach(some, (piece) => layout.links[side](piece))].filter((piece) => movable.has(piece))
    const taken = new Set(closure(start))
    const isLeftBare = ({ pieces, part }: Branch): boolean => {
      const kept = pieces.filter((piece) => !taken.has(piece))
      const isFragment = part.kind === 'group' && linesOf(kept) < Math.min(fragment, linesOf(pieces) * FRAGMENT_SHARE)
      const losesCode = pieces.some(isCode) && !kept.some(isCode)
      return kept.length < pieces.length && (losesCode || (isFragment && !leavesFragments))
    }
    return { to, pieces: new Set(closure([...taken, ...from.filter(isLeftBare).flatMap(({ pieces }) => pieces)])) }
  }
  const later = red.absent.filter((branch) => followers.has(branch))
  const pull = moveOf(red.last, later, lacking, 'before')
  if (needy.length === red.own.length || host.part.kind !== 'group') return pull
  const between = withNeeds(layout, holders).filter((branch) => followers.has(branch) && branch !== host)
  const push = moveOf(host, between, needy, 'after')
  return linesOf(push.pieces) < linesOf(pull.pieces) ? push : pull
}

function withMove(layout: Layout, { pieces, to }: Move): EarlierPart[] {
  const ids = new Set([...pieces].map(idOf))
  return asEarlier(layout).map((part) => {
    const kept = part.pieces?.filter((id) => !ids.has(id)) ?? []
    if (part.name !== to.part.name) return { ...part, pieces: kept }
    return { ...part, pieces: [...kept, ...ids], lines: (part.lines ?? 0) + linesOf(pieces) }
  })
}
