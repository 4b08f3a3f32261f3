import { without } from '../../collections.js'
import type { PlannedPart } from '../../plan/plan.js'
import { hasLanded } from '../state/parts.js'
import type { Part, SplitState } from '../state/schema.js'
import { breakingNotesIn } from './footers.js'
import type { Breaking } from './messages.js'
import { hasMark, withoutPrefix } from './subject-style.js'

/** What the original says of itself. */
interface Original {
  title: string
  /** Its title, its commits' subjects and the configured prefix. */
  subjects: readonly string[]
  /** Its description and its commits' messages. */
  texts: readonly string[]
}

/** The parts that break callers, where the original says that it does. Each mark in a release means a major version. */
export function findBreaking(
  state: SplitState,
  parts: readonly PlannedPart[],
  original: Original,
): SplitState['breaking'] {
  const [isMarked, notes] = [original.subjects.some(hasMark), breakingNotesIn(original.texts)]
  if (!isMarked && notes.length === 0) return undefined
  const notesOf = ({ commits }: PlannedPart): string[] => breakingNotesIn(commits.map(({ body = '' }) => body))
  const removals = parts.filter(({ kind }) => kind === 'remove-stubs')
  if (removals.length === 0 && state.breaking?.parts.some(({ name }) => wasReleased(state, name))) return state.breaking
  const choices = [
    removals,
    parts.filter((part) => hasMark(part.title) || notesOf(part).length > 0),
    parts.filter(({ title }) => withoutPrefix(title) === withoutPrefix(original.title)).slice(-1),
    parts.slice(-1),
  ]
  const chosen = choices.find(({ length }) => length > 0) ?? []
  const unclaimed = without(notes, chosen.flatMap(notesOf))
  const withNotes = chosen.map((part) => ({
    name: part.name,
    notes: [...notesOf(part), ...(part === chosen.at(-1) ? unclaimed : [])],
  }))
  return { parts: withNotes, isMarked }
}

/** How a part's title and last commit show it. `planned` is missing for a part that a later command opened. */
export function breakingOf(state: SplitState, { kind, planned }: Pick<Part, 'kind' | 'planned'>): Breaking | undefined {
  const { breaking } = state
  if (!breaking) return undefined
  // A follow-up shares its planned name, and breaks nothing anew. The stubs break callers each time that they go.
  const own = breaking.parts.filter(
    ({ name }) => kind === 'remove-stubs' || (name === planned && !wasReleased(state, name)),
  )
  return { isMarked: own.length > 0 && breaking.isMarked, notes: own.flatMap(({ notes }) => notes) }
}

function wasReleased({ parts }: SplitState, planned: string): boolean {
  return parts.some((part) => part.planned === planned && hasLanded(part))
}
