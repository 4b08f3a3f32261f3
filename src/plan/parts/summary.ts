import { commonest, groupBy, indexBy, reach } from '../../collections.js'
import { series } from '../../series.js'
import { changedWordsOf } from '../affinity/words.js'
import { OTHER_SIDE, SIDES, type Side } from '../changes/change.js'
import { isDocument, isLockFile, MANIFESTS, subjectOf } from '../changes/file-kinds.js'
import { wordFor } from '../changes/places.js'
import { changedLines, stemsOf } from '../changes/words.js'
import type { Draft } from '../draft.js'
import type { Linked } from '../links/find-links.js'
import { isCompound } from '../links/vocabulary.js'
import { isContainer } from '../partition/areas.js'
import { isCode, codeOf, linesOf, ownWords, pathsOf, type Piece, sourceOf } from '../pieces/piece.js'
import { asTitle } from './captions.js'
import { fileLabel, inWords, lowerFirst, oneLine, placeLabel, spokenName } from './speech.js'

const LONGEST_TITLE = 90
const LONGEST_SWAP = 30
/** Among more new tests than this, none says what the part is for. */
const FEW_TESTS = 4

const isReal = ({ action, kind }: Piece): boolean => action !== 'ports' && kind !== 'import' && kind !== 'preamble'
const heaviest = (pieces: readonly Piece[]): Piece[] => pieces.toSorted((a, b) => b.lines - a.lines)
const namesOf = (pieces: readonly Piece[]): string[] => [...new Set(heaviest(pieces).map(spokenName))]
const within = (title: string | undefined): string | undefined =>
  title && title.length <= LONGEST_TITLE ? title : undefined

