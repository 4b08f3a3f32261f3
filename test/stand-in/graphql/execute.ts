import { ApiError } from '../errors.js'
import type { World } from '../world.js'
import { mutationRoot } from './mutations.js'
import { InvalidQuery, parse, type Selection } from './parse.js'
import { queryRoot } from './queries.js'

const ERROR_TYPES: Record<number, string> = { 403: 'FORBIDDEN', 404: 'NOT_FOUND', 422: 'UNPROCESSABLE' }
const INTERFACES = ['Node', 'GitObject', 'Actor']

/** Runs a request on objects whose fields are values, or functions of the arguments. */
export function answerGraphql(
  world: World,
  login: string,
  request: { query: string; variables?: Record<string, unknown> },
  violate: (problems: string[]) => void,
) {
  const errors: object[] = []
  let fragments: Map<string, Selection>

  function select(node: any, selections: Selection[] | undefined, path: string[]): unknown {
    if (node === null || node === undefined) return null
    if (Array.isArray(node)) return node.map((item) => select(item, selections, path))
    if ((typeof node === 'object') !== Boolean(selections))
      throw new InvalidQuery(`Wrong selections on ${path.join('.')}`)
    if (!selections) return node
    const result: Record<string, unknown> = {}
    for (const selection of selections) {
      if ('fragment' in selection) {
        if (!fragments.has(selection.fragment)) throw new InvalidQuery(`Fragment ${selection.fragment} is not defined`)
        Object.assign(result, select(node, [fragments.get(selection.fragment)!], path))
      } else if ('on' in selection) {
        const applies = selection.on === node.__typename || INTERFACES.includes(selection.on)
        if (applies) Object.assign(result, select(node, selection.selections, path))
      } else result[selection.alias] = field(node, selection, [...path, selection.alias])
    }
    return result
  }

  function field(node: any, { name, args, selections }: Extract<Selection, { name: string }>, path: string[]) {
    if (!Object.hasOwn(node, name)) throw new InvalidQuery(`Field '${name}' doesn't exist at ${path.join('.')}`)
    try {
      return select(typeof node[name] === 'function' ? node[name](args) : node[name], selections, path)
    } catch (error) {
      if (!(error instanceof ApiError)) throw error
      const message = (error.errors?.[0] as { message?: string } | undefined)?.message ?? error.message
      errors.push({ type: ERROR_TYPES[error.status], path, message })
      return null
    }
  }

  try {
    const document = parse(request.query, request.variables ?? {})
    fragments = document.fragments
    world.store.preload(JSON.stringify(request).match(/\b[0-9a-f]{40}\b/g) ?? [])
    const data = select((document.mutation ? mutationRoot : queryRoot)(world, login), document.selections, [])
    return errors.length > 0 ? { data, errors } : { data }
  } catch (error) {
    if (!(error instanceof InvalidQuery)) throw error
    violate([error.message])
    return { errors: [{ message: error.message }] }
  }
}
