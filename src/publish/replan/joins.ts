import { withJoin } from '../../plan/join-parts.js'
import type { Plan } from '../../plan/plan.js'
import type { Part } from '../state/schema.js'

// The planner knows nothing of joins. It is told of a joined part's members as they were, so it plans them again, and
// they are then put together again here.

/** The plan, with the joins of these parts. */
export function withJoins(known: readonly Pick<Part, 'planned' | 'members'>[], plan: Plan): Plan {
  return known.reduce((sofar, { planned, members = [] }) => {
    const named = sofar.parts.filter((part) => !part.members && members.some(({ name }) => name === part.name))
    return planned === undefined ? sofar : withJoin(sofar, planned, named)
  }, plan)
}
