import { once } from '../../../caches.js'
import { groupBy, indexBy } from '../../../collections.js'
import { folderOf, foldersAbove } from '../../../languages/source-tree.js'
import type { Side } from '../../changes/change.js'
import { type Fingerprint, fingerprint, likeness } from '../../changes/likeness.js'
import { isNamed, keyOf, provides } from '../../changes/places.js'
import { changedLines, wordsIn } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { definitionsNamed } from '../../moves/definitions.js'
import { folderShift } from '../../moves/file-moves.js'
import { followsFile } from '../../moves/moves.js'
import { isCode, NO_CODE, type Piece, sourceOf } from '../../pieces/piece.js'
import { isSettings } from '../../stubs/bridges.js'
import { type Evidence, labelOf, type Links } from '../links.js'

/** A package that keeps its name moves in one step, with the settings that say where it is. */
function tiePackages({ change, moves, pieces }: Draft, links: Links): void {
  if (!moves.packages.length) return
  const settings = [...change.files.values()].filter(isSettings).map(({ path, before, after }) => {
    const { removed, added } = changedLines(before?.text, after?.text)
    return { path, words: wordsIn(`${removed}\n${added}`) }
  })
  for (const moved of moves.packages) {
    const folders = [...wordsIn(`${folderOf(moved.from)} ${folderOf(moved.to)}`)]
    const locating = settings.filter(({ words }) => folders.some((word) => words.has(word))).map(({ path }) => path)
    const reason = `the package of ${moved.from} moves to ${moved.to} under the same name`
    links.tieAll(
      [moved.to, ...moved.paths, ...locating].flatMap((path) => pieces.in(path)),
      { rule: 'move', reason },
    )
  }
}

/** One implementation at a time: code leaves its old place as it arrives, unless it is meant to stay a while. */
async function tieEnds(
  { change, moves, pieces, isKept }: Draft,
  lingering: ReadonlySet<string>,
  links: Links,
): Promise<void> {
  const usersByPlace = once(() => indexBy(pieces.all, ({ before }) => before?.uses.filter(isNamed).map(keyOf) ?? []))
  for (const [from, to] of moves.files) {
    const why: Evidence = { rule: 'move', reason: `${from} becomes ${to}` }
    links.order(pieces.in(to), pieces.in(from), why)
    if (!lingering.has(from)) links.order(pieces.in(from), pieces.in(to), why)
  }
  for (const move of moves.names.values()) {
    const { from, to } = move
    const [definition] = definitionsNamed(change.files.get(from.path)?.before?.outline, from.name)
    if (!definition || definition.kind === 'alias' || followsFile(moves, move) || isKept(from.path, from.name)) continue
    const [source, target] = [pieces.holding('before', from), pieces.holding('after', to)]
    const reason = `${from.name} moves from ${from.path} to ${to.path}`
    // Two copies of a private function do no harm, where two of a class or a variable are not the same one.
    const mayBeTwice = !definition.exported && (definition.kind === 'function' || definition.kind === 'type')
    const why: Evidence = { rule: mayBeTwice ? 'uses' : 'move', reason }
    links.order(target, source, why)
    if (lingering.has(from.path)) continue
    links.order(source, target, why)
    // A type that was there already is another type, and values of the two do not mix.
    const isType = definition.kind === 'type' || definition.kind === 'class'
    if (isType && (await provides(change.before, to))) links.order(source, usersByPlace().get(keyOf(from)) ?? [], why)
  }
}

/** What is found by where it lies goes where its folder goes: data, test set-up, and code that nothing imports. */
function tieFolders({ change, moves, pieces, old, original }: Draft, links: Links): void {
  const shifts = groupBy(moves.files, ([from, to]) => Object.values(folderShift(from, to)).join('\0'))
  for (const pairs of shifts.values()) {
    const code = pairs.filter(([from]) => change.files.get(from)?.language)
    const byFolder = groupBy(code, ([from]) => folderOf(from))
    for (const [from, to] of pairs) {
      const file = change.files.get(from)
      const isPlaced = file?.isTest || old.placed.has(from)
      if (file?.language && !isPlaced) continue
      const folder = foldersAbove(from).find((above) => byFolder.get(above)?.some(([other]) => other !== from))
      const isLeftBehind = folder === undefined || (isPlaced && original.change.after.hasFolder(folder))
      const neighbours = (isLeftBehind ? [] : (byFolder.get(folder) ?? [])).filter(([other]) => other !== from)
      const users = file?.isTest ? neighbours.filter(([other]) => change.files.get(other)?.isTest) : neighbours
      // Tying each to one neighbour is enough to tie them all.
      for (const [oldUser, user] of isPlaced ? users.slice(0, 1) : users) {
        const why: Evidence = { rule: 'move', reason: `${to} moves along with ${user}` }
        links.order(pieces.in(to), pieces.in(user), why)
        links.order(pieces.in(oldUser), pieces.in(from), why)
        if (!isPlaced) continue
        links.order(pieces.in(user), pieces.in(to), why)
        links.order(pieces.in(from), pieces.in(oldUser), why)
      }
    }
  }
}

/** A method with more callers than this is added, taken up and removed in steps. */
const FEW_CALLERS = 5
const LEAST_LIKENESS = 0.7

/** A method that goes to another class, or becomes a function, is read as a move only where both ends are in one part. */
export function tieMovedMethods({ pieces }: Draft, links: Links): void {
  const nameOf = (piece: Piece): string | undefined => {
    const { member, declares, signature } = piece.after ?? piece.before ?? NO_CODE
    return signature?.parameters && isCode(piece) ? (member?.name ?? declares[0]) : undefined
  }
  const printOf = (piece: Piece, side: Side): Fingerprint => fingerprint(sourceOf(piece, side).match(/\w+/g) ?? [])
  for (const [name, namesakes] of groupBy(pieces.all, nameOf)) {
    const [old, next] = (['removes', 'adds'] as const).map((action) => namesakes.filter((one) => one.action === action))
    const [[from, other] = [], [to, second] = []] = [old, next]
    if (name === undefined || !from || !to || other || second || (!from.before?.member && !to.after?.member)) continue
    const isAlike = likeness(printOf(from, 'before'), printOf(to, 'after')) >= LEAST_LIKENESS
    if (isAlike && links.before(from).length <= FEW_CALLERS)
      links.tie(from, to, { rule: 'own-edit', reason: `${labelOf(from)} becomes ${labelOf(to)}` })
  }
}

/** `lingering` are the deleted files that may stay after their successors have landed. */
export async function linkByMoves(draft: Draft, lingering: ReadonlySet<string>, links: Links): Promise<void> {
  tiePackages(draft, links)
  await tieEnds(draft, lingering, links)
  tieFolders(draft, links)
}
