import { perObject } from '../../../caches.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { keyEvidence, labelOf, type Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'

/** Fewer names than this are no sign of a list that code goes through. */
const FEWEST_NAMES = 3
const NEARLY_ALL = 0.8

function namesOf(piece: Piece, side: Side): string[] {
  const { declares, members, signature } = codeOf(piece, side)
  // The keys that a function fills in, or an object with methods, are no group of constants.
  if (piece.file.isTest || [signature, ...members.map((member) => member.signature)].some((own) => own?.parameters))
    return []
  return declares.length > 1 ? [...declares] : members.map(({ name }) => name)
}

function branches(user: Piece, side: Side): boolean {
  return ['case', 'match', 'when'].some((keyword) => codeOf(user, side).words.has(keyword))
}

/** Code that names nearly all of a group of constants, and gains or loses one with it, may have to cover them all. */
export function tieEnumerations(vocabulary: Vocabulary, links: Links): void {
  for (const piece of vocabulary.pieces.filter(({ action }) => action === 'edits')) {
    for (const side of SIDES) {
      const others = new Set(namesOf(piece, OTHER_SIDE[side]))
      if (others.size < FEWEST_NAMES) continue
      const covers = perObject(
        (user: Piece): boolean =>
          [...others].filter((name) => codeOf(user, OTHER_SIDE[side]).words.has(name)).length >=
          others.size * NEARLY_ALL,
      )
      for (const name of namesOf(piece, side).filter((found) => !others.has(found))) {
        const users = vocabulary.touching(side, name).filter((user) => !user.file.isTest && covers(user))
        const reason = `code that covers all of ${labelOf(piece)} has a case for ${name}`
        for (const user of users) links.tie(piece, user, keyEvidence(branches(user, side), reason))
      }
    }
  }
}
