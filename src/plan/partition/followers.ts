import type { Use } from '../../languages/language.js'
import type { ApiChange } from '../bridges/api-change.js'
import type { ChangedFile } from '../changes/change.js'
import { keyOf } from '../changes/places.js'
import type { Analysis } from '../stubs/demands.js'

/** Tells whether a file used the old place of a move, or the old form of something that has a bridge. */
export function followerTest({ moves }: Analysis, bridged: readonly ApiChange[] = []): (file: ChangedFile) => boolean {
  const oldPlaces = new Set([...moves.files.keys(), ...[...moves.names.values()].map(({ from }) => from.path)])
  const callers = new Set(bridged.flatMap((change) => change.callers))
  const isOld = ({ path = '', name }: Use): boolean => oldPlaces.has(path) || moves.passedOn.has(keyOf({ path, name }))
  return ({ path, before }) => callers.has(path) || (before?.uses.some(isOld) ?? false)
}
