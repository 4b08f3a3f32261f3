/** Why a part's branch could not be brought up to date in this run. */
export type Hold =
  /** Its change conflicts with what it stands on, or with commits that people added. */
  | { by: 'conflict'; paths: readonly string[] }
  /** A part that it needs was closed, has no branch, or conflicts. */
  | { by: 'prerequisite' }
  /** The original itself has been merged. */
  | { by: 'merged-original' }

export function conflictsOf(hold: Hold | undefined): readonly string[] {
  return hold?.by === 'conflict' ? hold.paths : []
}
