import { FailureText } from '../checks/failure-text.js'
import { findLeads } from '../checks/leads.js'
import type { Lessons } from '../plan.js'
import { NO_LESSONS } from '../planner.js'
import type { Cut } from './cut.js'
import { findByKey } from './keys.js'
import type { Step } from './steps.js'
import { tell } from './telling.js'

/**
 * What a failed check shows of the step with this key: that it cannot land before the step whose pieces the output
 * names. Where it names none and `mayGuess`, that is the nearest step which its branch lacks, looking back first.
 */
export function learnOrder(
  { graph, history, draft }: Cut,
  lessons: Lessons = NO_LESSONS,
  failure: { step: string | undefined; output: string },
  mayGuess: boolean,
): { lessons: Lessons; told: string } | undefined {
  const steps = graph.steps()
  const failed = steps.find(({ commits }) => commits.includes(findByKey(history.commits, failure.step) ?? NaN))
  if (!failed) return undefined
  const lacking = steps.filter((step) => step !== failed && !failed.needs.has(step))
  const stepWith = (commits: readonly number[]): Step | undefined =>
    lacking.find((step) => step.commits.some((commit) => commits.includes(commit)))
  const [lead] = findLeads(
    new FailureText(failure.output),
    draft.pieces.all.filter((piece) => stepWith(history.commitsOf(piece))),
  )
  const nearest = lacking.findLast((step) => steps.indexOf(step) < steps.indexOf(failed)) ?? lacking[0]
  const partner = lead ? stepWith(history.commitsOf(lead.piece)) : mayGuess ? nearest : undefined
  if (!partner) return undefined
  const [first, next] = [tell(history, partner), tell(history, failed)]
  const outcome = partner.needs.has(failed) ? 'they land together' : 'it lands after that'
  return {
    lessons: { ...lessons, steps: [...(lessons.steps ?? []), { first: first.key, next: next.key }] },
    told: `A check fails with “${next.title ?? 'an untitled step'}” and without “${first.title ?? 'an untitled step'}”, so ${outcome}.`,
  }
}
