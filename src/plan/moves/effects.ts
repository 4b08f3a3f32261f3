import type { NamedPlace, Use } from '../../languages/language.js'
import type { Span } from '../../languages/spans.js'
import type { Change, ChangedFile, Version } from '../changes/change.js'
import { isNamed, keyOf, type NamedUse, placesOf, trace, wordFor } from '../changes/places.js'
import type { SameWord } from '../changes/token-diff.js'
import { tokensOf } from '../changes/tokens.js'
import { perObject, remembered } from '../../caches.js'
import { append } from '../../collections.js'
import { anonymousWords, definedAt } from './definitions.js'
import { followsFile, type Moves } from './moves.js'
import { findRealChange, type RealChange } from './real-change.js'
import { findReshape, type Reshape } from './reshape.js'

/** What the change does besides moving code and porting its callers. */
export interface Effects {
  /** By path; both ends of a moved file share one. A source file with none is a plain port. Few are ever asked for. */
  realChanges: ReadonlyMap<string, () => RealChange>
  /** By the key of the old place. */
  reshapedFrom: ReadonlyMap<string, Reshape>
  /** By the key of the new place. */
  reshapedTo: ReadonlyMap<string, Reshape>
  /** The keys of both ends of each definition that moved, without its file, and did not change on the way. */
  movedIntact: ReadonlySet<string>
}

/** What a file defines, and what it uses. */
function placesKnownTo(path: string, version: Version | undefined): (NamedPlace & Pick<Use, 'localName'>)[] {
  return [...placesOf(path, version?.outline?.definitions), ...(version?.uses.filter(isNamed) ?? [])]
}

/** What each word stands for in a file: a use of another file, or else a definition of its own. */
const meaningsIn = perObject(({ outline, uses }: Version) => {
  const meanings = new Map<string, { path?: string; name: string }>()
  for (const known of [...(outline?.definitions ?? []), ...uses.filter(isNamed)]) meanings.set(wordFor(known), known)
  return meanings
})

/** Compares an old file's words with a new file's, taking two words for the same if they name the same thing. */
export function wordComparer(
  moves: Moves,
  oldPath: string,
  before: Version | undefined,
  after: Version | undefined,
): SameWord {
  return (a, b) => {
    if (a === b) return true
    const old = before && meaningsIn(before).get(a)
    const next = old && after && meaningsIn(after).get(b)
    if (!old || !next || moves.renamedKeys.has(keyOf({ path: oldPath, name: a }))) return false
    const key = keyOf({ path: old.path ?? oldPath, name: old.name })
    return next.name === (moves.names.get(key)?.to.name ?? moves.passedOn.get(key) ?? old.name)
  }
}

function isChangedType({ calls, old }: Reshape): boolean {
  return calls === 'different' && old.definition.kind === 'type'
}

/** The types that a file knows and that change, by its word for each. */
async function changedTypes(
  change: Change,
  path: string,
  reshaped: Effects['reshapedFrom'],
): Promise<Map<string, Reshape>> {
  const types = new Map<string, Reshape>()
  await Promise.all(
    placesKnownTo(path, change.files.get(path)?.before).map(async (place) => {
      const reshape = reshaped.get(keyOf((await trace(change.before, place)).at(-1) ?? place))
      if (reshape && isChangedType(reshape)) types.set(wordFor(place), reshape)
    }),
  )
  return types
}

export function losesWords({ old, next }: Reshape): boolean {
  const remaining = new Set(anonymousWords(next))
  return anonymousWords(old).some((word) => !remaining.has(word))
}

