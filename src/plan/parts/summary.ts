import { commonest, groupBy, indexBy, reach } from '../../collections.js'
import { series } from '../../series.js'
import { changedWordsOf } from '../affinity/words.js'
import { OTHER_SIDE, SIDES, type Side } from '../changes/change.js'
import { isDocument, isLockFile, MANIFESTS } from '../changes/file-kinds.js'
import { changedLines, stemsOf } from '../changes/words.js'
import type { Draft } from '../draft.js'
import type { Linked } from '../links/find-links.js'
import type { Rule } from '../links/rules.js'
import { isCompound } from '../links/vocabulary.js'
import { isCode, codeOf, linesOf, ownWords, pathsOf, type Piece, sourceOf } from '../pieces/piece.js'
import {
  coverOf,
  definitionsOf,
  LONGEST_SCOPE,
  MOST_NAMES,
  NEARLY_ALL,
  ownerOf,
  placeOf,
  scopeOf,
  weightOf,
} from './scope.js'
import { docOf, newTestTitlesOf, testTitleOf } from './self-descriptions.js'
import { asTitle, fileLabel, LONGEST_TITLE, lowerFirst, oneLine, placeLabel, spokenName } from './speech.js'

/** What a part does, where its author has not said. */
export interface Summary {
  title: string
  /** The same as a share of what the author has said. Missing where the title needs nothing more. */
  share?: string | undefined
  /** It is new code with its tests, and the title is truer of it than any words about the whole change. */
  isSelfContained?: boolean
  /** The share in fewer words. */
  short?: string | undefined
}

const LONGEST_SWAP = 30
/** Among more new tests than this, none says what the part is for. */
const FEW_TESTS = 3
const MOST_CANDIDATES = 50
/** The evidence that one piece uses another, and does not merely have to land with it. */
const USE_RULES: ReadonlySet<Rule> = new Set(['name', 'own-key'])

const isReal = ({ action, kind }: Piece): boolean => action !== 'ports' && kind !== 'import' && kind !== 'preamble'
/** Whether a piece changes what the product does. */
export const isWork = (piece: Piece): boolean => isCode(piece) && isReal(piece)
const isNew = ({ action, origin }: Piece): boolean => action === 'adds' && !origin
const heaviest = (pieces: readonly Piece[]): Piece[] => pieces.toSorted((a, b) => b.lines - a.lines)
const namesOf = (pieces: readonly Piece[]): string[] => [...new Set(heaviest(pieces).map(spokenName))]
const isNearlyAll = (some: Iterable<Piece>, all: readonly Piece[]): boolean =>
  weightOf(some) >= weightOf(all) * NEARLY_ALL
const within = (title: string | undefined): string | undefined =>
  title && title.length <= LONGEST_TITLE ? title : undefined
const plainly = (title: string): Summary => ({ title, share: lowerFirst(title) })

/** Names what some pieces do, where the author has not. */
export class Summariser {
  readonly #draft: Draft
  readonly #linked: Linked

  constructor(draft: Draft, linked: Linked) {
    this.#draft = draft
    this.#linked = linked
  }

  /** The few new definitions that nearly all of the new code serves, the one that most serves first. */
  #headsOf(added: readonly Piece[]): Piece[] | undefined {
    const all = new Set(added)
    const owners = new Set(added.flatMap(({ after }) => (after?.member ? [] : (after?.declares ?? []))))
    // A list of exports names all that its file has, and a method comes with the rest of its type.
    const usedBy = (user: Piece): Piece[] =>
      [...this.#linked.links.into(user).values()]
        .flatMap(({ first, evidence }) => (evidence.some(({ rule }) => USE_RULES.has(rule)) ? first : []))
        .filter((used) => all.has(used) && (used.kind !== 'statement' || !used.after?.refers.size))
    const candidates = heaviest(added.filter(({ after }) => !owners.has(after?.member?.owner ?? '')))
      .slice(0, MOST_CANDIDATES)
      .map((piece) => ({
        piece,
        served: [...reach([piece], usedBy)],
        standing: piece.kind !== 'statement' && piece.file.language && !piece.after?.isPrivate ? 1 : 0.6,
      }))
    const [heads, covered] = [[] as Piece[], new Set<Piece>()]
    while (covered.size < all.size && heads.length < MOST_NAMES) {
      const gainOf = ({ piece, served, standing }: (typeof candidates)[number]): number =>
        covered.has(piece) ? 0 : (weightOf(served.filter((used) => !covered.has(used))) + piece.lines / 2) * standing
      const best = candidates.reduce((a, b) => (gainOf(b) > gainOf(a) ? b : a))
      const isMinor = gainOf(best) * 8 < weightOf(added)
      if (covered.has(best.piece) || (isMinor && isNearlyAll(covered, added))) break
      heads.push(best.piece)
      for (const piece of best.served) covered.add(piece)
    }
    return isNearlyAll(covered, added) && series(heads.map(spokenName)).length <= LONGEST_SCOPE ? heads : undefined
  }

