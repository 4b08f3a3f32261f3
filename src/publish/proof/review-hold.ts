import { CHECK_NAME, type CommitChecks } from '../forge.js'
import type { Blame, Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part, Proof } from '../state/schema.js'
import { awaitCi, beginProof, forgetProof, releaseForReview } from '../state/transitions/proof.js'
import { ciForProof, isWithinWait, livePull, skipsDrafts } from './progress.js'

/** Nobody is asked to review it yet. */
export const isHeldForProof = ({ proof }: Part): boolean => !!proof && !proof.outcome

/** Code owners are asked by the host as soon as a pull request is no draft. */
export const staysDraft = (part: Part): boolean => isHeldForProof(part) && !part.proof?.awaited?.isReadied

const ciIn = ({ checks, skippedChecks = [] }: CommitChecks): typeof skippedChecks =>
  [...checks, ...skippedChecks].filter(({ name }) => name !== CHECK_NAME)

/** Marks the parts that have no pull request yet for proof. That is saved before they get one, so no crash loses it. */
export async function beginProofs(run: Run, host: Host): Promise<void> {
  const { state } = run
  if (state.mendsManually) return state.parts.forEach(forgetProof)
  const unopened = state.parts.filter((part) => isOpen(part) && !part.pull && !part.proof)
  if (unopened.length === 0) return
  let ci = ciIn(await host.checksAt(state.head))
  // An original that has just been pushed has no checks yet.
  if (ci.length === 0 && run.isSubmitted) ci = ciIn(await host.checksAt(run.base))
  if (ci.length === 0) return
  const startsNone = ci.every(({ workflow }) => workflow) && !(await host.forge.startsWorkflows())
  for (const part of unopened) beginProof(part, startsNone ? 'token' : undefined)
}

/** Lets each part go to review that is green, or that waiting will not make so. */
export async function releaseParts(run: Run, host: Host, graph: PartGraph): Promise<void> {
  for (const part of graph.parts) {
    const [pull, { proof, placed }] = [livePull(host, part), part]
    if (!pull || !proof) continue
    const author = host.original.author.toLowerCase()
    const isNew = (name: string): boolean => !part.pull?.asked.includes(name) && name.toLowerCase() !== author
    // A new change can bring new reviewers, who wait as the first did.
    if (proof.outcome === 'passed' && proof.revision !== placed?.revision && part.reviewers.some(isNew))
      beginProof(part)
    if (proof.outcome) continue

    const ci = await ciForProof(run, host, part, pull)
    if (ci === 'passed') {
      // The mend of a part beneath it may yet change it.
      const isSettled = (other: Part): boolean =>
        !livePull(host, other) || !isHeldForProof(other) || isLeftRed(run, other)
      if (graph.prerequisites(part).every(isSettled)) releaseForReview(part, 'passed')
    } else if (ci === 'failed') {
      const excuse = excuseOf(proof, run.blames.get(part))
      if (excuse) releaseForReview(part, excuse)
    } else {
      if (ci !== 'running' && pull.draft && staysDraft(part) && (await skipsDrafts(run, pull)))
        awaitCi(proof, { head: pull.head, since: run.now.toISOString(), isReadied: true })
      if (!isWithinWait(run, part, ci === 'running' ? 'end' : 'start'))
        releaseForReview(part, ci === 'running' ? 'slow-ci' : 'no-ci')
    }
  }
}

function excuseOf({ stop }: Proof, blame: Blame | undefined): Proof['outcome'] {
  if (stop === 'not-the-cut') return stop
  return blame?.on === 'base' ? 'red-base' : blame?.on === 'original' ? 'red-original' : undefined
}

/** Red, with nothing more to be done unasked about it, or about the red part beneath it. */
export function isLeftRed(run: Run, part: Part): boolean {
  const on = run.blames.get(part)?.on
  if (on !== 'prerequisite') return on !== undefined && part.proof?.stop !== undefined
  const below = run.state.parts.filter((other) => part.after.includes(other.name))
  return !below.some((other) => isHeldForProof(other) && isOpen(other) && !isLeftRed(run, other))
}
