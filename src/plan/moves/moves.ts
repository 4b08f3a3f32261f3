import type { Change } from '../changes/change.js'
import { isNamed, keyOf, provides, trace } from '../changes/places.js'
import type { Move } from '../plan.js'
import { readDeclaredMoves } from './declared.js'
import { findFileMoves } from './file-moves.js'
import { findNameMoves, type NameMove } from './name-moves.js'
import { findMovedPackages, type MovedPackage } from './packages.js'
import { findRenamedKeys } from './renamed-keys.js'

export interface Moves {
  /** From old path to new. */
  files: ReadonlyMap<string, string>
  /** From new path to old. */
  origins: ReadonlyMap<string, string>
  /** By the key of the old place. Includes the names that moved with their file. */
  names: ReadonlyMap<string, NameMove>
  /** The new name of each renamed definition that callers take from a file which passes on every name, by its key there. */
  passedOn: ReadonlyMap<string, string>
  /** By the key of a file and a renamed word, where that is the name of a field there too. */
  renamedKeys: ReadonlySet<string>
  packages: readonly MovedPackage[]
}

async function findPassedOn(change: Change, names: Moves['names']): Promise<Map<string, string>> {
  const renamed = new Set([...names.values()].flatMap(({ from, to }) => (from.name === to.name ? [] : from.name)))
  const uses = [...change.files.values()].flatMap(({ before }) => before?.uses.filter(isNamed) ?? [])
  const passedOn = new Map<string, string>()
  for (const use of uses.filter((found) => renamed.has(found.name) && !names.has(keyOf(found)))) {
    const move = (await trace(change.before, use)).map((place) => names.get(keyOf(place))).find(Boolean)
    if (move && !(await provides(change.after, use))) passedOn.set(keyOf(use), move.to.name)
  }
  return passedOn
}

export async function findMoves(change: Change, configured: readonly Move[], warnings: string[]): Promise<Moves> {
  const declared = await readDeclaredMoves(change, configured, warnings)
  const files = await findFileMoves(change, declared.files)
  const origins = new Map([...files].map(([from, to]) => [to, from]))
  const names = await findNameMoves(change, files, declared.names)
  return {
    files,
    origins,
    names,
    passedOn: await findPassedOn(change, names),
    renamedKeys: await findRenamedKeys(change, files, names.values()),
    packages: findMovedPackages(change, files),
  }
}

/** Whether the name only went along with its file. */
export function followsFile(moves: Moves, { from, to }: NameMove): boolean {
  return moves.files.get(from.path) === to.path && from.name === to.name
}
