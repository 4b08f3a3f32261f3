import { languageOf } from '../../languages/index.js'
import type { NamedPlace } from '../../languages/language.js'
import type { Change, Version } from '../changes/change.js'
import { isNamed, keyOf, provides, trace, wordFor } from '../changes/places.js'
import type { Snapshot } from '../changes/snapshot.js'
import { likeness } from '../changes/likeness.js'
import { once } from '../../caches.js'
import { commonest, groupBy } from '../../collections.js'
import { callerVotes } from './caller-votes.js'
import { type Defined, definedAt, fingerprintOf, isCertain } from './definitions.js'

export interface NameMove {
  from: NamedPlace
  to: NamedPlace
}

/** The least likeness for a match, by what else speaks for it. */
const LIKENESS = { callersAgree: 0.3, sameName: 0.45, nothingElse: 0.8 }
/** Shorter definitions all look alike. */
const MIN_TOKENS_FOR_LIKENESS = 12
/** So do types of up to this length that only list fields, such as `{ id: string; name: string }`. */
const MAX_TOKENS_OF_RECORD = 40
const MAX_COMPARISONS = 500_000

/** The definitions of one version of a file that the other version does not make itself. */
function onlyIn(tree: Snapshot, path: string, version?: Version, other?: Version): Promise<Defined | undefined>[] {
  if (!version?.outline || version.outline.unsure || (other && (!other.outline || other.outline.unsure))) return []
  const others = other?.outline?.definitions ?? []
  const byName = once(() => groupBy(others, ({ name }) => name))
  const names = version.outline.definitions
    .filter(({ name, kind }, at) => name !== others[at]?.name || kind !== others[at].kind)
    .filter(
      ({ name, kind }) =>
        !byName()
          .get(name)
          ?.some((same) => kind === 'alias' || same.kind !== 'alias'),
    )
    .map(({ name }) => name)
  return [...new Set(names)].map((name) => definedAt(tree, { path, name }))
}

const placeOf = ({ path, name }: NamedPlace): NamedPlace => ({ path, name })
const similarity = (a: Defined, b: Defined): number => likeness(fingerprintOf(a), fingerprintOf(b))

const substantial = ({ words }: Defined): boolean => words.length >= MIN_TOKENS_FOR_LIKENESS

/** A definition that became a member of another resembles it, but is not it. */
const holds = (next: Defined, old: Defined): boolean =>
  old.definition.kind !== 'class' && next.definition.members.some(({ name }) => name === old.name)

function keepsMembers({ definition: { members } }: Defined, next: Defined): boolean {
  const names = new Set(next.definition.members.map(({ name }) => name))
  return members.filter(({ name }) => names.has(name)).length * 2 >= members.length
}

function isSmallRecord({ definition: { kind }, words }: Defined): boolean {
  const hasCode = words.some(
    (word, at) => word === '(' && at > words.findIndex((other) => other === ':' || other === '{'),
  )
  return (kind === 'type' || kind === 'class') && words.length <= MAX_TOKENS_OF_RECORD && !hasCode
}

class Matcher {
  readonly moves = new Map<string, NameMove>()
  readonly #claimed = new Set<string>()

  match(from: NamedPlace, to: NamedPlace | undefined): void {
    if (!to || this.moves.has(keyOf(from)) || keyOf(from) === keyOf(to)) return
    this.moves.set(keyOf(from), { from: placeOf(from), to: placeOf(to) })
    this.#claimed.add(keyOf(to))
  }

  unmatched(left: readonly Defined[]): Defined[] {
    return left.filter((old) => !this.moves.has(keyOf(old)))
  }

