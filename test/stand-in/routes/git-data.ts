import { ApiError, found, notAccessible, unprocessable } from '../errors.js'
import { GITHUB } from '../history.js'
import { checkRefUpdate, moveRefs, NO_OBJECT, workflowsOf } from '../refs.js'
import { BadTreeEdit, editTree, FOLDER, listTree, typeOf, type TreeEdit } from '../trees.js'
import { apiUrl, gitCommitView } from '../views.js'
import { signatureOf, type World } from '../world.js'
import { created, ok, type Call, type Routes } from './route.js'

const TOO_LARGE = 'Sorry, your input was too large to process.'
const BAD_STATE = 'GitRPC::BadObjectState'
const MODES = ['100644', '100755', '120000', '160000', FOLDER]

export const base64Lines = (bytes: Buffer) => bytes.toString('base64').replace(/.{1,60}/g, '$&\n')

function checkNotEmpty(world: World) {
  if (world.refs.size === 0) throw new ApiError(409, 'Git Repository is empty.')
}

function treeView(world: World, sha: string, recursive: boolean) {
  const { listedTreeEntries, listedTreeBytes } = world.settings.limits
  const entries = listTree(world.store, sha, recursive)
  const tree = []
  let bytes = 0
  for (const { path, mode, id } of entries) {
    bytes += path.length + id.length + mode.length
    if (recursive && (tree.length >= listedTreeEntries || bytes > listedTreeBytes)) break
    const type = typeOf(mode)
    tree.push({ path, mode, type, sha: id, size: type === 'blob' ? world.store.header(id)?.size : undefined })
  }
  return { sha, tree, truncated: tree.length < entries.length }
}

function treeEdit({ store }: World, { path, mode, type, sha, content }: Record<string, any>): TreeEdit {
  if (!MODES.includes(mode)) throw unprocessable('Must supply a valid tree.mode')
  if (!type) throw unprocessable('Must supply a valid tree.type')
  if ((sha === undefined) === (content === undefined)) {
    throw unprocessable('Must supply either tree.sha or tree.content. Request will be rejected if both are present.')
  }
  if (path?.startsWith('/')) throw unprocessable('tree.path cannot start with a slash')
  if (!path || /(^|\/)(\.{0,2}|\.git)(\/|$)|\0/i.test(path))
    throw unprocessable('tree.path contains a malformed path component')
  if (type !== typeOf(mode) || sha === NO_OBJECT) throw unprocessable(BAD_STATE)
  if (sha === null) return [path, null]
  if (content !== undefined) return [path, { mode, id: store.write('blob', Buffer.from(content)) }]
  if (type !== 'commit' && store.header(sha)?.type !== type)
    throw unprocessable(`tree.sha ${sha} is not a valid ${type}`)
  return [path, { mode, id: sha }]
}

function createTree({ world, login, body }: Call) {
  const { store, settings } = world
  checkNotEmpty(world)
  if (body.tree.length === 0) throw unprocessable('Invalid tree info')
  if (body.tree.length > settings.limits.newTreeEntries) {
    throw unprocessable("Sorry, your request timed out. It's likely that your input was too large to process.")
  }
  if (Buffer.byteLength(JSON.stringify(body)) > settings.limits.newTreeBytes) throw unprocessable(TOO_LARGE)
  if (body.base_tree !== undefined && store.header(body.base_tree)?.type !== 'tree') {
    throw unprocessable('base_tree is not a valid tree oid')
  }
  store.preload(
    body.tree.map((entry: any) => entry.sha ?? ''),
    'headers',
  )
  const edits = body.tree.map((entry: any) => treeEdit(world, entry))
  try {
    const sha = editTree(store, body.base_tree, edits, true)
    const workflowsBefore = body.base_tree && workflowsOf(world, body.base_tree)
    if (!world.allows(login, 'workflows', 'write') && workflowsOf(world, sha) !== workflowsBefore) {
      throw notAccessible('contents=write,workflows=write')
    }
    return created(treeView(world, sha, false))
  } catch (error) {
    throw error instanceof BadTreeEdit ? unprocessable(BAD_STATE) : error
  }
}

