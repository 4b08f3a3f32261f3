import { ApiError, notAccessible } from '../errors.js'
import { rulesFor } from '../refs.js'
import { entryAt, listTree, SUBMODULE, typeOf } from '../trees.js'
import { REPOSITORY, userId, type World } from '../world.js'
import { checkFields, pullRequestFields } from './pull-requests.js'

function gitObject(world: World, oid: string | undefined): object | null {
  const { store } = world
  const header = oid && store.header(oid)
  if (!header) return null
  if (header.type === 'commit') {
    const { tree, message, author } = world.history.read(oid)
    return { __typename: 'Commit', oid, message, author, tree: () => gitObject(world, tree) }
  }
  if (header.type === 'tree') {
    const entries = () =>
      listTree(store, oid, false).map(({ path, mode, id }) => ({
        name: path,
        mode: parseInt(mode, 8),
        type: typeOf(mode),
        oid: id,
        size: typeOf(mode) === 'blob' ? store.header(id)!.size : 0,
        object: () => (mode === SUBMODULE ? null : gitObject(world, id)),
      }))
    return { __typename: 'Tree', oid, entries }
  }
  const most = world.settings.limits.graphqlTextBytes
  const isBinary = () => store.read(oid).subarray(0, 8000).includes(0)
  // Bytes that are not UTF-8 do not survive.
  const text = () => (isBinary() ? null : store.read(oid).toString('utf8', 0, most))
  return { __typename: 'Blob', oid, byteSize: header.size, isBinary, isTruncated: header.size > most, text }
}

function evaluate(world: World, expression: string) {
  const colon = expression.indexOf(':')
  if (colon < 0) return world.resolve(expression)
  const tree = world.resolveTree(expression.slice(0, colon))
  return tree && entryAt(world.store, tree, expression.slice(colon + 1))?.id
}

export function queryRoot(world: World, login: string, cost: { pulls: number }) {
  return {
    viewer: { login, databaseId: userId(login) },
    repository({ owner, name }: Record<string, string>) {
      if (`${owner}/${name}` !== world.fullName) {
        throw new ApiError(404, `Could not resolve to a Repository with the name '${owner}/${name}'.`)
      }
      return {
        __typename: 'Repository',
        id: REPOSITORY.node_id,
        ...pullRequestFields(world, login, cost),
        object({ oid, expression }: Record<string, string>) {
          if (!world.allows(login, 'contents', 'read')) throw notAccessible('contents=read')
          const id = oid ?? evaluate(world, expression)
          const object = gitObject(world, id)
          return object && { ...object, ...checkFields(world, login, id) }
        },
        ref({ qualifiedName }: Record<string, string>) {
          const rules = rulesFor(world, qualifiedName.replace('refs/heads/', '')).filter(({ classic }) => classic)
          const has = (wanted: string) => rules.some(({ type }) => type === wanted)
          const rule = { requiresSignatures: has('required_signatures'), allowsForcePushes: !has('non_fast_forward') }
          return world.refs.has(qualifiedName) ? { refUpdateRule: rules.length > 0 ? rule : null } : null
        },
      }
    },
  }
}
