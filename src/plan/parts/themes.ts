import { indexBy, reach } from '../../collections.js'
import { OTHER_SIDE, type Side } from '../changes/change.js'
import type { Links } from '../links/links.js'
import type { Rule } from '../links/rules.js'
import { isCompound, isMessages, type Vocabulary } from '../links/vocabulary.js'
import { codeOf, ownWords, type Piece } from '../pieces/piece.js'
import { isNearlyAll, weightOf } from './scope.js'
import { spokenName } from './speech.js'
import { isNew, isWork } from './work.js'

/** The one name that some edits are about. `isOwn` where they also declare it. */
export interface Theme {
  word: string
  isOwn: boolean
}

/** The evidence that one piece uses another, and does not merely have to land with it. */
const USE_RULES: ReadonlySet<Rule> = new Set(['name', 'own-key'])
/** The share of some code that must take up a definition, or serve those that do. */
const UPTAKE_SHARE = 2 / 3
/** A shorter definition is a detail of its users. */
const FEWEST_LINES = 5
const MOST_CANDIDATES = 50

export function usedBy(user: Piece, links: Links): Piece[] {
  return [...links.into(user).values()].flatMap(({ first, evidence }) =>
    evidence.some(({ rule }) => USE_RULES.has(rule)) ? first : [],
  )
}

/** The name that nearly all of the code takes up, or gives up. */
export function themeOf(code: readonly Piece[], side: Side, vocabulary: Vocabulary): Theme | undefined {
  const holders = indexBy(code, (piece) => ownWords(piece, side).filter((word) => isCompound(word) && word.length > 4))
  const themes = [...holders]
    // Every word of new code is its own, so most of the work must be edits.
    .filter(([, own]) => isNearlyAll(own, code) && weightOf(own.filter(isNew)) * 2 < weightOf(own))
    .map(([word, own]) => {
      const declares = (piece: Piece): boolean => {
        const { declares: names, members, signature } = codeOf(piece, side)
        const inner = [...members.filter(({ role }) => role !== 'supplies'), ...(signature?.parameters ?? [])]
        return names.includes(word) || inner.some(({ name }) => name === word)
      }
      const isOwn = vocabulary.isAbsent(OTHER_SIDE[side], word) && (own.some(declares) || own.every(isMessages))
      return { word, isOwn, count: own.length + (isOwn ? 2 : 0) }
    })
  // A word that one or two edits happen to gain is not what they are about.
  return themes.sort((a, b) => b.count - a.count).find(({ count }) => count > 2)
}

/** The new definition in another file that most of the code is there to take up. */
export function uptakeOf(code: readonly Piece[], links: Links): Theme | undefined {
  const own = new Set(code)
  const isDefinition = (piece: Piece): boolean =>
    isNew(piece) && isWork(piece) && piece.kind !== 'statement' && !!piece.file.language && piece.lines >= FEWEST_LINES
  const takenUpBy = (user: Piece): Piece[] =>
    usedBy(user, links).filter((used) => isDefinition(used) && used.file !== user.file)
  const companionsOf = (piece: Piece): Piece[] =>
    [...usedBy(piece, links), ...(isNew(piece) ? links.after(piece) : [])].filter((other) => own.has(other))
  const [best] = [...indexBy(code, takenUpBy)]
    .slice(0, MOST_CANDIDATES)
    .map(([used, users]) => ({ used, weight: weightOf(reach(users, companionsOf)) }))
    .filter(({ weight }) => weight >= weightOf(code) * UPTAKE_SHARE)
    .sort((a, b) => b.weight - a.weight || b.used.lines - a.used.lines)
  return best && { word: spokenName(best.used), isOwn: own.has(best.used) }
}