  /** The one new definition that nearly all of a part's code is, or serves. */
  subjectOf(pieces: readonly Piece[]): Piece | undefined {
    const code = pieces.filter(isWork)
    const added = code.filter(isNew)
    const [only, other] = (isNearlyAll(added, code) && this.#headsOf(added)) || []
    return other ? undefined : only
  }

  summarise(pieces: readonly Piece[]): Summary {
    const code = pieces.filter(isWork)
    const tests = pieces.filter((piece) => !isCode(piece) && !isDocument(piece.file.path) && isReal(piece))
    const documents = pieces.filter(({ file }) => isDocument(file.path))
    const [move, dependencies] = [this.#ofMoves(pieces), this.#ofDependencies(code)]
    if (move) return { title: move }
    if (dependencies) return plainly(dependencies)
    if (code.length) {
      const summary = this.#ofCode(code, tests)
      const all = pieces.filter(isCode)
      const companions = linesOf(tests) > linesOf(documents) ? 'tests' : 'docs'
      if (weightOf(all) * 10 < weightOf(pieces)) return { ...summary, share: `${companions}, and ${scopeOf(code)}` }
      return weightOf(code) * 2 < weightOf(all) ? { ...summary, share: placeOf(all) } : summary
    }
    if (tests.length && linesOf(tests) >= linesOf(documents)) return ofTests(tests)
    return plainly(
      linesOf(documents) * 2 > linesOf(pieces) ? ofDocuments(documents, pieces.some(isCode)) : ofCosmetics(pieces),
    )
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
    const others = pieces.filter((piece) => isWork(piece) && !arrivals.has(piece))
    if (!arrivals.size || linesOf(others) * 3 > linesOf(pieces.filter(isCode))) return undefined
    const [[from = '', to = ''] = [], [name]] = [files[0], names]
    if (files.length > 1) {
      const olds = files.map(([old]) => old)
      const subject =
        olds.length > 2 ? `files of ${placeLabel(olds) || 'several folders'}` : series(olds.map(fileLabel))
      return `Move ${subject} to ${placeLabel(files.map(([, next]) => next)) || 'new places'}`
    }
    if (!name || files.length)
      return `${fileLabel(from) === fileLabel(to) ? 'Move' : 'Rename'} ${fileLabel(from)} to ${to}`
    const all = [...new Set(names.map((move) => move.from.name))]
    const [source, target] = (['from', 'to'] as const).map((end) => placeLabel(names.map((move) => move[end].path)))
    const moved = all.length > MOST_NAMES ? `definitions of ${source || 'several folders'}` : series(all)
    if (name.from.path !== name.to.path) return `Move ${moved} to ${target || 'new places'}`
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
    const [verb, names] = upgraded.length
      ? ['Upgrade', [...next]]
      : next.size
        ? ['Depend on', [...next]]
        : ['Drop', [...old]]
    if (names.length > MOST_NAMES) return 'Change the dependencies'
    return names.length ? `${verb} ${series(names)}` : undefined
  }

  #ofCode(code: readonly Piece[], tests: readonly Piece[]): Summary {
    const removed = code.filter(({ action }) => action === 'removes')
    if (isNearlyAll(removed, code)) {
      // Only what is gone whole is called removed: a class or a file that loses some of its code is trimmed.
      const gone = coverOf(removed, spokenName) ?? (removed.every(({ file }) => !file.after) && placeOf(removed))
      return plainly(gone ? `Remove ${gone}` : `Remove code from ${scopeOf(removed)}`)
    }
    return this.#ofAddition(code, tests) ?? this.#ofEdits(code, tests)
  }

  /** Missing where new code is not the bulk of a part, or the rest does more than serve it and take it up. */
  #ofAddition(code: readonly Piece[], tests: readonly Piece[]): Summary | undefined {
    const [own, added] = [new Set(code), code.filter(isNew)]
    if (weightOf(added) * 2 < weightOf(code)) return undefined
    const sources = added.filter(({ file }) => file.language)
    const main = weightOf(sources) * 2 > weightOf(added) ? sources : added
    const heads = this.#headsOf(main)
    const names = (heads ?? added).map((piece) => piece.after?.member?.name ?? ownerOf(piece))
    const users = code.filter(
      ({ action, after }) => action === 'edits' && names.some((name) => after?.changed.has(name)),
    )
    const { links } = this.#linked
    const served = reach([...added, ...users], (piece) =>
      [...links.into(piece).keys(), ...links.after(piece)].filter((other) => own.has(other)),
    )
    if (!isNearlyAll(served, code)) return undefined
    const inNewFiles = main.filter(({ file }) => !file.before)
    const isInNewFiles = isNearlyAll(inNewFiles, main)
    const what = heads
      ? series([...new Set(heads.map(spokenName))])
      : (coverOf(main, isInNewFiles ? ownerOf : spokenName) ??
        (isInNewFiles && coverOf(inNewFiles, ({ file }) => fileLabel(file.path))))
    if (!what) return isInNewFiles ? { title: `Add code to ${scopeOf(code)}`, share: scopeOf(code) } : undefined
    // Members that a class gains for its own use say no more than the class does.
    const isInner = users.length > 0 && new Set(code.map(ownerOf)).size === 1
    const use = users.length && within(`Add ${what}, used in ${scopeOf(users)}`)
    const [only, other] = heads ?? []
    const title = (only && !other && isNearlyAll(added, code) && withDoc(only)) || use || `Add ${what}`
    return {
      title,
      share: isInner ? scopeOf(code) : lowerFirst(use || `Add ${what}`),
      short: isInner ? undefined : `add ${what}`,
      isSelfContained: !!heads && !users.length && tests.length > 0 && isNearlyAll(added, code),
    }
  }

