import { DEFAULT_CONFIG, hasPins } from '../../config/config.js'
import { pathMatcher } from '../../config/paths.js'
import { type Edit, sameEntry } from '../../git/objects.js'
import { type Change, readChange } from '../changes/change.js'
import type { Draft } from '../draft.js'
import type { Links } from '../links/links.js'
import { type PlanRequest, type Study, study } from '../planner.js'
import { joinBrokenImports, linkWhole, orderByLinks } from './boundaries.js'
import { orderByMergedUsers } from './merged-users.js'
import { joinDownTo, joinFragments } from './fragments.js'
import { authorFinder, type History, readHistory } from './history.js'
import { findByKey } from './keys.js'
import { joinIndivisible, orderByWords } from './kinship.js'
import { findLandings, landedOf, type Landings, remainderOf } from './landings.js'
import { captionOf, intentOf, isTelling, splitPrefix } from './messages.js'
import {
  commitsNamedBy,
  followsSteps,
  namesCommits,
  noSteps,
  orderPinnedSteps,
  requireCommits,
} from './pinned-commits.js'
import { listCommits } from './replay.js'
import { shiftBoundaries } from './shift.js'
import { editsByCommit, type Step, StepGraph } from './steps.js'
import { BASE, NEVER } from './weave.js'

/** A change as the steps that its author took. */
export interface Cut {
  studied: Study
  draft: Draft
  links: Links
  history: History
  graph: StepGraph
  landings: Landings
  /** The edits that the history starts from: those of landed commits that a rebase has dropped. */
  start: Edit[]
}

/** The study of a change, and its steps where the history is a guide. */
export interface Reading {
  studied: Study
  cut?: Cut | undefined
}

/** A step, the state before it, what the base has of it, and what is left. */
export interface Progress {
  step: Step
  before: Edit[]
  landed: Edit[]
  left: Edit[]
}

export function progressOf({
  studied,
  graph,
  landings,
  start,
}: Pick<Cut, 'studied' | 'graph' | 'landings' | 'start'>): Progress[] {
  const steps = graph.steps()
  return steps.map((step, at) => {
    const before = [...start, ...steps.slice(0, at).flatMap(({ edits }) => edits)]
    const landed = landedOf(step, steps, landings)
    return { step, before, landed, left: remainderOf(step, landed, studied.change.before.with(before)) }
  })
}

/** Whether the configuration says where some of the change goes, which steps could not obey. */
function isArranged({ config, pins = [] }: PlanRequest, change: Change): boolean {
  const { foundation, last, rest } = config
  const groups = config.groups.filter((group) => !followsSteps(group))
  if (pins.length > 0 || hasPins({ groups })) return true
  const patterns = [foundation, last, ...groups.map(({ paths }) => paths)].filter(({ length }) => length)
  return rest !== 'auto' || patterns.some((list) => [...change.files.keys()].some(pathMatcher(list)))
}

/** A branch with this many commits of "wip", and this share of them, is a log of the work and no series of steps. */
const UNFINISHED = { commits: 3, share: 0.2 }

/** Whether most of the change is in commits that say what they do. */
function isDeliberate({ commits, lines }: History): boolean {
  const unfinished = commits.filter((commit) => intentOf(commit) === 'unfinished')
  if (unfinished.length >= Math.max(UNFINISHED.commits, commits.length * UNFINISHED.share)) return false
  const weightOf = (isCounted: boolean): number =>
    commits.reduce((sum, commit, at) => sum + (isTelling(commit) === isCounted ? (lines[at]?.length ?? 0) : 0), 0)
  return weightOf(true) > weightOf(false)
}

/** With this many passing lines, and this share of the lasting ones, steps would have reviewers read drafts. */
const DRAFTS = { lines: 200, share: 0.3 }
/** A history with fewer repairs than this has been tidied, and its rewrites are meant. */
const FEW_REPAIRS = 3

/** Whether the author was still finding the way: after folding, much of what the commits write is still rewritten. */
function isExploratory({ commits, lines, files }: History): boolean {
  const written = files.flatMap((file) => file.lines).filter(({ from, until, text }) => from < until && /\w/.test(text))
  // A line that only goes elsewhere, as with a renamed file, is not rewritten.
  const arrivals = new Set(written.map(({ from, text }) => `${from} ${text.trim()}`))
  const passing = written.filter(
    ({ from, until, text }) => from > BASE && until < NEVER && !arrivals.has(`${until} ${text.trim()}`),
  ).length
  const lasting = written.filter(({ from, until }) => from > BASE !== until < NEVER).length
  const repairs = commits.filter((commit, at) => !lines[at]?.length || !isTelling(commit))
  return passing > Math.max(DRAFTS.lines, lasting * DRAFTS.share) && repairs.length >= FEW_REPAIRS
}

