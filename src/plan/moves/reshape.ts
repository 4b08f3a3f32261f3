import { groupBy } from '../../collections.js'
import type { Compatibility, SameType } from '../../languages/kit/signatures.js'
import type { Member } from '../../languages/language.js'
import type { Signature } from '../../languages/layout.js'
import type { SourceTree } from '../../languages/source-tree.js'
import type { Change } from '../changes/change.js'
import { layoutOf, startingIn } from '../changes/readings.js'
import { areSame, diffTokens, type SameWord } from '../changes/token-diff.js'
import { tokensOf } from '../changes/tokens.js'
import { compareThroughAliases } from './aliases.js'
import { anonymousWords, type Defined } from './definitions.js'

/** How a definition differs from its old self, whether or not it moved. */
export interface Reshape {
  old: Defined
  next: Defined
  /** Whether calls written for the old signature fit the new one. */
  calls: Compatibility
  /** Members that are gone, or whose old calls may not fit. */
  brokenMembers: string[]
  /** It differs only by whole new members, so code that names none of them cannot tell. */
  onlyGrew: boolean
  /** Set where its own text is as it was: the types in its signature that change. */
  through?: Reshape[]
}

/** Whether a caller has to spell the member's name to use it. */
export function isDistinctive(member: string): boolean {
  return member !== 'constructor' && !/^__\w+__$/.test(member)
}

export function typeComparer(path: string, same: SameWord): SameType {
  return (old, next) => old === next || areSame(tokensOf(path, old).words, tokensOf(path, next).words, same)
}

/** The signature of a definition or of one of its members, unless it is overloaded. */
async function signatureOf(tree: SourceTree, defined: Defined, member?: string): Promise<Signature | undefined> {
  const { span, name } = defined.definition
  const { blocks = [], members = [] } = (await layoutOf(tree, defined.path)) ?? {}
  const own = blocks.filter(({ start, end }) => start < span.end && span.start < end)
  const methods = blocks.filter(({ owner }) => owner === name)
  const declarations = startingIn(members, [span, ...methods]).filter((found) => found.name === member)
  const [only, ...others] = (member === undefined ? own : declarations).flatMap(({ signature }) => signature ?? [])
  return others.length ? undefined : only
}

function spellingsOf(members: readonly Member[]): Map<string, string> {
  const byName = groupBy(members, ({ name }) => name)
  return new Map([...byName].map(([name, list]) => [name, list.map(({ signature }) => signature).join('\n')]))
}

/** Missing where the two differ in nothing but names that moved. */
export async function findReshape(
  { before, after }: Change,
  old: Defined,
  next: Defined,
  same: SameWord,
): Promise<Reshape | undefined> {
  const sameType = typeComparer(old.path, same)
  const compare = async (was: string, is: string | undefined, member?: string): Promise<Compatibility> => {
    if (is === undefined) return 'different'
    if (sameType(was, is)) return 'same'
    const [from, to] = await Promise.all([signatureOf(before, old, member), signatureOf(after, next, member)])
    const verdict =
      from && to
        ? await compareThroughAliases(
            { before, after },
            { path: old.path, signature: from },
            { path: next.path, signature: to },
            sameType,
          )
        : 'different'
    // What a signature spells beyond its types, such as a default value or the order of names, may matter too.
    return verdict === 'same' ? 'different' : verdict
  }
  const [oldMembers, nextMembers] = [spellingsOf(old.definition.members), spellingsOf(next.definition.members)]
  const verdicts = await Promise.all([...oldMembers].map(([name, was]) => compare(was, nextMembers.get(name), name)))
  const brokenMembers = [...oldMembers.keys()].filter((_, index) => verdicts[index] === 'different')
  const calls = await compare(old.definition.signature, next.definition.signature)

  const keepsMembers = oldMembers.size === nextMembers.size && verdicts.every((verdict) => verdict === 'same')
  const keepsShape = calls === 'same' && keepsMembers
  if (keepsShape && old.isCopyOf(next)) return undefined
  const [oldWords, nextWords] = [anonymousWords(old), anonymousWords(next)]
  if (keepsShape && areSame(oldWords, nextWords, same)) return undefined
  const isNewMember = (word: string): boolean => nextMembers.has(word) && !oldMembers.has(word) && isDistinctive(word)
  const onlyGrew =
    next.definition.kind === 'class' &&
    calls === 'same' &&
    diffTokens(oldWords, nextWords, same).every(
      ({ removed, added }) =>
        removed.start === removed.end && nextWords.slice(added.start, added.end).some(isNewMember),
    )
  return { old, next, calls, brokenMembers, onlyGrew }
}
