import { perObject } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import type { Span } from '../../../languages/spans.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { wordFor } from '../../changes/places.js'
import type { Draft } from '../../draft.js'
import { isDistinctive } from '../../moves/reshape.js'
import { type Code, codeOf, moduleOf, type Piece, sourceOf } from '../../pieces/piece.js'
import { adaptsToResult, shareOwnWord, stopsHandingOver } from '../reach/contracts.js'
import { type Evidence, isBinding, keyEvidence, labelOf, type Links } from '../links.js'
import { type MemberChange, memberChangesOf } from './member-changes.js'
import { linkKeys, linkReaders, makesValues, namesWithRole } from './fields.js'

import { areOfOneType, canSee, Nearness, nearness } from './nearness.js'
import { isCompound, isText, type Vocabulary } from '../vocabulary.js'

const MANY_TYPES = 50

function reasonFor({ piece, name, sides }: MemberChange): string {
  const isOwn = SIDES.some((side) => piece[side]?.member?.name === name)
  if (isOwn) return `${labelOf(piece)} must agree with its callers`
  return `${labelOf(piece)} ${sides.length === 2 ? 'changes' : sides[0] === 'after' ? 'gains' : 'loses'} ${name}`
}

const saysItOverrides = (method: Piece, side: Side): boolean =>
  ['override', 'Override'].some((word) => codeOf(method, side).words.has(word))

/** An implementation of a method that a type comes to require, or no longer does, works without that type's help. */
function standsAlone(user: Piece, { name, sides, isRequired }: MemberChange, side: Side): boolean {
  const { member, selected } = codeOf(user, side)
  return (
    isRequired && sides.length === 1 && member?.name === name && !selected.has(name) && !saysItOverrides(user, side)
  )
}

/** Whether what a piece shows of its use of a name leaves no doubt that this member is meant. */
function isMeant(vocabulary: Vocabulary, user: Piece, change: MemberChange, side: Side, isNearest: boolean): boolean {
  const { piece, name, sides, isIncidental, isRequired } = change
  const code = codeOf(user, side)
  const near = nearness(user, piece, side)
  const isUnheardOf = vocabulary.isAbsent(OTHER_SIDE[side], name)
  if (code.member?.name === name) {
    const overrides = (sides.length === 2 || saysItOverrides(user, side)) && (isRequired || near > Nearness.none)
    if (overrides || !code.selected.has(name)) return overrides
  }
  if (near === Nearness.none && !isUnheardOf && isOfOwnType(user, side, name)) return false
  const isSpelt =
    code.selected.has(name) || isSuppliedAnew(user, side, name) || (near === Nearness.named && code.touched.has(name))
  if (!isUnheardOf && !(isSpelt && user.file.language)) return false
  if (isIncidental) return isUnheardOf || areOfOneType(user, piece, side)
  // A method often calls its namesake in another type, and a call that is adapted must find the signature that it expects.
  const adaptsCall =
    user.action === 'edits' && code.selected.has(name) && SIDES.every((at) => piece[at]?.member?.name === name)
  return (
    adaptsCall ||
    (isNearest &&
      (near > Nearness.none ||
        (user.action === 'edits' && isCompound(name)) ||
        vocabulary.isRare(OTHER_SIDE[side], name)))
  )
}

/** Whether a piece gives the member a value on one of its changed lines, where another line may only have the word. */
function isSuppliedAnew(user: Piece, side: Side, name: string): boolean {
  const code = codeOf(user, side)
  const text = code === user[side] ? (user.file[side]?.text ?? '') : ''
  const isOnChangedLine = ({ start, end }: Span): boolean =>
    code.changedLines.includes(/^.*/.exec(text.slice(start, end))?.[0] ?? '')
  return code.members.some(
    (found) => found.name === name && found.role === 'supplies' && (code.changed.has(name) || isOnChangedLine(found)),
  )
}

/** Whether a method selects the name only from its own object, whose class has such a member. */
function isOfOwnType(user: Piece, side: Side, name: string): boolean {
  const { member } = codeOf(user, side)
  const type = user.file[side]?.outline?.definitions.find((found) => wordFor(found) === member?.owner)
  const receivers = receiversOf(codeOf(user, side), name)
  return (
    (type?.members.some((found) => found.name === name) ?? false) &&
    receivers.every((receiver) => receiver === 'this' || receiver === 'self')
  )
}

const selectionsIn = perObject(({ changedLines }: Code) =>
  groupBy(changedLines.matchAll(/([\w$]+|\S)\s*[?!]?(?:\.|->)(?=([\w$]+))/g), ([, , selected]) => selected),
)

/** The word, or the bracket, that each selection of a name on the changed lines follows. */
function receiversOf(code: Code, name: string): string[] {
  return (
    selectionsIn(code)
      .get(name)
      ?.map(([, receiver = '']) => receiver) ?? []
  )
}

function isAccessed(user: Piece, side: Side, name: string): boolean {
  return codeOf(user, side).selected.has(name) || namesWithRole(user, side, 'supplies').includes(name)
}

