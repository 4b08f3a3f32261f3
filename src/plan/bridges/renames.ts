import { append, commonest, groupBy } from '../../collections.js'
import { compareSignatures } from '../../languages/kit/signatures.js'
import type { Place } from '../../languages/language.js'
import { type ChangedFile, type Side, SIDES } from '../changes/change.js'
import { keyOf } from '../changes/places.js'
import { diffTokens } from '../changes/token-diff.js'
import { wordComparer } from '../moves/effects.js'
import { isDistinctive, typeComparer } from '../moves/reshape.js'
import type { Analysis } from '../stubs/demands.js'
import { type ApiChange, type Declarer, qualifiedName } from './api-change.js'
import { type Declared, declarationsIn, mainOf } from './declarations.js'
import { codeTokens, isSelectedIn } from './occurrences.js'

/** The members that a type has on one side only, by name and then by a key for the type that holds on both sides. */
export type OneSided = Record<Side, Map<string, Map<string, Declared>>>

/** The same for a type on either side, wherever it moves. Its methods may stand in any file of its module. */
function typeKeyOf({ change, moves }: Analysis, side: Side, { path, owner }: Declared): string {
  const moved = { path: moves.files.get(path) ?? path, name: owner }
  const home: Place =
    side === 'after' ? { path, name: owner } : (moves.names.get(keyOf({ path, name: owner }))?.to ?? moved)
  const file = change.files.get(home.path)
  return keyOf({ path: (file?.after ?? file?.before)?.outline?.module ?? home.path, name: home.name })
}

export async function findOneSided(analysis: Analysis): Promise<OneSided> {
  const { change, effects } = analysis
  const paths = [
    ...new Set([
      ...effects.realChanges.keys(),
      ...[...effects.reshapedTo.values()].flatMap(({ old, next }) => [old.path, next.path]),
    ]),
  ]
  const membersOn = async (side: Side): Promise<Map<string, Declared[]>> => {
    const all = (await Promise.all(paths.map((path) => declarationsIn(change[side], path)))).flat()
    const members = all.filter(({ owner, name }) => owner !== undefined && isDistinctive(name))
    return groupBy(members, (member) => `${typeKeyOf(analysis, side, member)}\0${member.name}`)
  }
  const [before, after] = await Promise.all([membersOn('before'), membersOn('after')])
  const declares = (some: readonly Declared[] = []): boolean => some.some(({ role }) => role !== 'supplies')
  const onlyIn = (side: Side, own: typeof before, other: typeof before): OneSided[Side] => {
    const found = [...own].flatMap(([key, some]) =>
      (declares(some) ? declares(other.get(key)) : other.has(key)) ? [] : (mainOf(some) ?? []),
    )
    return new Map(
      [...groupBy(found, ({ name }) => name)].map(([name, some]) => [
        name,
        new Map(some.map((member) => [typeKeyOf(analysis, side, member), member])),
      ]),
    )
  }
  return { before: onlyIn('before', before, after), after: onlyIn('after', after, before) }
}

/** Each place where a file selects another word in place of one of the given ones. */
async function swapsIn(
  { change, moves }: Analysis,
  { path, before }: ChangedFile,
  lost: readonly string[],
): Promise<{ from: string; to: string; path: string }[]> {
  const target = change.files.get(moves.files.get(path) ?? path)
  if (!target?.after?.outline) return []
  const [old, next] = await Promise.all([codeTokens(change.before, path), codeTokens(change.after, target.path)])
  const hunks = diffTokens(old.words, next.words, wordComparer(moves, path, before, target.after))
  return hunks.flatMap(({ removed, added }) => {
    const [from = '', to = ''] = [old.words[removed.start], next.words[added.start]]
    const isSwap = removed.start < removed.end && added.start < added.end && isSelectedIn(path, old, removed.start)
    return isSwap && lost.includes(from) ? { from, to, path: target.path } : []
  })
}

const isMethod = ({ signature }: Declared): boolean => signature?.parameters !== undefined

function obstacleTo({ change, moves }: Analysis, { old, next, bridge }: Declarer): string | undefined {
  if (old.role === 'supplies') return bridge.kind === 'property' ? `${old.path} makes values with it` : undefined
  if (!old.signature || !next.signature || !old.isOfType) return undefined
  const same = wordComparer(moves, old.path, change.files.get(old.path)?.before, change.files.get(next.path)?.after)
  const verdict = compareSignatures(old.signature, next.signature, typeComparer(old.path, same))
  return verdict === 'different' ? `its ${isMethod(old) ? 'signature' : 'type'} changes too` : undefined
}

function renameOf(analysis: Analysis, members: OneSided, name: string, to: string, callers: string[]): ApiChange[] {
  const [lost = new Map<string, Declared>(), gained = new Map<string, Declared>()] = SIDES.map((side) =>
    members[side].get(side === 'before' ? name : to),
  )
  const pairs = [...lost].flatMap(([key, old]) => [gained.get(key) ?? []].flat().map((next) => ({ old, next })))
  const rank = ({ old }: (typeof pairs)[number]): number =>
    Number(old.role === 'supplies') * 4 + Number(!old.isOfType) * 2 + Number(old.role !== 'requires')
  const [first] = pairs.sort((a, b) => rank(a) - rank(b))
  if (!first) return []
  const kind = isMethod(first.old) ? 'method' : 'property'
  const declarers = pairs.map((pair): Declarer => ({ ...pair, bridge: { kind, owner: pair.next.owner, name, to } }))
  // A type that has only one of the two names would fail the callers of the other.
  const stray = [...[...lost].filter(([key]) => !gained.has(key)), ...[...gained].filter(([key]) => !lost.has(key))]
    .map(([, member]) => member)
    .find(({ isOfType, role }) => (role === 'supplies' ? kind === 'method' : isOfType))
  const obstacle =
    declarers.map((declarer) => obstacleTo(analysis, declarer)).find(Boolean) ??
    (stray && `${qualifiedName(stray)} in ${stray.path} has only one of the two names`)
  return [{ bridge: (declarers[0] as Declarer).bridge, declarers, callers, obstacle, needs: [], users: [] }]
}

/** A member is renamed where its type loses one name and gains another, and its callers make the same swap. */
export async function findRenames(analysis: Analysis, members: OneSided): Promise<ApiChange[]> {
  const gainers = new Set([...members.after.values()].flatMap((types) => [...types.keys()]))
  const lost = [...members.before].flatMap(([name, types]) =>
    [...types.keys()].some((key) => gainers.has(key)) ? name : [],
  )
  const files = [...analysis.change.files.values()].filter(
    ({ before }) => before?.outline && lost.some((name) => before.text?.includes(name)),
  )
  const swaps = new Map<string, { to: string; path: string }[]>()
  for (const swap of (await Promise.all(files.map((file) => swapsIn(analysis, file, lost)))).flat()) {
    if (members.after.has(swap.to)) append(swaps, swap.from, swap)
  }
  return [...swaps].flatMap(([name, found]) => {
    const to = commonest(found.map((swap) => swap.to)) ?? ''
    return renameOf(analysis, members, name, to, [...new Set(found.map(({ path }) => path))])
  })
}
