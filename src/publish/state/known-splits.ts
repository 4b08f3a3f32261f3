import type { ObjectStore } from '../../git/store.js'
import { Refusal } from '../../refusal.js'
import type { KnownSplit, RepositoryEvent } from '../inputs.js'
import { activeRef, originalOf, OWN_REFS, stateRef } from '../names.js'
import { readState } from './file.js'
import { isFinished, isLanding } from './parts.js'
import type { SplitState } from './schema.js'

/** Every split that the repository remembers. */
export async function listSplits(store: ObjectStore): Promise<KnownSplit[]> {
  const states = await readStates(store, () => true)
  return Array.from(states, ([id, state]) => ({
    id,
    baseBranch: state.baseBranch,
    head: state.head,
    aborted: state.aborted ?? false,
    finished: isFinished(state),
  }))
}

/** The numbers of the originals to `reconcile` after an event. It only reads. */
export async function splitsConcerning(store: ObjectStore, event: RepositoryEvent): Promise<number[]> {
  const pull = 'pull' in event ? event.pull : undefined
  const branch = 'pull' in event ? event.pull.headBranch : event.branch
  const owner = originalOf(branch)
  if (owner) return [owner]

  const active = await readStates(store, (id, refs) => refs.has(activeRef(id)))
  return [...active.values()].flatMap((state) => {
    const { original, baseBranch, stubs } = state
    // The base's CI, and what people say of the original, matter only to landing.
    if ('isOpinion' in event && pull?.number !== original) return []
    if (('isCi' in event || 'isOpinion' in event) && (!isLanding(state) || isFinished(state))) return []
    const isConcerned = pull
      ? pull.number === original || (pull.baseBranch === baseBranch && stubs.length > 0)
      : branch === baseBranch
    return original !== undefined && isConcerned ? [original] : []
  })
}

/** A state that cannot be read is left out, so that it stops no other split; a command on it says what is wrong. */
async function readStates(
  store: ObjectStore,
  wanted: (id: string, refs: ReadonlyMap<string, string>) => boolean,
): Promise<Map<string, SplitState>> {
  const refs = await store.repository.readRefs(OWN_REFS)
  const states = new Map<string, SplitState>()
  for (const [name, commit] of refs) {
    const id = name.slice(OWN_REFS.length, name.lastIndexOf('/'))
    if (name !== stateRef(id) || !wanted(id, refs)) continue
    try {
      states.set(id, await readState(store, id, commit))
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
    }
  }
  return states
}
