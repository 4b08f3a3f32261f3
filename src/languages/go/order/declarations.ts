import { indexBy } from '../../../collections.js'
import { folderOf } from '../../source-tree.js'
import { canBuildTogether } from '../syntax/constraints.js'
import { importNamesOf, type GoFile } from '../syntax/file.js'
import type { Ends } from './members.js'
import { moduleOf } from '../project.js'
import type { ChangedFile, Orders } from './orders.js'

interface Entry {
  file: GoFile
  name: string
}

/** Everything that a package must have exactly once. */
function declaredIn(file: GoFile): string[] {
  const methods = file.members.filter(({ kind }) => kind === 'method').map(({ owner, name }) => `${owner}.${name}`)
  return [...file.declarations.map(({ name }) => name), ...methods]
}

function difference(
  files: readonly ChangedFile[],
  namesOf: (file: GoFile) => string[],
): Record<'lost' | 'gained', Entry[]> {
  const onlyIn = (file: GoFile | undefined, other: GoFile | undefined): Entry[] => {
    if (!file) return []
    // A file whose build constraint changes takes its names from some builds, or gives them to others.
    const shared = new Set(other?.constraint === file.constraint ? namesOf(other) : [])
    return namesOf(file).flatMap((name) => (shared.has(name) ? [] : [{ file, name }]))
  }
  return {
    lost: files.flatMap(({ old, now }) => onlyIn(old, now)),
    gained: files.flatMap(({ old, now }) => onlyIn(now, old)),
  }
}

/** Calls `found` for each two entries that would clash in one package. */
function forClashes(these: Entry[], those: Entry[], found: (a: string, b: string, name: string) => void): void {
  const keyOf = ({ file, name }: Entry): string => `${moduleOf(file)}\0${name}`
  const index = indexBy(those, (entry) => [keyOf(entry)])
  for (const entry of these) {
    for (const { file } of index.get(keyOf(entry)) ?? []) {
      if (canBuildTogether(entry.file.constraint, file.constraint)) found(entry.file.path, file.path, entry.name)
    }
  }
}

/** Orders the files of one package where a name would otherwise be declared twice, or not at all. */
export function orderDeclarations(files: readonly ChangedFile[], orders: Orders): void {
  const declared = difference(files, declaredIn)
  const imported = difference(files, importNamesOf)
  const rebuilt = new Set(
    files.flatMap(({ path, old, now }) => (old && now && old.constraint !== now.constraint ? path : [])),
  )
  forClashes(declared.lost, declared.gained, (from, to, name) => {
    // The planner itself ties the ends of a name that moves, but knows no build constraints.
    if (rebuilt.has(from) || rebuilt.has(to)) orders.tie(from, to, `${name} moves between them`)
  })
  const clash = (first: string, next: string, name: string): void =>
    orders.add(first, next, `${name} cannot be both an import and a name of the package`)
  forClashes(declared.lost, imported.gained, clash)
  forClashes(imported.lost, declared.gained, clash)
}

/** The other files of a program come and go with the one that has `main`. */
export async function orderDependents(
  { before, after }: Ends,
  { path, old, now }: ChangedFile,
  orders: Orders,
): Promise<void> {
  for (const [file, here, there] of [
    [old, before, after],
    [now, after, before],
  ] as const) {
    if (file?.packageName !== 'main' || (await there.nameOf(folderOf(path))) === 'main') continue
    for (const main of await here.findBeside(path, 'main')) {
      const [first, next] = file === now ? [main.file.path, path] : [path, main.file.path]
      orders.add(first, next, 'a program does not build without its main function')
    }
  }
}
