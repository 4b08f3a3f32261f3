import { quoted } from '../config/mistake.js'
import { Refusal } from '../refusal.js'
import { series } from '../series.js'
import type { Strength } from './links/rules.js'

/** An edit to the groups. */
export type PinChange =
  | { do: 'move'; pieces: string[]; to: string }
  | { do: 'remove-after'; group: string; after: string }
  | { do: 'join'; groups: string[] }

/** The first of two pieces, or commits, must land no later than the second, and their groups do not allow that. */
export interface PinConflict {
  pieces: [string, string]
  groups: [string, string]
  strength: Strength
  why: string
  /** Where links lead the other way too, why the second group cannot simply come last. */
  against?: string

  change: PinChange
}

/** A pin that matches nothing, or that another group has too. */
export interface BadPin {
  id: string
  group: string
  nearest: string[]
  alsoIn?: string
}

function describeBadPin({ id, group, nearest, alsoIn }: BadPin): string {
  if (alsoIn !== undefined) return `${id} is pinned to both ${alsoIn} and ${group}.`
  return `${quoted(id)} (in ${group}) matches nothing that changes.${nearest.length ? ` Nearest: ${nearest.join(', ')}` : ''}`
}

function describeConflict({ pieces, groups, strength, why, against }: PinConflict): string {
  return `${pieces[0]} (in ${groups[0]}) must land no later than ${pieces[1]} (in ${groups[1]}): ${why} (${strength}).${against ? ` Yet ${against}.` : ''}`
}

function describeChange(change: PinChange): string {
  if (change.do === 'move') return `Move ${series(change.pieces, Infinity)} to ${change.to}.`
  if (change.do === 'join') return `Make one group of ${series(change.groups, Infinity)}.`
  return `Remove ${change.after} from the "after" of ${change.group}.`
}

/** All that is wrong with the pins of a plan. Making every one of `changes` settles the conflicts. */
export class PinRefusal extends Refusal {
  readonly badPins: readonly BadPin[]
  readonly conflicts: readonly PinConflict[]
  readonly changes: readonly PinChange[]

  constructor(badPins: readonly BadPin[], conflicts: readonly PinConflict[]) {
    const changes = [...new Set(conflicts.map(({ change }) => change))]
    const causes = new Set([...badPins.map(describeBadPin), ...conflicts.map(describeConflict)])
    const fixes = [
      ...(badPins.length ? ['Name each piece or commit once, as `splitbot pieces` lists it.'] : []),
      ...changes.map(describeChange),
      ...(conflicts.some(({ strength }) => strength === 'likely')
        ? ['If a likely link is wrong, `force: true` on either group overrules it.']
        : []),
    ]
    super(['These pins cannot be followed:', ...causes].join('\n'), fixes.join('\n'))
    this.badPins = badPins
    this.conflicts = conflicts
    this.changes = changes
  }
}