/** The first paragraph of a definition's doc comment or docstring. */
export function docOf(piece: Piece): string | undefined {
  const source = piece.kind === 'definition' || piece.kind === 'member' ? sourceOf(piece, 'after') : ''
  const comment =
    /^\s*(?:\/\*\*[^]*?\*\/|(?:(?:\/\/|# ).*\n\s*)+)/.exec(source)?.[0] ??
    /:\n\s*"""([^]*?)"""/.exec(source.slice(0, 2000))?.[1]
  const lines = comment
    ?.split('\n')
    .map((line) => line.replace(/^\s*(?:\/\*\*|\/\/+|#|\*(?!\/))|\*\/|<\/?summary>/g, '').trim())
  const paragraph = lines
    ?.join('\n')
    .trim()
    .split(/\n\n|\n(?=[@<])/, 1)[0]
  return paragraph && /^[\w`].* .* /.test(oneLine(paragraph)) ? oneLine(paragraph) : undefined
}

/** A test's title as words: `keeps the order` for `test_keeps_the_order`. */
export function testTitleOf({ name = '' }: Piece): string {
  const title = name.split(' > ').at(-1) ?? ''
  return title.includes(' ') ? oneLine(title).replace(/^should /, '') : inWords(title).replace(/^test /, '')
}

/** Names what some pieces do, where the author has not. */
export class Summariser {
  readonly #draft: Draft
  readonly #linked: Linked

  constructor(draft: Draft, linked: Linked) {
    this.#draft = draft
    this.#linked = linked
  }

  /** The new definition that most of the other new code serves. Missing where new code is not the bulk of the part. */
  subjectOf(pieces: readonly Piece[]): Piece | undefined {
    const code = pieces.filter((piece) => isCode(piece) && isReal(piece))
    const added = new Set(code.filter(({ action, origin }) => action === 'adds' && !origin))
    if (!added.size || linesOf(added) * 5 < linesOf(code) * 2) return undefined
    const candidates = heaviest([...added])
      .slice(0, 50)
      .map((piece) => {
        const served = reach([piece], (user) => this.#linked.links.before(user).filter((used) => added.has(used)))
        const isDefinition = piece.kind !== 'statement' && !!piece.file.language && !piece.after?.isPrivate
        return { piece, score: (linesOf(served) + piece.lines / 2) * (isDefinition ? 1 : 0.6) }
      })
    return candidates.reduce((a, b) => (b.score > a.score ? b : a)).piece
  }

  titleOf(pieces: readonly Piece[]): string {
    const code = pieces.filter((piece) => isCode(piece) && isReal(piece))
    const tests = pieces.filter((piece) => !isCode(piece) && !isDocument(piece.file.path) && isReal(piece))
    const documents = pieces.filter(({ file }) => isDocument(file.path))
    const subject = this.subjectOf(pieces)
    const title =
      this.#ofMoves(pieces) ??
      this.#ofDependencies(code) ??
      (subject && this.#ofAddition(subject)) ??
      (code.length && linesOf(code) * 10 >= linesOf(pieces) - linesOf(tests)
        ? this.#ofEdits(code, tests)
        : undefined) ??
      (tests.length && linesOf(tests) >= linesOf(documents) ? ofTests(tests) : undefined) ??
      (linesOf(documents) * 2 > linesOf(pieces) ? ofDocuments(documents) : ofCosmetics(pieces))
    return oneLine(title)
  }

  #ofMoves(pieces: readonly Piece[]): string | undefined {
    const { moves } = this.#draft.original
    const own = new Set(pieces)
    const files = [...moves.files].filter(([, to]) => this.#draft.pieces.in(to).some((piece) => own.has(piece)))
    const names = [...moves.names.values()].filter(
      ({ from, to }) =>
        moves.files.get(from.path) !== to.path &&
        this.#draft.pieces.holding('after', to).some((piece) => own.has(piece) && isCode(piece)),
    )
    const arrivals = new Set([
      ...files.flatMap(([, to]) => this.#draft.pieces.in(to)),
      ...names.flatMap(({ from, to }) => [
        ...this.#draft.pieces.holding('before', from),
        ...this.#draft.pieces.holding('after', to),
      ]),
    ])
    const others = pieces.filter((piece) => isCode(piece) && isReal(piece) && !arrivals.has(piece))
    if (!arrivals.size || linesOf(others) * 3 > linesOf(pieces.filter(isCode))) return undefined
    const [[from = '', to = ''] = [], [name]] = [files[0], names]
    if (files.length > 1)
      return `Move ${series(
        files.map(([old]) => fileLabel(old)),
        2,
      )} to ${placeLabel(files.map(([, next]) => next)) || 'new places'}`
    if (!name || files.length)
      return `${fileLabel(from) === fileLabel(to) ? 'Move' : 'Rename'} ${fileLabel(from)} to ${to}`
    const moved = series([...new Set(names.map((move) => move.from.name))], 3)
    if (name.from.path !== name.to.path) return `Move ${moved} to ${fileLabel(name.to.path)}`
    return names.length > 1 ? `Rename ${moved}` : `Rename ${moved} to ${name.to.name}`
  }

  #ofDependencies(code: readonly Piece[]): string | undefined {
    const isManifest = ({ file }: Piece): boolean => MANIFESTS.some((name) => `/${file.path}`.endsWith(`/${name}`))
    const manifests = code.filter(isManifest)
    if (!manifests.length || !code.every((piece) => isManifest(piece) || isLockFile(piece.file.path) || !piece.lines))
      return undefined
    const [old, next] = SIDES.map((side) => {
      const lines = manifests.map((piece) => codeOf(piece, side).changedLines).join('\n')
      return new Set(Array.from(lines.matchAll(/^\W*?([\w@][\w@/.-]*)\W+v?\d+\.\d/gm), ([, name = '']) => name))
    }) as [Set<string>, Set<string>]
    const upgraded = [...next].filter((name) => old.has(name))
    if (upgraded.join() === 'version') return `Set the version in ${placeLabel(pathsOf(manifests)) || 'the manifests'}`
    if (upgraded.length) return `Upgrade ${series(upgraded, 3)}`
    return next.size ? `Depend on ${series([...next], 3)}` : old.size ? `Drop ${series([...old], 3)}` : undefined
  }

  #ofAddition(subject: Piece): string {
    const name = spokenName(subject)
    const doc = asTitle(docOf(subject) ?? '')
    const [, own, does] = /^(\w+) (\w+s\b.*)/.exec(doc ?? '') ?? []
    const isNamedFirst = own?.toLowerCase() === name.split('.').at(-1)?.toLowerCase()
    const told = doc && (isNamedFirst ? `Add ${name}, which ${does}` : `Add ${name}: ${lowerFirst(doc)}`)
    const place = subject.file.path
      .split('/')
      .filter((step) => !isContainer(step))
      .slice(subject.file.before ? -1 : -3)
      .join('/')
    const saysWhere =
      subject.name === undefined ||
      name.length > 24 ||
      name.includes('.') ||
      inWords(subjectOf(place)) === inWords(name)
    return within(told) ?? `Add ${name}${saysWhere ? '' : ` in ${place}`}`
  }

  #ofEdits(code: readonly Piece[], tests: readonly Piece[]): string {
    const removed = code.filter(({ action }) => action === 'removes')
    if (removed.length * 2 > code.length || linesOf(removed) * 2 > linesOf(code)) return ofRemovals(removed)
    const where = scopeOf(
      code.some(({ action }) => action === 'edits') ? code.filter(({ action }) => action === 'edits') : code,
    )
    const stems = new Set(stemsOf(code.flatMap(changedWordsOf).join(' ')))
    const titles = tests.flatMap(newTestTitlesOf)
    const scoreOf = (title: string): number => stemsOf(title).filter((stem) => stems.has(stem)).length
    const [told] = titles
      .filter((title) => title.split(' ').length > 3 && !/[%$]/.test(title) && scoreOf(title) > 0)
      .sort((a, b) => scoreOf(b) - scoreOf(a))
    const swap = commonSwapOf(code)
    const [lost, gained] = SIDES.map((side) => this.#themeOf(code, side))
    const [before = 0, after = 0] = SIDES.map(
      (side) => code.map((piece) => codeOf(piece, side).changedLines).join('').length,
    )
    const ofGain = gained?.home
      ? gained.isTopLevel
        ? `Introduce ${gained.word}`
        : `Add ${gained.word} to ${spokenName(gained.home)}`
      : undefined
    return (
      (swap && `${swap} in ${where}`) ??
      (titles.length <= FEW_TESTS && told ? within(`${where}: ${lowerFirst(told)}`) : undefined) ??
      ofGain ??
      (lost?.home && `Remove ${lost.word}${lost.isTopLevel ? '' : ` from ${spokenName(lost.home)}`}`) ??
      (gained && `Use ${gained.word}${lost ? ` in place of ${lost.word}` : ''} in ${where}`) ??
      (lost && `Stop using ${lost.word} in ${where}`) ??
      `${before > after * 1.5 ? 'Simplify' : after > before * 3 ? 'Extend' : 'Rework'} ${where}`
    )
  }

  /** The name that most of the code takes up, or gives up: one that it declares, at `home`, or one that it imports. */
  #themeOf(code: readonly Piece[], side: Side): { word: string; home?: Piece; isTopLevel?: boolean } | undefined {
    const holders = indexBy(code, (piece) =>
      ownWords(piece, side).filter((word) => isCompound(word) && word.length > 4),
    )
    const scored = [...holders].map(([word, own]) => {
      const declares = (piece: Piece): boolean => {
        const { declares: names, members, signature } = codeOf(piece, side)
        const inner = [...members.filter(({ role }) => role !== 'supplies'), ...(signature?.parameters ?? [])]
        return names.includes(word) || inner.some(({ name }) => name === word)
      }
      const home = this.#linked.vocabulary.isAbsent(OTHER_SIDE[side], word) ? own.find(declares) : undefined
      const isImported = own.some((piece) => codeOf(piece, side).uses.some((use) => wordFor(use) === word))
      const score = (linesOf(own) + own.length) * (home ? 1.5 : Number(isImported || own.length > 2))
      return { word, score, ...(home && { home, isTopLevel: !home[OTHER_SIDE[side]] }) }
    })
    return scored.sort((a, b) => b.score - a.score).find(({ score }) => score * 2 > linesOf(code) + code.length)
  }
}

/** Only what is gone whole is called removed: a class or a file that loses some of its code is trimmed. */
function ofRemovals(removed: readonly Piece[]): string {
  const [names, scope] = [namesOf(removed), scopeOf(removed)]
  const isGone = scope.split(' and ').every((name) => names.includes(name)) || removed.every(({ file }) => !file.after)
  return `${isGone ? 'Remove' : 'Trim'} ${scope}`
}

/** What holds most of the pieces: one definition, their class, or else the two largest. */
function scopeOf(pieces: readonly Piece[]): string {
  const [main = '', second] = namesOf(pieces)
  const shareOf = (isInside: (piece: Piece) => boolean): number =>
    linesOf(pieces.filter(isInside)) / (linesOf(pieces) || 1)
  const [owner = ''] = main.split('.')
  if (second === undefined || shareOf((piece) => spokenName(piece) === main) >= 0.6) return main
  if (shareOf((piece) => spokenName(piece).split('.')[0] === owner) >= 0.7) return owner
  if (shareOf((piece) => [main, second].includes(spokenName(piece))) >= 0.5) return `${main} and ${second}`
  const paths = pathsOf(pieces)
  return paths.length > 2
    ? `${paths.length} files${placeLabel(paths) && ` of ${placeLabel(paths)}`}`
    : series(paths.map(fileLabel))
}

/** The titles of a new test, or of the rows that a table of tests gains. */
function newTestTitlesOf(piece: Piece): string[] {
  if (piece.kind === 'test' && piece.action === 'adds') return [testTitleOf(piece)]
  const { changedLines: lines } = codeOf(piece, 'after')
  const rows = Array.from(
    lines.matchAll(/\b(?:name|desc(?:ription)?|id)\s*[:=]\s*["']([^"'\n]+)/g),
    ([, row = '']) => row,
  )
  return rows.filter((row) => !piece.file.before?.text?.includes(row))
}

/** The edit that most of the pieces make, as `Replace a with b`. */
export function commonSwapOf(pieces: readonly Piece[]): string | undefined {
  const phrases = pieces.flatMap(({ swaps }) => {
    const short = swaps.filter(
      ({ from, to }) =>
        [from, to].every((end) => /[A-Za-z]\w/.test(end) && !/^(?:if|else|for|return|true|false)$/.test(end)) &&
        Math.max(from.length, to.length) <= LONGEST_SWAP,
    )
    return short.length === swaps.length
      ? [...new Set(short.map(({ from, to }) => `Replace ${oneLine(from)} with ${oneLine(to)}`))]
      : []
  })
  const phrase = commonest(phrases)
  return phrases.filter((other) => other === phrase).length * 2 > pieces.length ? phrase : undefined
}

function ofTests(tests: readonly Piece[]): string {
  const [main] = [...groupBy(tests, ({ file }) => file.path)].sort((a, b) => linesOf(b[1]) - linesOf(a[1]))
  const isOneFile = linesOf(main?.[1] ?? []) * 2 > linesOf(tests)
  const subject = isOneFile
    ? subjectOf(main?.[0] ?? '')
    : placeLabel(pathsOf(tests)).replace(/(?:^|\/)_*tests?_*(?=\/|$)\/?/, '')
  const [added, removed] = ['adds', 'removes'].map((kind) => linesOf(tests.filter(({ action }) => action === kind)))
  const cases = tests.filter(({ kind }) => kind === 'test')
  const swap = commonSwapOf(tests)
  const [ofSubject, only] = [
    subject ? `the tests of ${subject}` : 'the tests',
    cases.length === 1 ? cases[0] : undefined,
  ]
  if (swap) return `${swap} in ${ofSubject}`
  if ((added ?? 0) * 2 > linesOf(tests))
    return within(only && `Test ${subject}: ${testTitleOf(only)}`) ?? `Extend ${ofSubject}`
  return `${(removed ?? 0) * 2 > linesOf(tests) ? 'Trim' : 'Rework'} ${ofSubject}`
}

function ofDocuments(documents: readonly Piece[]): string {
  const [main] = heaviest(documents) as [Piece]
  const { added } = changedLines(sourceOf(main, 'before'), sourceOf(main, 'after'))
  const heading = /^#+ (.+)|^(\w.+)\n[=~^-]{4,}$/m.exec(added)?.slice(1).find(Boolean)
  const files = series([...new Set(heaviest(documents).map(({ file }) => fileLabel(file.path)))], 3)
  return (
    within(heading && main.lines * 3 > linesOf(documents) ? `Document “${heading.trim()}”` : undefined) ??
    `Revise ${files}`
  )
}

/** What a part is called whose pieces change no behaviour. `place` says where they lie. */
export function ofCosmetics(pieces: readonly Piece[], place = placeLabel(pathsOf(pieces))): string {
  const lettersOf = (piece: Piece, side: Side): string => sourceOf(piece, side).replace(/\W/g, '')
  const reworded = pieces.filter((piece) => lettersOf(piece, 'before') !== lettersOf(piece, 'after'))
  const isOfImports = ({ file }: Piece): boolean =>
    String(file.before?.uses.map(({ specifier }) => specifier)) !==
    String(file.after?.uses.map(({ specifier }) => specifier))
  const where = place || `${pathsOf(pieces).length} files`
  if (pieces.every(({ file }) => !file.after)) return `Remove ${where}`
  if (pieces.every(({ file }) => !file.before)) return `Add ${where}`
  if (reworded.length * 2 <= pieces.length) return `Reformat ${where}`
  return `Revise the ${reworded.filter(isOfImports).length * 2 > reworded.length ? 'imports' : 'comments'} in ${where}`
}

/** What a part changes, in a few sentences. */
export function contentsOf(pieces: readonly Piece[]): string {
  const code = pieces.filter((piece) => isCode(piece) && isReal(piece))
  const verbs = { adds: 'Adds', edits: 'Changes', removes: 'Removes' }
  const sentences = Object.entries(verbs).map(([kind, verb]) => {
    const names = namesOf(code.filter(({ action, origin }) => (origin ? 'edits' : action) === kind))
    return names.length > 0 && `${verb} ${series(names, 6)}.`
  })
  const filesOf = (some: readonly Piece[]): string => series(pathsOf(some).map(fileLabel), 4)
  const [documents, tests] = [true, false].map((isProse) =>
    filesOf(pieces.filter((piece) => !isCode(piece) && isReal(piece) && isDocument(piece.file.path) === isProse)),
  )
  if (!pieces.some(isReal)) return 'Only imports, comments, layout or the places of things change.'
  return [...sentences, tests && `Tests: ${tests}.`, documents && `Docs: ${documents}.`].filter(Boolean).join(' ')
}
