import { perObject } from '../../../caches.js'
import { reach } from '../../../collections.js'
import type { ChangedFile } from '../../changes/change.js'
import { moduleOf, type Piece } from '../../pieces/piece.js'
import { isBinding, type Link, type Links } from '../links.js'
import type { Rule } from '../rules.js'
import { isOfTests } from './reach.js'

/** The rules that go by a word in common. Others may hold of a file merely because it is there. */
const BY_WORDS: ReadonlySet<Rule> = new Set(['own-key', 'common-key', 'rare-word', 'uses', 'wire'])

const isInNewFile = (piece: Piece): boolean => !piece.file.before && !!piece.file.language && !isOfTests(piece)

const importsOf = perObject(({ after }: ChangedFile) => new Set(after?.uses.map(({ path }) => path)))

/**
 * A new file does nothing until it is used. So where it only seems to need code that itself uses the file, and that it
 * does not import, the need is that of its users:
 *
 *     client.js (new)  <──imports──  agent.js       both have "socks5", and client.js can still land first
 */
export function passNeedsToUsers(links: Links): void {
  const usersOf = perObject((piece: Piece) =>
    links.after(piece).filter((user) => !isOfTests(user) && links.between(piece, user)?.weight === Infinity),
  )
  const usedBy = perObject((piece: Piece) => reach([piece], (used) => (isInNewFile(used) ? usersOf(used) : [])))
  const isAboveIt = (first: Piece, next: Piece): boolean =>
    isInNewFile(next) &&
    moduleOf(first) !== moduleOf(next) &&
    !importsOf(next.file).has(first.file.path) &&
    [...usedBy(next)].some(({ file }) => file === first.file)
  const isGuess = (link: Link): boolean =>
    isBinding(link) && link.evidence.every(({ rule }) => BY_WORDS.has(rule)) && isAboveIt(link.first, link.next)
  for (const link of links.all().filter(isGuess)) {
    const users = [...usedBy(link.next)].filter((user) => !isAboveIt(link.first, user))
    links.passOn(link, users)
  }
}
