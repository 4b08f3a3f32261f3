import type { NamedPlace, StubRequest } from '../../language.js'
import { offerAt } from './offers.js'
import { resolve } from '../resolution/resolve.js'
import type { Facts, Source } from '../syntax/facts.js'
import type { CycleKind } from '../order/precedences.js'
import type { Style } from './style.js'

/** One stub as it is being written. */
export interface Draft extends StubRequest {
  old: Source
  oldFacts: Facts
  /** The file as the change leaves it; missing where it is gone. */
  current: { source: Source; facts: Facts } | undefined
  format: 'module' | 'commonjs' | 'assignment'
  style: Style
  specifierFor(path: string): Promise<string>
  /** What follows if the stub loads the file. */
  cycleWith(path: string): Promise<CycleKind>
  refuse(name: string, reason: string): void
}

/** Whether a file is there once the foundation has landed. */
export function survives({ after, stubs }: Draft, path: string): boolean {
  return after.has(path) || stubs.some((stub) => stub.path === path)
}

/** Whether a name will still be there, and be called in the same way, for as long as the stubs are. */
async function staysUsable({ before, after, stubs }: Draft, place: NamedPlace): Promise<boolean> {
  const stub = stubs.find(({ path }) => path === place.path)
  if (stub?.kept.includes(place.name) || stub?.forwards.some(({ name }) => name === place.name)) return true
  const [old, now] = await Promise.all([offerAt(before, place), offerAt(after, place)])
  if (!now) return old !== undefined && stub !== undefined && old.place.path !== place.path
  return old?.definition?.kind === 'type' || old?.definition?.signature === now.definition?.signature
}

/** Whether code from the old file can go on importing these names. */
export async function canStillImport(draft: Draft, specifier: string, names: readonly string[]): Promise<boolean> {
  const path = await resolve(draft.before, draft.stub.path, specifier)
  if (path === undefined) return true
  const usable = await Promise.all(names.map((name) => staysUsable(draft, { path, name })))
  return survives(draft, path) && usable.every(Boolean)
}
