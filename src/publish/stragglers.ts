import type { Edit, Oid } from '../git/objects.js'
import type { Stub } from '../languages/language.js'
import { findStragglers } from '../plan/index.js'
import type { Straggler } from '../plan/plan.js'
import { Refusal } from '../refusal.js'
import { carry, changeOf, editUnlessClash, treeOf, withEntries } from './carry.js'
import type { PullRequest } from './forge.js'
import { branchPrefix } from './names.js'
import { branchOf, hasLanded, isOpen, nameInVersion, Order, versionOf } from './order.js'
import type { Host, Run } from './run.js'
import { finalSource } from './sources.js'
import type { Part } from './state-schema.js'

const WATCH_DAYS = 30
/** Other pull requests with no use of an old place are remembered this many at a time, to spare writes. */
const CLEAN_PULLS_PER_SAVE = 5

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

/** When the watch that follows a removal ends. */
export function watchEnd(run: Run): Date | undefined {
  const fate = run.state.stubs.length > 0 ? landedRemoval(run)?.fate : undefined
  return fate?.is === 'landed' ? new Date(Date.parse(fate.date) + WATCH_DAYS * 24 * 3600 * 1000) : undefined
}

export function isWatching(run: Run): boolean {
  return (watchEnd(run) ?? run.now) > run.now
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
      tree = (await carry(store, await changeOf(store, branchOf(part) ?? part.source), tree)).tree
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
  return new Order(state.parts).parts.filter(isOpen)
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
  state.search = { commit: run.base, overlaid, stragglers }
}

/** Those of the last search, less the files that a part would port if they did not conflict. */
export function stragglersOf(run: Run): Straggler[] {
  const open = run.state.parts.filter(isOpen)
  const held = new Set(open.flatMap((part) => [...part.conflicts, ...(run.held.get(part) ?? [])]))
  return run.state.search?.stragglers.filter(({ path }) => !held.has(path)) ?? []
}

/** Looks at each other open pull request once for each head. */
export async function searchOtherPulls(run: Run, host: Host): Promise<void> {
  const { state } = run
  if (state.stubs.length === 0) return
  const pulls = (await host.openPulls()).filter(
    ({ number, baseBranch, headBranch, fromFork }) =>
      number !== host.original.number &&
      baseBranch === state.baseBranch &&
      (fromFork || !headBranch.startsWith(branchPrefix(run.id))),
  )
  const known = new Map(state.otherPulls.map((record) => [record.number, record]))
  const records: typeof state.otherPulls = []
  let future: StubbedTree | undefined
  let fresh = 0
  for (const pull of pulls.toSorted((a, b) => a.number - b.number)) {
    const { number, head } = pull
    let record = known.get(number)
    if (record?.head !== head) {
      future ??= await futureWithStubs(run, new Set())
      record = { number, head, stragglers: await usesAddedBy(run, pull, future) }
      fresh++
    }
    records.push(record)
  }
  const withUses = (list: typeof records): string =>
    list.flatMap(({ number, head, stragglers }) => (stragglers.length > 0 ? [number, head] : [])).join()
  if (fresh >= CLEAN_PULLS_PER_SAVE || withUses(records) !== withUses(state.otherPulls)) state.otherPulls = records
}

async function usesAddedBy(run: Run, pull: PullRequest, { tree, stubs }: StubbedTree): Promise<Straggler[]> {
  const { store } = run
  const usesWith = async (commit: Oid, files: readonly Edit[]): Promise<Straggler[]> => {
    const only = files.filter(({ after }) => after).map(({ path }) => path)
    const edited = only.length > 0 ? await editUnlessClash(store, tree, files) : undefined
    return edited ? findStragglers({ store, commit, tree: edited, stubs, only }) : []
  }
  try {
    const start = await run.mergeBase(run.base, pull.head)
    if (!start) return []
    const stubPaths = new Set(stubs.map(({ path }) => path))
    const { from, to } = await changeOf(store, { parent: start, tip: pull.head })
    const edits = (await store.diff(from, to)).filter(({ path, after }) => after && !stubPaths.has(path))
    const uses = await usesWith(pull.head, edits)
    const users = new Set(uses.map(({ path }) => path))
    const earlier = edits.filter(({ path }) => users.has(path)).map(({ path, before }) => ({ path, after: before }))
    const old = new Set((await usesWith(start, earlier)).map(keyOfUse))
    return uses.filter((use) => !old.has(keyOfUse(use)))
  } catch (error) {
    // Anyone can open a pull request that is past a limit, and that must not stop this split.
    if (error instanceof Refusal) return []
    throw error
  }
}

/** The same for a use that has only moved to another line. */
export function keyOfUse({ path, uses }: Straggler): string {
  return JSON.stringify([path, uses])
}
