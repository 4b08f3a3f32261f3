import { groupBy } from '../collections.js'
import { commonFolder } from '../config/names.js'
import { exactPattern } from '../config/paths.js'
import { foldersAbove } from '../languages/source-tree.js'
import type { PartView } from '../publish/view/types.js'

export interface Contents {
  paths: string[]
  pieces: string[]
}

/** For each changed file, the group whose paths can name it: the one with most of its pieces, if groups have them all. */
function ownersOf(parts: readonly PartView[]): Map<string, PartView | undefined> {
  const shares = parts.flatMap((part) =>
    part.files.map((path) => ({ path, part, count: part.pieces?.filter((id) => id.startsWith(`${path}#`)).length })),
  )
  return new Map(
    Array.from(
      groupBy(shares, ({ path }) => path),
      ([path, own]) => {
        const [largest] = own
          .filter(({ part }) => part.recipe && !part.recipe.isEarly)
          .sort((a, b) => (b.count ?? 0) - (a.count ?? 0))
        return [path, own.some(({ part, count }) => !part.recipe && count) ? undefined : largest?.part]
      },
    ),
  )
}

/** What each group must name to have its change, in few words. A folder stands for files where it has no others. */
export function contentsOf(parts: readonly PartView[]): [PartView, Contents][] {
  const owners = ownersOf(parts)
  const soleOwner = new Map<string, PartView | undefined>()
  for (const [path, part] of owners) {
    for (const folder of foldersAbove(path)) {
      soleOwner.set(folder, soleOwner.has(folder) && soleOwner.get(folder) !== part ? undefined : part)
    }
  }
  return parts.map((part) => {
    const widest = (path: string): string =>
      foldersAbove(path).findLast((folder) => folder !== '' && soleOwner.get(folder) === part) ?? path
    const { files, pieces = [] } = part
    const named = files.filter((path) => owners.get(path) === part)
    const paths = [...groupBy(named, widest)].map(([place, own]) =>
      exactPattern(own.length > 1 && !own.includes(place) ? `${commonFolder(own)}/` : own[0]!),
    )
    const whole = files.filter((path) => !named.includes(path) && !pieces.some((id) => id.startsWith(`${path}#`)))
    const loose = pieces.filter((id) => !named.some((path) => id.startsWith(`${path}#`)))
    return [part, { paths, pieces: [...whole, ...loose] }]
  })
}
