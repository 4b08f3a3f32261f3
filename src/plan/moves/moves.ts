import type { Change } from '../changes/change.js'
import type { Move } from '../plan.js'
import { readDeclaredMoves } from './declared.js'
import { findFileMoves } from './file-moves.js'
import { findNameMoves, type NameMove } from './name-moves.js'
import { findMovedPackages, type MovedPackage } from './packages.js'

export interface Moves {
  /** From old path to new. */
  files: ReadonlyMap<string, string>
  /** From new path to old. */
  origins: ReadonlyMap<string, string>
  /** By the key of the old place. Includes the names that moved with their file. */
  names: ReadonlyMap<string, NameMove>
  packages: readonly MovedPackage[]
}

export async function findMoves(change: Change, configured: readonly Move[], warnings: string[]): Promise<Moves> {
  const declared = await readDeclaredMoves(change, configured, warnings)
  const files = await findFileMoves(change, declared.files)
  const origins = new Map([...files].map(([from, to]) => [to, from]))
  const names = await findNameMoves(change, files, declared.names)
  return { files, origins, names, packages: findMovedPackages(change, files) }
}

/** Whether the name only went along with its file. */
export function followsFile(moves: Moves, { from, to }: NameMove): boolean {
  return moves.files.get(from.path) === to.path && from.name === to.name
}
