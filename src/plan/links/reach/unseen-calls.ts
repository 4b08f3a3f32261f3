import { OTHER_SIDE } from '../../changes/change.js'
import type { Draft } from '../../draft.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { hasOwner } from '../keys/member-changes.js'
import { canSee, Nearness, nearness } from '../keys/nearness.js'

/**
 * A method that a type gains or loses, and that no piece calls, may be called by a library or by the language itself,
 * as `Unwrap` and `__eq__` are. Any edit that can handle a value of the type may then count on it.
 */
export async function linkUnseenCalls(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const edits = vocabulary.pieces.filter(({ action }) => action === 'edits')
  for (const method of vocabulary.pieces.filter(({ action }) => action !== 'edits')) {
    const side = method.action === 'adds' ? 'after' : 'before'
    const { member, signature } = codeOf(method, side)
    if (!member || !signature?.parameters || method.file.isTest) continue
    const calls = (user: Piece): boolean => !user.file.isTest && codeOf(user, side).selected.has(member.name)
    if (vocabulary.touching(side, member.name).some(calls)) continue
    if (!(await hasOwner(draft, method, member.owner, OTHER_SIDE[side]))) continue
    const handlers = edits.filter((user) => canSee(user, method, side) && nearness(user, method, side) > Nearness.none)
    const reason = `${labelOf(method)} may be called where no code names it`
    links.serve(side, method, handlers, { rule: 'reaches', reason })
  }
}