/** Where one commit is left, the rest having repaired it, a local branch takes its words. */
function wordsOf({ commits, lines }: History): Pick<PlanRequest, 'title' | 'description'> {
  const [only, other] = commits.filter((commit, at) => lines[at]?.length && isTelling(commit))
  const caption = only && !other ? captionOf(only) : undefined
  return caption ? { title: splitPrefix(caption.title)[1], description: caption.body } : {}
}

/**
 * A repair of a landed step is one follow-up, though a file that a later step has landed too is now that step's to
 * change.
 */
function joinFollowUps(cut: Cut): void {
  const owed = progressOf(cut).filter(({ left }) => left.length)
  for (const [at, { step, left }] of owed.entries()) {
    const paths = new Set(
      left.map(({ path }) => path).filter((path) => step.commits.includes(cut.landings.get(path)?.commit ?? BASE)),
    )
    const sharing = owed.slice(0, at).filter((other) => other.step.edits.some(({ path }) => paths.has(path)))
    cut.graph.join([...sharing.flatMap((other) => other.step.commits), ...step.commits])
  }
}

async function cutInSteps(studied: Study, history: History, isUnderWay: boolean): Promise<Cut | undefined> {
  const { request, change } = studied
  const { config, store, lessons } = request
  const { commits, files, entangled } = history
  const graph = new StepGraph(editsByCommit(files, commits.length, store))
  const isAskedFor = isUnderWay || config.history === 'keep' || hasPins(config)
  const isWorthIt = (): boolean => graph.steps().length > (isAskedFor ? 0 : 1)
  for (const group of [...entangled, ...config.groups.map((own) => commitsNamedBy(own, commits))]) graph.join(group)
  joinIndivisible(graph, config.divide === false)
  for (const { first, next } of lessons?.steps ?? []) {
    const [a, b] = [findByKey(commits, first), findByKey(commits, next)]
    if (a !== undefined && b !== undefined) graph.order(a, b, 'a check fails between them')
  }
  if (!isWorthIt()) return undefined

  const { draft, links } = await linkWhole(studied)
  orderByWords(history, graph)
  const firm = graph.steps()
  orderByLinks(history, draft, links, graph)
  orderByMergedUsers(history, links, graph)
  const start = files.flatMap(({ path, start: after }) =>
    sameEntry(after, change.before.entry(path)) ? [] : { path, after },
  )
  if (!hasPins(config)) await shiftBoundaries(studied, history, graph, start, firm)
  await joinFragments(request, change, history, graph)
  await joinBrokenImports(change, start, graph)
  orderPinnedSteps(config, history, graph)
  // Dozens of small commits are a sweep made one file at a time, and joining neighbours would give no part a true title.
  if (!isAskedFor && graph.steps().length > Math.max(config.maxParts, DEFAULT_CONFIG.maxParts)) return undefined
  const landings = await findLandings(change, history, graph)
  if (!landings) return undefined
  const cut = { studied, draft, links, history, graph, landings, start }
  if (landings.size) joinFollowUps(cut)
  if (!hasPins(config)) joinDownTo(config.parts ?? config.maxParts, history, graph)
  const paths = new Set(graph.steps().flatMap(({ edits }) => edits.map(({ path }) => path)))
  const hidesConflict = [...change.files.values()].some(({ path, conflict }) => conflict && !paths.has(path))
  const isTooFew = graph.steps().length < (config.parts ?? 0) && !isUnderWay && !hasPins(config)
  return isWorthIt() && !isTooFew && !hidesConflict ? cut : undefined
}

/** Studies a change with what its history tells, and cuts it into the author's steps where those are a guide. */
export async function readSteps(request: PlanRequest): Promise<Reading> {
  const { config, earlier = [] } = request
  const isPinned = config.groups.some(namesCommits)
  const isKept = config.history === 'keep' || isPinned
  const commits = (config.history === 'ignore' && !isPinned) || config.commits.length ? [] : await listCommits(request)
  requireCommits(request, commits)
  const isUnderWay = earlier.some(({ step }) => findByKey(commits, step) !== undefined)
  const isBySteps = isKept || earlier.some(({ step }) => step)
  if (commits.length < (isBySteps ? 1 : 2)) return { studied: await study(request) }

  const change = await readChange(request, [])
  const history = await readHistory(request, change, commits)
  if (!history && isPinned) throw noSteps()
  if (!history) return { studied: await study({ ...request, change }) }
  const commitsOf = authorFinder(history, [...commits.keys()])
  const studied = await study({ ...request, ...(request.title ? {} : wordsOf(history)), change, commitsOf })
  // A split that was inferred stays so, since a new one moves as little as it can.
  const isGuide =
    isKept || isUnderWay || (isDeliberate(history) && !isExploratory(history) && (isBySteps || !earlier.length))
  const cut = isGuide && !isArranged(request, change) ? await cutInSteps(studied, history, isUnderWay) : undefined
  if (!cut && config.groups.some(({ within }) => within)) throw noSteps()
  return { studied, cut }
}