  unclaimed(arrived: readonly Defined[]): Defined[] {
    return arrived.filter((next) => !this.#claimed.has(keyOf(next)))
  }

  /** Matches the likest candidate, if it is alike enough and has no equal. */
  matchLikest(old: Defined, candidates: readonly Defined[], least: number): void {
    const [best, second] = candidates
      .filter((next) => languageOf(next.path) === languageOf(old.path) && !holds(next, old))
      .map((next) => ({ next, score: similarity(old, next) }))
      .sort((a, b) => b.score - a.score)
    if (best && best.score >= least && best.score !== second?.score) this.match(old, best.next)
  }
}

/** Where the old place, or the file that it became, still leads somewhere. */
async function matchByTrace(change: Change, matcher: Matcher, old: Defined, movedTo?: string): Promise<void> {
  const here = await trace(change.after, old)
  if (old.definition.kind !== 'alias' && here.length) return matcher.match(old, here.at(-1))
  if (movedTo === undefined) return
  const there = { path: movedTo, name: old.name }
  if (await isCertain(change.after, there)) matcher.match(old, (await trace(change.after, there))[0])
}

/** A re-export that was dropped goes to wherever its definition is now. One that nothing used has not moved. */
async function matchAlias(change: Change, matcher: Matcher, old: Defined, isUsed: boolean): Promise<void> {
  if (await provides(change.after, old)) return
  for (const place of (await trace(change.before, old)).slice(1).reverse()) {
    const moved = matcher.moves.get(keyOf(place))?.to
    if (moved ?? (isUsed && (await provides(change.after, place)))) return matcher.match(old, moved ?? place)
  }
}

async function matchByVotes(change: Change, matcher: Matcher, old: Defined, votes: NamedPlace[]): Promise<void> {
  const winner = commonest(votes.map(keyOf))
  const place = votes.find((vote) => keyOf(vote) === winner)
  const next = place && (await definedAt(change.after, place))
  if (!next || holds(next, old)) return
  const sameWord = wordFor(old.definition) === wordFor(next.definition)
  if (sameWord || similarity(old, next) >= LIKENESS.callersAgree) matcher.match(old, next)
}

/** Definitions that left one file, or one name, for another. Keyed by the old place. */
export async function findNameMoves(
  change: Change,
  fileMoves: ReadonlyMap<string, string>,
  declared: readonly NameMove[],
): Promise<Map<string, NameMove>> {
  const files = [...change.files.values()]
  const used = new Set(files.flatMap((file) => file.before?.uses.filter(isNamed).map(keyOf) ?? []))
  const settle = async (found: Promise<Defined | undefined>[]): Promise<Defined[]> =>
    (await Promise.all(found)).filter((defined) => defined !== undefined)
  const left = await settle(files.flatMap((file) => onlyIn(change.before, file.path, file.before, file.after)))
  const arrived = (
    await settle(files.flatMap((file) => onlyIn(change.after, file.path, file.after, file.before)))
  ).filter((next) => next.definition.kind !== 'alias')

  const matcher = new Matcher()
  for (const { from, to } of declared) matcher.match(from, to)
  await Promise.all(left.map((old) => matchByTrace(change, matcher, old, fileMoves.get(old.path))))

  // What a test defines for itself is no one's interface, and resembles too much else.
  const isInterface = (old: Defined): boolean => !change.files.get(old.path)?.isTest || used.has(keyOf(old))
  const own = left.filter((old) => old.definition.kind !== 'alias' && isInterface(old))
  const wanted = new Set(matcher.unmatched(own).map(keyOf))
  const votes = wanted.size ? await callerVotes(change, fileMoves, wanted) : new Map<string, NamedPlace[]>()
  for (const old of matcher.unmatched(own)) await matchByVotes(change, matcher, old, votes.get(keyOf(old)) ?? [])

  const isTestOnly = (defined: Defined): boolean => change.files.get(defined.path)?.isTest ?? false
  const fits = (old: Defined) => (next: Defined) => isTestOnly(old) || !isTestOnly(next)
  const byWord = groupBy(arrived, (next) => wordFor(next.definition))
  for (const old of matcher.unmatched(own)) {
    const word = wordFor(old.definition)
    // A short definition that nothing imports may have its name by convention, as a plug-in's `recipe = Recipe()` does.
    const least = substantial(old) || used.has(keyOf(old)) ? LIKENESS.sameName : 1
    // With no caller to show the way, a type that has lost most of its members is only a namesake.
    const namesakes = byWord.get(word)?.filter((next) => used.has(keyOf(old)) || keepsMembers(old, next)) ?? []
    if (word !== 'default') matcher.matchLikest(old, namesakes.filter(fits(old)), least)
  }

  const strays = matcher.unmatched(own).filter(substantial)
  const strangers = matcher.unclaimed(arrived).filter(substantial)
  if (strays.length * strangers.length <= MAX_COMPARISONS) {
    for (const old of strays) {
      const homes = isSmallRecord(old) ? [old.path, fileMoves.get(old.path)] : undefined
      const candidates = strangers.filter(fits(old)).filter(({ path }) => homes?.includes(path) ?? true)
      matcher.matchLikest(old, candidates, LIKENESS.nothingElse)
    }
  }

  for (const old of matcher.unmatched(left)) {
    // With no sign of it elsewhere, a name is taken to be among the computed exports of its moved file.
    const movedTo = fileMoves.get(old.path)
    if (movedTo !== undefined) matcher.match(old, (await trace(change.after, { path: movedTo, name: old.name }))[0])
  }
  for (const old of matcher.unmatched(left))
    if (old.definition.kind === 'alias') await matchAlias(change, matcher, old, used.has(keyOf(old)))

  return matcher.moves
}
