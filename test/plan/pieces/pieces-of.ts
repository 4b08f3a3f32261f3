import { makeDraft } from '../../../src/plan/draft.js'
import { study } from '../../../src/plan/planner.js'
import { requestFor, type Scenario } from '../planning.js'

/** The pieces of a change, before any are linked or grouped. */
export async function piecesOf(scenario: Scenario) {
  const studied = await study(await requestFor(scenario))
  const request = { ...studied.request, landed: undefined, forwarding: true, bridged: [], unbridged: new Set<string>() }
  return (await makeDraft(studied, studied.old, request)).pieces
}