function createCommit({ world, login, body }: Call) {
  const { message, tree, parents = [], author, committer, signature } = body
  if (world.store.header(tree)?.type !== 'tree') throw unprocessable('Tree SHA does not exist')
  if (parents.some((id: string) => world.store.header(id)?.type !== 'commit')) {
    throw unprocessable('Parent SHA does not exist or is not a commit object')
  }
  const signs = login.endsWith('[bot]') && !author && !committer && !signature
  const people = { author: author ?? signatureOf(login), committer: signs ? GITHUB : committer }
  return created(gitCommitView(world, world.history.write({ message, tree, parents, ...people })))
}

function refView(world: World, ref: string) {
  const sha = found(world.refs.get(ref))
  return { ref, object: { sha, type: world.store.header(sha)!.type } }
}

function updateRef({ world, login }: Call, ref: string, after: string | undefined, force: boolean) {
  checkRefUpdate(world, login, { ref, after }, force)
  moveRefs(world, login, [{ ref, after }])
}

function existingRef({ world, params }: Call) {
  const ref = `refs/${params.ref}`
  if (!world.refs.has(ref)) throw unprocessable('Reference does not exist')
  return ref
}

function objectId({ store }: World, id: string, type: string) {
  return found(store.header(id)?.type === type ? id : undefined)
}

export const gitDataRoutes: Routes = {
  'POST ~/git/blobs': [
    'contents',
    ({ world, body }) => {
      checkNotEmpty(world)
      const bytes = Buffer.from(body.content, body.encoding === 'base64' ? 'base64' : 'utf8')
      if (bytes.length > world.settings.limits.blobBytes) throw unprocessable(TOO_LARGE)
      const sha = world.store.write('blob', bytes)
      return created({ sha, url: apiUrl(world, `git/blobs/${sha}`) })
    },
  ],
  'GET ~/git/blobs/{file_sha}': [
    'contents',
    ({ world, params, accept }) => {
      const bytes = world.store.read(objectId(world, params.file_sha, 'blob'))
      if (bytes.length > 100 * 2 ** 20) throw new ApiError(403, 'This API returns blobs up to 100 MB in size.')
      if (accept.includes('.raw')) return ok(bytes)
      return ok({ sha: params.file_sha, size: bytes.length, encoding: 'base64', content: base64Lines(bytes) })
    },
  ],
  'POST ~/git/trees': ['contents', createTree],
  'GET ~/git/trees/{tree_sha}': [
    'contents',
    ({ world, params, query }) =>
      ok(treeView(world, found(world.resolveTree(params.tree_sha)), query.has('recursive'))),
  ],
  'POST ~/git/commits': ['contents', createCommit],
  'GET ~/git/commits/{commit_sha}': [
    'contents',
    ({ world, params }) => ok(gitCommitView(world, objectId(world, params.commit_sha, 'commit'))),
  ],
  'GET ~/git/ref/{ref}': ['contents', ({ world, params }) => ok(refView(world, `refs/${params.ref}`))],
  'GET ~/git/matching-refs/{ref}': [
    'contents',
    ({ world, params }) => {
      const refs = [...world.refs.keys()].filter((ref) => ref.startsWith(`refs/${params.ref}`))
      return ok(refs.sort().map((ref) => refView(world, ref)))
    },
  ],
  'POST ~/git/refs': [
    'contents',
    (call) => {
      const { world, body } = call
      checkNotEmpty(world)
      if (world.refs.has(body.ref)) throw unprocessable('Reference already exists')
      updateRef(call, body.ref, body.sha, false)
      return created(refView(world, body.ref))
    },
  ],
  'PATCH ~/git/refs/{ref}': [
    'contents',
    (call) => {
      const ref = existingRef(call)
      updateRef(call, ref, call.body.sha, call.body.force ?? false)
      return ok(refView(call.world, ref))
    },
  ],
  'DELETE ~/git/refs/{ref}': [
    'contents',
    (call) => {
      updateRef(call, existingRef(call), undefined, true)
      return { status: 204 }
    },
  ],
}
