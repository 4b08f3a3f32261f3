import { groupBy } from '../../../collections.js'
import { type Compatibility, leastCompatible } from '../../../languages/kit/signatures.js'
import type { MemberMention, Signature } from '../../../languages/layout.js'
import { folderOf } from '../../../languages/source-tree.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { provides } from '../../changes/places.js'
import type { Draft } from '../../draft.js'
import { compareThroughAliases } from '../../moves/aliases.js'
import { wordComparer } from '../../moves/effects.js'
import { isDistinctive, typeComparer } from '../../moves/reshape.js'
import { codeOf, type Piece } from '../../pieces/piece.js'

/** A method or field that a piece gives a type, takes from it, or alters. */
export interface MemberChange {
  piece: Piece
  name: string
  /** The sides on which it is there in a form that the other side cannot stand in for. */
  sides: readonly Side[]
  /** On one of those sides, every value of the type must have it. */
  isRequired: boolean
  /** Its whole type comes or goes with it. */
  withType: boolean
  /** It is declared within a function, by an assignment or in the type of a parameter, and may be no one else's concern. */
  isIncidental: boolean
}

/** Whether the type of a method that stands apart from it is there on one side. */
export async function hasOwner(
  { change }: Draft,
  { file, within }: Piece,
  owner: string,
  side: Side,
): Promise<boolean> {
  if (within.length) return true
  const siblings = change[side].filesIn(folderOf(file.path)).filter((other) => file.language?.owns(other))
  const path = change[side].has(file.path)
    ? file.path
    : siblings.find((other) => file.language?.isTest(other) === file.isTest)
  return path !== undefined && provides(change[side], { path, name: owner })
}

/** Several types in one piece may each have a member of one name, so each old one is held against the best new one. */
async function compareMembers(
  old: readonly MemberMention[],
  next: readonly MemberMention[],
  compare: (old: Signature, next: Signature) => Promise<Compatibility>,
): Promise<Compatibility> {
  const verdicts = old.map(async ({ signature, role }) => {
    const row = await Promise.all(
      next.map(async (other) => {
        if (role !== other.role) return 'different'
        return signature && other.signature ? compare(signature, other.signature) : 'same'
      }),
    )
    return (['same', 'wider'] as const).find((best) => row.includes(best)) ?? 'different'
  })
  return leastCompatible(await Promise.all(verdicts))
}

export async function memberChangesOf(draft: Draft, piece: Piece): Promise<MemberChange[]> {
  const { path, before, after } = piece.file
  const sameType = typeComparer(path, wordComparer(draft.moves, path, before, after))
  // A forwarder brings nothing new, and where its piece had the old name, that is not lost.
  const forwarded = [...draft.bridgePieces].flatMap(([{ bridge }, own]) =>
    !bridge.parameters && own.includes(piece) ? bridge.name : [],
  )
  const isForwarded = (side: Side, name: string): boolean =>
    forwarded.includes(name) &&
    (side === 'after' || codeOf(piece, 'after').members.some((found) => found.name === name))
  const [old, next] = SIDES.map((side) => {
    const declarations = codeOf(piece, side).members.filter(
      ({ role, name }) => role !== 'supplies' && isDistinctive(name) && !isForwarded(side, name),
    )
    return groupBy(declarations, ({ name }) => name)
  })
  const own = (piece.after ?? piece.before)?.member
  const outlivesIt =
    own && (await Promise.all(SIDES.map((side) => hasOwner(draft, piece, own.owner, side)))).every(Boolean)
  const withType = piece.action !== 'edits' && !outlivesIt
  const isCallable = SIDES.some((side) => codeOf(piece, side).signature?.parameters) && piece.kind !== 'file'

  const compare = (was: Signature, is: Signature): Promise<Compatibility> =>
    compareThroughAliases(draft.change, { path, signature: was }, { path, signature: is }, sameType)
  const changes = [...new Set([...(old?.keys() ?? []), ...(next?.keys() ?? [])])].map(async (name) => {
    const [was = [], is = []] = [old?.get(name), next?.get(name)]
    const verdict = await compareMembers(was, is, compare)
    const growth = is.filter(({ signature }) => signature).length - was.filter(({ signature }) => signature).length
    const loses = verdict === 'different' || (was.length > 1 && growth < 0)
    const gains = is.length > 0 && (verdict !== 'same' || !was.length || (is.length > 1 && growth > 0))
    const isOwn = SIDES.some((side) => piece[side]?.member?.name === name)
    const isPublicOnly = (side: Side): boolean =>
      isOwn && !piece[side]?.isPrivate && !!piece[OTHER_SIDE[side]]?.isPrivate
    const sides = SIDES.filter((side) => (side === 'before' ? loses : gains) || isPublicOnly(side))
    const isRequired = sides.some((side) => (side === 'before' ? was : is).some(({ role }) => role === 'requires'))
    const isAssigned = [...was, ...is].every(({ signature }) => !signature) && piece.kind !== 'definition'
    const isIncidental = !isOwn && (isAssigned || piece.kind === 'member' || (isCallable && !isClass(piece)))
    return sides.length ? [{ piece, name, sides, isRequired: isRequired && !isIncidental, withType, isIncidental }] : []
  })
  return (await Promise.all(changes)).flat()
}

function isClass({ file, after }: Piece): boolean {
  return (
    file.after?.outline?.definitions.some(({ kind, name }) => kind === 'class' && after?.declares.includes(name)) ??
    false
  )
}
