import { Refusal } from '../refusal.js'
import { carry, changeOf, hasChange, pathsOf, treeOf } from './carry.js'
import { linesOf } from './file-text.js'
import { footingFor, hasNewSource, isHelper, lacksPrerequisite, needsNewerBase, targetOf } from './footing.js'
import type { Footing } from './footing.js'
import { helperBranch, partBranch } from './names.js'
import { branchOf, hasLanded, isOpen, nameInVersion, Order } from './order.js'
import { buildFromSource, follow, restack, type Rebuilt, type Recipe } from './rebuild.js'
import { resolvedInOriginal } from './planning.js'
import type { Run } from './run.js'
import type { Part, Placement } from './state-schema.js'
import { findStubEdits } from './stub-edits.js'

/** Writes the commits that each open part's branch should have, and notes them as intended. It moves no ref. */
export async function placeParts(run: Run): Promise<void> {
  const order = new Order(run.state.parts)
  const onTip = await mustFollowBase(run)
  for (const part of order.parts) {
    if (part.fate?.is === 'closed') await noticeIfLanded(run, order, part)
    if (!isOpen(part) || part.deferred) continue
    if (lacksPrerequisite(order, part) || (!part.placed && part.conflicts.length > 0)) run.held.set(part, [])
    else if (!isLeftToHost(run, order, part)) await place(run, order, part, onTip)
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

/** When the part below it in a native stack lands, the host retargets and rebases this one. */
export function isLeftToHost(run: Run, order: Order, part: Part): boolean {
  const pull = run.host?.pulls.get(part)
  if (pull?.stack === undefined || pull.baseBranch === targetOf(run, order, part)) return false
  return order.parts.some((other) => hasLanded(other) && partBranch(run.id, other) === pull.baseBranch)
}

async function place(run: Run, order: Order, part: Part, onTip: boolean): Promise<void> {
  const { placed } = part
  const footing = await footingFor(run, order, part, onTip)
  if (!footing) return void run.held.set(part, [])
  await requireOwnBranches(run, part, footing)

  const stubbed = partsWithStubs(order, part)
  const isDeprecation = (version: string): boolean =>
    order.parts.some(({ name, kind }) => kind === 'deprecate' && name === nameInVersion(version))
  const deprecationsDiffer =
    part.kind === 'remove-stubs' &&
    placed?.holds.filter(isDeprecation).sort().join() !== footing.holds.filter(isDeprecation).sort().join()
  const isNew = hasNewSource(part) || deprecationsDiffer
  const source = placed && !hasNewSource(part) ? placed.source : part.source
  const recipe = { source, undoes: placed && !isNew ? placed.undoes : deprecationsAmong(stubbed) }

  const stubEdits = await findStubEdits(run, stubbed, source)
  let rebuilt = await rebuild(run, placed, footing, { ...recipe, stubEdits }, isNew)
  const resolved = 'conflicts' in rebuilt ? await resolvedInOriginal(run, source, footing, rebuilt.conflicts) : []
  if (part.planned && resolved.length > 0) {
    rebuilt = await rebuild(run, placed, footing, { ...recipe, stubEdits, resolved }, isNew)
  }
  if ('conflicts' in rebuilt) return void run.held.set(part, rebuilt.conflicts)
  for (const edit of stubEdits) {
    const notes = (await pathsOf(run.store, edit)).map(
      (path) => `The edits that people made to the stubs in ${path} go with them.`,
    )
    part.notes = [...new Set([...part.notes, ...notes])]
  }
  const onBase = !order.prerequisites(part).some(isOpen)
  if (rebuilt.tip === footing.parent) {
    // A branch is never made equal to its base: a host would close the pull request, or call it merged.
    part.fate = placed && onBase && source.tip !== source.parent ? landedNow(run) : { is: 'dropped' }
    return
  }

  const moves = rebuilt.tip !== placed?.tip
  if (moves && run.checkedOut.has(partBranch(run.id, part))) {
    run.warnings.push(`${partBranch(run.id, part)} is checked out, so it was not updated.`)
    return
  }
  const revision = placed ? placed.revision + Number(isNew && moves) : 0
  const next = { ...footing, ...recipe, tip: rebuilt.tip, revision, pristine: placed?.pristine ?? true }
  if (moves) part.intended = next
  else part.placed = next
  if (moves && next.tip !== source.tip) {
    const { from, to } = await changeOf(run.store, next)
    const edits = await run.store.diff(from, to)
    part.files = edits.map(({ path }) => path)
    if (next.undoes.length > 0 || placed?.undoes.length) part.lines = await linesOf(run.store, edits)
  }
  if (onBase) await checkAgainstBase(run, part, next)
}

async function rebuild(
  { store }: Run,
  placed: Placement | undefined,
  { parent }: Footing,
  recipe: Recipe,
  isNew: boolean,
): Promise<Rebuilt> {
  if (!placed) return buildFromSource(store, recipe, parent)
  const stays = parent === placed.parent
  if (stays && !isNew) return { tip: placed.tip }
  if (!placed.pristine) return restack(store, placed, parent, isNew ? recipe : undefined)
  const goal = stays ? await follow(store, recipe, await treeOf(store, parent)) : undefined
  if (goal?.conflicts.length === 0 && goal.tree === (await treeOf(store, placed.tip))) return { tip: placed.tip }
  return buildFromSource(store, recipe, parent)
}

/** For a removal, the parts before it since the stubs last came back. Its source knows nothing of their later work. */
function partsWithStubs(order: Order, part: Part): Part[] {
  if (part.kind !== 'remove-stubs') return []
  const earlier = order.prerequisites(part).filter((other) => isOpen(other) || hasLanded(other))
  return earlier.slice(earlier.findLastIndex(({ kind }) => kind === 'remove-stubs') + 1)
}

function deprecationsAmong(parts: readonly Part[]): Recipe['undoes'] {
  return parts.flatMap((part) => {
    const branch = part.kind === 'deprecate' ? branchOf(part) : undefined
    return branch ? [{ parent: branch.parent, tip: branch.tip }] : []
  })
}

/** A branch that is left behind the base may have come to conflict with it, or have reached it some other way. */
async function checkAgainstBase(run: Run, part: Part, branch: Placement): Promise<void> {
  const changed = await run.changedSince(branch.parent)
  if (!part.files.some((path) => changed.has(path))) return
  const baseTree = await run.baseTree()
  const { tree, conflicts } = await carry(run.store, await changeOf(run.store, branch), baseTree)
  if (conflicts.length > 0) run.held.set(part, conflicts)
  else if (tree === baseTree && !part.intended) part.fate = landedNow(run)
}

/** A closed part's change may reach the base through another pull request. */
async function noticeIfLanded(run: Run, order: Order, part: Part): Promise<void> {
  if (!part.placed || order.prerequisites(part).some((other) => isOpen(other) || other.fate?.is === 'closed')) return
  if (await hasChange(run.store, await changeOf(run.store, part.placed), await run.baseTree())) {
    part.fate = landedNow(run)
  }
}

function landedNow(run: Run): Part['fate'] {
  return { is: 'landed', commit: run.base, date: run.now.toISOString() }
}

async function requireOwnBranches(run: Run, part: Part, footing: Footing): Promise<void> {
  if (part.placed) return
  const [branch, helper] = [partBranch(run.id, part), helperBranch(run.id, part)]
  const helperTip = footing.onHelper ? run.branches.get(helper) : undefined
  const helperIsForeign = helperTip && !isHelper((await run.store.readCommit(helperTip)).message)
  if (!run.branches.has(branch) && !helperIsForeign) return
  throw new Refusal(
    `The branch ${helperIsForeign ? helper : branch} already exists, and is not this split's.`,
    `Rename or delete it, then give ${run.command()} again.`,
  )
}
