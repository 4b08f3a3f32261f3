import type { Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { Refusal } from '../../refusal.js'
import { helperBranch, partBranch } from '../names.js'
import { holdFor, orHold } from '../refusals.js'
import { resolvedInOriginal } from '../replan/plan-original.js'
import type { Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { branchOf, hasLanded, isBehindPlan, isLanding, isOpen, joinedInto, nameInVersion } from '../state/parts.js'
import type { BranchRecord, Part } from '../state/schema.js'
import { addNotes, intendMove, recordBranch, recordSize } from '../state/transitions/branch.js'
import { markDropped, markLanded } from '../state/transitions/fate.js'
import { recordSeenBase } from '../state/transitions/split.js'
import { creditsFor } from './credits.js'
import { linesOf } from './file-text.js'
import { absorb, applyRecipe, buildFromSource, restack, type Rebuilt, type Recipe } from './rebuild.js'
import { mustKeepHistory } from './rules.js'
import {
  hasNewSource,
  isHelper,
  lacksPrerequisite,
  needsNewerBase,
  startPointFor,
  targetOf,
  type StartPoint,
} from './start-point.js'
import { findStubEdits } from './stub-edits.js'
import { applyChange, changeOf, hasChange, pathsOf, treeOf } from './tree-change.js'

/** Writes the commits that each open part's branch should have, and notes them as intended. It moves no ref. */
export async function placeParts(run: Run): Promise<void> {
  const graph = new PartGraph(run.state.parts)
  const onTip = await mustFollowBase(run)
  // After a refusal the parts are placed again, and only that refusal is known to stand.
  for (const [part, { by }] of run.held) if (by !== 'refusal') run.held.delete(part)
  for (const part of graph.parts) {
    if (part.fate?.is === 'closed') await noticeIfLanded(run, graph, part)
    if (!isOpen(part) || part.deferred || run.held.get(part)?.by === 'refusal') continue
    if (lacksPrerequisite(graph, part)) run.held.set(part, { by: 'prerequisite' })
    else if (part.unwritten) holdFor(run, part, part.unwritten)
    else if (!part.placed && part.conflicts.length > 0) run.held.set(part, { by: 'conflict', paths: part.conflicts })
    else if (!isLeftToHost(run, graph, part)) {
      const follows = isLanding(run.state) && run.state.landing?.following === part.name
      await orHold(run, part, () => place(run, graph, part, onTip || follows))
    }
  }
}

/** Local branches cost nothing to move. A stack has no helper branches, so it moves whole where one part must. */
async function mustFollowBase(run: Run): Promise<boolean> {
  if (!run.host) return true
  const open = run.state.layout === 'stack' ? run.state.parts.filter(isOpen) : []
  const root = open[0]?.placed?.parent
  for (const part of open) if (root && (await needsNewerBase(run, part, root))) return true
  return false
}

/**
 * The host lets nobody change a part in its merge queue. And when the part below it in a native stack lands, the host
 * retargets and rebases this one.
 */
export function isLeftToHost(run: Run, graph: PartGraph, part: Part): boolean {
  const pull = run.host?.pulls.get(part)
  if (pull?.inMergeQueue) return true
  if (pull?.stack === undefined || pull.baseBranch === targetOf(run, graph, part)) return false
  return graph.parts.some((other) => hasLanded(other) && partBranch(run.id, other) === pull.baseBranch)
}

async function place(run: Run, graph: PartGraph, part: Part, onTip: boolean): Promise<void> {
  const { placed } = part
  const startPoint = await startPointFor(run, graph, part, onTip)
  if (!startPoint) return void run.held.set(part, { by: 'prerequisite' })
  await requireOwnBranches(run, part, startPoint)

  const stubbed = partsWithStubs(graph, part)
  const isDeprecation = (version: string): boolean =>
    graph.parts.some(({ name, kind }) => kind === 'deprecate' && name === nameInVersion(version))
  const deprecationsDiffer =
    part.kind === 'remove-stubs' &&
    placed?.holds.filter(isDeprecation).sort().join() !== startPoint.holds.filter(isDeprecation).sort().join()
  const isNew = hasNewSource(part) || deprecationsDiffer
  const source = placed && !hasNewSource(part) ? placed.source : part.source
  const recipe = { source, undoes: placed && !isNew ? placed.undoes : deprecationsAmong(stubbed) }

  const stubEdits = await findStubEdits(run, stubbed, source)
  let rebuilt = await rebuild(run, part, startPoint.parent, { ...recipe, stubEdits }, isNew)
  const resolved = 'conflicts' in rebuilt ? await resolvedInOriginal(run, source, startPoint, rebuilt.conflicts) : []
  if (part.planned && resolved.length > 0) {
    rebuilt = await rebuild(run, part, startPoint.parent, { ...recipe, stubEdits, resolved }, isNew)
  }
  const guests = guestsOf(graph, part)
  for (const guest of guests) {
    if ('tip' in rebuilt) rebuilt = await absorb(run.store, guest, rebuilt.tip, creditsFor(run, true))
  }
  if ('conflicts' in rebuilt) {
    // A new change may build on one that a part before it has yet to get, and then nobody has a conflict to resolve.
    const isEarly = isNew && graph.prerequisites(part).some((other) => isOpen(other) && isBehindPlan(other))
    return void run.held.set(part, isEarly ? { by: 'prerequisite' } : { by: 'conflict', paths: rebuilt.conflicts })
  }
  for (const edit of stubEdits) {
    const notes = (await pathsOf(run.store, edit)).map(
      (path) => `The edits that people made to the stubs in ${path} go with them.`,
    )
    addNotes(part, notes)
  }
  const onBase = !graph.prerequisites(part).some(isOpen)
  if (rebuilt.tip === startPoint.parent) {
    // A branch is never made equal to its base: a host would close the pull request, or call it merged.
    if (placed && onBase && source.tip !== source.parent) markLandedNow(run, part)
    else markDropped(part)
    return
  }

  const moves = rebuilt.tip !== placed?.tip
  if (moves && run.checkedOut.has(partBranch(run.id, part))) {
    run.warnings.push(`${partBranch(run.id, part)} is checked out, so it was not updated.`)
    return
  }
  const revision = placed ? placed.revision + Number((isNew || guests.length > 0) && moves) : 0
  const pristine = (placed?.pristine ?? true) && guests.length === 0
  const absorbed = guests.length > 0 ? [...(placed?.absorbed ?? []), ...guests.map(({ tip }) => tip)] : placed?.absorbed
  const next = { ...startPoint, ...recipe, tip: rebuilt.tip, revision, pristine, absorbed }
  if (moves) intendMove(part, next)
  else recordBranch(part, next)
  if (moves && next.tip !== source.tip) {
    const { from, to } = await changeOf(run.store, next)
    const edits = await run.store.diff(from, to)
    const lines = next.undoes.length > 0 || placed?.undoes.length ? await linesOf(run.store, edits) : part.lines
    recordSize(
      part,
      edits.map(({ path }) => path),
      lines,
    )
  }
  if (onBase) await checkAgainstBase(run, part, next)
}

/** The branches, of the parts that were joined into this one, whose people's commits it has yet to get. */
function guestsOf(graph: PartGraph, part: Part): BranchRecord[] {
  const branches = graph.parts.flatMap((other) => (joinedInto(other) === part.name && other.placed) || [])
  return branches.filter(({ pristine, tip }) => !pristine && !part.placed?.absorbed?.includes(tip))
}

async function rebuild(run: Run, part: Part, parent: Oid, recipe: Recipe, isNew: boolean): Promise<Rebuilt> {
  const { store } = run
  const { placed } = part
  if (!placed) return buildFromSource(store, recipe, parent)
  const stays = parent === placed.parent
  if (stays && !isNew) return { tip: placed.tip }
  if (placed.pristine && stays && (await givesSameBranch(store, placed, recipe))) return { tip: placed.tip }
  const credits = creditsFor(run, part.planned !== undefined)
  const byMerge = await mustKeepHistory(run, part, placed)
  if (placed.pristine && !byMerge) return buildFromSource(store, recipe, parent)
  return restack(store, placed, { parent, recipe: isNew || placed.pristine ? recipe : undefined, credits, byMerge })
}

async function givesSameBranch(store: ObjectStore, branch: BranchRecord, recipe: Recipe): Promise<boolean> {
  const [before, now] = await Promise.all([store.readCommit(branch.source.tip), store.readCommit(recipe.source.tip)])
  if (before.message.trim() !== now.message.trim()) return false
  const { tree, conflicts } = await applyRecipe(store, recipe, await treeOf(store, branch.parent))
  return conflicts.length === 0 && tree === (await treeOf(store, branch.tip))
}

/** For a removal, the parts before it since the stubs last came back. Its source knows nothing of their later work. */
function partsWithStubs(graph: PartGraph, part: Part): Part[] {
  if (part.kind !== 'remove-stubs') return []
  const earlier = graph.prerequisites(part).filter((other) => isOpen(other) || hasLanded(other))
  return earlier.slice(earlier.findLastIndex(({ kind }) => kind === 'remove-stubs') + 1)
}

function deprecationsAmong(parts: readonly Part[]): Recipe['undoes'] {
  return parts.flatMap((part) => {
    const branch = part.kind === 'deprecate' ? branchOf(part) : undefined
    return branch ? [{ parent: branch.parent, tip: branch.tip }] : []
  })
}

/** A branch that is left behind the base may have come to conflict with it, or have reached it some other way. */
async function checkAgainstBase(run: Run, part: Part, branch: BranchRecord): Promise<void> {
  const changed = await run.changedSince(branch.parent)
  if (!part.files.some((path) => changed.has(path))) return
  const baseTree = await run.baseTree()
  const { tree, conflicts } = await applyChange(run.store, await changeOf(run.store, branch), baseTree)
  if (conflicts.length > 0) run.held.set(part, { by: 'conflict', paths: conflicts })
  else if (tree === baseTree && !part.intended) markLandedNow(run, part)
}

/** A closed part's change may reach the base through another pull request. */
async function noticeIfLanded(run: Run, graph: PartGraph, part: Part): Promise<void> {
  if (!part.placed || graph.prerequisites(part).some((other) => isOpen(other) || other.fate?.is === 'closed')) return
  if (await hasChange(run.store, await changeOf(run.store, part.placed), await run.baseTree())) {
    markLandedNow(run, part)
  }
}

function markLandedNow(run: Run, part: Part): void {
  markLanded(part, run.base, run.now.toISOString())
  recordSeenBase(run.state, run.base)
}

async function requireOwnBranches(run: Run, part: Part, startPoint: StartPoint): Promise<void> {
  if (part.placed) return
  const [branch, helper] = [partBranch(run.id, part), helperBranch(run.id, part)]
  const helperTip = startPoint.onHelper ? run.branches.get(helper) : undefined
  const helperIsForeign = helperTip && !isHelper((await run.store.readCommit(helperTip)).message)
  if (!run.branches.has(branch) && !helperIsForeign) return
  throw new Refusal(
    `The branch ${helperIsForeign ? helper : branch} already exists, and is not this split's.`,
    `Rename or delete it, then give ${run.command()} again.`,
  )
}
