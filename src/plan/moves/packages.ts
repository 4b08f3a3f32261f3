import { LANGUAGES } from '../../languages/index.js'
import { folderOf, foldersAbove } from '../../languages/source-tree.js'
import type { Change } from '../changes/change.js'

/** A package that changes its folder and keeps its name. The old one cannot stay, as two would share that name. */
export interface MovedPackage {
  /** Its manifests. */
  from: string
  to: string
  /** The files that the old folder loses, and those that they become. */
  paths: string[]
}

function packageName(path: string, text = ''): string | undefined {
  return LANGUAGES.find((language) => language.isSettings(path))?.packageName?.(path, text)
}

export function findMovedPackages(change: Change, fileMoves: ReadonlyMap<string, string>): MovedPackage[] {
  const byFolder = new Map<string, MovedPackage>()
  for (const [from, to] of fileMoves) {
    const name = packageName(from, change.files.get(from)?.before?.text)
    if (name === undefined || name !== packageName(to, change.files.get(to)?.after?.text)) continue
    byFolder.set(folderOf(from), { from, to, paths: [] })
  }
  for (const { path, after } of change.files.values()) {
    const owner = after ? undefined : foldersAbove(path).find((folder) => byFolder.has(folder))
    if (owner !== undefined) byFolder.get(owner)?.paths.push(path, fileMoves.get(path) ?? path)
  }
  return [...byFolder.values()]
}
