import type { Oid } from '../../git/objects.js'
import { RefMoved, type RefUpdate } from '../../git/repository.js'
import type { ObjectStore } from '../../git/store.js'
import { Refusal } from '../../refusal.js'
import { series } from '../../series.js'
import { activeRef, keptRef, OWN_REFS, stateRef } from '../names.js'
import type { SplitState } from './schema.js'

const FILE = 'state.json'
const PARENTS_PER_COMMIT = 40

/** A split's refs under `refs/splitbot/`. The state is a commit, whose parents keep all that it names reachable. */
export class StateFile {
  private readonly store: ObjectStore
  private readonly id: string
  private readonly refs: Map<string, Oid>
  private savedText = ''
  private reachable = new Set<Oid>()

  private constructor(store: ObjectStore, id: string, refs: Map<string, Oid>) {
    this.store = store
    this.id = id
    this.refs = refs
  }

  static async open(store: ObjectStore, id: string): Promise<{ file: StateFile; state: SplitState | undefined }> {
    const file = new StateFile(store, id, await store.repository.readRefs(`${OWN_REFS}${id}/`))
    const commit = file.refs.get(stateRef(id))
    const state = commit === undefined ? undefined : await readState(store, id, commit)
    if (state) file.remember(state)
    return { file, state }
  }

  get isActive(): boolean {
    return this.refs.has(activeRef(this.id))
  }

  /** Throws `RefMoved` where the state that was read is no longer, or never was, the latest. */
  async requireLatest(): Promise<void> {
    const name = stateRef(this.id)
    if ((await this.store.repository.readRef(name)) !== this.refs.get(name)) throw new RefMoved(name)
  }

  /** Writes nothing where nothing differs. Throws `RefMoved` where another run has saved since this one read. */
  async save(state: SplitState, { active, keep = [] }: { active: boolean; keep?: readonly Oid[] }): Promise<void> {
    const updates: RefUpdate[] = []
    const update = (name: string, next: Oid | undefined): void => {
      if (this.refs.get(name) !== next) updates.push({ name, expected: this.refs.get(name), next })
    }
    const commit = serialise(state) === this.savedText ? this.refs.get(stateRef(this.id)) : await this.commit(state)
    // Where refs move one by one, a split must never have work to do without being active.
    if (active && !this.isActive) update(activeRef(this.id), commit)
    update(stateRef(this.id), commit)
    if (!active) update(activeRef(this.id), undefined)
    for (const tip of new Set(keep)) update(keptRef(this.id, tip), tip)
    if (updates.length === 0) return

    await this.store.repository.updateRefs(updates)
    for (const { name, next } of updates) {
      if (next) this.refs.set(name, next)
      else this.refs.delete(name)
    }
    this.remember(state)
  }

  private async commit(state: SplitState): Promise<Oid> {
    const { store } = this
    const after = { mode: '100644', id: store.addBlob(Buffer.from(serialise(state))) } as const
    const tree = await store.editTree(store.emptyTree, [{ path: FILE, after }])
    const write = (parents: Oid[]): Promise<Oid> => store.commit({ tree, parents, message: 'Record the split\n' })
    const unreached = [...commitsOf(state)].filter((id) => !this.reachable.has(id))
    // The first parent is always a state, since a host is sent a tree as its difference from that parent's.
    let commit = this.refs.get(stateRef(this.id)) ?? (await write([]))
    do commit = await write([commit, ...unreached.splice(0, PARENTS_PER_COMMIT)])
    while (unreached.length > 0)
    return commit
  }

  private remember(state: SplitState): void {
    this.savedText = serialise(state)
    this.reachable = commitsOf(state)
  }
}

export async function readState(store: ObjectStore, id: string, commit: Oid): Promise<SplitState> {
  const entry = await store.entryAt((await store.readCommit(commit)).tree, FILE)
  const json = entry && parseJson((await store.readBlob(entry.id)).toString())
  // The validator is slow to load, and a first split has nothing to validate.
  const { stateSchema } = await import('./schema.js')
  const parsed = stateSchema.safeParse(migrated(json))
  if (parsed.success) return parsed.data

  if (typeof json === 'object' && json && 'version' in json && typeof json.version === 'number' && json.version > 3) {
    throw new Refusal(`${stateRef(id)} was written by a newer splitbot.`, 'Upgrade splitbot, and try again.')
  }
  const field = parsed.error.issues[0]?.path.join('.')
  throw new Refusal(
    `${stateRef(id)} is not the record of a split${field ? `: ${field} is wrong` : ''}.`,
    'Move that ref back to its first parent, or delete it and the branches of the split to start again.',
  )
}

/**
 * Versions 1 and 2 lack only optional fields. Their parts name no step, so later plans leave the history alone, and
 * the files and pieces that each part lists pin it.
 */
function migrated(json: unknown): unknown {
  const isOlder = typeof json === 'object' && json && 'version' in json && (json.version === 1 || json.version === 2)
  if (!isOlder) return json
  const parts = 'parts' in json && Array.isArray(json.parts) ? { parts: json.parts.map(withBody) } : {}
  return { ...json, ...parts, version: 3 }
}

/** Version 2 lists the later users of a part's new code, which a body says now. */
function withBody(part: { guide?: { laterUsers?: unknown } } | null): unknown {
  const users = part?.guide?.laterUsers
  const hasUsers = Array.isArray(users) && users.length > 0
  return hasUsers ? { ...part, body: `Its new code comes into use in ${series(users.map(String))}.` } : part
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** Keys are sorted, so that equal states give equal text however they were put together. */
function serialise(state: SplitState): string {
  const sortKeys = (_key: string, value: unknown): unknown =>
    typeof value === 'object' && value && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value
  return `${JSON.stringify({ ...state, config: state.config ?? '' }, sortKeys, 1)}\n`
}

/** The commits that later runs read. A hosted original is left out: the host keeps it, and it may be a fork's. */
function commitsOf(state: SplitState): Set<Oid> {
  const commits = new Set(state.original === undefined ? [state.head] : [])
  for (const id of [state.seenBase, state.search?.commit]) if (id) commits.add(id)
  for (const { source, placed, intended, fate } of state.parts) {
    commits.add(source.tip)
    if (fate?.is === 'landed' || fate?.is === 'reverted') commits.add(fate.commit)
    for (const branch of [placed, intended]) {
      if (branch) commits.add(branch.tip)
      if (branch && !branch.pristine) commits.add(branch.parent)
    }
  }
  return commits
}
