import { perObject } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import type { MemberMention } from '../../../languages/layout.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { type Code, codeOf, moduleOf, ownWords, type Piece } from '../../pieces/piece.js'
import { keyEvidence, labelOf, type Links } from '../links.js'
import { isCompound, type Vocabulary } from '../vocabulary.js'
import type { MemberChange } from './member-changes.js'
import { areOfOneType, Nearness, nearness } from './nearness.js'

/** Code that gives this share of a type's other required members makes whole values of it. */
const TELLING_SHARE = 1 / 3

const membersByRole = perObject(({ members }: Code) => groupBy(members, ({ role }) => role))

export function namesWithRole(piece: Piece, side: Side, role: MemberMention['role']): string[] {
  return (
    membersByRole(codeOf(piece, side))
      .get(role)
      ?.map(({ name }) => name) ?? []
  )
}

/** Whether a piece starts, or stops, giving the member a value in what seems to be a whole value of its type. */
export function makesValues(user: Piece, { piece, name }: MemberChange, side: Side): boolean {
  const [here = [], there = []] = [side, OTHER_SIDE[side]].map((at) => namesWithRole(user, at, 'supplies'))
  const siblings = new Set(namesWithRole(piece, OTHER_SIDE[side], 'requires'))
  const given = [...siblings].filter((sibling) => there.includes(sibling)).length
  const count = (names: string[]): number => names.filter((found) => found === name).length
  return count(here) > count(there) && given >= siblings.size * TELLING_SHARE
}

/** No compiler sees that a field which is not required goes unfilled, so what fills it is there for as long as its readers. */
export function linkReaders(
  vocabulary: Vocabulary,
  writer: Piece,
  { piece, name }: MemberChange,
  side: Side,
  links: Links,
): void {
  const reason = `${labelOf(writer)} fills ${name} for those that read it`
  for (const reader of vocabulary.touching(side, name)) {
    const reads = codeOf(reader, side).selected.has(name) && !namesWithRole(reader, side, 'supplies').includes(name)
    if (!reads || writer.file.isTest || nearness(reader, piece, side) < Nearness.beside) continue
    links.serve(side, writer, reader, keyEvidence(moduleOf(writer) === moduleOf(piece), reason))
  }
  // The other methods of a class count on its own factory.
  if (areOfOneType(writer, piece, side)) links.tie(piece, writer, { rule: 'own-key', reason })
}

/** An object whose type is inferred has the members that it is given, so a key stands in for a declaration. */
export function linkKeys(vocabulary: Vocabulary, piece: Piece, declared: ReadonlySet<string>, links: Links): void {
  for (const side of SIDES) {
    const own = new Set(ownWords(piece, side))
    for (const key of new Set(
      namesWithRole(piece, side, 'supplies').filter((name) => own.has(name) && !declared.has(name)),
    )) {
      const reads = (user: Piece): boolean =>
        codeOf(user, side).selected.has(key) && codeOf(user, side).changed.has(key)
      const readers = vocabulary
        .touching(side, key)
        .filter((user) => reads(user) && nearness(user, piece, side) > Nearness.none)
      links.serve(
        side,
        piece,
        readers,
        keyEvidence(
          isCompound(key) || vocabulary.isRare(OTHER_SIDE[side], key),
          `${labelOf(piece)} ${side === 'after' ? 'gains' : 'loses'} ${key}`,
        ),
      )
    }
  }
}
