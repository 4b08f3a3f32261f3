import { automaticGroups } from './automatic.js'
import { namedGroups, patternWarnings } from './named.js'
import type { Group, GroupRequest } from './request.js'

export { subjectOf } from '../changes/file-kinds.js'
export { isGenerated } from '../changes/generated.js'
export type { Candidate, Group, GroupRequest } from './request.js'

/** Puts each candidate in exactly one group: the configuration's groups in their order, then automatic ones. */
export async function groupFiles(request: GroupRequest): Promise<{ groups: Group[]; warnings: string[] }> {
  const { config, reservedParts } = request
  const named = namedGroups(request)
  const automatic = await automaticGroups(named.rest, config.maxParts - reservedParts - named.groups.length, request)
  return {
    groups: [...named.groups, ...automatic.groups],
    warnings: [...patternWarnings(config, request.allPaths), ...automatic.warnings],
  }
}
