import type { Precedence } from '../../languages/language.js'
import type { Bridges } from '../stubs/bridges.js'
import type { Analysis } from '../stubs/demands.js'
import type { OldPlaces } from '../stubs/old-places.js'

/** What a check has shown about the change that reading it did not. */
export interface Lessons {
  precedences: Precedence[]
  /** Files that fail as a stub, or when kept. */
  unbridged: Set<string>
}

/** Everything that is known about a change before its files are placed. */
export interface Draft extends Analysis {
  old: OldPlaces
  bridges: Bridges
  lessons: Lessons
}
