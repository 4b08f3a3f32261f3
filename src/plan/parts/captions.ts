import { append, indexBy } from '../../collections.js'
import type { CommitsOf } from '../affinity/topics.js'
import { changedWordsOf } from '../affinity/words.js'
import { isChangelog, stemOf } from '../changes/file-kinds.js'
import { changedLines, stemsOf } from '../changes/words.js'
import { captionOf, intentOf, isRevert, isTelling, splitPrefix, TRAILER } from '../history/messages.js'
import { isCode, linesOf, type Piece, sourceOf } from '../pieces/piece.js'
import { weightOf } from './scope.js'
import { asTitle, LONGEST_TITLE, lowerFirst, oneLine, shortenings } from './speech.js'

/** What the author wrote about a change. */
export interface AuthorWords {
  /** The original's, for the part that holds the real change. */
  title?: string | undefined
  description?: string | undefined
  /** They are those of a commit that is being divided, and so are about all of it. */
  isStep?: boolean | undefined
  /** Where history is no guide by itself, it is one signal of what belongs together, and a source of titles. */
  commitsOf?: CommitsOf | undefined
}

/** The author's own words for one part. */
export interface Caption {
  /** Missing where they are too long for a title, or about too little of the part. */
  title: string | undefined
  /** The title is about other parts too. */
  isShared: boolean
  /** The original's title is that of one commit, and this part is mostly the work of others. */
  isApart: boolean
  text: string
}

/** A commit's message, a bullet or an entry of a changelog. */
interface Statement {
  title: string | undefined
  /** Its first line or sentences, and the paragraphs below. */
  head: string
  body: string
  isCommit?: boolean
}

/** The share of a part that statements must be about to title it, and of a statement that makes it one part's own. */
const MOST = 0.7
/** A commit is surer than a bullet, so it titles any part that is mostly its work, with the share that this is. */
const MAJORITY = 0.5
/** A statement about less of a part is left out of its description. */
const MINOR = 0.1
/** A longer list is a release's notes, and not about this change. */
const MOST_BULLETS = 40
/** A file with more changed lines is no work of a bullet that only fixes or tidies. */
const TOUCH_UP_LINES = 60

const BULLET = /^ {0,3}(?:[-*+•]|\d+[.)]) +(?!\[[ x]\])(\S.*(?:\n {2,}(?![-*+] )\S.*)*)/m
const ABOUT_COMPANIONS = /^(?:\S+ ){0,2}(?:tests?|specs?|docs?|document\w*)\b/i

