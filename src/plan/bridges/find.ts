import type { Analysis } from '../stubs/demands.js'
import type { ApiChange } from './api-change.js'
import { checkOldBody } from './old-body.js'
import { findParameterChanges } from './parameters.js'
import { findOneSided, findRenames } from './renames.js'

/** The renamed members and changed signatures, each with what stands in the way of its bridge. */
export async function findApiChanges(analysis: Analysis): Promise<ApiChange[]> {
  const members = await findOneSided(analysis)
  const all = (await Promise.all([findRenames(analysis, members), findParameterChanges(analysis)])).flat()
  for (const change of all) {
    const keepsOldBody = change.bridge.parameters && !change.bridge.keywords
    if (keepsOldBody && !change.obstacle) await checkOldBody(analysis, members, change, all)
  }
  return all
}
