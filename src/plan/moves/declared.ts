import type { NamedPlace, Place } from '../../languages/language.js'
import { Refusal } from '../../refusal.js'
import type { Change } from '../changes/change.js'
import { provides, spell } from '../changes/places.js'
import type { Snapshot } from '../changes/snapshot.js'
import type { Move } from '../plan.js'

export interface DeclaredMoves {
  files: Move[]
  names: { from: NamedPlace; to: NamedPlace }[]
}

function parsePlace(text: string, tree: Snapshot): Place {
  const mark = text.lastIndexOf('#')
  if (mark === -1 || tree.entry(text)) return { path: text.replace(/\/$/, '') }
  return { path: text.slice(0, mark), name: text.slice(mark + 1) }
}

async function insistOn(place: Place, tree: Snapshot, side: string): Promise<void> {
  if (await provides(tree, place)) return
  throw new Refusal(
    `"moves" names ${spell(place)}, which is not on the ${side}.`,
    'Write each end as a path from the root of the repository, with #name after it for one definition.',
  )
}

/** The configuration's `moves`, with folders spelt out as files. Moves that this change does not make are noted. */
export async function readDeclaredMoves(
  change: Change,
  moves: readonly Move[],
  warnings: string[],
): Promise<DeclaredMoves> {
  const declared: DeclaredMoves = { files: [], names: [] }
  for (const move of moves) {
    const [from, to] = [parsePlace(move.from, change.before), parsePlace(move.to, change.after)]
    const inFolder = [...change.files.keys()].filter((path) => path.startsWith(`${from.path}/`))
    for (const path of inFolder) declared.files.push({ from: path, to: to.path + path.slice(from.path.length) })
    if (inFolder.length) continue

    // A configuration on the base branch outlives the change that it was written for.
    if (!change.files.has(from.path)) {
      warnings.push(`"moves" names ${move.from}, but this change does not touch that file.`)
      continue
    }
    const name = from.name ?? to.name
    const [old, next] = [
      { path: from.path, name },
      { path: to.path, name: to.name ?? name },
    ]
    await insistOn(old, change.before, 'base')
    await insistOn(next, change.after, 'head')
    if (name !== undefined) {
      declared.names.push({ from: { path: old.path, name }, to: { path: next.path, name: next.name ?? name } })
      continue
    }
    declared.files.push({ from: from.path, to: to.path })
    for (const definition of change.files.get(from.path)?.before?.outline?.definitions ?? []) {
      const target = { path: to.path, name: definition.name }
      if (await provides(change.after, target))
        declared.names.push({ from: { ...target, path: from.path }, to: target })
    }
  }
  return declared
}