/** Whether a piece has the name from another declaration: a function, or a member in a new type or a whole file. */
function meansRival(user: Piece, { piece, name }: MemberChange, rivals: readonly Piece[], side: Side): boolean {
  const near = nearness(user, piece, side)
  if (!user.file.language || near === Nearness.named || codeOf(user, side).member?.name === name) return false
  const isNearer = (rival: Piece): boolean => rival === user || nearness(user, rival, side) === Nearness.named
  return (
    rivals.slice(0, MANY_TYPES).some(isNearer) && (near === Nearness.none || !codeOf(user, side).selected.has(name))
  )
}

/** Orders the pieces that spell a member's name with the changes to members of that name. */
function linkUsers(
  vocabulary: Vocabulary,
  name: string,
  changes: readonly MemberChange[],
  rivals: readonly Piece[],
  side: Side,
  links: Links,
): void {
  const byOwner = groupBy(changes, ({ piece }) => codeOf(piece, side).member?.owner)
  const required = changes.filter(({ isRequired }) => isRequired)
  // Among very many types, a user means those that it names, or the interface that they share.
  const candidatesFor = ({ words, member }: Code): readonly MemberChange[] =>
    changes.length <= MANY_TYPES
      ? changes
      : [...new Set([...required, ...[...words, member?.owner].flatMap((word) => byOwner.get(word) ?? [])])]
  for (const user of vocabulary.touching(side, name)) {
    const visible = candidatesFor(codeOf(user, side)).filter(({ piece }) => piece !== user && canSee(user, piece, side))
    // Where several types change a member of this name, the nearest are meant, and a piece's own is nearest of all.
    const hasOwn = changes.some(({ piece }) => piece === user)
    const nearest = hasOwn ? Nearness.named : Math.max(...visible.map(({ piece }) => nearness(user, piece, side)))
    const isOnlyOne = visible.length === 1 && vocabulary.isAbsent(OTHER_SIDE[side], name)
    for (const change of visible.filter((found) => !standsAlone(user, found, side))) {
      const near = nearness(user, change.piece, side)
      const reason = reasonFor(change)
      const isSure =
        !meansRival(user, change, rivals, side) &&
        isMeant(vocabulary, user, change, side, near === nearest || isOnlyOne)
      if (isSure || isAccessed(user, side, name) || near > Nearness.none)
        links.serve(side, change.piece, user, keyEvidence(isSure, reason))
      if (user.action !== 'edits' || !namesWithRole(user, side, 'supplies').includes(name)) continue
      // A value that lacks what its type requires fails, and so does one that has what its type does not know.
      if (change.isRequired) links.tie(change.piece, user, keyEvidence(makesValues(user, change, side), reason))
      else if (!change.isIncidental) linkReaders(vocabulary, user, change, side, links)
    }
  }
}

/** Code that changes over to a new member shows that the type renames it, from one that it drops or from one that is not seen. */
function tieRenames(
  vocabulary: Vocabulary,
  { piece, name }: MemberChange,
  dropping: ReadonlyMap<string, MemberChange[]>,
  links: Links,
): void {
  const isMethod = piece.after?.member?.name === name
  for (const user of isMethod || piece.rewrites ? vocabulary.touching('after', name) : []) {
    // A subclass may call a method by its bare name.
    const isMember = (word: string): boolean =>
      codeOf(user, 'before').selected.has(word) || (isMethod && dropping.has(word))
    const old = user.swaps.find(({ from, to }) => to === name && isMember(from))?.from
    if (old === undefined || !isBinding(links.between(piece, user))) continue
    const why: Evidence = { rule: 'own-edit', reason: `${labelOf(piece)} may rename ${old} to ${name}` }
    const isOfType = ({ file, before }: Piece): boolean =>
      file === piece.file && before?.member?.owner === piece.after?.member?.owner
    if (isMethod)
      links.tie(
        piece,
        dropping
          .get(old)
          ?.map((change) => change.piece)
          .filter(isOfType) ?? [],
        why,
      )
    else if (dropping.get(old)?.some((change) => change.piece === piece) ?? true) links.order(user, piece, why)
  }
}

/** A method that nobody calls is there to satisfy an interface, for those who name its type. */
function linkUncalled(vocabulary: Vocabulary, change: MemberChange, side: Side, links: Links): void {
  const { piece, name } = change
  const { member } = codeOf(piece, side)
  if (
    member?.name !== name ||
    piece[side]?.isPrivate ||
    vocabulary.touching(side, name).some((user) => codeOf(user, side).selected.has(name))
  )
    return
  const namers = vocabulary
    .touching(side, member.owner)
    .filter((user) => user.kind !== 'member' && nearness(user, piece, side) === Nearness.named)
  links.serve(side, piece, namers, { rule: 'own-key', reason: `${labelOf(piece)} may make its type fit an interface` })
}

