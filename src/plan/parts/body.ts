import { series } from '../../series.js'
import type { Draft } from '../draft.js'
import type { Linked } from '../links/find-links.js'
import { piecesOf } from '../partition/partition.js'
import { isCode, type Piece } from '../pieces/piece.js'
import type { AuthorWords } from './captions.js'
import type { Slot } from './slots.js'
import { spokenName, withoutReference } from './speech.js'
import { docOf } from './self-descriptions.js'
import { contentsOf } from './contents.js'
import { Summariser } from './summary.js'

const LONGEST_OPENING = 1200

/** The paragraphs with which a description opens, up to its first list or template. */
function openingOf(description: string): string {
  const prose = description.replace(/<!--[^]*?(?:-->|$)|^#+ .*/gm, '').replaceAll('\r', '')
  const paragraphs = prose.trim().split(/\n{2,}/)
  const end = paragraphs.findIndex(
    (paragraph, at) =>
      /^\s*(?:[-*+] |```|<|!\[)/.test(paragraph) || paragraphs.slice(0, at + 1).join().length > LONGEST_OPENING,
  )
  return paragraphs.slice(0, end === -1 ? undefined : end).join('\n\n')
}

/** Says which later parts are the first to use what a part adds. Its own code may use the rest. */
function laterUseOf(slot: Slot, slots: readonly Slot[], { links }: Linked): string {
  const own = new Set(piecesOf(slot))
  const usersOf = (piece: Piece): Piece[] =>
    links.after(piece).filter((user) => isCode(user) && user.action !== 'ports')
  const unused = [...own].filter(
    (piece) =>
      piece.action === 'adds' &&
      !piece.origin &&
      isCode(piece) &&
      usersOf(piece).length > 0 &&
      !usersOf(piece).some((user) => own.has(user)),
  )
  const users = new Set(unused.flatMap(usersOf))
  const titles = slots
    .filter((other) => piecesOf(other).some((piece) => users.has(piece)))
    .map(({ title, name }) => `“${title ?? name}”`)
  const names = series([...new Set(unused.sort((a, b) => b.lines - a.lines).map(spokenName))], 3)
  return titles.length ? `Nothing uses ${names} yet: that comes with ${series(titles, 3)}.` : ''
}

/** Why a part exists, in the author's words where there are any, and the whole body: that and what it changes. */
export function bodyOf(
  slot: Slot,
  slots: readonly Slot[],
  draft: Draft,
  linked: Linked,
  words: AuthorWords,
): { why?: string | undefined; body?: string } {
  if (slot.kind === 'remove-stubs') return {}
  const pieces = piecesOf(slot)
  const subject = new Summariser(draft, linked).subjectOf(pieces)
  const doc = subject && docOf(subject)
  const { title = '', description = '' } = words
  const opening = slot.isMain || slot.title === title ? openingOf(description) : ''
  const told = [slot.caption?.includes(opening) ? '' : opening, slot.caption].filter(Boolean).join('\n\n')
  const why = slot.body ?? (told || (doc && `${spokenName(subject)}: ${doc}`))
  const isInTitle = slot.title?.toLowerCase().includes(withoutReference(title).toLowerCase()) ?? false
  const whole = title.includes(' ') && !isInTitle ? `This is one step of “${withoutReference(title)}”.` : ''
  const paragraphs = [why, [whole, contentsOf(pieces), laterUseOf(slot, slots, linked)].filter(Boolean).join(' ')]
  return { why, body: paragraphs.filter(Boolean).join('\n\n') }
}
