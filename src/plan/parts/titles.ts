import { commonest } from '../../collections.js'
import { commonFolder } from '../../config/names.js'
import { baseNameOf } from '../../languages/source-tree.js'
import type { Stub } from '../../languages/language.js'
import { folderShift } from '../moves/file-moves.js'
import type { Draft } from '../order/draft.js'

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
  const added = paths.filter((path) => !change.files.get(path)?.before)
  const targets = targetsOf(bridges.stubs).filter((path) => added.includes(path))
  if (added.length) return `Add ${describePaths(targets.length ? targets : added)}`
  return `Update ${paths.length > 2 ? `${paths.length} files that other parts need` : describePaths(paths)}`
}

export function foundationTitle(draft: Draft, paths: readonly string[]): string {
  const forwarding = draft.bridges.stubs.filter((stub) => stub.movedTo ?? stub.forwards.length)
  const [only, ...others] = forwarding
  if (!only) return newCodeTitle(draft, paths)
  const destination = describePaths(targetsOf(forwarding))
  if (!others.length && only.movedTo) return `Move ${only.path} to ${only.movedTo}, leaving a stub`
  const moved = forwarding.flatMap(({ path, movedTo }) => (movedTo ? [folderShift(path, movedTo)] : []))
  if (moved.length > forwarding.length / 2) {
    const to = commonest(moved.map((shift) => shift.to))
    const from = commonest(moved.filter((shift) => shift.to === to).map((shift) => shift.from))
    const isWholeFolder = from && to && !draft.change.after.hasFolder(from)
    const subject = isWholeFolder ? from : `${moved.length} modules`
    const way = moved.every((shift) => shift.to === to) ? 'to' : 'mostly to'
    return from === to
      ? `Rename ${subject}, leaving stubs`
      : `Move ${subject} ${way} ${to || 'the root'}, leaving stubs`
  }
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
