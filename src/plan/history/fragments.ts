import type { Change } from '../changes/change.js'
import type { PlanRequest } from '../planner.js'
import type { History } from './history.js'
import { findByKey } from './keys.js'
import { intentOf, isTelling, subjectOf } from './messages.js'
import { fits, sizeOf } from './sizes.js'
import { composed, type Step, type StepGraph } from './steps.js'
import { BASE, isHeading, type Line } from './weave.js'
import { isCompound, wordsOf } from './words.js'

/** A step that adds fewer lines than this, and only for a later one to use, means nothing alone. */
const FEWEST_LINES = 15
/** The subject of a test that shows a fault, which the next commit mends. */
const FAILS = /\b(?:failing|reproduc\w+|repro|red)\b/i

/** Whether no third step must land between two, which joining them would take in. */
function areNeighbours(first: Step, next: Step): boolean {
  return next.needs.has(first) && ![...next.needs].some(({ needs }) => needs.has(first))
}

const linesIn = ({ lines }: History, { commits }: Step): Line[] => commits.flatMap((commit) => lines[commit] ?? [])

/** Whether one step's lines spell a name that the code of another brings. */
function uses(history: History, user: Step, provider: Step): boolean {
  const spelt = new Set(linesIn(history, user).flatMap(wordsOf))
  return [...spelt].filter(isCompound).some((word) => {
    const code = history.words.linesWith(word).filter(({ file }) => file.role === 'code')
    return (
      code.length > 0 && provider.commits.includes(code.reduce((first, { from }) => Math.min(first, from), Infinity))
    )
  })
}

/** The step that one which cannot stand alone belongs with. `isNeeded` says that the limits give way. */
function partnerOf(
  history: History,
  step: Step,
  steps: readonly Step[],
): { partner: Step | undefined; isNeeded?: boolean } {
  const commits = step.commits.flatMap((commit) => history.commits[commit] ?? [])
  const lines = linesIn(history, step)
  const later = steps.filter((other) => areNeighbours(step, other))
  const earlier = steps.findLast((other) => areNeighbours(other, step))
  const isOnlyTests = lines.every(({ file }) => file.role === 'test')
  // A test that comes before its code fails until then.
  const tested = isOnlyTests
    ? steps.findLast((other) => other.needs.has(step) && uses(history, step, other))
    : undefined
  if (tested) return { partner: tested, isNeeded: true }
  if (commits.every((commit) => intentOf(commit) === 'unfinished') && later[0])
    return { partner: later[0], isNeeded: true }
  if (!commits.some(isTelling)) return { partner: (isOnlyTests ? later[0] : undefined) ?? earlier ?? later[0] }
  if (isOnlyTests)
    return { partner: commits.some((commit) => FAILS.test(subjectOf(commit))) ? later[0] : undefined, isNeeded: true }
  const onlyAdds = lines.every(({ from }) => from > BASE && step.commits.includes(from))
  const isTiny = onlyAdds && lines.filter((line) => !isHeading(line) && line.text.trim()).length < FEWEST_LINES
  return { partner: isTiny ? later.find((other) => uses(history, other, step)) : undefined }
}

/** Joins each step that means nothing alone to a neighbour. One that is a part already stays as it is. */
export async function joinFragments(
  request: PlanRequest,
  change: Change,
  history: History,
  graph: StepGraph,
): Promise<void> {
  const { config, earlier = [] } = request
  const settled = new Set(earlier.map(({ step }) => findByKey(history.commits, step)))
  const hasPart = ({ commits }: Step): boolean => commits.some((commit) => settled.has(commit))
  let steps = graph.steps()
  for (const commit of history.commits.keys()) {
    const step = steps.find(({ commits }) => commits.at(-1) === commit)
    if (!step) continue
    const { partner, isNeeded } = partnerOf(history, step, steps)
    if (!partner) continue
    const both = steps.filter((other) => other === step || other === partner)
    const isOptional = config.history === 'keep' || hasPart(step)
    if (!isNeeded && (isOptional || !fits(await sizeOf(change, composed(both.flatMap(({ edits }) => edits))), config)))
      continue
    graph.join(both.flatMap(({ commits }) => commits))
    steps = graph.steps()
  }
}

/** Joins the smallest pair of steps that follow one another, until there are no more than `most`. */
export function joinDownTo(most: number, history: History, graph: StepGraph): void {
  for (let steps = graph.steps(); steps.length > most; steps = graph.steps()) {
    const pairs = steps.slice(1).map((_, at) => steps.slice(at, at + 2).flatMap(({ commits }) => commits))
    const sizeOfPair = (commits: number[]): number =>
      commits.reduce((sum, commit) => sum + (history.lines[commit]?.length ?? 0), 0)
    graph.join(
      pairs.reduce((a, b) => (sizeOfPair(b) < sizeOfPair(a) ? b : a)),
      'maxParts allows no more parts',
    )
  }
}