/** What implements a member is there before a type requires it, and for as long. */
function linkImplementations(contract: MemberChange, namesakes: readonly MemberChange[], links: Links): void {
  const reason = `${labelOf(contract.piece)} requires ${contract.name} of what implements it`
  for (const { piece, sides, isRequired, withType, isIncidental } of namesakes) {
    if (isRequired || isIncidental || piece.file.language !== contract.piece.file.language) continue
    // Where a class names what it implements, its language's own constraints order the two.
    if (piece.file.language?.constraints) continue
    for (const side of sides.filter((at) => contract.sides.includes(at))) {
      const isNear = nearness(piece, contract.piece, side) > Nearness.none
      const isMethod = codeOf(piece, side).members.some(
        ({ name, signature }) => name === contract.name && signature?.parameters,
      )
      const isSure =
        piece.kind === 'member' ||
        (piece.kind !== 'definition' && isCompound(contract.name)) ||
        moduleOf(piece) === moduleOf(contract.piece)
      // A type that is new or gone is written against one form of the interface, and asks nothing else of it.
      if (!withType) links.serve(side, piece, contract.piece, keyEvidence(isSure, reason))
      else if (contract.sides.length === 2)
        links.serve(side, contract.piece, piece, keyEvidence(isSure || isNear || isMethod, reason))
    }
  }
}

/** A method whose body changes may no longer do what its changed callers expected of it. */
function linkCallers(vocabulary: Vocabulary, method: Piece, links: Links): void {
  const name = method.after?.member?.name ?? ''
  if (!isDistinctive(name)) return
  for (const user of vocabulary.spellingBefore(name)) {
    const old = codeOf(user, 'before')
    if (user === method || old.member?.name === name || !canSee(user, method, 'before')) continue
    if (!nearness(user, method, 'before') && !vocabulary.isRare('before', name)) continue
    // A call that goes over to another receiver may be to another type's method.
    const [were = [], are = []] = SIDES.map((side) => receiversOf(codeOf(user, side), name))
    const changesReceiver = were.includes(')') && are.length > 0 && !are.some((receiver) => were.includes(receiver))
    const rewritesCall = user.action === 'edits' && user.rewrites && old.selected.has(name) && !changesReceiver
    const isAdapted =
      (rewritesCall && ((user.file.isTest && method.rewrites) || shareOwnWord(vocabulary, 'before', user, method))) ||
      adaptsToResult(method, user, name) ||
      (sourceOf(user, 'before').includes(`${name}(`) && stopsHandingOver(vocabulary, method, user))
    const reason = `${labelOf(user)} and ${labelOf(method)}, which it may call, both change`
    const why: Evidence = { rule: isAdapted ? 'adapts' : old.selected.has(name) ? 'uses' : 'common-key', reason }
    if (user.action === 'edits') links.order(method, user, why)
    links.order(user, method, why)
  }
}

/** A template that newly makes an object of a class may pass what its constructor only now takes. */
function linkTemplates(vocabulary: Vocabulary, method: Piece, links: Links): void {
  const { name = '', owner = '' } = method.after?.member ?? {}
  if (isDistinctive(name) && name !== 'initialize') return
  const className = owner.split(/\W/).at(-1) ?? ''
  const templates = vocabulary
    .touching('after', className)
    .filter((user) => isText(user) && canSee(user, method, 'after'))
  links.order(method, templates, keyEvidence(true, `a template uses ${labelOf(method)}, which changes`))
}

/** Methods and fields are reached through values, with no import to show it, so they are matched by name. */
export async function linkByMembers(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const code = vocabulary.pieces.filter(({ file }) => file.language)
  const changes = (await Promise.all(code.map((piece) => memberChangesOf(draft, piece)))).flat()
  const dropped = groupBy(
    changes.filter(({ sides, withType }) => !withType && sides.includes('before')),
    ({ name }) => name,
  )
  for (const [name, namesakes] of groupBy(changes, (change) => change.name)) {
    for (const side of SIDES) {
      const own = namesakes.filter(({ withType, sides }) => !withType && sides.includes(side))
      const rivals = [
        ...namesakes.flatMap(({ piece, withType, sides }) =>
          (withType || piece.kind === 'file') && sides.includes(side) ? piece : [],
        ),
        ...vocabulary
          .touching(side, name)
          .filter((piece) => !piece.within.length && piece[side]?.declares.includes(name)),
      ]
      if (own.length) linkUsers(vocabulary, name, own, rivals, side, links)
      for (const change of own) linkUncalled(vocabulary, change, side, links)
    }
    for (const change of namesakes)
      if (!change.withType && change.sides.includes('after')) tieRenames(vocabulary, change, dropped, links)
    for (const change of namesakes) if (change.isRequired) linkImplementations(change, namesakes, links)
  }
  for (const method of code.filter(({ kind, action }) => kind === 'member' && action === 'edits')) {
    linkCallers(vocabulary, method, links)
    linkTemplates(vocabulary, method, links)
  }
  const declared = new Set(changes.flatMap(({ name, withType }) => (withType ? [] : name)))
  for (const piece of code)
    if (piece.action === 'edits' && !piece.file.isTest) linkKeys(vocabulary, piece, declared, links)
}
