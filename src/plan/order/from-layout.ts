import { baseNameOf, folderOf, foldersAbove } from '../../languages/source-tree.js'
import { groupBy } from '../../collections.js'
import { LOCK_FILES } from '../groups/file-kinds.js'
import { folderShift } from '../moves/file-moves.js'
import { isSettings } from '../stubs/bridges.js'
import { changedLines, wordsIn } from '../stubs/mentions.js'
import type { Draft } from './draft.js'
import type { Precedences } from './precedences.js'

/** Changes that git, or a package manager, can only take together. */
function tieInseparables({ change, old }: Draft, order: Precedences): void {
  const byName = groupBy(change.files.keys(), baseNameOf)
  for (const { path, edit } of change.files.values()) {
    for (const folder of foldersAbove(path)) order.tie(path, folder, `${folder} changes between a file and a folder`)
    if (edit.before?.mode !== edit.after?.mode && [edit.before?.mode, edit.after?.mode].includes('160000')) {
      order.tie(path, '.gitmodules', `.gitmodules lists ${path}`)
    }
    const scope = folderOf(path) ? `${folderOf(path)}/` : ''
    for (const manifest of byName.get(LOCK_FILES.get(baseNameOf(path)) ?? '') ?? []) {
      const hasOwnLock =
        folderOf(manifest) !== folderOf(path) && change.after.has(`${folderOf(manifest)}/${baseNameOf(path)}`)
      if (manifest.startsWith(scope) && !hasOwnLock) order.tie(path, manifest, `${path} locks ${manifest}`)
    }
  }
  for (const [path, heir] of old.heirs) order.tie(path, heir, `${heir} takes the place of ${path}`)
}

/** A package that keeps its name moves in one step, with the settings that say where it is. */
function tiePackages({ change, moves }: Draft, order: Precedences): void {
  if (!moves.packages.length) return
  const settings = [...change.files.values()].filter(isSettings).map(({ path, before, after }) => {
    const { removed, added } = changedLines(before?.text, after?.text)
    return { path, words: wordsIn(`${removed}\n${added}`) }
  })
  for (const moved of moves.packages) {
    const reason = `the package of ${moved.from} moves to ${moved.to} under the same name`
    for (const path of moved.paths) order.tie(path, moved.to, reason)
    const folders = [...wordsIn(`${folderOf(moved.from)} ${folderOf(moved.to)}`)]
    for (const { path, words } of settings) {
      if (folders.some((word) => words.has(word))) order.tie(path, moved.to, reason)
    }
  }
}

/** One implementation at a time: code leaves its old place as it arrives, unless it is meant to stay a while. */
function tieMoves({ change, moves, bridges }: Draft, lingering: ReadonlySet<string>, order: Precedences): void {
  const link = (from: string, to: string, reason: string): void => {
    order.add({ first: to, next: from, reason })
    if (!lingering.has(from)) order.add({ first: from, next: to, reason })
  }
  for (const [from, to] of moves.files) link(from, to, `${from} becomes ${to}`)
  for (const { from, to } of moves.names.values()) {
    const [source, target] = [change.files.get(from.path), change.files.get(to.path)]
    const definition = source?.before?.outline?.definitions.find(({ name }) => name === from.name)
    if (!definition || definition.kind === 'alias') continue
    const reason = `${from.name} moves from ${from.path} to ${to.path}`
    const hasIdentity = definition.kind !== 'function' && definition.kind !== 'type'
    if (source?.before?.outline?.module === target?.after?.outline?.module) order.tie(from.path, to.path, reason)
    else if (hasIdentity || bridges.edits.has(from.path)) link(from.path, to.path, reason)
  }
}

/** Code finds its data, and tests their set-up, by where they lie, so what a folder takes along moves with it. */
function tieFolders({ change, moves }: Draft, order: Precedences): void {
  const shifts = groupBy(moves.files, ([from, to]) => Object.values(folderShift(from, to)).join('\0'))
  for (const pairs of shifts.values()) {
    const code = pairs.filter(([from]) => change.files.get(from)?.language)
    const byFolder = groupBy(code, ([from]) => folderOf(from))
    for (const [from, to] of pairs) {
      const file = change.files.get(from)
      if (file?.language && !file.isTest) continue
      const folder = foldersAbove(from).find((above) => byFolder.get(above)?.some(([other]) => other !== from))
      const isLeftBehind = folder === undefined || (file?.isTest && change.after.hasFolder(folder))
      const neighbours = isLeftBehind ? [] : (byFolder.get(folder) ?? [])
      const users = file?.isTest ? neighbours.filter(([other]) => change.files.get(other)?.isTest) : neighbours
      // Tying each test to the first is enough to tie them all.
      for (const [oldUser, user] of file?.isTest ? users.slice(0, 1) : users) {
        const reason = `${to} moves along with ${user}`
        if (file?.isTest) {
          order.tie(to, user, reason)
          order.tie(from, oldUser, reason)
        } else {
          order.add({ first: to, next: user, reason })
          order.add({ first: oldUser, next: from, reason })
        }
      }
    }
  }
}

/** `lingering` are the deleted files that may stay after their successors have landed. */
export function orderByLayout(draft: Draft, lingering: ReadonlySet<string>, order: Precedences): void {
  tieInseparables(draft, order)
  tiePackages(draft, order)
  tieMoves(draft, lingering, order)
  tieFolders(draft, order)
}
