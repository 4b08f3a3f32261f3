import type { Oid } from '../../git/objects.js'
import { helperBranch, partBranch } from '../names.js'
import { retarget, revive } from '../pulls/retarget.js'
import type { Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { branchOf, isOpen } from '../state/parts.js'
import { confirmMove } from '../state/transitions/branch.js'
import { deleteBranches, tipsToKeep } from './delete.js'
import { lacksPrerequisite, targetOf } from './start-point.js'

/**
 * Moves the branches to where `placeParts` meant them, in an order that destroys no pull request: the intent is
 * saved; missing branches are made; pull requests are reopened, which a moved head would prevent, and retargeted, so
 * that the push runs the right CI; and only then are branches moved.
 */
export async function writeBranches(run: Run): Promise<void> {
  const { host, state } = run
  const graph = new PartGraph(state.parts)
  const wanted = wantedBranches(run, graph)
  const changes = new Map([...wanted].filter(([branch, tip]) => run.branches.get(branch) !== tip))
  const reviving = state.parts.filter((part) => isOpen(part) && part.pull?.reviving && !lacksPrerequisite(graph, part))
  // Once the bot has closed a pull request, nothing but the state tells that from a person closing it.
  const closing = state.parts.some((part) => !isOpen(part) && host?.pulls.get(part)?.state === 'open')
  if (changes.size > 0 || reviving.length > 0 || closing) {
    await run.file.save(state, { active: true, keep: await tipsToKeep(run, changes.keys()) })
  }

  if (host) {
    await run.setBranches(new Map([...changes].filter(([branch]) => !run.branches.has(branch))))
    for (const part of reviving) await revive(run, host, part)
    await retarget(run, host, graph, true)
  }
  await run.setBranches(changes)
  for (const part of state.parts) confirmMove(part)
  if (host) await retarget(run, host, graph, false)

  const unused = state.parts.filter(
    (part) =>
      part.placed && part.fate?.is !== 'closed' && !part.pull?.reviving && !wanted.has(helperBranch(run.id, part)),
  )
  await deleteBranches(
    run,
    unused.map((part) => helperBranch(run.id, part)),
  )
}

function wantedBranches(run: Run, graph: PartGraph): Map<string, Oid> {
  const wanted = new Map<string, Oid>()
  for (const part of graph.parts.filter(isOpen)) {
    const branch = branchOf(part)
    if (!branch) continue
    const [name, helper] = [partBranch(run.id, part), helperBranch(run.id, part)]
    if (targetOf(run, graph, part) === helper) {
      wanted.set(helper, run.checkedOut.has(helper) ? (run.branches.get(helper) ?? branch.parent) : branch.parent)
    }
    // A pull request whose branch has just been deleted is about to show as closed.
    if (run.branches.has(name) || !run.host?.pulls.has(part)) wanted.set(name, branch.tip)
  }
  return wanted
}
