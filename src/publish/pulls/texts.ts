import { breakingOf } from '../branches/breaking.js'
import { creditsFor } from '../branches/credits.js'
import { withFooters, withInertFooters, withoutBreakingFooters } from '../branches/footers.js'
import { trailersFor, withoutClosingKeywords } from '../branches/messages.js'
import { inStyle } from '../branches/subject-style.js'
import type { PartPullRequest, PullRequestChange } from '../forge.js'
import { footersOf } from '../landing/squash.js'
import { digestOf } from '../names.js'
import type { Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { isMissing, isOpen } from '../state/parts.js'
import type { Part, PullRecord } from '../state/schema.js'
import { recordTexts } from '../state/transitions/pull.js'
import { BLOCKED_MARK, type PartBrief } from '../wording.js'
import { updatedDescription, withFingerprints } from './description.js'

/** Under GitHub's 65,536. */
const MAX_DESCRIPTION = 65_000
const MAX_TRAILERS = 30
/** A trailer cannot be escaped, so one that Markdown could take for a mention, a link or markup is left out. */
const PLAIN_TRAILER = /^[\w-]+: [\p{L}\p{M}\p{N} .,'’()_-]{1,60}(?:\[bot\])? <\w[\w.+[\]-]{0,60}@[\w.-]{1,60}>$/u

/** What the bot has to say on a part's pull request. */
export interface Texts {
  title: string
  body: string
}

export async function textsOf(
  run: Run,
  host: Host,
  graph: PartGraph,
  part: Part,
  blockedByTitle: boolean,
): Promise<Texts> {
  const brief = briefOf(run, host, graph, part)
  return {
    title: host.wording.partTitle(brief, blockedByTitle).trim(),
    body: withFooters(host.wording.partDescription(brief).trim(), await trailersOf(run, host, part)),
  }
}

/** Where a squash takes the description for its message, a merge queue or a person would otherwise lose the authors. */
async function trailersOf(run: Run, host: Host, part: Part): Promise<string[]> {
  if (host.forge.squashMessage !== 'description') return []
  // With one author the state has the answer, which saves a request for each part.
  const isKnown = run.state.authors.length === 1 && part.placed?.pristine
  const trailers = isKnown ? trailersFor(creditsFor(run, part.planned !== undefined)) : await footersOf(run, host, part)
  return trailers.filter((trailer) => PLAIN_TRAILER.test(trailer)).slice(0, MAX_TRAILERS)
}

/** The description of a new pull request. */
export function firstDescription({ body }: Texts): string {
  const marked = withFingerprints(body, body)
  return marked.length > MAX_DESCRIPTION ? body : marked
}

/** Writes only when what the bot has to say changes, and keeps what people have written. */
export async function setTexts(
  run: Run,
  { forge }: Host,
  pull: PartPullRequest,
  record: PullRecord,
  texts: Texts,
): Promise<void> {
  const change: PullRequestChange = {}
  const title = record.title === digestOf(texts.title) ? pull.title.trim() : keepingPersonsTitle(pull, record, texts)
  if (title !== pull.title.trim()) change.title = title
  const body = updatedDescription(pull.body, record.body, texts.body)
  const fitting = body && [withFingerprints(body, texts.body), body].find(({ length }) => length <= MAX_DESCRIPTION)
  if (fitting) change.body = fitting
  else if (body)
    run.warnings.push(`The description of pull request ${pull.number} is too long to be brought up to date.`)
  if (Object.keys(change).length > 0) await forge.updatePullRequest(pull.number, change)
  if (fitting || !body) recordTexts(record, texts.title, texts.body)
}

/** A title that a person has edited only gains or loses the mark that stands in for a draft. */
function keepingPersonsTitle(pull: PartPullRequest, record: PullRecord, { title }: Texts): string {
  const present = pull.title.trim()
  const words = present.startsWith(BLOCKED_MARK) ? present.slice(BLOCKED_MARK.length) : present
  if ([words, BLOCKED_MARK + words].some((written) => digestOf(written) === record.title)) return title
  return title.startsWith(BLOCKED_MARK) ? BLOCKED_MARK + words : words
}

function briefOf({ state }: Run, host: Host, graph: PartGraph, part: Part): PartBrief {
  const { name, kind, files, lines, order, notes, guide, untested, movedCode } = part
  const after = state.parts
    .filter((other) => part.after.includes(other.name))
    .map((other) => ({ name: other.name, title: withoutClosingKeywords(other.title), pull: other.pull?.number }))
  const breaking = breakingOf(state, part)
  const description = state.originalText?.body ?? ''
  // A squash merge makes the title a commit's subject.
  const [titlePrefix, title] = inStyle(withoutClosingKeywords(part.title), state.subjectStyle, breaking?.isMarked)
  return {
    name,
    kind,
    titlePrefix: withoutClosingKeywords(titlePrefix),
    title,
    original: host.original.number,
    originalDescription: breaking ? withInertFooters(description) : description,
    after,
    files,
    lines,
    notes,
    body: breaking && part.body ? withoutBreakingFooters(part.body) : part.body,
    guide,
    untested,
    order,
    movedCode,
    moves: state.moves,
    published: state.published,
    mends: state.mends?.flatMap(({ told, parts }) => (parts?.includes(name) ? told : [])),
    closes: landsLast(graph, part) ? state.closes : [],
    breakingNotes: breaking?.notes,
  }
}

/** Where parts can land in any order, none is the last until the others have landed. */
function landsLast(graph: PartGraph, part: Part): boolean {
  const earlier = graph.awaitedBy(part)
  const others = graph.parts.filter((other) => other !== part && other.planned && (isOpen(other) || isMissing(other)))
  return part.planned !== undefined && others.every((other) => earlier.includes(other))
}