export async function findEffects(change: Change, moves: Moves): Promise<Effects> {
  const realChanges = new Map<string, () => RealChange>()
  const reshapedFrom = new Map<string, Reshape>()
  const reshapedTo = new Map<string, Reshape>()
  const sameFunctions: Pick<Reshape, 'old' | 'next'>[] = []
  const comparer = (from: string, to: string): SameWord =>
    wordComparer(moves, from, change.files.get(from)?.before, change.files.get(to)?.after)

  /** Whether the definition is as it was. */
  const compare = async (from: NamedPlace, to: NamedPlace, same: SameWord): Promise<boolean> => {
    const [old, next] = await Promise.all([definedAt(change.before, from), definedAt(change.after, to)])
    if (!old || !next || old.definition.kind === 'alias' || next.definition.kind === 'alias') return false
    const reshape = await findReshape(change, old, next, same)
    if (!reshape) {
      if (old.definition.kind === 'function') sameFunctions.push({ old, next })
      return true
    }
    reshapedFrom.set(keyOf(from), reshape)
    reshapedTo.set(keyOf(to), reshape)
    return false
  }

  const [left, arrived] = [new Map<string, Span[]>(), new Map<string, Span[]>()]
  const movedIntact = new Set<string>()
  const setAside = (spans: Map<string, Span[]>, place: NamedPlace, version: Version | undefined): void => {
    movedIntact.add(keyOf(place))
    for (const { name, span } of version?.outline?.definitions ?? []) {
      if (name === place.name) append(spans, place.path, span)
    }
  }
  for (const move of moves.names.values()) {
    const { from, to } = move
    const unchanged = await compare(from, (await trace(change.after, to)).at(-1) ?? to, comparer(from.path, to.path))
    if (!unchanged || followsFile(moves, move)) continue
    setAside(left, from, change.files.get(from.path)?.before)
    setAside(arrived, to, change.files.get(to.path)?.after)
  }

  for (const file of change.files.values()) {
    if (!file.language || moves.origins.has(file.path)) continue
    const { path, before } = file
    const target = moves.files.get(path) ?? path
    const same = comparer(path, target)
    const real = findRealChange(
      path,
      { version: before, moved: left.get(path) ?? [] },
      { version: change.files.get(target)?.after, moved: arrived.get(target) ?? [] },
      same,
    )
    if (!real) continue
    realChanges.set(path, real).set(target, real)
    if (!file.after) continue
    for (const { name } of before?.outline?.definitions ?? []) await compare({ path, name }, { path, name }, same)
  }

  // A caller may never name the types that a function takes, yet must fit them.
  const typesIn = new Map<string, Promise<Map<string, Reshape>>>()
  for (const { old, next } of [...reshapedFrom.values()].some(isChangedType) ? sameFunctions : []) {
    const known = await remembered(typesIn, old.path, () => changedTypes(change, old.path, reshapedFrom))
    const types = tokensOf(old.path, old.definition.signature).words.flatMap((word) => known.get(word) ?? [])
    if (!types.length) continue
    const reshape: Reshape = { old, next, calls: 'same', brokenMembers: [], onlyGrew: false, through: types }
    reshapedTo.set(keyOf(next), reshape)
    if (types.some(losesWords)) reshapedFrom.set(keyOf(old), reshape)
  }
  return { realChanges, reshapedFrom, reshapedTo, movedIntact }
}

/**
 * Why the old version of a file cannot work with the new version of something that it uses. A caller whose own code
 * needed no change is proof that the old calls still fit.
 */
export function misfit(effects: Effects, file: ChangedFile, use: NamedUse, reshape: Reshape): string | undefined {
  const near = effects.realChanges.get(file.path)?.()
  if (!near) return undefined
  const { kind } = reshape.old.definition
  if (kind !== reshape.next.definition.kind && near.inScope.has(wordFor(use))) {
    return `it became a ${reshape.next.definition.kind}`
  }
  if (reshape.calls === 'different' && near.inScope.has(wordFor(use))) return 'its signature changed'
  const member = reshape.brokenMembers.find((name) => near.touched.has(name))
  if (member) return `its member ${member} changed`
  const callChanged = kind === 'function' && file.after && near.touched.has(wordFor(use))
  return callChanged && reshape.calls !== 'wider' ? 'it changed together with the calls to it' : undefined
}
