import { Refusal } from '../../refusal.js'
import { DEFAULT_VERIFY_RUNS } from '../limits.js'
import { ClusterGraph } from '../partition/cluster-graph.js'
import { idOf, isCode, linesOf, type Piece } from '../pieces/piece.js'
import type { Plan } from '../plan.js'
import type { PlanRequest } from '../planner.js'
import { finestPassed } from './fallback.js'
import { asEarlier, type Branch, type Layout, layOut, revise } from './layout.js'
import { type Judge, Learner } from './learner.js'
import { placeOf } from './lessons.js'
import { Red } from './red.js'
import { type Check, OutOfRuns, Runs } from './runs.js'

export interface VerifiedPlan {
  plan: Plan
  /** The part that still fails. */
  failure?: { label: string; output: string }
}

/** A cut against likely links must take this share from a part, or it is not worth the runs. */
const LEAST_RELIEF = 0.15
/** Such a cut gets a run for each of its parts, and this many more for mending. */
const MENDING_RUNS = 12

/** How far proving a layout came. */
interface Proof extends Pick<VerifiedPlan, 'failure'> {
  layout: Layout
  told: string[]
  isOutOfRuns?: true
}

/** Plans a split and runs the check on every part, at most `mostRuns` times. It mends what fails, and cuts what is large. */
export async function planVerifiedSplit(
  request: PlanRequest,
  check: Check,
  mostRuns = DEFAULT_VERIFY_RUNS,
): Promise<VerifiedPlan> {
  const first = await layOut(request)
  const runs = new Runs(check, Math.max(2, mostRuns), first)
  const { change } = first.studied
  const hasConflict = first.branches.some(({ isHeld }) => isHeld)
  const headTree = hasConflict ? (await request.store.readCommit(request.head)).tree : change.mergedTree
  for (const [label, tree] of Object.entries({ base: change.baseTree, head: headTree })) {
    const { passed, output } = await runs.run(tree, label)
    if (passed) continue
    throw new Refusal(
      `The --verify command fails on the ${label} itself, so it can tell nothing about the parts.\n${output}`.trim(),
      'Choose a command that passes on the base, and on the head merged into it.',
    )
  }

  let proof = await prove(first, runs, !hasConflict)
  if (proof.failure) return { plan: proof.layout.plan, failure: proof.failure }
  if (proof.isOutOfRuns && hasConflict) {
    const message = `The parts need more than ${runs.most} runs of the check.`
    throw new Refusal(message, 'Raise --verify-runs, or resolve the conflicts with the base.')
  }
  if (!proof.isOutOfRuns && !hasConflict) proof = await cutLargeParts(proof, runs)
  return { plan: verified(proof, runs) }
}

function verified({ layout, told, isOutOfRuns }: Proof, runs: Runs): Plan {
  const plan = isOutOfRuns ? finestPassed(layout, (tree) => !!runs.known(tree)?.passed) : layout.plan
  const held = layout.branches.flatMap(({ part, isHeld }) => (isHeld ? part : []))
  // A run has settled what the parts may need.
  const parts = plan.parts.map((part) =>
    held.includes(part)
      ? part
      : { ...part, order: 'verified' as const, guide: part.guide && { ...part.guide, choices: [] } },
  )
  const fallback =
    `The check has had its ${runs.most} runs, so this is the finest split that passed: ${parts.at(-1)?.name} has all ` +
    'that was not proved apart. For a finer one, run `splitbot abort`, and split again with a higher --verify-runs.'
  return { ...plan, parts, warnings: [...plan.warnings, ...told, ...(isOutOfRuns ? [fallback] : [])] }
}

/** Checks the branches from the bottom up, and mends the first that fails, until none does. */
async function prove(start: Layout, runs: Runs, mayMend: boolean): Promise<Proof> {
  const proof: Proof = { layout: start, told: [] }
  const judge: Judge = {
    known: (tree) => runs.known(tree),
    run: (tree, label) => runs.run(tree, label),
    spareRuns: () => runs.spare(),
    // Putting everything back together always passes, and splits nothing.
    allows: ({ branches }) => branches.length > 1 || start.branches.length <= 2,
  }
  try {
    // A mend needs no run where its trees are known, so the mends are counted too.
    while (proof.told.length < runs.most) {
      runs.layout = proof.layout
      const failing = await firstFailure(proof.layout, runs)
      if (!failing) return proof
      const { branch, output } = failing
      const learner = new Learner(new Red(proof.layout, [branch], output), judge)
      const mend = mayMend && ((await learner.fromText()) ?? (await learner.bySearch()))
      if (!mend) return { ...proof, failure: { label: branch.part.name, output } }
      proof.layout = mend.layout
      proof.told.push(mend.told)
    }
  } catch (error) {
    if (!(error instanceof OutOfRuns)) throw error
  }
  return { ...proof, isOutOfRuns: true }
}

async function firstFailure({ branches }: Layout, runs: Runs): Promise<{ branch: Branch; output: string } | undefined> {
  for (const branch of branches.filter(({ isHeld }) => !isHeld)) {
    const { passed, output } = await runs.run(branch.tree, branch.part.name)
    if (!passed) return { branch, output }
  }
  return undefined
}

/** Tries to cut each part that is over the limit against the likely links that hold it, and keeps the cuts that pass. */
async function cutLargeParts(proved: Proof, runs: Runs): Promise<Proof> {
  let best = proved
  for (const { part } of proved.layout.branches.toSorted((a, b) => b.part.lines - a.part.lines)) {
    const branch = best.layout.branches.find((other) => other.part.name === part.name)
    const knot = branch ? oversizedIn(branch, best.layout) : []
    if (!branch || knot.length === 0) continue
    const ids = new Set(branch.pieces.map(idOf))
    const isSmaller = ({ branches }: Layout): boolean =>
      branches.every(
        (other) =>
          other.part.lines <= branch.part.lines * (1 - LEAST_RELIEF) ||
          !other.pieces.some((piece) => ids.has(idOf(piece))),
      )
    const earlier = asEarlier(best.layout).filter(({ name, kind }) => name !== part.name || kind !== 'group')
    const cut = await revise(best.layout, { earlier, doubted: knot.map(placeOf) })
    const needed = runs.made + runs.owedTo(cut).size
    if (!isSmaller(cut) || needed > runs.most) continue
    runs.limit = Math.min(runs.most, needed + MENDING_RUNS)
    const proof = await prove(cut, runs, true)
    if (proof.failure || proof.isOutOfRuns || !isSmaller(proof.layout)) continue
    const told = `${part.name} is cut against likely links, because the check passes on each of its parts.`
    best = { layout: proof.layout, told: [...best.told, told, ...proof.told] }
  }
  return best
}

/** The pieces of a part that can only land at once, where that is more code than the limit allows. */
function oversizedIn({ pieces }: Branch, { links, studied }: Layout): Piece[] {
  const own = new Set(pieces)
  const earlier = (piece: Piece): Piece[] => links.before(piece).filter((other) => own.has(other))
  const { maxLines } = studied.request.config
  return new ClusterGraph(pieces, earlier, ({ lines }) => lines)
    .clusters()
    .filter(({ members, lines }) => linesOf(members.filter(isCode)) > maxLines || lines > 2 * maxLines)
    .flatMap(({ members }) => members)
}
