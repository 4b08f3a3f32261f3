import type { Member } from '../../languages/language.js'
import { diffTokens, type SameWord } from '../changes/token-diff.js'
import { tokenise } from '../changes/tokens.js'
import { groupBy } from '../../collections.js'
import { anonymousWords, type Defined } from './definitions.js'

/** How a definition differs from its old self, whether or not it moved. */
export interface Reshape {
  old: Defined
  next: Defined
  /** Calls written for the old signature may not fit the new one. */
  breaksCalls: boolean
  /** Members that are gone, or whose old calls may not fit. */
  brokenMembers: string[]
  /** Members that are new, or take new calls. */
  newMembers: string[]
  /** It differs only by whole new members, so code that names none of them cannot tell. */
  onlyGrew: boolean
}

/** Whether a caller has to spell the member's name to use it. */
export function isDistinctive(member: string): boolean {
  return member !== 'constructor' && !/^__\w+__$/.test(member)
}

const OPTIONAL_MARKS = new Set(['=', '?'])

function compareSignatures(old: string, next: string, same: SameWord): 'same' | 'wider' | 'different' {
  const [before, after] = [tokenise(old).words, tokenise(next).words]
  const hunks = diffTokens(before, after, same)
  if (!hunks.length) return 'same'
  const onlyOptional = hunks.every(({ removed, added }) => {
    const words = after.slice(added.start, added.end)
    const isLast = [')', '}', undefined].includes(before[removed.start])
    const isOptional = words.some((word) => OPTIONAL_MARKS.has(word)) || words.join('').includes('...')
    return removed.start === removed.end && isLast && isOptional && !hasRequiredFirst(next, words)
  })
  return onlyOptional ? 'wider' : 'different'
}

/** Whether the first added parameter, up to its comma, has no mark of being optional. */
function hasRequiredFirst(signature: string, added: readonly string[]): boolean {
  const first = signature.split(',').find((parameter) => tokenise(parameter).words.includes(added[0] ?? ''))
  return !/[=?*]|\.\.\./.test(first ?? '')
}

function signaturesOf(members: readonly Member[]): Map<string, string> {
  const byName = groupBy(members, ({ name }) => name)
  return new Map([...byName].map(([name, list]) => [name, list.map(({ signature }) => signature).join('\n')]))
}

/** Missing where the two differ in nothing but names that moved. */
export function findReshape(old: Defined, next: Defined, same: SameWord): Reshape | undefined {
  const [oldMembers, nextMembers] = [signaturesOf(old.definition.members), signaturesOf(next.definition.members)]
  const brokenMembers = [...oldMembers.keys()].filter((name) => !nextMembers.has(name))
  const newMembers: string[] = []
  for (const [name, signature] of nextMembers) {
    const earlier = oldMembers.get(name)
    const verdict = earlier === undefined ? 'wider' : compareSignatures(earlier, signature, same)
    if (verdict !== 'same') newMembers.push(name)
    if (verdict === 'different') brokenMembers.push(name)
  }
  const signature = compareSignatures(old.definition.signature, next.definition.signature, same)
  const [before, after] = [anonymousWords(old), anonymousWords(next)]
  const sameCode = before.length === after.length && before.every((word, at) => same(word, after[at] ?? ''))
  if (sameCode && signature === 'same' && !brokenMembers.length && !newMembers.length) return undefined
  const isNewMember = (word: string): boolean => nextMembers.has(word) && !oldMembers.has(word) && isDistinctive(word)
  const onlyGrew =
    next.definition.kind === 'class' &&
    signature === 'same' &&
    diffTokens(before, after, same).every(
      ({ removed, added }) => removed.start === removed.end && after.slice(added.start, added.end).some(isNewMember),
    )
  return { old, next, onlyGrew, breaksCalls: signature === 'different', brokenMembers, newMembers }
}
