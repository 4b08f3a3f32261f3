import { commonest } from '../../collections.js'
import { commonFolder } from '../../config/names.js'
import { baseNameOf, folderOf } from '../../languages/source-tree.js'
import type { Stub } from '../../languages/language.js'
import { bridgingTitle } from '../bridges/wording.js'

import { folderShift } from '../moves/file-moves.js'
import type { Draft } from '../draft.js'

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
  return `Prepare ${describePaths(paths)} for the other parts`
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
  const subject = describePaths(paths)
  return paths.every((path) => !bridges.interim.entry(path)) ? `Remove ${subject}` : `Finish with ${subject}`
}
