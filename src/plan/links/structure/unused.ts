import { remembered } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import type { Block } from '../../../languages/layout.js'
import { type Side, SIDES } from '../../changes/change.js'
import { wordFor } from '../../changes/places.js'
import type { Draft } from '../../draft.js'
import { flatten, type Pair } from '../../pieces/alignment.js'
import type { DividedFile } from '../../pieces/divided-file.js'
import { moduleOf, type Piece } from '../../pieces/piece.js'
import type { Evidence, Links } from '../links.js'

/** A private definition or member that has at least one of the two versions of its file. */
interface Private {
  name: string
  isMember: boolean
  isCallable: boolean
  sides: Set<Side>
  piece: Piece | undefined
}

/** The word by which other code refers to a block. */
function spellingOf({ kind, name, declares, owner }: Block): string {
  const own = kind === 'member' ? name.slice(owner === undefined ? 0 : owner.length + 1) : (declares[0] ?? name)
  return wordFor({ name: own }).replace(/^#/, '')
}

function privatesOf({ root, pieces }: DividedFile): Private[] {
  const pieceOf = new Map(pieces.map((piece) => [piece.name, piece]))
  const found = new Map<string, Private>()
  const note = (pair: Pair, side: Side): void => {
    for (const block of pair[side]?.blocks.filter(({ isPrivate }) => isPrivate) ?? []) {
      const known = remembered(found, [...pair.within, block.name].join('\0'), () => ({
        name: spellingOf(block),
        isMember: block.kind === 'member',
        isCallable: !!block.signature,
        sides: new Set<Side>(),
        piece: undefined,
      }))
      known.sides.add(side)
      known.piece ??= pieceOf.get(pair.piece)
    }
  }
  for (const pair of flatten(root)) for (const side of SIDES) note(pair, side)
  return [...found.values()]
}

/** Compilers and linters reject what is private and unused, so it comes with its first user and goes with its last. */
export function linkUnused({ pieces }: Draft, links: Links): void {
  const modules = groupBy(pieces.all, moduleOf)
  for (const file of pieces.divided.values()) {
    const { path, after } = (file.pieces[0] as Piece).file
    const neighbours = modules.get(after?.outline?.module) ?? []
    for (const { name, isMember, isCallable, sides, piece } of privatesOf(file)) {
      // Where the declaration itself does not change, it is one of the occurrences.
      if (sides.size === 2 && (file.steadyWords().get(name) ?? 0) > (piece ? 0 : 1)) continue
      const uses = (other: Piece, side: Side): boolean => {
        const code = other[side]
        if (!code || other === piece) return false
        if (isMember) return code.words.has(name)
        if (other.file.path === path) return code.refers.has(name)
        return code.uses.some((use) => use.path === path && use.name === name)
      }
      const [old = [], next = []] = SIDES.map((side) => neighbours.filter((other) => uses(other, side)))
      const why: Evidence = { rule: 'structure', reason: `what is private to ${path} must not be unused` }
      if (sides.size === 2) {
        if (!old.some((user) => next.includes(user))) links.choose(next, old, why)
      } else if (piece) {
        const [firsts, nexts] = sides.has('after') ? [next, [piece]] : [[piece], old]
        links.choose(firsts, nexts, why)
        // A variable that is only written to counts as unused too, and which user reads it is not known.
        if (!isCallable) links.order(firsts, nexts, { ...why, rule: 'common-key' })
      }
    }
  }
}
