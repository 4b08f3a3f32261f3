import type { Oid } from '../../git/objects.js'
import type { Stub } from '../../languages/language.js'
import { findStragglers } from '../../plan/index.js'
import type { Straggler } from '../../plan/plan.js'
import { applyChange, changeOf, treeOf, withEntries } from '../branches/tree-change.js'
import { conflictsOf } from '../hold.js'
import type { Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { branchOf, finalSource, hasLanded, isOpen, nameInVersion, versionOf } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { recordSearch } from '../state/transitions/split.js'

/** A tree in which to look for uses of the stubs, and the stubs that it holds. */
export interface StubbedTree {
  tree: Oid
  stubs: Stub[]
}

/** The removal that has landed, unless the stubs have come back since. */
export function landedRemoval({ state }: Run): Part | undefined {
  const last = state.parts.findLast((part) => hasLanded(part) && ['remove-stubs', 'restore'].includes(part.kind))
  return last?.kind === 'remove-stubs' ? last : undefined
}

/**
 * The base as it will be when every open part has landed, but with the stubs in place. So callers that a part ports,
 * and old tests that go with the removal, are not stragglers. With `only`, groups that touch none of it are left out.
 */
export async function futureWithStubs(run: Run, only?: ReadonlySet<string>): Promise<StubbedTree> {
  const { store, state } = run
  const matters = (part: Part): boolean => !only || part.kind !== 'group' || part.files.some((path) => only.has(path))
  const overlay = async (parts: Part[], onto: Oid): Promise<Oid> => {
    let tree = onto
    for (const part of parts) {
      tree = (await applyChange(store, await changeOf(store, branchOf(part) ?? part.source), tree)).tree
    }
    return tree
  }
  const parts = overlaidParts(run).filter(matters)
  const removals = parts.filter(({ kind }) => kind === 'remove-stubs')
  const beforeRemoval = await overlay(
    parts.filter((part) => !removals.includes(part)),
    await run.baseTree(),
  )
  const removed = parts.some(({ kind }) => kind === 'restore') ? undefined : landedRemoval(run)
  const model = removed ? await treeOf(store, finalSource(removed).parent) : beforeRemoval

  const stubs: Stub[] = []
  for (const stub of state.stubs) {
    // A file that someone has since put at a stub's path is theirs, and so are its users.
    const isReused = removed && stub.whole && (await store.entryAt(beforeRemoval, stub.path))
    if (!isReused && (await store.entryAt(model, stub.path))) stubs.push(stub)
  }
  const paths = stubs.map(({ path }) => path)
  return { stubs, tree: await withEntries(store, await overlay(removals, beforeRemoval), paths, model) }
}

/** One that was merged into another is on that one's branch. */
function overlaidParts({ state }: Run): Part[] {
  return new PartGraph(state.parts).parts.filter(isOpen)
}

/** Searches what has changed since the last search, in the base or in the parts. */
export async function searchBase(run: Run): Promise<void> {
  const { state, store } = run
  const last = state.search
  const overlaid = overlaidParts(run).map(versionOf)
  const changed = last && state.stubs.length > 0 ? await run.changedSince(last.commit) : undefined
  if (last && changed) {
    const versions = [...overlaid, ...last.overlaid].filter((v) => overlaid.includes(v) !== last.overlaid.includes(v))
    const names = new Set(versions.map(nameInVersion))
    for (const part of state.parts) if (names.has(part.name)) for (const path of part.files) changed.add(path)
  }
  if (state.stubs.length === 0 || changed?.size === 0) return

  const only = changed && [...changed]
  const found = await findStragglers({ store, commit: run.base, ...(await futureWithStubs(run, changed)), only })
  const unchanged = last?.stragglers.filter(({ path }) => changed && !changed.has(path)) ?? []
  const stragglers = [...unchanged, ...found].sort((a, b) => (a.path === b.path ? 0 : a.path < b.path ? -1 : 1))
  recordSearch(state, { commit: run.base, overlaid, stragglers })
}

/** Those of the last search, less the files that a part would port if it were not held back. */
export function stragglersOf(run: Run): Straggler[] {
  const open = run.state.parts.filter(isOpen)
  const held = new Set(
    open.flatMap((part) => [...(part.unwritten ? part.files : part.conflicts), ...conflictsOf(run.held.get(part))]),
  )
  return run.state.search?.stragglers.filter(({ path, advice }) => !advice && !held.has(path)) ?? []
}

/** Where the last search found what may be prose about an old place. */
export function mentionsOf({ state }: Run): Straggler[] {
  return state.search?.stragglers.filter(({ advice }) => advice) ?? []
}

/** The same for a use that has only moved to another line. */
export function keyOfUse({ path, uses }: Straggler): string {
  return JSON.stringify([path, uses])
}
