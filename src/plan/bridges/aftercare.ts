import type { Bridge } from '../../languages/bridges.js'
import { languageOf } from '../../languages/index.js'
import type { Stub } from '../../languages/language.js'
import { lineFinder, type Replacement, replaceSpans } from '../../languages/spans.js'
import { spell } from '../changes/places.js'
import type { Snapshot } from '../changes/snapshot.js'
import type { Straggler } from '../plan.js'
import { qualifiedName } from './api-change.js'
import { type Declared, declarationsOf, mainOf } from './declarations.js'
import type { Occurrence } from './occurrences.js'
import { isNear, oldUses, overridesIn } from './old-uses.js'
import { deprecationMessage } from './wording.js'
import { applyEdits } from './write.js'

/** A file's reliance on one bridge. */
interface Reliance {
  home: string
  bridge: Bridge
  uses: Occurrence[]
  overrides: number[]
}

/** What old callers run. */
async function stubOf(tree: Snapshot, path: string, bridge: Bridge): Promise<Declared | undefined> {
  const { helpers: [wanted = bridge.name] = [], parameters } = bridge
  const named = (await declarationsOf(tree, path, bridge)).filter(({ name }) => name === wanted)
  return (
    named.find(({ signature }) => parameters && signature?.parameters?.length === parameters.old.length) ??
    mainOf(named)
  )
}

async function reliancesOf(tree: Snapshot, stubs: readonly Stub[], path: string): Promise<Reliance[]> {
  const own = stubs.find((stub) => stub.path === path)?.bridges ?? []
  // An old body goes on making old calls, and is removed with them.
  const oldBodies = await Promise.all(
    own.filter(({ parameters }) => parameters).map((bridge) => stubOf(tree, path, bridge)),
  )
  const isLasting = ({ start }: Occurrence): boolean =>
    !oldBodies.some((body) => body && body.start <= start && start < body.end)
  const found = new Map<string, Reliance>()
  for (const { path: home, bridges = [] } of stubs.filter((stub) => languageOf(stub.path) === languageOf(path))) {
    for (const bridge of bridges) {
      const { namesakes, name, owner } = bridge
      const key = owner === undefined ? spell({ path: home, name }) : name
      if (found.has(key)) continue
      const uses = (await oldUses(tree, path, home, bridge)).filter(isLasting)
      const overrides = own.some((other) => other.name === name) ? [] : await overridesIn(tree, path, bridge)
      if (!uses.length && !overrides.length) continue
      const isMeant =
        !namesakes || overrides.length || (!namesakes.includes(path) && (await isNear(tree, path, home, bridge)))
      if (isMeant) found.set(key, { home, bridge, uses, overrides })
    }
  }
  return [...found.values()]
}

/** The first place in each file that still needs each bridge. */
export async function listOldCallers(
  tree: Snapshot,
  stubs: readonly Stub[],
  paths: readonly string[],
): Promise<Straggler[]> {
  const bridging = stubs.filter(({ bridges }) => bridges?.length)
  const found = await Promise.all(
    (bridging.length ? paths : []).map(async (path) => {
      const reliances = await reliancesOf(tree, bridging, path)
      const lineAt = lineFinder((reliances.length && (await tree.read(path))) || '')
      return reliances.map(({ home, bridge, uses, overrides }) => ({
        path,
        line: lineAt(overrides[0] ?? uses[0]?.start ?? 0),
        uses: spell({ path: home, name: qualifiedName(bridge) }),
      }))
    }),
  )
  return found.flat()
}

/** The file with the new names of members and keywords. New arguments, and a name that other types have, need a person. */
export async function portOldCallers(tree: Snapshot, stubs: readonly Stub[], path: string): Promise<string> {
  const replace = (start: number, old: string, text: string): Replacement => ({ start, end: start + old.length, text })
  const edits = (await reliancesOf(tree, stubs, path)).flatMap(({ bridge, uses, overrides }) => {
    const { name, to, parameters, keywords, namesakes } = bridge
    if (namesakes ?? overrides.length) return []
    if (!parameters) return uses.map(({ start }) => replace(start, name, to))
    const renamed = new Map(keywords)
    return uses
      .flatMap((use) => use.keywords)
      .map((old) => replace(old.start, old.name, renamed.get(old.name) ?? old.name))
  })
  return replaceSpans((await tree.read(path)) ?? '', edits)
}

/** The stub's file, with each of its bridges made to warn. */
export async function deprecateBridges(start: Snapshot, { path, bridges = [] }: Stub): Promise<string> {
  let tree = start
  for (const bridge of bridges) {
    const stub = await stubOf(tree, path, bridge)
    const edits =
      stub && (await languageOf(path)?.bridges?.deprecate({ path, bridge, stub, message: deprecationMessage(bridge) }))
    if (stub && edits?.length) tree = tree.with([tree.editTo(path, applyEdits(stub.text, edits))])
  }
  return (await tree.read(path)) ?? ''
}
