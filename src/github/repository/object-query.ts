import { requireOid, type Oid } from '../../git/objects.js'
import { GitHubUnavailable, isRejected, UNKNOWN_FIELD } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'

export const OBJECTS_PER_QUERY = 100

/**
 * Reads the same fields of many objects with one GraphQL query, halving it for as long as it times out. What it could
 * not read is left out, for the caller to read through REST.
 */
export async function queryObjects<T>(
  api: RepositoryApi,
  ids: readonly Oid[],
  selection: string,
): Promise<Map<Oid, T>> {
  const found = new Map<Oid, T>()
  const fields = ids.map((id, index) => `o${index}: object(oid: "${requireOid(id)}") { ${selection} }`)
  try {
    const objects = await api.query<Record<string, T | null>>(fields.join('\n'), { attempts: 2 })
    ids.forEach((id, index) => {
      const object = objects[`o${index}`]
      if (object) found.set(id, object)
    })
  } catch (error) {
    if (isRejected(error, 404, UNKNOWN_FIELD)) return found
    if (!(error instanceof GitHubUnavailable) || ids.length === 1) throw error
    const middle = Math.ceil(ids.length / 2)
    for (const half of [ids.slice(0, middle), ids.slice(middle)]) {
      if (half.length > 1) for (const [id, object] of await queryObjects<T>(api, half, selection)) found.set(id, object)
    }
  }
  return found
}
