import { OTHER_SIDE, type Side } from '../../changes/change.js'

import { losesWords } from '../../moves/effects.js'
import { isDistinctive, type Reshape } from '../../moves/reshape.js'

import { codeOf, hasOwnWord, ownWords, type Piece } from '../../pieces/piece.js'
import type { Evidence } from '../links.js'
import type { Rule } from '../rules.js'
import type { Vocabulary } from '../vocabulary.js'
import { hasMoved, touchesResult } from './reliances.js'

/** A piece that changes a definition, and a changed piece that names it. */
export interface Contract {
  reshape: Reshape
  changer: Piece
  user: Piece
  /** What the user calls the definition. */
  word: string
}

/** Whether both pieces stop, or both start, spelling some uncommon word. */
export function shareOwnWord(vocabulary: Vocabulary, side: Side, a: Piece, b: Piece): boolean {
  return ownWords(a, side).some((word) => hasOwnWord(b, side, word) && vocabulary.isRare(OTHER_SIDE[side], word))
}

/** A method that is called by name does not count, since its callers have links of their own. */
function reshapesType(piece: Piece, name: string): boolean {
  const { action, before, rewrites } = piece
  if (!before || !rewrites) return false
  if (before.member) return before.member.owner === name && (!before.signature?.parameters || isCalledUnnamed(piece))
  return action === 'edits' && before.declares.includes(name) && !before.signature?.parameters
}

/** Whether a callee stops naming a type that changes too, such as its error, where its caller rewrites a use of that type. */
export function stopsHandingOver({ pieces }: Vocabulary, callee: Piece, caller: Piece): boolean {
  const { changed, touched } = codeOf(caller, 'before')
  const isReshaped = (word: string): boolean =>
    pieces.some((piece) => piece !== callee && piece !== caller && reshapesType(piece, word))
  return (
    caller.action === 'edits' &&
    ownWords(callee, 'before').some((word) => (changed.has(word) || touched.has(word)) && isReshaped(word))
  )
}

/** A constructor, or a method that the language itself calls. */
function isCalledUnnamed({ after, before }: Piece): boolean {
  return !isDistinctive((after ?? before)?.member?.name ?? '')
}

export function takesParameters({ after }: Piece): boolean {
  return after?.signature?.parameters !== undefined
}

/** A type's members are followed one by one wherever they are named, so this is about the rest of it. */
function breaksAsType(vocabulary: Vocabulary, { reshape, changer, user, word }: Contract): boolean {
  if (takesParameters(changer)) return true
  if (!losesWords(reshape)) return false
  const old = codeOf(user, 'before')
  if (user.action !== 'removes') return old.touched.has(word) || shareOwnWord(vocabulary, 'before', user, changer)
  return !changer.before?.members.length || ownWords(changer, 'before').some((lost) => old.words.has(lost))
}

/**
 * Whether a callee returns something else, and its caller rewrites a line that has the result:
 *
 *     const amount = price(item)
 *   - return fee + amount
 *   + return fee + amount / 100
 */
export function adaptsToResult(callee: Piece, caller: Piece, name: string): boolean {
  if (caller.action !== 'edits' || !caller.rewrites || !codeOf(callee, 'before').touched.has('return')) return false
  return touchesResult(caller, 'before', name)
}

/** Why the old code of a user cannot work with what the definition becomes. Missing where nothing shows that. */
export function whyBroken(vocabulary: Vocabulary, contract: Contract): Evidence | undefined {
  const { reshape, changer, user, word } = contract
  const { kind } = reshape.old.definition
  const isTouched = codeOf(user, 'before').touched.has(word)
  const breaksCalls = reshape.calls === 'different'
  const breaks = (isBroken: boolean, reason: string): Evidence | undefined =>
    isBroken ? { rule: 'signature', reason } : undefined
  if (changer.kind === 'member')
    return breaks(isCalledUnnamed(changer) && breaksCalls && isTouched, 'its signature changes')
  if (kind !== reshape.next.definition.kind) return breaks(true, `it becomes a ${reshape.next.definition.kind}`)
  if (reshape.through) return breaks(isTouched, 'a type that it takes changes')
  if (kind === 'type') return breaks(breaksCalls && breaksAsType(vocabulary, contract), 'the type changes')
  if (breaksCalls) return breaks(true, 'its signature changes')
  if (user.action !== 'edits' || reshape.calls === 'wider') return undefined

  const adaptsCall = isTouched && user.rewrites && changer.rewrites
  const expectsOtherwise = user.file.isTest && user.rewrites && kind === 'function'
  const isAdapted =
    adaptsCall || expectsOtherwise || adaptsToResult(changer, user, word) || stopsHandingOver(vocabulary, changer, user)
  return isAdapted ? { rule: 'adapts', reason: 'they adapt to its change' } : undefined
}

/** The new words of a piece that it may be giving its users: members, keys, texts, or the parts of a type. */
function newlyOffered(piece: Piece): string[] {
  const { quoted, members, signature } = codeOf(piece, 'after')
  const isAllInterface = !signature && !members.length
  return ownWords(piece, 'after').filter(
    (word) => isAllInterface || quoted.has(word) || members.some(({ name }) => name === word),
  )
}

/** How plainly the new code of a user counts on what the definition becomes. */
export function needOfNewCode(vocabulary: Vocabulary, { reshape, changer, user, word }: Contract): Rule {
  const { touched, changed } = codeOf(user, 'after')
  const { kind } = reshape.next.definition
  if (kind !== reshape.old.definition.kind || hasMoved(reshape) || (kind === 'type' && losesWords(reshape)))
    return 'signature'
  const isCalled = changer.kind === 'member' ? isCalledUnnamed(changer) : kind !== 'type' || takesParameters(changer)
  if (isCalled && (reshape.calls === 'different' || (reshape.calls === 'wider' && touched.has(word))))
    return 'signature'

  const adaptsCall = user.action === 'edits' && changer.rewrites && kind === 'function' && touched.has(word)
  const testsIt = user.file.isTest && kind !== 'type' && changer.kind !== 'member'
  const offered = reshape.through ? ownWords(changer, 'after') : newlyOffered(changer)
  if (testsIt) return 'tests'
  if (offered.some((own) => changed.has(own))) return 'own-key'
  return adaptsCall || adaptsToResult(changer, user, word) || stopsHandingOver(vocabulary, changer, user)
    ? 'adapts'
    : 'uses'
}
