import type { Oid } from '../git/objects.js'
import { Refusal } from '../refusal.js'
import { isHelper, lacksPrerequisite, targetOf } from './footing.js'
import { helperBranch, partBranch } from './names.js'
import { branchOf, isOpen, Order } from './order.js'
import { isLeftToHost } from './place.js'
import type { Host, Run } from './run.js'
import type { Part } from './state-schema.js'

/**
 * Moves the branches to where `placeParts` meant them, in an order that destroys no pull request: the intent is
 * saved; missing branches are made; pull requests are reopened, which a moved head would prevent, and retargeted, so
 * that the push runs the right CI; and only then are branches moved.
 */
export async function writeBranches(run: Run): Promise<void> {
  const { host, state } = run
  const order = new Order(state.parts)
  const wanted = wantedBranches(run, order)
  const changes = new Map([...wanted].filter(([branch, tip]) => run.branches.get(branch) !== tip))
  const reviving = state.parts.filter((part) => isOpen(part) && part.pull?.reviving && !lacksPrerequisite(order, part))
  // Once the bot has closed a pull request, nothing but the state tells that from a person closing it.
  const closing = state.parts.some((part) => !isOpen(part) && host?.pulls.get(part)?.state === 'open')
  if (changes.size > 0 || reviving.length > 0 || closing) {
    await run.file.save(state, { active: true, keep: await tipsToKeep(run, changes.keys()) })
  }

  if (host) {
    await run.setBranches(new Map([...changes].filter(([branch]) => !run.branches.has(branch))))
    for (const part of reviving) await revive(run, host, part)
    await retarget(run, host, order, true)
  }
  await run.setBranches(changes)
  for (const part of state.parts) Object.assign(part, { placed: branchOf(part), intended: undefined })
  if (host) await retarget(run, host, order, false)

  const unused = state.parts.filter(
    (part) =>
      part.placed && part.fate?.is !== 'closed' && !part.pull?.reviving && !wanted.has(helperBranch(run.id, part)),
  )
  await deleteBranches(
    run,
    unused.map((part) => helperBranch(run.id, part)),
  )
}

function wantedBranches(run: Run, order: Order): Map<string, Oid> {
  const wanted = new Map<string, Oid>()
  for (const part of order.parts.filter(isOpen)) {
    const branch = branchOf(part)
    if (!branch) continue
    const [name, helper] = [partBranch(run.id, part), helperBranch(run.id, part)]
    if (targetOf(run, order, part) === helper) {
      wanted.set(helper, run.checkedOut.has(helper) ? (run.branches.get(helper) ?? branch.parent) : branch.parent)
    }
    // A pull request whose branch has just been deleted is about to show as closed.
    if (run.branches.has(name) || !run.host?.pulls.has(part)) wanted.set(name, branch.tip)
  }
  return wanted
}

/** The tips, among those of the branches, that hold a person's commit. */
async function tipsToKeep(run: Run, branches: Iterable<string>): Promise<Oid[]> {
  const tips: Oid[] = []
  for (const branch of branches) {
    const tip = run.branches.get(branch)
    if (tip && (await holdsPersonsWork(run, branch))) tips.push(tip)
  }
  return tips
}

export async function holdsPersonsWork(run: Run, branch: string): Promise<boolean> {
  const tip = run.branches.get(branch)
  if (!tip) return false
  const part = run.state.parts.find((other) => partBranch(run.id, other) === branch)
  if (part) return part.placed?.tip !== tip || !part.placed.pristine
  const isKnown = run.state.parts.some(({ placed }) => placed?.onHelper && placed.parent === tip)
  return !isKnown && !isHelper((await run.store.readCommit(tip)).message)
}

/** Spares a branch that an open pull request targets, since deleting it would close that. */
export async function deleteBranches(run: Run, branches: readonly string[]): Promise<void> {
  const present = branches.filter((branch) => run.branches.has(branch) && !run.checkedOut.has(branch))
  if (present.length === 0) return
  const own = [...(run.host?.pulls.values() ?? [])]
  const others = ((await run.host?.openPulls()) ?? []).filter((pull) => !own.some((p) => p.number === pull.number))
  const targets = new Set([...own, ...others].flatMap((pull) => (pull.state === 'open' ? pull.baseBranch : [])))
  const doomed = present.filter((branch) => !targets.has(branch))
  const keep = await tipsToKeep(run, doomed)
  if (keep.length > 0) await run.file.save(run.state, { active: true, keep })
  await run.setBranches(new Map(doomed.map((branch) => [branch, undefined])))
}

/** A pull request cannot be reopened while its base branch is missing, so that comes back first. */
async function revive(run: Run, host: Host, part: Part): Promise<void> {
  const pull = host.pulls.get(part)
  if (!pull || !part.pull || !part.placed) return
  if (!run.branches.has(pull.baseBranch) && pull.baseBranch !== run.state.baseBranch) {
    const below = run.state.parts.find((other) => partBranch(run.id, other) === pull.baseBranch)
    await run.setBranches(new Map([[pull.baseBranch, below?.placed?.tip ?? part.placed.parent]]))
  }
  try {
    await host.forge.updatePullRequest(pull.number, { state: 'open' })
    pull.state = 'open'
    part.pull.reviving = undefined
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    // Its branch was pushed to since it closed. A new pull request takes its place.
    host.pulls.delete(part)
    Object.assign(part, { pull: undefined, pullFloor: pull.number })
  }
}

/**
 * Where two parts trade places, the old branch of the one contains the other, and a host would call that merged. So
 * until the branches have moved, the pull request waits on the base branch.
 */
async function retarget(run: Run, host: Host, order: Order, beforeMove: boolean): Promise<void> {
  const byBranch = new Map(Array.from(host.pulls.values(), (pull) => [pull.headBranch, pull]))
  const targets = new Map<Part, string>()
  for (const part of order.parts.filter(isOpen)) {
    const pull = host.pulls.get(part)
    if (pull?.state !== 'open' || isLeftToHost(run, order, part)) continue
    const target = targetOf(run, order, part)
    const chain = new Set([target])
    for (const branch of chain) chain.add(byBranch.get(branch)?.baseBranch ?? branch)
    // A part that is held keeps its place, unless that is a branch which will never land.
    const isSettled = order.parts.some((other) => !isOpen(other) && partBranch(run.id, other) === pull.baseBranch)
    const stays = run.held.has(part) && target !== run.state.baseBranch && !isSettled
    if (stays || lacksPrerequisite(order, part)) continue
    targets.set(part, beforeMove && chain.has(pull.headBranch) ? run.state.baseBranch : target)
  }
  for (const [part, baseBranch] of targets) {
    const pull = host.pulls.get(part)
    if (!pull || pull.baseBranch === baseBranch) continue
    if (pull.stack !== undefined) await leaveStack(run, host, pull.stack)
    await host.forge.updatePullRequest(pull.number, { baseBranch })
    pull.baseBranch = baseBranch
  }
}

/** A native stack cannot be reordered or added to in the middle. It is registered again once the chain is right. */
export async function leaveStack(run: Run, host: Host, stack: number): Promise<void> {
  await host.forge.unstack(stack)
  for (const pull of host.pulls.values()) if (pull.stack === stack) pull.stack = undefined
  run.state.offeredStack = undefined
}
