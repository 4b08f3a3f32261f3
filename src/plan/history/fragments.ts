import type { Commit } from '../../git/objects.js'
import type { Change } from '../changes/change.js'
import { isManifest, manifestOf } from '../changes/file-kinds.js'
import { stemsOf } from '../changes/words.js'
import type { PlanRequest } from '../planner.js'
import type { History } from './history.js'
import { findByKey } from './keys.js'
import { intentOf, isTelling, subjectOf } from './messages.js'
import { commitsNamedBy } from './pinned-commits.js'
import { fits, sizeOf } from './sizes.js'
import { composed, type Step, type StepGraph } from './steps.js'
import { isHeading, type Line, NEVER, type Weave } from './weave.js'
import { isCompound, topicsOf, wordsOf } from './words.js'

/** A step with fewer lines than this may be only a remnant, or serve its neighbour. */
const FEWEST_LINES = 15
/** New code of fewer lines than this, with neither a test nor a use, means nothing alone. */
const FEWEST_UNUSED_LINES = 50
/** The subject of a test that shows a fault, which the next commit mends. */
const FAILS = /\b(?:failing|reproduc\w+|repro|red)\b/i

/** Whether the subject says that tests are brought into line with what the branch has changed. */
const followsCode = (commit: Commit): boolean =>
  /\b(?:ad[ao]pt|adjust|update)\w* .*(?:tests?|specs?)\b/i.test(subjectOf(commit))

/** Whether no third step must land between two, which joining them would take in. */
function areNeighbours(first: Step, next: Step): boolean {
  return next.needs.has(first) && ![...next.needs].some(({ needs }) => needs.has(first))
}

const commitsIn = ({ commits }: History, step: Step): Commit[] => step.commits.flatMap((index) => commits[index] ?? [])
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

function isUntested(history: History, step: Step): boolean {
  const roles = new Set(linesIn(history, step).map(({ file }) => file.role))
  return roles.has('code') && !roles.has('test')
}

function shareTopic(history: History, first: Step, second: Step): boolean {
  const [own = [], other = []] = [first, second].map((step) =>
    stemsOf(commitsIn(history, step).flatMap(topicsOf).join(' ')),
  )
  return own.some((stem) => other.includes(stem))
}

/** The step without which one of tests fails, or one of "wip" is unfinished. */
function completerOf(history: History, step: Step, steps: readonly Step[]): Step | undefined {
  const commits = commitsIn(history, step)
  const next = steps.find((other) => areNeighbours(step, other))
  if (linesIn(history, step).some(({ file }) => file.role !== 'test')) {
    return commits.every((commit) => intentOf(commit) === 'unfinished') ? next : undefined
  }
  const tested = steps.findLast((other) => other.needs.has(step) && uses(history, step, other))
  return tested ?? (commits.some((commit) => FAILS.test(subjectOf(commit))) ? next : undefined)
}

/** The neighbour of a step that is not worth reviewing alone: one with no title, a draft, or a few lines that serve another. */
function partnerOf(history: History, step: Step, steps: readonly Step[]): Step | undefined {
  const later = steps.filter((other) => areNeighbours(step, other))
  const earlier = steps.filter((other) => areNeighbours(other, step))
  if (!commitsIn(history, step).some(isTelling)) return earlier.at(-1) ?? later[0]

  const lines = linesIn(history, step).filter((line) => !isHeading(line) && line.text.trim())
  const added = lines.filter(({ from, until }) => step.commits.includes(from) && !step.commits.includes(until))
  const drafted = added.filter(({ isNew, until }) => isNew && until !== NEVER)
  if (2 * drafted.length > added.length && added.length >= FEWEST_LINES) {
    return later.find(
      ({ commits }) => 2 * drafted.filter(({ until }) => commits.includes(until)).length > drafted.length,
    )
  }
  const isOfTests = lines.every(({ file }) => file.role === 'test')
  // New tests whose subject speaks of the step before them are its tests, though they name nothing that it brings.
  if (isOfTests && added.length === lines.length) {
    const tested = earlier.findLast((other) => isUntested(history, other) && shareTopic(history, step, other))
    if (tested) return tested
  }
  const isThere = ({ lines: all }: Weave): boolean => all.some(({ from }) => from < (step.commits[0] ?? 0))
  const user = later.find((other) => uses(history, other, step))
  const isUnused = added.length === lines.length && lines.every(({ file }) => file.role === 'code' && !isThere(file))
  if (lines.length >= FEWEST_LINES) return isUnused && lines.length < FEWEST_UNUSED_LINES ? user : undefined
  // Its title was for work that has since been taken back.
  const erased = history.files.flatMap((file) =>
    file.lines.filter(({ from, until }) => from === until && step.commits.includes(from)),
  )
  if (erased.length > 2 * FEWEST_LINES) return earlier.at(-1) ?? later[0]
  if (lines.every(({ file }) => file.role === 'prose')) return earlier.at(-1)
  if (isOfTests && commitsIn(history, step).some(followsCode))
    return earlier.at(-1) ?? steps.find(({ commits }) => commits.includes((step.commits[0] ?? 0) - 1))
  if (added.length < lines.length) return undefined
  if (isOfTests) return earlier.at(-1)
  // A new dependency is there for the code that follows.
  if (lines.every(({ file }) => isManifest(manifestOf(file.path)))) return user ?? later[0]
  return user ?? earlier.findLast((other) => uses(history, step, other))
}

/** Joins each step that cannot stand alone to another. One that is a part already is joined only where it would fail. */
export async function joinFragments(
  request: PlanRequest,
  change: Change,
  history: History,
  graph: StepGraph,
): Promise<void> {
  const { config, earlier = [] } = request
  const withPart = new Set([
    ...earlier.map(({ step }) => findByKey(history.commits, step)),
    ...config.groups.flatMap((group) => commitsNamedBy(group, history.commits)),
  ])
  const allFit = async (some: readonly Step[]): Promise<boolean> =>
    fits(await sizeOf(change, composed(some.flatMap(({ edits }) => edits))), config)
  let steps = graph.steps()
  // A step that joins the next may make that the first user of the one before, so there are two passes.
  for (const commit of [...history.commits.keys(), ...[...history.commits.keys()].reverse()]) {
    const step = steps.find(({ commits }) => commits.at(-1) === commit)
    if (!step) continue
    const completer = completerOf(history, step, steps)
    const staysApart = config.history === 'keep' || step.commits.some((own) => withPart.has(own))
    const partner = completer ?? (staysApart ? undefined : partnerOf(history, step, steps))
    if (!partner) continue
    const both = steps.filter((other) => other === step || other === partner)
    if (!completer && (await allFit([partner])) && !(await allFit(both))) continue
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
