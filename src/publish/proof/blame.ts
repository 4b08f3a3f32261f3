import type { CommitChecks } from '../forge.js'
import { lookAgain } from '../landing/look-again.js'
import { checksIn, statusOfChecks } from '../pulls/status.js'
import type { Blame, Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import type { Part } from '../state/schema.js'
import { awaitsVerdict, isWithinWait, livePull } from './progress.js'

/** Each red part, in an order that can land. */
export async function blameRedParts(run: Run, host: Host): Promise<Map<Part, Blame>> {
  const graph = new PartGraph(run.state.parts)
  const blames = new Map<Part, Blame>()
  for (const part of graph.parts) {
    const pull = livePull(host, part)
    if (!pull || statusOfChecks(pull) !== 'failed') continue
    // A pull request's CI tests its merge with the base, so the tip counts as well as where the branch leaves it.
    const fork = (await run.mergeBase(run.base, pull.head)) ?? run.base
    const [original, start, tip] = await Promise.all([
      host.checksAt(run.state.head),
      host.checksAt(fork),
      host.checksAt(run.base),
    ])
    const failed = checksIn(pull, 'failed')
    const notOfBase = failed.filter((name) => ![start, tip].some((base) => checksIn(base, 'failed').includes(name)))
    const checks = notOfBase.filter((name) => !checksIn(original, 'failed').includes(name))
    const below = graph.prerequisites(part)
    const causeOf = async (): Promise<Blame['on']> => {
      if (checks.length === 0) return notOfBase.length === 0 ? 'base' : 'original'
      if (below.some((other) => blames.get(other)?.checks.length && other.proof?.stop !== 'not-the-cut'))
        return 'prerequisite'
      for (const other of below) if (await awaitsVerdict(run, host, other)) return 'pending'
      const isOpenOn = (others: CommitChecks): boolean =>
        statusOfChecks(others) === 'running' && checks.some((name) => !checksIn(others, 'passed').includes(name))
      if ([original, start].some(isOpenOn) && isWithinWait(run, part, 'end')) {
        // No event tells of CI on a branch that is not a part's.
        if (part.proof) lookAgain(run, 'later')
        return 'pending'
      }
      return checks.some((name) => hasPassed(original, name)) ? 'cut' : 'original'
    }
    blames.set(part, { on: await causeOf(), checks })
  }
  return blames
}

/** A check that only parts have is held against the original as a whole. */
function hasPassed(original: CommitChecks, name: string): boolean {
  const isThere = [...original.checks, ...(original.skippedChecks ?? [])].some((check) => check.name === name)
  return isThere ? checksIn(original, 'passed').includes(name) : statusOfChecks(original) === 'passed'
}
