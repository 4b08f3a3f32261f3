import type { StubFile } from '../../kit/stub-writer.js'
import type { NamedPlace } from '../../language.js'
import type { CycleKind } from '../order/load-graph.js'
import { resolve } from '../resolution/resolve.js'
import type { Facts, Source } from '../syntax/facts.js'
import { offerAt } from './offers.js'
import type { Style } from './style.js'

/** One stub as it is being written. */
export interface OpenStub extends StubFile {
  old: Source
  oldFacts: Facts
  /** The file as the change leaves it; missing where it is gone. */
  current: { source: Source; facts: Facts } | undefined
  format: 'module' | 'commonjs' | 'assignment'
  /** Those that the stub will have, apart from 'use strict'. */
  directives: readonly string[]
  style: Style
  specifierFor(path: string): Promise<string>
  /** What follows if the stub loads the file. */
  cycleWith(path: string): Promise<CycleKind>
}

type StubContext = Pick<StubFile, 'stub' | 'before' | 'after' | 'index'>

/** Whether a file is there once the foundation has landed. */
export function survives({ after, index }: StubContext, path: string): boolean {
  return after.has(path) || index.at(path) !== undefined
}

/** Whether a name will still be there, and be called in the same way, for as long as the stubs are. */
async function staysUsable({ before, after, index }: StubContext, place: NamedPlace): Promise<boolean> {
  if (index.provides(place.path, place.name)) return true
  const [old, now] = await Promise.all([offerAt(before, place), offerAt(after, place)])
  if (!now) return old !== undefined && index.at(place.path) !== undefined && old.place.path !== place.path
  return old?.definition?.kind === 'type' || old?.definition?.signature === now.definition?.signature
}

/** Whether code from the old file can go on importing these names. */
export async function canStillImport(
  opened: StubContext,
  specifier: string,
  names: readonly string[],
): Promise<boolean> {
  const path = await resolve(opened.before, opened.stub.path, specifier)
  if (path === undefined) return true
  const usable = await Promise.all(names.map((name) => staysUsable(opened, { path, name })))
  return survives(opened, path) && usable.every(Boolean)
}
