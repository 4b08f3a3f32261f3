import type { ObjectStore } from './object-store.js'

export interface TreeEntry {
  mode: string
  id: string
}

export const FOLDER = '040000'
export const SUBMODULE = '160000'
export const typeOf = (mode: string) => (mode === FOLDER ? 'tree' : mode === SUBMODULE ? 'commit' : 'blob')

// Names are held a byte a character, so that those which are not UTF-8 survive in the repository, though not in JSON.
const toBytes = (path: string) => Buffer.from(path).toString('latin1')
const fromBytes = (name: string) => Buffer.from(name, 'latin1').toString()

/** An edit that deletes what is not there, or treats one path as both file and folder. */
export class BadTreeEdit extends Error {}

function readTree(store: ObjectStore, id: string) {
  const body = store.read(id)
  const entries = new Map<string, TreeEntry>()
  for (let at = 0; at < body.length;) {
    const space = body.indexOf(32, at)
    const end = body.indexOf(0, space)
    const mode = body.toString('latin1', at, space).padStart(6, '0')
    entries.set(body.toString('latin1', space + 1, end), { mode, id: body.toString('hex', end + 1, end + 21) })
    at = end + 21
  }
  return entries
}

function writeTree(store: ObjectStore, entries: Map<string, TreeEntry>) {
  const sorted = [...entries]
    .map(([name, entry]) => ({ name, entry, key: entry.mode === FOLDER ? `${name}/` : name }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
  const pieces = sorted.flatMap(({ name, entry }) => [
    Buffer.from(`${Number(entry.mode)} ${name}\0`, 'latin1'),
    Buffer.from(entry.id, 'hex'),
  ])
  return store.write('tree', Buffer.concat(pieces))
}

export function entryAt(store: ObjectStore, tree: string, path: string) {
  let entry: TreeEntry | undefined = { mode: FOLDER, id: tree }
  for (const name of toBytes(path).split('/').filter(Boolean)) {
    entry = entry?.mode === FOLDER ? readTree(store, entry.id).get(name) : undefined
  }
  return entry
}

/** Entries in git's order, a folder before what it holds. */
export function listTree(store: ObjectStore, tree: string, recursive: boolean) {
  const trees = new Map<string, Map<string, TreeEntry>>()
  for (let level = [tree]; level.length > 0;) {
    store.preload(level)
    for (const id of level) trees.set(id, readTree(store, id))
    const inside = recursive ? level.flatMap((id) => [...trees.get(id)!.values()]) : []
    level = [...new Set(inside.filter(({ mode, id }) => mode === FOLDER && !trees.has(id)).map(({ id }) => id))]
  }
  const listed: (TreeEntry & { path: string })[] = []
  const visit = (id: string, prefix: string) => {
    for (const [name, entry] of trees.get(id)!) {
      const path = prefix + fromBytes(name)
      listed.push({ ...entry, path })
      if (recursive && entry.mode === FOLDER) visit(entry.id, `${path}/`)
    }
  }
  visit(tree, '')
  store.preload(
    listed.filter(({ mode }) => typeOf(mode) === 'blob').map(({ id }) => id),
    'headers',
  )
  return listed
}

export type TreeEdit = [path: string, entry: TreeEntry | null]

/** `strict` is the API: swapping a file and a folder in one request is undocumented there, so it is refused. */
export function editTree(store: ObjectStore, base: string | undefined, edits: TreeEdit[], strict: boolean) {
  const apply = (tree: string | undefined, changes: TreeEdit[]) => {
    const before = tree ? readTree(store, tree) : new Map<string, TreeEntry>()
    const entries = new Map(before)
    const nested = new Map<string, TreeEdit[]>()
    for (const [path, entry] of changes) {
      const slash = path.indexOf('/')
      if (slash >= 0) {
        const name = path.slice(0, slash)
        if (!nested.has(name)) nested.set(name, [])
        nested.get(name)!.push([path.slice(slash + 1), entry])
      } else if (entry) {
        const old = before.get(path)
        if (strict && old && (old.mode === FOLDER) !== (entry.mode === FOLDER)) throw new BadTreeEdit(path)
        entries.set(path, entry)
      } else if (!entries.delete(path)) throw new BadTreeEdit(`Nothing to delete at ${path}`)
    }
    for (const [name, inner] of nested) {
      const old = entries.get(name)
      if (strict && [old, before.get(name)].some((entry) => entry && entry.mode !== FOLDER)) throw new BadTreeEdit(name)
      if (old && old.mode !== FOLDER && inner.every(([, entry]) => !entry)) continue
      const held = apply(old?.mode === FOLDER ? old.id : undefined, inner)
      if (held.size > 0) entries.set(name, { mode: FOLDER, id: writeTree(store, held) })
      else entries.delete(name)
    }
    return entries
  }
  const byBytes = edits.map(([path, entry]): TreeEdit => [toBytes(path), entry])
  return writeTree(store, apply(base, byBytes))
}
