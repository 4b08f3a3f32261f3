import { groupBy, indexBy } from '../../../collections.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { isTestSetUp } from '../../changes/file-kinds.js'
import { type Piece, sourceOf } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'
import { isOfTests } from '../reach/reach.js'
import type { Vocabulary } from '../vocabulary.js'

const SET_FIELD = /\b(?:self|this|cls)\.(\w+) ?(?::[^=\n]+)?=(?!=)/g
const READ_FIELD = /\b(?:self|this|cls)\.(\w+)/g

/** A fixture or helper that tests find by its name alone is at its new place before it leaves the old one. */
function linkHoisted(pieces: readonly Piece[], links: Links): void {
  const fixtures = pieces.filter(({ kind }) => kind === 'definition' || kind === 'file')
  const arriving = indexBy(fixtures, ({ before, after }) => (before ? [] : (after?.declares ?? [])))
  for (const giver of fixtures.filter(({ after }) => !after))
    for (const name of giver.before?.declares ?? [])
      for (const arrival of arriving.get(name) ?? [])
        if ([arrival, giver].some(({ file }) => isTestSetUp(file.path)))
          links.order(arrival, giver, {
            rule: 'guard',
            reason: `${labelOf(arrival)} takes over ${name} from ${labelOf(giver)}`,
          })
}

/** The fields that a piece sets on, or reads from, the object that it runs in. */
function ownFieldsOf(piece: Piece, side: Side, pattern: RegExp): string[] {
  const [own = [], other = []] = [side, OTHER_SIDE[side]].map((at) =>
    Array.from(sourceOf(piece, at).matchAll(pattern), ([, name = '']) => name),
  )
  return [...new Set(own)].filter((name) => !other.includes(name))
}

/** A field that a set-up gives to the tests of its file, in subclasses too, is there for as long as one reads it. */
function linkSetUpFields(pieces: readonly Piece[], links: Links): void {
  for (const own of groupBy(pieces, ({ file }) => file).values())
    for (const side of own.length > 1 ? SIDES : []) {
      const setters = indexBy(own, (piece) => (piece.kind === 'test' ? [] : ownFieldsOf(piece, side, SET_FIELD)))
      for (const reader of setters.size ? own : [])
        for (const name of ownFieldsOf(reader, side, READ_FIELD))
          for (const setter of setters.get(name) ?? [])
            links.serve(side, setter, reader, { rule: 'own-key', reason: `${labelOf(setter)} sets ${name} for tests` })
    }
}

/** Tests get some things from their runner, with no import to show it. */
export function linkFixtures(vocabulary: Vocabulary, links: Links): void {
  const pieces = vocabulary.pieces.filter((piece) => isOfTests(piece) && piece.file.language)
  linkHoisted(pieces, links)
  linkSetUpFields(pieces, links)
}
