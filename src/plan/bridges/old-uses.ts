import type { Bridge } from '../../languages/bridges.js'
import { fits } from '../../languages/kit/calls.js'
import type { SourceTree } from '../../languages/source-tree.js'
import { isNamed, keyOf, trace, wordFor } from '../changes/places.js'
import { usesOf } from '../changes/readings.js'
import { wordsIn } from '../changes/words.js'
import { calleeOf } from './api-change.js'
import { declarationsIn, declarationsOf } from './declarations.js'
import { type Occurrence, occurrencesOf } from './occurrences.js'

/** Whether callers reach it through a value, so that only its name tells it from the members of other types. */
export function isMember(bridge: Bridge): boolean {
  return bridge.owner !== undefined && calleeOf(bridge) !== bridge.owner
}

/** What a file calls a top-level definition of `home`. */
async function wordsFor(tree: SourceTree, path: string, home: string, name: string): Promise<string[]> {
  const uses = (await usesOf(tree, path)).filter(isNamed)
  const ends = await Promise.all(uses.map(async (use) => (await trace(tree, use)).at(-1)))
  const leading = uses.filter((_, at) => ends[at] && keyOf(ends[at]) === keyOf({ path: home, name }))
  return [...new Set([...(path === home ? [name] : []), ...leading.map(wordFor)])]
}

/** The places where the code of a file may mean what a bridge in `home` is for, apart from its own declarations. */
export async function usesOfCallee(
  tree: SourceTree,
  path: string,
  home: string,
  bridge: Bridge,
): Promise<Occurrence[]> {
  const callee = calleeOf(bridge)
  if (!(await tree.read(path))?.includes(callee)) return []
  const words = isMember(bridge) ? [callee] : await wordsFor(tree, path, home, callee)
  const found = (await Promise.all(words.map((word) => occurrencesOf(tree, path, word)))).flat()
  const own = path === home ? await declarationsOf(tree, path, bridge) : []
  return found.filter(
    ({ start, isCode, isSelected }) =>
      (isMember(bridge) ? isSelected : isCode) && !own.some((span) => span.start <= start && start < span.end),
  )
}

/** Those of them that need the bridge. */
export async function oldUses(tree: SourceTree, path: string, home: string, bridge: Bridge): Promise<Occurrence[]> {
  const { parameters } = bridge
  return (await usesOfCallee(tree, path, home, bridge)).filter(({ call, keywords }) => {
    if (!parameters) return true
    const names = keywords.map(({ name }) => name)
    if (bridge.keywords) return bridge.keywords.some(([old]) => names.includes(old))
    return call && !call.spreads && fits(parameters.old, call.positional, names)
  })
}

/** Whether a file names the bridge's type, or imports its file. */
export async function isNear(tree: SourceTree, path: string, home: string, { owner = '' }: Bridge): Promise<boolean> {
  const [text = '', uses] = await Promise.all([tree.read(path), usesOf(tree, path)])
  return wordsIn(text).has(owner) || uses.some((use) => use.path === home)
}

/** Where a type that may extend the bridge's own declares the old name. New callers would pass it by. */
export async function overridesIn(
  tree: SourceTree,
  path: string,
  { kind, owner = '', name }: Bridge,
): Promise<number[]> {
  if (kind !== 'method' || !(await tree.read(path))?.includes(name)) return []
  const [declared, mentions] = await Promise.all([declarationsIn(tree, path), occurrencesOf(tree, path, owner)])
  const namesakes = declared.filter((found) => found.name === name && found.isOfType && found.role === 'declares')
  return namesakes.flatMap(({ owner: subtype = '', text, start }) => {
    const headings = mentions.map((mention) => text.slice(text.lastIndexOf('\n', mention.start) + 1, mention.start))
    return subtype !== owner && headings.some((heading) => wordsIn(heading).has(subtype)) ? start : []
  })
}
