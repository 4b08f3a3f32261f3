import { groupBy } from '../../collections.js'
import type { CommitsOf } from '../affinity/topics.js'
import { matcherOf } from '../affinity/mentions.js'

import { isChangelog } from '../changes/file-kinds.js'
import { changedLines, stemsOf } from '../changes/words.js'
import { bodyOf, intentOf, isTelling, subjectOf } from '../history/messages.js'

import { linesOf, type Piece, sourceOf } from '../pieces/piece.js'
import { oneLine, upperFirst } from './speech.js'

/** What the author wrote about a change. */
export interface AuthorWords {
  /** The original's, for the part that holds the real change. */
  title?: string | undefined
  description?: string | undefined
  /** Where history is no guide by itself, it is one signal of what belongs together, and a source of titles. */
  commitsOf?: CommitsOf | undefined
}

/** The author's own words for one part. */
export interface Caption {
  /** Missing where they are too long for a title, or about too little of the part. */
  title: string | undefined
  text: string
}

const LONGEST_TITLE = 100
/** The share of a sentence's words, or of a commit's lines, that must lie in a part for it to be about that part. */
const MOST = 0.6
/** More sentences than this about one part leave none of them true as its title. */
const FEW_SENTENCES = 2

const BULLET = /^ {0,3}(?:[-*+•]|\d+[.)]) +(?!\[[ x]\])(\S.*(?:\n {2,}(?![-*+] )\S.*)*)/gm

function bulletsIn(text: string): string[] {
  const prose = text.replace(/<!--[^]*?-->|```[^]*?```/g, '').replaceAll('\r', '')
  return Array.from(prose.matchAll(BULLET), ([, bullet = '']) => oneLine(bullet).trim())
}

/** The first sentence, without markup and references. Missing where that is no title. */
export function asTitle(text: string): string | undefined {
  const plain = oneLine(text)
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/:\w+:`~?([^`<]*?) ?(?:<[^>]*>)?`/g, '$1')
    .replace(/\*\*|`| ?\((?:#|\w{7}\b)[^)]*\)/g, '')
  const sentence = plain.trim().split(/(?<!\be\.g|\bi\.e)[.;](?: |$)| [—–] /, 1)[0] ?? ''
  return sentence.length <= LONGEST_TITLE && sentence.split(' ').length >= 3 ? upperFirst(sentence) : undefined
}

/** A commit that has most of a part, and most of which is in that part. */
function commitCaptions(parts: readonly (readonly Piece[])[], commitsOf: CommitsOf): (Caption | undefined)[] {
  const shares = (pieces: readonly Piece[]): Map<string, { message: string; lines: number }[]> =>
    groupBy(
      pieces.flatMap((piece) =>
        commitsOf(piece).map((commit, _, all) => ({ ...commit, lines: piece.lines / all.length })),
      ),
      ({ id }) => id,
    )
  const total = (some: readonly { lines: number }[] = []): number => some.reduce((sum, { lines }) => sum + lines, 0)
  const whole = shares(parts.flat())
  return parts.map((pieces) => {
    for (const [id, own] of shares(pieces)) {
      const [commit] = own
      if (!commit || !isTelling(commit) || total(own) < MOST * Math.max(linesOf(pieces), total(whole.get(id)))) continue
      return { title: subjectOf(commit), text: bodyOf(commit) }
    }
    return undefined
  })
}

function changelogEntries(pieces: readonly Piece[]): string[] {
  return pieces
    .filter(({ file }) => isChangelog(file.path))
    .flatMap((piece) => {
      const { added } = changedLines(sourceOf(piece, 'before'), sourceOf(piece, 'after'))
      // A fragment is one entry with no bullet.
      const fragment = piece.file.before ? '' : added.replace(/^---[^]*?---/, '').trim()
      return bulletsIn(added).length ? bulletsIn(added) : fragment || []
    })
}

/** For each part, the commit, or else the bullets of the description or a changelog, that are about it. */
export function captionsOf(parts: readonly (readonly Piece[])[], words: AuthorWords): (Caption | undefined)[] {
  const commits = words.commitsOf ? commitCaptions(parts, words.commitsOf) : []
  const bullets = [...new Set([...bulletsIn(words.description ?? ''), ...changelogEntries(parts.flat())])]
  const sharesOf = bullets.length ? matcherOf(parts) : () => []
  const scored = bullets
    .filter((message) => intentOf({ message }) === 'deliberate' || stemsOf(message).length > 3)
    .map((text) => ({ text, shares: sharesOf(text) }))
  return parts.map((_, at) => {
    const own = scored.filter(({ shares }) => (shares[at] ?? 0) >= MOST)
    const [best] = own.toSorted((a, b) => (b.shares[at] ?? 0) - (a.shares[at] ?? 0))
    if (commits[at] || !best) return commits[at]
    const title = own.length <= FEW_SENTENCES ? asTitle(best.text) : undefined
    return { title, text: own.map(({ text }) => (own.length > 1 ? `- ${text}` : text)).join('\n') }
  })
}