  #ofEdits(code: readonly Piece[], tests: readonly Piece[]): Summary {
    // A constant or a helper that comes with an edit is no place of its own.
    const edited = code.filter((piece) => !isNew(piece))
    const where = scopeOf(weightOf(edited) * 2 > weightOf(code) ? edited : code)
    const swap = commonSwapOf(code)
    if (swap) return { title: `${swap} in ${where}`, share: where }
    const stems = new Set(stemsOf(code.flatMap(changedWordsOf).join(' ')))
    const titles = tests.flatMap(newTestTitlesOf)
    const scoreOf = (title: string): number => stemsOf(title).filter((stem) => stems.has(stem)).length
    const [told] = (titles.length <= FEW_TESTS ? titles : [])
      .filter((title) => title.split(' ').length > 3 && !/[%$]/.test(title) && scoreOf(title) > 0)
      .sort((a, b) => scoreOf(b) - scoreOf(a))
    const [lost, gained] = SIDES.map((side) => this.#themeOf(code, side))
    const theme = within(
      gained
        ? `${gained.isOwn && !lost ? `Add ${gained.word} to` : `Use ${gained.word}${lost ? ` in place of ${lost.word}` : ''} in`} ${where}`
        : lost && `${lost.isOwn ? `Remove ${lost.word} from` : `Stop using ${lost.word} in`} ${where}`,
    )
    const tested = within(told && (where.includes(' ') ? undefined : `${where}: ${lowerFirst(told)}`))
    return {
      title: tested ?? theme ?? this.#ofMixture(code),
      share: theme && theme.length <= LONGEST_SCOPE ? lowerFirst(theme) : where,
      // The name of a test function is seldom a sentence.
      isSelfContained: !!tested && !/[/.]\w+$/.test(where) && tests.some(({ name }) => name?.endsWith(` ${told}`)),
    }
  }

  /** Code with no one theme goes by what it adds, or else by what it changes most. */
  #ofMixture(code: readonly Piece[]): string {
    const [added, others] = [code.filter(isNew), code.filter((piece) => !isNew(piece))]
    const heads = others.length && weightOf(added) * 3 > weightOf(code) ? this.#headsOf(added) : undefined
    const both = heads && within(`Add ${series(heads.map(spokenName))}, and change ${scopeOf(others)}`)
    const owners = [...groupBy(code, ownerOf)].sort((a, b) => weightOf(b[1]) - weightOf(a[1]))
    const [first, second] = owners.map(([owner]) => owner)
    const [named, place] = [definitionsOf(code), placeOf(code)]
    const where = place ? ` in ${place}` : ''
    return (
      both ??
      (named && `Change ${named}`) ??
      within(second && `Change ${first}, ${second} and related code${where}`) ??
      `Change ${first} and related code${where}`
    )
  }

  /** The name that nearly all of the code takes up, or gives up. `isOwn` where the code also declares it. */
  #themeOf(code: readonly Piece[], side: Side): { word: string; isOwn: boolean } | undefined {
    const holders = indexBy(code, (piece) =>
      ownWords(piece, side).filter((word) => isCompound(word) && word.length > 4),
    )
    const themes = [...holders]
      .filter(([, own]) => isNearlyAll(own, code))
      .map(([word, own]) => {
        const declares = (piece: Piece): boolean => {
          const { declares: names, members, signature } = codeOf(piece, side)
          const inner = [...members.filter(({ role }) => role !== 'supplies'), ...(signature?.parameters ?? [])]
          return names.includes(word) || inner.some(({ name }) => name === word)
        }
        const isOwn = this.#linked.vocabulary.isAbsent(OTHER_SIDE[side], word) && own.some(declares)
        return { word, isOwn, count: own.length + (isOwn ? 2 : 0) }
      })
    // A word that one or two edits happen to gain is not what they are about.
    return themes.sort((a, b) => b.count - a.count).find(({ count }) => count > 2)
  }
}

