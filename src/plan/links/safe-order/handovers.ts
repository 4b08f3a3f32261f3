import { indexBy, reach } from '../../../collections.js'
import { isBlank, OTHER_SIDE, type Side } from '../../changes/change.js'
import { wordsIn } from '../../changes/words.js'
import { codeOf, ownWords, type Piece } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'
import { isOfTests } from '../reach/reach.js'
import { isCompound, type Vocabulary } from '../vocabulary.js'

/** A line with fewer words is too plain to be recognised in another file. */
const FEWEST_WORDS = 3
/** What more pieces than this give up, or take up, is a habit and not one thing that moves. */
const FEW_PIECES = 2

const changedLinesOf = (piece: Piece, side: Side): string[] =>
  codeOf(piece, side)
    .changedLines.split('\n')
    .map((line) => line.trim())

/** What a piece has on one side alone and could be known by in another: its lines, and the keys that it quotes. */
function entriesOf(piece: Piece, side: Side): Set<string> {
  const lasting = new Set(changedLinesOf(piece, OTHER_SIDE[side]))
  return new Set([
    ...changedLinesOf(piece, side).filter((line) => !lasting.has(line) && wordsIn(line).size >= FEWEST_WORDS),
    ...ownWords(piece, side).filter((word) => codeOf(piece, side).quoted.has(word) && isCompound(word)),
  ])
}

/** A statement or a table takes effect as its file loads, where a function may never run. */
function runsOnLoading({ kind, file, before }: Piece): boolean {
  const declared = file.before?.outline?.definitions.filter(({ name }) => before?.declares.includes(name)) ?? []
  return kind === 'statement' || declared.some((own) => own.kind === 'variable' || own.kind === 'constant')
}

/** The pieces through which `arrival` takes effect: new code does nothing until old code uses or loads it. */
function switchesOf(arrival: Piece, links: Links): Piece[] {
  const isLive = ({ action, kind, file }: Piece): boolean =>
    !isBlank(file.before) && (action !== 'adds' || kind === 'statement')
  const usersOf = (piece: Piece): Piece[] =>
    isLive(piece) ? [] : links.after(piece).filter((user) => !isOfTests(user))
  return [...reach([arrival], usersOf)].filter(isLive)
}

/** What one piece stops doing and another takes up, as with a route that changes tables, is done exactly once. */
export function tieHandovers(vocabulary: Vocabulary, links: Links): void {
  const code = vocabulary.pieces.filter((piece) => piece.file.language && !isOfTests(piece))
  const givers = code.filter(({ action, kind }) => action === 'edits' || kind === 'statement')
  const taking = indexBy(code, (piece) => entriesOf(piece, 'after'))
  for (const [entry, leaving] of indexBy(givers, (piece) => entriesOf(piece, 'before'))) {
    const arrivals = taking.get(entry) ?? []
    if (leaving.length > FEW_PIECES || arrivals.length > FEW_PIECES) continue
    for (const arrival of arrivals) {
      const switches = switchesOf(arrival, links)
      for (const giver of leaving.filter((piece) => !switches.includes(piece))) {
        const why = { reason: `${labelOf(arrival)} takes over something from ${labelOf(giver)}`, inferred: true }
        if (runsOnLoading(giver)) {
          links.tie(arrival, giver, why)
          links.choose(switches, [arrival], why)
        } else if (switches.length <= FEW_PIECES) links.tie(giver, switches, { ...why, doubt: true })
      }
    }
  }
}
