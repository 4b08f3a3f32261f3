import { perObject } from '../../caches.js'
import { groupBy, reach, without } from '../../collections.js'
import { series } from '../../series.js'
import { changedWordsOf } from '../affinity/words.js'
import { SIDES } from '../changes/change.js'
import { isDocument, topicOfFile } from '../changes/file-kinds.js'
import { stemsOf } from '../changes/words.js'
import type { Draft } from '../draft.js'
import type { Linked } from '../links/find-links.js'
import { isCode, linesOf, type Piece } from '../pieces/piece.js'
import {
  coverOf,
  definitionsOf,
  isNearlyAll,
  LONGEST_SCOPE,
  MOST_NAMES,
  ownerOf,
  placeOf,
  scopeOf,
  weightOf,
} from './scope.js'
import { docOf, newTestTitlesOf } from './self-descriptions.js'
import { asTitle, fileLabel, lowerFirst, spokenName, within } from './speech.js'
import { ofCosmetics, ofDocuments, ofTests } from './companion-titles.js'
import { commonSwapOf, ofDependencies, ofMoves } from './mechanical-titles.js'
import { themeOf, uptakeOf, usedBy } from './themes.js'
import { heaviest, isNew, isReal, isWork } from './work.js'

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

/** Among more new tests than this, none says what the part is for. */
const FEW_TESTS = 3
const MOST_CANDIDATES = 50
const DATA_FILE = /\.(?:json|ya?ml|toml|xml|properties|pot?|lock)$/

const topicsOfCode = perObject(
  ({ pieces }: Draft) => new Set(pieces.all.filter(isCode).map(({ file }) => topicOfFile(file.path))),
)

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
    const servingOf = (user: Piece): Piece[] =>
      usedBy(user, this.#linked.links).filter(
        (used) => all.has(used) && (used.kind !== 'statement' || !used.after?.refers.size),
      )
    // An interface's method and its implementations are one thing.
    const nameOf = (piece: Piece): string => piece.after?.member?.name ?? spokenName(piece)
    const namesakes = groupBy(added, nameOf)
    const candidates = heaviest(added.filter(({ after }) => !owners.has(after?.member?.owner ?? '')))
      .slice(0, MOST_CANDIDATES)
      .map((piece) => ({
        piece,
        served: [...reach(namesakes.get(nameOf(piece)) ?? [], servingOf)],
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
    const [move, dependencies] = [ofMoves(this.#draft, pieces), ofDependencies(code)]
    if (move) return { title: move }
    if (dependencies) return plainly(dependencies)
    if (code.length) {
      // Strings, settings and data follow the source files, unless they are nearly all there is.
      const data = code.filter(({ file }) => DATA_FILE.test(file.path))
      const all = without(pieces.filter(isCode), isNearlyAll(data, code) ? [] : data)
      const summary = this.#ofCode(all.filter(isWork), tests)
      const companions = linesOf(tests) > linesOf(documents) ? 'tests' : 'docs'
      if (weightOf(all) * 10 < weightOf(pieces)) return { ...summary, share: `${companions}, and ${scopeOf(code)}` }
      return weightOf(code) * 2 < weightOf(all) ? { ...summary, share: placeOf(all), short: undefined } : summary
    }
    if (tests.length && linesOf(tests) >= linesOf(documents)) return ofTests(tests)
    return plainly(
      linesOf(documents) * 2 > linesOf(pieces) ? ofDocuments(documents, pieces.some(isCode)) : ofCosmetics(pieces),
    )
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
    const isMostlyEdits = weightOf(edited) * 2 > weightOf(code)
    const where = scopeOf(isMostlyEdits ? edited : code)
    const swap = commonSwapOf(code)
    if (swap) return { title: `${swap} in ${where}`, share: where }
    const stems = new Set(stemsOf(code.flatMap(changedWordsOf).join(' ')))
    // A test that is named after other code of the change says nothing of this.
    const main = topicOfFile(heaviest(code)[0]?.file.path ?? '')
    const isAbout = (topic: string): boolean => topic === main || !topicsOfCode(this.#draft).has(topic)
    const titles = tests.filter(({ file }) => isAbout(topicOfFile(file.path))).flatMap(newTestTitlesOf)
    const scoreOf = (title: string): number => stemsOf(title).filter((stem) => stems.has(stem)).length
    const [told] = (titles.length <= FEW_TESTS ? titles : [])
      .filter((title) => title.split(' ').length > 3 && !/[%$]/.test(title) && scoreOf(title) > 0)
      .sort((a, b) => scoreOf(b) - scoreOf(a))
    const [lost, gained = isMostlyEdits ? uptakeOf(code, this.#linked.links) : undefined] = SIDES.map((side) =>
      themeOf(code, side, this.#linked.vocabulary),
    )
    const theme = within(
      gained
        ? `${gained.isOwn && !lost ? `Add ${gained.word} to` : `Use ${gained.word}${lost ? ` in place of ${lost.word}` : ''} in`} ${where}`
        : lost && `${lost.isOwn ? `Remove ${lost.word} from` : `Stop using ${lost.word} in`} ${where}`,
    )
    const tested = within(told && (where.includes(' ') ? undefined : `${where}: ${lowerFirst(told)}`))
    return {
      title: tested ?? theme ?? this.#ofMixture(code),
      share: theme ? lowerFirst(theme) : scopeOf(code),
      short:
        theme && (definitionsOf(code) ?? (gained && !gained.isOwn && !lost ? `use ${gained.word}` : scopeOf(code))),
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
}

/** `Add total: sums the prices`, where a doc comment is short enough. */
function withDoc(subject: Piece): string | undefined {
  const [name, doc] = [spokenName(subject), asTitle(docOf(subject) ?? '')]
  const [, own, does] = /^(\w+) (\w+s\b.*)/.exec(doc ?? '') ?? []
  const isNamedFirst = own?.toLowerCase() === name.split('.').at(-1)?.toLowerCase()
  return within(doc && (isNamedFirst ? `Add ${name}, which ${does}` : `Add ${name}: ${lowerFirst(doc)}`))
}
