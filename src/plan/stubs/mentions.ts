import { append } from '../../collections.js'
import { CONFIG_PATHS } from '../../config/config.js'
import type { Stub } from '../../languages/language.js'
import { baseNameOf } from '../../languages/source-tree.js'
import { spell } from '../changes/places.js'
import { outlineOf, usesOf } from '../changes/readings.js'
import type { Snapshot } from '../changes/snapshot.js'
import { tokensOf } from '../changes/tokens.js'
import { longNamesOf, pathsIn } from '../changes/words.js'
import { isDocument, isLockFile, stemOf } from '../groups/file-kinds.js'
import type { Straggler } from '../plan.js'

/** Where a line of a file that is not analysed is a comment. */
const COMMENT = /^\s*(?:#|\/\/|\/?\*|--|;|<!--)/

/** A string that has several words before the name is a message. */
const FOLLOWS_WORDS = /\w+ \w+ \S*$/

/** What text may call the old places: a path or dotted name for a whole file, and a dotted name for one definition. */
function namesOf(stub: Stub): [string, string][] {
  const { path, whole, forwards, kept } = stub
  const modules = longNamesOf(path)
  const tails = path.split('/').map((_, start, parts) => parts.slice(start).join('/'))
  if (whole) return [...tails, ...modules].map((name) => [name, path])
  const dotted = [stemOf(path), ...modules].filter((module) => !module.includes('/'))
  return [...forwards.map(({ name }) => name), ...kept].flatMap((name) =>
    dotted
      .slice(dotted.length > 1 ? 1 : 0)
      .map((module): [string, string] => [`${module}.${name}`, spell({ path, name })]),
  )
}

/** Each text that names an old place holds one of these. */
export function mentionTerms(stubs: readonly Stub[]): string[] {
  const names = [...new Set(stubs.flatMap(namesOf).map(([name]) => name))].sort((a, b) => a.length - b.length)
  const shortest: string[] = []
  for (const name of names) if (!shortest.some((other) => name.endsWith(other))) shortest.push(name)
  return shortest
}

/** The old place that each name stands for, leaving out the names that fit a lasting file too. */
function oldPlacesByName(tree: Snapshot, stubs: readonly Stub[]): Map<string, string> {
  const gone = new Set(stubs.flatMap(({ path, whole }) => (whole ? path : [])))
  const places = new Map<string, string[]>()
  for (const stub of stubs) {
    const namesakes = stub.whole ? tree.named(baseNameOf(stub.path)).filter((path) => !gone.has(path)) : []
    const taken = new Set(namesakes.flatMap((path) => namesOf({ ...stub, path })).map(([name]) => name))
    for (const [name, place] of namesOf(stub))
      if (!taken.has(name) || (name === stub.path && name.includes('/'))) append(places, name, place)
  }
  return new Map([...places].map(([name, [place = '']]) => [name, place]))
}

/** The mention, and each start of it that ends before a dot, longest first: `a.b.c` names `a.b` too. */
function startsOf(mention: string): string[] {
  return mention.includes('/')
    ? [mention]
    : mention.split('.').map((_, dropped, parts) => parts.slice(0, parts.length - dropped).join('.'))
}

async function mentionsIn(
  tree: Snapshot,
  path: string,
  places: ReadonlyMap<string, string>,
  terms: readonly string[],
): Promise<Straggler[]> {
  const text = await tree.read(path)
  if (text === undefined || !terms.some((term) => text.includes(term))) return []
  const [outline, uses] = await Promise.all([outlineOf(tree, path), usesOf(tree, path)])
  const tokens = outline && tokensOf(path, text, outline.inert)
  const importLines = new Set(uses.map(({ line }) => line))
  let offset = 0
  return text.split('\n').flatMap((line, index) => {
    const start = offset
    offset += line.length + 1
    return [...pathsIn(line)].flatMap((mention): Straggler[] => {
      const name = startsOf(mention).find((found) => places.has(found))
      if (name === undefined || importLines.has(index + 1)) return []
      const at = start + line.indexOf(mention)
      const token = tokens ? tokens.offsets.findLastIndex((found) => found <= at) : -1
      const isCode = tokens?.offsets[token] === at
      // Names in code are the language's to resolve, and so is a module's qualifier.
      if ((isCode && !tokens?.quoted[token]) || uses.some(({ specifier }) => mention.startsWith(specifier))) return []
      const isProse = outline
        ? !isCode || FOLLOWS_WORDS.test(line.slice(0, at - start))
        : isDocument(path) || COMMENT.test(line)
      return [{ path, line: index + 1, uses: places.get(name) ?? name, ...(isProse && { advice: true }) }]
    })
  })
}

/** The places where text among `candidates` names an old place. Where that may be prose, it is only advice. */
export async function listMentions(
  tree: Snapshot,
  stubs: readonly Stub[],
  candidates: readonly string[],
): Promise<Straggler[]> {
  const places = oldPlacesByName(tree, stubs)
  const terms = mentionTerms(stubs)
  const readable = candidates.filter((path) => !isLockFile(path) && !CONFIG_PATHS.includes(path))
  return (await Promise.all(readable.map((path) => mentionsIn(tree, path, places, terms)))).flat()
}
