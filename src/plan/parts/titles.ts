import { commonest, groupBy } from '../../collections.js'
import { commonFolder } from '../../config/names.js'
import { baseNameOf, folderOf } from '../../languages/source-tree.js'
import type { Stub } from '../../languages/language.js'
import { bridgingTitle } from '../bridges/wording.js'
import { stemOf } from '../changes/file-kinds.js'
import { oneLine } from '../groups/naming.js'
import { folderShift } from '../moves/file-moves.js'
import type { Draft } from '../draft.js'
import { linesOf, pathsOf, type Piece } from '../pieces/piece.js'
import { series } from '../../series.js'
import type { Move } from '../plan.js'

/** Several paths in a few words: the one file, or the folder that holds them all. */
export function describePaths(paths: readonly string[]): string {
  const [first = '', ...others] = new Set(paths)
  if (!others.length) return first
  const folder = commonFolder([first, ...others])
  if (others.length === 1) return `${first} and ${folder ? others[0]?.slice(folder.length + 1) : others[0]}`
  return `${others.length + 1} modules${folder ? ` in ${folder}` : ''}`
}

export function targetsOf(stubs: readonly Stub[]): string[] {
  return stubs.flatMap((stub) => stub.movedTo ?? stub.forwards.map(({ to }) => to.path))
}

export function newCodeTitle({ change, bridges }: Draft, paths: readonly string[]): string {
  const bridging = bridgingTitle(bridges.stubs, paths)
  if (bridging) return bridging
  const added = paths.filter((path) => !change.files.get(path)?.before)
  const targets = targetsOf(bridges.stubs).filter((path) => added.includes(path))
  if (added.length) return `Add ${describePaths(targets.length ? targets : added)}`
  return `Update ${paths.length > 2 ? `${paths.length} files that other parts need` : describePaths(paths)}`
}

function describeFileMoves({ original: { change } }: Draft, moves: readonly Move[]): string {
  const wayOf = ({ from, to }: Move): string => folderShift(from, to).to
  const way = commonest(moves.map(wayOf))
  const most = moves.filter((move) => wayOf(move) === way)
  const [from, to] = [commonFolder(most.map((move) => move.from)), commonFolder(most.map((move) => move.to))]
  if (from === to) return `Rename ${moves.length} modules${from ? ` in ${from}` : ''}`
  const subject = from && !change.after.hasFolder(from) ? from : `${moves.length} modules`
  return `Move ${subject} ${most.length === moves.length ? 'to' : 'mostly to'} ${to || 'the root'}`
}

export function foundationTitle(draft: Draft, paths: readonly string[]): string {
  const forwarding = draft.bridges.stubs.filter(
    (stub) => paths.includes(stub.path) && (stub.movedTo ?? stub.forwards.length),
  )
  const [only, ...others] = forwarding
  if (!only || (!others.length && only.bridges)) return newCodeTitle(draft, paths)
  const destination = describePaths(targetsOf(forwarding))
  if (!others.length && only.movedTo) {
    const isRename = folderOf(only.path) === folderOf(only.movedTo)
    return `${isRename ? 'Rename' : 'Move'} ${only.path} to ${isRename ? baseNameOf(only.movedTo) : only.movedTo}, leaving a stub`
  }
  const moved = forwarding.flatMap(({ path, movedTo }) => (movedTo ? [{ from: path, to: movedTo }] : []))
  if (moved.length > forwarding.length / 2) return `${describeFileMoves(draft, moved)}, leaving stubs`
  const names = forwarding.flatMap((stub) => stub.forwards)
  if (names.length > 1) return `Move ${names.length} definitions to ${destination}, leaving stubs`
  const [name, to] = [names[0]?.name ?? baseNameOf(only.path), names[0]?.to]
  return to?.path === only.path
    ? `Rename ${name} to ${to.name}, leaving a stub`
    : `Move ${name} to ${destination}, leaving a stub`
}

export function removalTitle({ bridges }: Draft, paths: readonly string[]): string {
  if (bridges.stubs.length) return `Remove the stubs from ${describePaths(bridges.stubs.map(({ path }) => path))}`
  const subject = paths.length > 2 ? `${paths.length} files` : describePaths(paths)
  return paths.every((path) => !bridges.interim.entry(path)) ? `Remove ${subject}` : `Finish with ${subject}`
}

const VERBS = { adds: 'Add', edits: 'Update', removes: 'Remove', ports: 'Update' } as const
const LONGEST_NAME = 40

/** With its folder, where a name is one of several or says nothing, as `index.ts` does. */
function fileNamesOf(pieces: readonly Piece[]): string[] {
  const paths = pathsOf(pieces)
  const namesakes = groupBy(paths, baseNameOf)
  return paths.map((path) => {
    const isTelling = namesakes.get(baseNameOf(path))?.length === 1 && !/^(?:index|__init__|mod)$/.test(stemOf(path))
    return path
      .split('/')
      .slice(isTelling ? -1 : -2)
      .join('/')
  })
}

/** A lone test goes by its own name, which tells apart the parts that share its file. */
function describeTests(tests: readonly Piece[]): string {
  if (tests.length > 1) return `${tests.length} tests`
  const name = tests[0]?.name?.split(' > ').at(-1)
  return name && name.length <= LONGEST_NAME ? `the test "${oneLine(name)}"` : '1 test'
}

/** Names the largest pieces. Missing for a part that mostly follows a move, or has no piece with a name. */
export function titleByPieces(pieces: readonly Piece[], followsMove: boolean): string | undefined {
  const unported = pieces.filter(({ action }) => action !== 'ports')
  if (followsMove && linesOf(unported) * 2 < linesOf(pieces)) return undefined
  const real = unported.length ? unported : pieces
  const sources = real.filter(({ file }) => !file.isTest)
  const telling = linesOf(sources) * 4 >= linesOf(real) ? sources : real
  const [main] = [...groupBy(telling, ({ action }) => VERBS[action])].sort((a, b) => linesOf(b[1]) - linesOf(a[1]))
  if (!main) return undefined
  const [verb, own] = main
  const files = fileNamesOf(own)
  const preposition = { Add: 'to', Update: 'in', Remove: 'from' }[verb]
  const tests = own.filter(({ kind }) => kind === 'test')
  if (linesOf(tests) * 2 > linesOf(own)) {
    return `${verb} ${describeTests(tests)} ${preposition} ${series(fileNamesOf(tests), 2)}`
  }
  const isPrivate = (piece: Piece): number => Number((piece.after ?? piece.before)?.isPrivate ?? false)
  const names = own
    .filter(({ kind }) => kind === 'definition' || kind === 'member')
    .sort((a, b) => isPrivate(a) - isPrivate(b) || b.lines - a.lines)
    .map(({ name = '', file }) => name.replace(/^default\b/, () => stemOf(file.path)).replace(' > ', '.'))
    .filter((name) => name.length <= LONGEST_NAME)
  if (!names.length) return undefined
  return `${verb} ${series([...new Set(names)], 3)}${files.length > 1 ? '' : ` ${preposition} ${files[0]}`}`
}
