import { perObject } from '../../../caches.js'
import { groupBy, indexBy, reach } from '../../../collections.js'
import { isBlank, OTHER_SIDE, type Side } from '../../changes/change.js'
import { wordFor } from '../../changes/places.js'
import { wordsIn } from '../../changes/words.js'
import { codeOf, ownWords, type Piece } from '../../pieces/piece.js'
import { type Evidence, labelOf, type Links } from '../links.js'
import { isOfTests } from '../reach/reach.js'
import { isCompound, type Vocabulary } from '../vocabulary.js'

/** A line with fewer words is too plain to be recognised in another file. */
const FEWEST_WORDS = 3
/** What more pieces than this take up is a habit, and not one thing that moves. */
const FEW_PIECES = 2

/** What stands before a line's arguments, as in `await auth.check(`, `if (!isAdmin(` or `before_action :log_in`. */
const HEAD_OF_LINE = /^(?:(?:if|unless)[ (!]+)?[\w$.:!? ]+(?=\()|^[@[][\w$.]+|^\w+[!?]?(?: :\w+|$)/

/** A line that only writes to the terminal or the debug log guards nothing. */
const PRINTS =
  /^(?:print(?:ln|f)?!?|puts|console\.\w+|fmt\.Print\w*|[\w.]*log(?:ger|ging)?\.(?:trace|debug|info|warn|error)\w*)[ (]/i

const changedLinesOf = (piece: Piece, side: Side): string[] =>
  codeOf(piece, side)
    .changedLines.split('\n')
    .map((line) => line.trim())

/** What a piece has on one side alone and could be known by in another: its lines, and the keys that it quotes. */
function entriesOf(piece: Piece, side: Side): Set<string> {
  const lasting = new Set(changedLinesOf(piece, OTHER_SIDE[side]))
  return new Set([
    ...changedLinesOf(piece, side).filter(
      (line) => !lasting.has(line) && wordsIn(line).size >= FEWEST_WORDS && !PRINTS.test(line),
    ),
    ...ownWords(piece, side).filter((word) => codeOf(piece, side).quoted.has(word) && isCompound(word)),
  ])
}

/** What a piece no longer calls for its effect: as a statement, a decorator or a condition. */
export function droppedCalls(piece: Piece): string[] {
  const lost = new Set(ownWords(piece, 'before'))
  const lines = changedLinesOf(piece, 'before').filter((line) => !/^return\b|^[^(]*=/.test(line) && !PRINTS.test(line))
  return [...new Set(lines.flatMap((line) => [...(HEAD_OF_LINE.exec(line)?.[0].match(/[\w$]+/g) ?? [])]))].filter(
    (name) => lost.has(name) && !/^(?:if|unless|not|await|defer|with|self|this)$/.test(name),
  )
}

/** A statement or a table takes effect as its file loads, where a function may never run. */
function runsOnLoading({ kind, file, before }: Piece): boolean {
  const declared = file.before?.outline?.definitions.filter(({ name }) => before?.declares.includes(name)) ?? []
  return kind === 'statement' || declared.some((own) => own.kind === 'variable' || own.kind === 'constant')
}

/** New code does nothing until old code uses or loads it. These are the arrival, and the pieces that switch it on. */
export function withSwitches(arrival: Piece, links: Links): { switches: Piece[]; all: Piece[] } {
  const isLive = ({ action, kind, file }: Piece): boolean =>
    !isBlank(file.before) && (action !== 'adds' || kind === 'statement')
  const usersOf = (piece: Piece): Piece[] =>
    isLive(piece) ? [] : links.after(piece).filter((user) => !isOfTests(user))
  const switches = [...reach([arrival], usersOf)].filter(isLive)
  return { switches, all: [arrival, ...switches] }
}

const takeover = (arrival: Piece, giver: Piece, what: string): Evidence => ({
  rule: 'guard',
  reason: `${labelOf(arrival)} takes over ${what} from ${labelOf(giver)}`,
})

/** An entry of a table, such as a route, is there exactly once. So is a line that a function runs for its effect. */
function linkEntries(vocabulary: Vocabulary, givers: readonly Piece[], code: readonly Piece[], links: Links): void {
  const taking = indexBy(code, (piece) => entriesOf(piece, 'after'))
  for (const [entry, leaving] of indexBy(givers, (piece) => entriesOf(piece, 'before'))) {
    const arrivals = taking.get(entry) ?? []
    if (leaving.length > FEW_PIECES || arrivals.length > FEW_PIECES) continue
    // A line such as `defer body.Close()` is a habit even where only one piece gives it up.
    const entryIsRare =
      arrivals.length > 0 && [...wordsIn(entry)].some((word) => word.length > 3 && vocabulary.isRare('before', word))
    for (const arrival of arrivals) {
      const { switches, all } = withSwitches(arrival, links)
      for (const giver of leaving.filter((piece) => !switches.includes(piece))) {
        const why = takeover(arrival, giver, `“${entry}”`)
        if (runsOnLoading(giver)) {
          links.tie(arrival, giver, why)
          links.choose(switches, [arrival], why)
        } else if (switches.length <= FEW_PIECES) {
          const possible: Evidence = { ...why, rule: 'uses' }
          const isForEffect = droppedCalls(giver).some((name) => entry.includes(`${name}(`)) && entryIsRare
          links.order(all, giver, isForEffect ? why : possible)
          links.order(giver, switches, isForEffect ? why : possible)
        }
      }
    }
  }
}

/** The top-level definition that a piece is, or stands in. */
const outermost = ({ within, name }: Piece): string | undefined => within[0] ?? name

/** A call that many handlers give up and their router takes up leaves none of them before it is there. */
function linkCalls(vocabulary: Vocabulary, givers: readonly Piece[], links: Links): void {
  const isImported = (giver: Piece, name: string): boolean =>
    giver.before?.uses.some((use) => wordFor(use) === name) ?? false
  const dropped = indexBy(givers, (giver) =>
    droppedCalls(giver).filter((name) => isCompound(name) || isImported(giver, name)),
  )
  for (const [name, leaving] of dropped) {
    const arrivals = vocabulary
      .touching('after', name)
      .filter((piece) => !isOfTests(piece) && !codeOf(piece, 'before').words.has(name))
    const takerOf = perObject((arrival: Piece) => ({ arrival, ...withSwitches(arrival, links) }))
    const byFile = groupBy(arrivals, ({ file }) => file)
    for (const giver of leaving) {
      const few = [arrivals, byFile.get(giver.file) ?? []].find(({ length }) => length <= FEW_PIECES)
      const takers = few?.map(takerOf) ?? []
      // A giver that itself, or whose class, takes up an arrival has only had its code extracted.
      const isOwn = (piece: Piece): boolean => piece.file === giver.file && outermost(piece) === outermost(giver)
      const near = takers.filter(({ switches }) => switches.some(isOwn))
      for (const { arrival, all } of near.length ? near : takers)
        links.order(near.length ? [arrival, ...all.filter(isOwn)] : all, giver, takeover(arrival, giver, name))
    }
  }
}

/** What one piece stops doing and another takes up is never left undone. */
export function linkHandovers(vocabulary: Vocabulary, links: Links): void {
  // What serves tests, such as a fixture that cleans up, counts as code.
  const code = vocabulary.pieces.filter(({ file, kind }) => file.language && kind !== 'test' && kind !== 'suite')
  const givers = code.filter(({ action, kind }) => action === 'edits' || kind === 'statement')
  const ofProduct = givers.filter((piece) => !isOfTests(piece))
  linkEntries(
    vocabulary,
    givers.filter((piece) => !isOfTests(piece) || !runsOnLoading(piece)),
    code,
    links,
  )
  linkCalls(vocabulary, ofProduct, links)
}