/** In the message of a squash, each bullet is a commit's subject, and the prose up to the next one is its body. */
function bulletsIn(text: string): Statement[] {
  const [, ...stretches] = text
    .replace(/<!--[^]*?-->|```[^]*?```|^-{4,}$/gm, '')
    .replace(TRAILER, '')
    .replaceAll('\r', '')
    .split(BULLET)
  return stretches.flatMap((bullet, at) => {
    const head = oneLine(bullet)
      .replace(/^\s*(?:[-*+] +)*/, '')
      .trim()
    const [body = ''] = stretches[at + 1]?.split(/^#+ /m) ?? []
    return at % 2 ? [] : { title: asTitle(head), head, body: stretches[1]?.trim() ? body.trim() : '' }
  })
}

function changelogEntries(pieces: readonly Piece[]): Statement[] {
  return pieces
    .filter(({ file, rewrites }) => isChangelog(file.path) && !rewrites)
    .flatMap((piece) => {
      const { added } = changedLines(sourceOf(piece, 'before'), sourceOf(piece, 'after'))
      // A fragment is one entry with no bullet.
      const isFragment = !piece.file.before && !BULLET.test(added)
      return bulletsIn(isFragment ? `- ${oneLine(added.replace(/^---[^]*?---/, '')).trim()}` : added)
    })
    .map((entry) => ({ ...entry, body: '' }))
}

/** In the list of a squash, most commits that fix or tidy do so to the work of an earlier one. */
const isTouchUp = ({ head }: Statement): boolean =>
  intentOf({ message: head }) === 'repair' || /^(?:refactor|chore|style|tests?|perf)\b/.test(splitPrefix(head)[0])

/** Gives each file of each part to the statement that has most of its rare words, if that has enough. The first is the title. */
function matchStatements(parts: readonly (readonly Piece[])[], all: readonly Statement[]): Map<Piece, Statement> {
  const files = parts.flatMap((pieces) =>
    [...indexBy(pieces, ({ file }) => (isChangelog(file.path) ? [] : [file.path]))].map(([path, own]) => {
      const named = new Set(stemsOf(`${path} ${own.map(({ name = '' }) => name).join(' ')}`))
      const ownName = own.some(isCode) && !own[0]?.file.before ? stemsOf(stemOf(path)) : []
      return { own, named, ownName, stems: new Set([...named, ...stemsOf(own.flatMap(changedWordsOf).join(' '))]) }
    }),
  )
  const holders = indexBy(files, ({ stems }) => stems)
  const stemmed = all.map((statement, at) => {
    const head = new Set(stemsOf(splitPrefix(statement.head)[1].replace(/^(?:add|fix|use|make)\w* /i, '')))
    // The title and the first bullet have nothing earlier to touch up.
    const touchesUp = at > 1 && isTouchUp(statement)
    return { statement, head, touchesUp, every: new Set([...head, ...stemsOf(statement.body)]) }
  })
  const speakers = indexBy(stemmed, ({ every }) => every)
  const matched = new Map<Piece, Statement>()
  for (const { own, named, ownName, stems } of files) {
    const isNamedIn = (said?: ReadonlySet<string>): boolean => ownName.some((stem) => said?.has(stem))
    const hasCode = own.some(isCode)
    const scored = stemmed.flatMap(({ statement, head, touchesUp, every }) => {
      const shared = [...every].filter((stem) => stems.has(stem))
      const inHead = shared.filter((stem) => head.has(stem)).length
      const isSlight = hasCode && touchesUp
      if (isSlight && (!own[0]?.file.before || linesOf(own) > TOUCH_UP_LINES)) return []
      if (inHead < Math.max(2, head.size / (isSlight ? 2 : 4)) || (hasCode && ABOUT_COMPANIONS.test(statement.head)))
        return []
      // A new file that the original's title names is its work, and a bullet that does not name it only touches it up.
      if (isNamedIn(stemmed[0]?.every) && !isNamedIn(every)) return []
      const worthOf = (stem: string): number =>
        ((head.has(stem) ? 3 : 1) * (named.has(stem) ? 2 : 1)) /
        Math.sqrt((holders.get(stem)?.length ?? 1) * (speakers.get(stem)?.length ?? 1))
      return { statement, score: shared.reduce((sum, stem) => sum + worthOf(stem), 0) / every.size ** 0.25 }
    })
    const [best] = scored.sort((a, b) => b.score - a.score)
    if (best) for (const piece of own) matched.set(piece, best.statement)
  }
  return matched
}

/** Gives the commits that change a piece, or else the bullet that speaks of it. The original's title competes. */
function statementFinder(parts: readonly (readonly Piece[])[], words: AuthorWords): (piece: Piece) => Statement[] {
  const { title = '', description = '', commitsOf } = words
  const bullets = [bulletsIn(description), changelogEntries(parts.flat())]
    .flatMap((list) => (list.length > MOST_BULLETS ? [] : list))
    .filter(({ head }) => isTelling({ message: head }))
  const whole = { title, head: title, body: '' }
  const matched = bullets.length ? matchStatements(parts, [whole, ...bullets]) : undefined
  const told = new Map<string, Statement>()
  return (piece) => {
    const commits = commitsOf?.(piece).filter((commit) => isTelling(commit) && !isRevert(commit)) ?? []
    for (const commit of commits.filter(({ id }) => !told.has(id))) {
      const { title: head, body } = captionOf(commit)
      told.set(commit.id, { title: head, head, body, isCommit: true })
    }
    return commits.length ? commits.flatMap(({ id }) => told.get(id) ?? []) : [matched?.get(piece) ?? []].flat()
  }
}

/** Two subjects as one, where they can be made short enough for a title. */
export function joinTitles(first: string, second: string): string | undefined {
  const options = shortenings(first).flatMap((a) =>
    shortenings(splitPrefix(second)[1]).map((b) => `${a}; ${lowerFirst(b)}`),
  )
  return options.sort((a, b) => b.length - a.length).find(({ length }) => length <= LONGEST_TITLE)
}

/** For each part, what the author says of it besides the original's title. Its code decides, where it has any. */
export function captionsOf(parts: readonly (readonly Piece[])[], words: AuthorWords): (Caption | undefined)[] {
  const statementsOf = statementFinder(parts, words)
  const sum = (weights: readonly number[] = []): number => weights.reduce((total, more) => total + more, 0)
  const whole = new Map<Statement, number[]>()
  const tallies = parts.map((all) => {
    const code = all.filter(isCode)
    // The commit of a small fix says more than that of its long test.
    const isFix = !!words.commitsOf && code.some(({ action, file }) => action === 'edits' && file.language)
    const pieces = isFix || weightOf(code) * 10 >= weightOf(all) ? code : all
    const own = new Map<Statement, number[]>()
    for (const piece of pieces) {
      const statements = statementsOf(piece)
      for (const statement of statements)
        for (const tally of [own, whole]) append(tally, statement, weightOf([piece]) / statements.length)
    }
    return { own, total: weightOf(pieces) }
  })
  const bare = (text = ''): string =>
    splitPrefix(text)[1]
      .replace(/\W+(?:#\d+\))?$/, '')
      .toLowerCase()
  const isOriginals = ({ head }: Statement): boolean => bare(head) === bare(words.title)
  const isOneOfMany = [...whole.keys()].some((statement) => statement.isCommit && isOriginals(statement))
  return tallies.map(({ own, total }) => {
    const ranked = [...own]
      .map(([statement, weights]) => ({
        ...statement,
        ofPart: sum(weights) / total,
        ofItself: sum(weights) / sum(whole.get(statement)),
      }))
      .filter((statement) => statement.isCommit || !isOriginals(statement))
      .sort((a, b) => b.ofPart - a.ofPart)
    const [first] = ranked
    if (!first) return undefined
    const held = ranked.filter(
      ({ ofItself, ofPart, isCommit }) => ofPart >= MINOR && ofItself >= (isCommit ? MAJORITY : MOST),
    )
    const [a, b] = held
    const isWhole = Math.min(first.ofPart, first.ofItself) >= MOST
    const isPair = first.ofPart < MOST && a && b && a.ofPart + b.ofPart >= (a.isCommit ? MAJORITY : MOST)
    const pair = isPair && a.title && b.title ? joinTitles(a.title, b.title) : undefined
    const title = pair ?? (isWhole || (first.isCommit && first.ofPart >= MAJORITY) ? first.title : undefined)
    const paragraphs = held.flatMap(({ head, body }) => [bare(head) === bare(title) ? '' : head, body])
    const isApart = isOneOfMany && !isOriginals(first)
    return { title, isShared: first.ofItself < MOST && !pair, isApart, text: paragraphs.filter(Boolean).join('\n\n') }
  })
}