/** `Add total: sums the prices`, where a doc comment is short enough. */
function withDoc(subject: Piece): string | undefined {
  const [name, doc] = [spokenName(subject), asTitle(docOf(subject) ?? '')]
  const [, own, does] = /^(\w+) (\w+s\b.*)/.exec(doc ?? '') ?? []
  const isNamedFirst = own?.toLowerCase() === name.split('.').at(-1)?.toLowerCase()
  return within(doc && (isNamedFirst ? `Add ${name}, which ${does}` : `Add ${name}: ${lowerFirst(doc)}`))
}

/** The edit that nearly all of the pieces make, as `Replace a with b`. */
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
  return phrases.filter((other) => other === phrase).length >= pieces.length * NEARLY_ALL ? phrase : undefined
}

function ofTests(tests: readonly Piece[]): Summary {
  const subject = placeOf(tests)
  const noun = tests.every(({ file }) => /\.(?:json|ya?ml|txt|snap)$/.test(file.path)) ? 'test data' : 'tests'
  const ofSubject = `the ${noun}${subject ? ` of ${subject}` : ''}`
  const are = (kind: Piece['action']): boolean =>
    isNearlyAll(
      tests.filter(({ action }) => action === kind),
      tests,
    )
  const [swap, [only, other]] = [commonSwapOf(tests), tests.filter(({ kind }) => kind === 'test')]
  if (swap) return { title: `${swap} in ${ofSubject}`, share: ofSubject }
  if (are('removes')) return plainly(`Remove some of ${ofSubject}`)
  if (!are('adds')) return { title: `Change ${ofSubject}`, share: ofSubject }
  const single = subject && only && !other ? within(`Test ${subject}: ${testTitleOf(only)}`) : undefined
  return { title: single ?? `Add ${noun}${subject ? ` of ${subject}` : ''}`, share: ofSubject }
}

function ofDocuments(documents: readonly Piece[], hasComments: boolean): string {
  const [main] = heaviest(documents) as [Piece]
  const { added } = changedLines(sourceOf(main, 'before'), sourceOf(main, 'after'))
  const heading = /^#+ (.+)|^(\w.+)\n[=~^-]{4,}$/m.exec(added)?.slice(1).find(Boolean)
  const told = heading && isNearlyAll([main], documents) ? `Document “${heading.trim()}”` : undefined
  const files = coverOf(documents, ({ file }) => fileLabel(file.path)) ?? 'the docs'
  return hasComments ? `Revise ${files}, and comments in the code` : (within(told) ?? `Revise ${files}`)
}

/** What a part is called whose pieces change no behaviour. `where` says where they lie. */
export function ofCosmetics(pieces: readonly Piece[], where = placeOf(pieces) ?? 'the code'): string {
  if (pieces.every(({ file }) => !file.after)) return `Remove ${where}`
  if (pieces.every(({ file }) => !file.before)) return `Add ${where}`
  const lettersOf = (piece: Piece, side: Side): string => sourceOf(piece, side).replace(/\W/g, '')
  const reworded = pieces.filter((piece) => lettersOf(piece, 'before') !== lettersOf(piece, 'after'))
  const importing = pieces.filter(({ file, kind }) => {
    const [old, next] = SIDES.map((side) => String(file[side]?.uses.map(({ specifier, name }) => [specifier, name])))
    return old !== next || kind === 'import'
  })
  if (importing.length * 2 > pieces.length) return `Revise the imports in ${where}`
  return `${reworded.length * 2 > pieces.length ? 'Revise the comments in' : 'Reformat'} ${where}`
}

/** What a part changes, in a few sentences. */
export function contentsOf(pieces: readonly Piece[]): string {
  const code = pieces.filter(isWork)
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
