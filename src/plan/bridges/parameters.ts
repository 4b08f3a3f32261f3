import { groupBy } from '../../collections.js'
import type { Bridge, Slot } from '../../languages/bridges.js'
import { codeOf } from '../../languages/kit/bridge-text.js'
import { fits, overlap } from '../../languages/kit/calls.js'
import { type ChangedFile, SIDES } from '../changes/change.js'
import { keyOf } from '../changes/places.js'
import { tokensOf } from '../changes/tokens.js'
import { compareThroughAliases } from '../moves/aliases.js'
import { wordComparer } from '../moves/effects.js'
import { typeComparer } from '../moves/reshape.js'
import type { Analysis } from '../stubs/demands.js'
import { type ApiChange, calleeOf, type Declarer } from './api-change.js'
import { type Declared, declarationsIn } from './declarations.js'
import type { Occurrence } from './occurrences.js'
import { usesOfCallee } from './old-uses.js'

/** In lines. Nobody would review a second copy of more. */
const LONGEST_COPY = 80

function slotsOf({ signature }: Declared): Slot[] {
  return (signature?.parameters ?? []).map(({ name, optional, byNameOnly, takesRest }) => ({
    optional,
    ...(name !== undefined && { name }),
    ...(byNameOnly && { byNameOnly }),
    ...(takesRest && { takesRest }),
  }))
}

/** Missing unless the two versions differ in nothing but what some parameters are called. */
function renamedKeywords(
  { before, after }: ChangedFile,
  old: Declared,
  next: Declared,
): [string, string][] | undefined {
  const [was, is] = [slotsOf(old), slotsOf(next)]
  const pairs = was.flatMap(({ name }, at): [string, string][] => {
    const to = is[at]?.name
    return name !== undefined && to !== undefined && name !== to ? [[name, to]] : []
  })
  const isReused = pairs.some(([name]) => is.some((slot) => slot.name === name || (slot.takesRest && slot.byNameOnly)))
  const oldWords = tokensOf(old.path, old.text, before?.outline?.inert, [old]).words
  const nextWords = tokensOf(next.path, next.text, after?.outline?.inert, [next]).words
  const renamed = new Map(pairs)
  const isSame =
    oldWords.length === nextWords.length &&
    oldWords.every((word, at) => word === nextWords[at] || renamed.get(word) === nextWords[at])
  return pairs.length && isSame && !isReused ? pairs : undefined
}

/** The functions and methods of a file that stay where they are, and that no longer take every old call. */
async function declarersIn({ change, moves }: Analysis, file: ChangedFile): Promise<Declarer[]> {
  const { path } = file
  const [before, after] = await Promise.all(
    SIDES.map(async (side) => {
      const all = await declarationsIn(change[side], path)
      const callable = all.filter(({ signature, role }) => signature?.parameters && role !== 'supplies')
      return groupBy(callable, ({ owner = '', name }) => keyOf({ path: owner, name }))
    }),
  )
  const sameType = typeComparer(path, wordComparer(moves, path, file.before, file.after))
  const found = [...(before ?? [])].map(async ([key, [old, ...overloads]]): Promise<Declarer | []> => {
    const [next, ...others] = after?.get(key) ?? []
    if (!old?.signature || !next?.signature || overloads.length || others.length) return []
    const verdict = await compareThroughAliases(
      change,
      { path, signature: old.signature },
      { path, signature: next.signature },
      sameType,
    )
    if (verdict !== 'different') return []
    const { owner, name } = next
    const parameters = { old: slotsOf(old), next: slotsOf(next) }
    const keywords = renamedKeywords(file, old, next)
    const bridge: Bridge = { kind: 'parameters', ...(owner !== undefined && { owner }), name, to: name, parameters }
    return { old, next, bridge: { ...bridge, ...(keywords && { keywords }) } }
  })
  return (await Promise.all(found)).flat()
}

/** The files whose calls change, and the first thing in them that a dispatch on the arguments would get wrong. */
async function readCallers(
  { change, effects }: Analysis,
  { next: { path: home, isOfType }, bridge }: Declarer,
): Promise<Pick<ApiChange, 'callers' | 'obstacle'>> {
  const callee = calleeOf(bridge)
  const callers: string[] = []
  let obstacle: string | undefined
  for (const { path, language, before } of change.files.values()) {
    if (language !== change.files.get(home)?.language || !before?.text?.includes(callee)) continue
    const [old = [], next = []] = await Promise.all(SIDES.map((side) => usesOfCallee(change[side], path, home, bridge)))
    if (old.length && effects.realChanges.get(path)?.().touched.has(callee)) callers.push(path)
    if (bridge.keywords) continue
    const all = [...old, ...next]
    const isReplaced = before.uses.some((use) => use.patches && use.name === callee)
    // A class is named for much else than to call its constructor, and its own file names a function to export it.
    const isPassed = all.some(({ call }) => !call) && (isOfType ? callee === bridge.name : path !== home)
    if (isReplaced || isPassed) obstacle ??= `${path} uses it other than by calling it`
    if (all.some(({ call }) => call?.spreads)) obstacle ??= `${path} spreads a list into its arguments`
    // Some languages let a call leave out what is not marked as optional.
    const areOff = (found: readonly Occurrence[], slots: readonly Slot[] = []): boolean =>
      found.some(
        ({ call, keywords }) =>
          call &&
          !fits(
            slots,
            call.positional,
            keywords.map(({ name }) => name),
          ),
      )
    if (areOff(old, bridge.parameters?.old) || areOff(next, bridge.parameters?.next)) {
      obstacle ??= `${path} calls it with another number of arguments than it declares`
    }
  }
  return { callers, obstacle }
}

function obstacleTo([{ bridge, old }, ...others]: [Declarer, ...Declarer[]]): string | undefined {
  const { parameters, keywords, owner } = bridge
  if (others.length || old.role === 'requires') return 'several types have it'
  if (owner !== undefined && !old.isOfType) return 'it belongs to no class'
  const isAmbiguous = parameters && !keywords && overlap(parameters.old, parameters.next)
  if (isAmbiguous) return 'an old call could be taken for a new one'
  return !keywords && codeOf(old).split('\n').length > LONGEST_COPY
    ? 'its old body is too long to keep twice'
    : undefined
}

export async function findParameterChanges(analysis: Analysis): Promise<ApiChange[]> {
  const { change, effects } = analysis
  const files = [...change.files.values()].filter(
    ({ path, before, after }) => before?.outline && after?.outline && effects.realChanges.has(path),
  )
  const declarers = (await Promise.all(files.map((file) => declarersIn(analysis, file)))).flat()
  // Methods of one name may override each other.
  const families = groupBy(declarers, ({ next, bridge }) =>
    bridge.owner === undefined ? keyOf(next) : calleeOf(bridge),
  )
  return Promise.all(
    [...families.values()].map(async (found): Promise<ApiChange> => {
      const family = found as [Declarer, ...Declarer[]]
      const { callers, obstacle } = await readCallers(analysis, family[0])
      const { bridge } = family[0]
      return { bridge, declarers: family, callers, obstacle: obstacleTo(family) ?? obstacle, needs: [], users: [] }
    }),
  )
}
