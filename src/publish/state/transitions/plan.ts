import type { Config } from '../../../config/config.js'
import type { Plan, StoredPin } from '../../../plan/plan.js'
import type { PullRequest } from '../../forge.js'
import { digestOf } from '../../names.js'
import { PartGraph } from '../graph.js'
import { emptyRange, isOpen } from '../parts.js'
import type { Part, SplitState } from '../schema.js'
import { renewProofs } from './proof.js'
import { writable } from './writable.js'

/** What a plan says of a part. */
export type PartDetails = Omit<
  Part,
  'name' | 'planned' | 'outdated' | 'deferred' | 'placed' | 'intended' | 'fate' | 'pullFloor' | 'pull' | 'proof'
>

export function addPart(state: SplitState, part: Part): void {
  writable(state).parts = [...state.parts, part]
}

/** A new plan has the part again. Its branch follows when the parts are next placed. */
export function updatePart(part: Part, details: PartDetails): void {
  const target = writable(part)
  target.kind = details.kind
  target.title = details.title
  target.body = details.body
  target.step = details.step
  target.after = details.after
  target.files = details.files
  target.pieces = details.pieces
  target.members = details.members
  target.order = details.order
  target.lines = details.lines
  target.reviewers = details.reviewers
  target.labels = details.labels
  target.conflicts = details.conflicts
  target.notes = details.notes
  target.guide = details.guide
  target.untested = details.untested
  target.movedCode = details.movedCode
  target.source = details.source
  target.unwritten = details.unwritten
}

/** A new plan no longer has the part. One with a branch is dropped only once that holds nothing of anyone else's. */
export function withdrawPart(part: Part): void {
  writable(part).source = emptyRange(part.source)
  writable(part).conflicts = []
  writable(part).unwritten = undefined
}

/** The state follows this plan from now on. `parts` are all that it has, the settled ones included. */
export function recordPlan(state: SplitState, plan: Plan, config: Config, parts: readonly Part[]): void {
  const target = writable(state)
  if (state.head !== plan.head) renewProofs(state)
  target.head = plan.head
  target.lines = plan.lines
  target.moves = plan.moves
  target.stubs = plan.stubs
  target.published = plan.published
  target.warnings = plan.warnings
  target.lessons = plan.lessons
  target.pins = plan.pins?.length ? plan.pins : undefined
  target.config = digestOf(config)
  target.layout = config.layout
  target.draft = config.draft
  target.maxOpen = config.maxOpen
  target.mergeMethod = config.mergeMethod
  target.remindAfter = config.remindAfter
  target.mendsManually = config.mend === 'manual' || undefined
  target.parts = parts
  for (const part of parts) writable(part).outdated = undefined
  orderClosingParts(state)
}

/** The part's branch is to be moved onto these parts, which have landed. */
export function standOn(part: Part, landed: readonly Part[]): void {
  writable(part).after = [...new Set([...part.after, ...landed.map(({ name }) => name)])]
}

/** The next `/split` plans again, though neither the original nor the configuration has changed. */
export function forgetPlan(state: SplitState): void {
  writable(state).config = undefined
}

export function addPins(state: SplitState, pins: readonly StoredPin[]): void {
  if (pins.length === 0) return
  writable(state).pins = [...(state.pins ?? []), ...pins]
  forgetPlan(state)
}

export function recordLocalConfig(state: SplitState, config: Config): void {
  writable(state).localConfig = JSON.stringify(config)
}

export function recordConfigComment(state: SplitState, comment: string | undefined): void {
  writable(state).configComment = comment
}

export function recordOriginalText(state: SplitState, { title, body }: PullRequest): void {
  if (state.originalText?.title !== title || state.originalText.body !== body) forgetPlan(state)
  writable(state).originalText = { title, body }
}

export function recordCredits(
  state: SplitState,
  credits: Pick<SplitState, 'authors' | 'signOffs' | 'subjectStyle' | 'breaking' | 'closes'>,
): void {
  const target = writable(state)
  target.authors = credits.authors
  target.signOffs = credits.signOffs
  target.subjectStyle = credits.subjectStyle
  target.breaking = credits.breaking
  target.closes = credits.closes
}

/** An open deprecation comes after every caller, and an open removal after everything else. */
export function orderClosingParts(state: SplitState): void {
  const namesOf = (kinds: readonly Part['kind'][]): string[] =>
    state.parts.filter(({ kind, fate }) => kinds.includes(kind) && fate?.is !== 'dropped').map(({ name }) => name)
  for (const part of state.parts.filter(isOpen).map(writable)) {
    if (part.kind === 'deprecate') part.after = [...part.after, ...namesOf(['foundation', 'group', 'restore'])]
    if (part.kind === 'remove-stubs') part.after = namesOf(['foundation', 'group', 'restore', 'port', 'deprecate'])
  }
  arrangeParts(state, state.parts)
}

/** Puts the parts in an order that can land, each naming only its direct prerequisites. A stack becomes one chain. */
export function arrangeParts(state: SplitState, parts: readonly Part[]): void {
  const isOpenRemoval = (part: Part): boolean => part.kind === 'remove-stubs' && isOpen(part)
  const sorted = new PartGraph(parts.toSorted((a, b) => Number(isOpenRemoval(a)) - Number(isOpenRemoval(b)))).parts
  const open = sorted.filter(isOpen)
  if (state.layout === 'stack') {
    for (const [index, part] of open.entries()) {
      const below = open[index - 1]
      if (below) writable(part).after = [...part.after, below.name]
    }
  }
  const graph = new PartGraph(sorted)
  for (const part of open) writable(part).after = graph.lastOf(graph.prerequisites(part)).map(({ name }) => name)
  writable(state).parts = sorted
}
