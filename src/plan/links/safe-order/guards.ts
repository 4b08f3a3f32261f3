import { groupBy, indexBy, without } from '../../../collections.js'
import { OTHER_SIDE, SIDES } from '../../changes/change.js'
import { wordsIn } from '../../changes/words.js'
import { codeOf, decoratorsOf, ownWords, type Piece } from '../../pieces/piece.js'
import { type Evidence, labelOf, type Links } from '../links.js'
import { isOfTests } from '../reach/reach.js'
import type { Vocabulary } from '../vocabulary.js'
import { droppedCalls, withSwitches } from './handovers.js'

/** The words by which code that decides who may do what is usually named. */
export const GUARD =
  /auth(?!or)|authori[sz]|permi[st]|polic(?:y|ies)|guard|csrf|\bacl\b|log(?:ged)?_?in|access_?(?:control|check)|(?:require[sd]?|ensure|check|is)_?(?:admin|user|owner|role|access|staff)|(?:admin|role|staff)s?_?(?:required|only)/i
const ADDRESS = /["'`](\/[\w-][\w./:{}<>-]*)/g

/** The addresses, such as `/internal/dump`, that a piece newly quotes. */
function addressesOf(piece: Piece): string[] {
  const [old = [], next = []] = (['before', 'after'] as const).map((side) =>
    Array.from(codeOf(piece, side).changedLines.matchAll(ADDRESS), ([, address = '']) => address.replace(/\/$/, '')),
  )
  return next.filter((address) => !old.includes(address))
}

const isNamedGuard = (piece: Piece): boolean => GUARD.test(labelOf(piece))

function prefixesOf(address: string): string[] {
  return address.split('/').map((_, at, parts) => parts.slice(0, at + 1).join('/'))
}

/** A member is never there without what its class says of it: `before_action :log_in, only: [:destroy]`, or `@validates('email')`. */
function tieHooks(vocabulary: Vocabulary, links: Links): void {
  for (const member of vocabulary.pieces.filter((piece) => piece.kind === 'member' && !isOfTests(piece))) {
    for (const side of SIDES.filter((at) => !member[OTHER_SIDE[at]])) {
      const name = member[side]?.member?.name ?? ''
      const isHook = (piece: Piece): boolean =>
        piece.file === member.file &&
        piece.within.join() === member.within.join() &&
        (piece.kind === 'statement' || wordsIn(decoratorsOf(piece, side)).has(name))
      const reason = `the class of ${labelOf(member)} has a hook for it`
      links.tie(member, vocabulary.touching(side, name).filter(isHook), { rule: 'guard', reason })
    }
  }
}

const CLEANS_UP = /^(?:clear|clean_?up|dispose|tear_?down|purge|wipe|invalidate|revoke)/i

/** What a new module stores is never there without the code that clears it, as at a logout. */
function linkCleanUps(code: readonly Piece[], links: Links): void {
  const added = code.filter(({ file, after }) => !file.before && after?.signature?.parameters)
  for (const [{ path }, own] of groupBy(added, ({ file }) => file)) {
    const cleanUps = own.filter(({ after }) => after?.declares.some((name) => CLEANS_UP.test(name)))
    const switchesOf = (some: readonly Piece[]): Piece[] => some.flatMap((piece) => withSwitches(piece, links).switches)
    const why: Evidence = { rule: 'guard', reason: `what ${path} stores has to be cleared` }
    if (cleanUps.length) links.order(switchesOf(cleanUps), switchesOf(without(own, cleanUps)), why)
  }
}

/**
 * No check need fail while a door stands open, so the order is the cautious one: a guard is taken away no earlier than
 * any new guard arrives, and a new address lands no earlier than a guard that names it or its prefix.
 */
export function linkGuards(vocabulary: Vocabulary, links: Links): void {
  const code = vocabulary.pieces.filter((piece) => !isOfTests(piece) && piece.action !== 'removes')
  const isGuarding = (piece: Piece): boolean =>
    isNamedGuard(piece) || ownWords(piece, 'after').some((word) => GUARD.test(word))
  // A check that goes into a new helper, which the piece now calls, is still made.
  const isExtracted = (piece: Piece, name: string): boolean =>
    links
      .before(piece)
      .some(({ action, file, after }) => action === 'adds' && file === piece.file && after?.words.has(name))
  const lifting = code.filter((piece) =>
    droppedCalls(piece).some((name) => GUARD.test(name) && !isExtracted(piece, name)),
  )
  const arriving = lifting.length ? code.filter((piece) => isGuarding(piece) && !lifting.includes(piece)) : []
  for (const guard of arriving) {
    const reason = `${labelOf(guard)} may take over a check that another piece gives up`
    links.order(withSwitches(guard, links).all, lifting, { rule: 'guard', reason })
  }

  tieHooks(vocabulary, links)
  linkCleanUps(code, links)

  const covering = indexBy(code, addressesOf)
  for (const piece of code) {
    for (const address of addressesOf(piece)) {
      for (const prefix of prefixesOf(address)) {
        const isGuard = (other: Piece): boolean =>
          prefix === address
            ? isNamedGuard(other) && !isNamedGuard(piece)
            : isNamedGuard(other) || other.action === 'edits'
        for (const guard of covering.get(prefix)?.filter(isGuard) ?? [])
          links.order(withSwitches(guard, links).all, piece, {
            rule: 'guard',
            reason: `${labelOf(guard)} may guard ${address}`,
          })
      }
    }
  }
}
