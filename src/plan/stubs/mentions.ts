import { append } from '../../collections.js'
import { CONFIG_PATHS } from '../../config/config.js'
import { hasDottedNames } from '../../languages/index.js'
import type { Stub } from '../../languages/language.js'
import { baseNameOf, folderOf, foldersAbove, joinPath } from '../../languages/source-tree.js'
import { withoutComments } from '../../languages/unanalysed.js'
import { spell } from '../changes/places.js'
import { outlineOf, usesOf } from '../changes/readings.js'
import type { Snapshot } from '../changes/snapshot.js'
import { tokensOf } from '../changes/tokens.js'
import { longNamesOf, pathsIn, wordsIn } from '../changes/words.js'
import { isDocument, isLockFile, isSnapshot, stemOf } from '../changes/file-kinds.js'
import type { Straggler } from '../plan.js'

/** Files that record or describe the code. A stale name in one of them breaks nothing. */
const RECORDS =
  /(?:^|\/)(?:CHANGE(?:S|LOG)|HISTORY|NEWS|NOTICE|LICEN[CS]E|AUTHORS|TODO|CODEOWNERS|\.[\w-]*ignore|\.gitattributes)(?:\.txt)?$|(?:^|\/)(?:changelog(?:\.d|s)?|\.changes(?:et)?|news(?:fragments)?|releasenotes)\/|\.(?:pot?|map|log|patch|diff|svg)$/i

/** A string that has several words before the name is a message. */
const FOLLOWS_WORDS = /\w+ \w+ \S*$/

/** What text may call the old places: a path or dotted name for a whole file, and a dotted name for one definition. */
function namesOf(stub: Stub): [string, string][] {
  const { path, whole, forwards, kept } = stub
  const modules = longNamesOf(path).filter((name) => name.includes('/') || hasDottedNames(path))
  const tails = path.split('/').map((_, start, parts) => parts.slice(start).join('/'))
  if (whole) return [...tails, ...modules].map((name) => [name, path])
  if (!hasDottedNames(path)) return []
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
  const all = new Set(names)
  return names.filter((name) => !name.split('').some((_, at) => at > 0 && all.has(name.slice(at))))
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

/** What a path in a file may be relative to, nearest first. */
const rootsOf = (path: string): string[] =>
  [...new Set([...foldersAbove(path), ''])].sort((a, b) => b.length - a.length)

/** Whether the mention is the path of a lasting file, seen from the file that has it. */
function meansOtherFile(tree: Snapshot, path: string, mention: string, place: string): boolean {
  const nearest = rootsOf(path)
    .map((root) => joinPath(root, mention))
    .find((found) => tree.has(found))
  return nearest !== undefined && nearest !== place
}

/** Whether a bare file name, or a path without its extension, may as well be a build's output or part of a URL. */
function isVague(path: string, line: string, mention: string, place: string): boolean {
  const leadsThere = rootsOf(path).some((root) => place.startsWith(joinPath(root, mention)))
  if (mention === baseNameOf(place)) return !leadsThere && !wordsIn(line).has(baseNameOf(folderOf(place)))
  if (!mention.includes('/') || place.endsWith(mention)) return false
  return !leadsThere || /(?:^|[\s"'`=(])\/$/.test(line.slice(0, line.indexOf(mention)))
}

/** What stands at an offset of a file: a name in analysed code, a string or setting, or words for people. */
type Context = 'name' | 'value' | 'prose'

async function contextsOf(tree: Snapshot, path: string, text: string): Promise<(offset: number) => Context> {
  const outline = await outlineOf(tree, path)
  if (!outline) {
    if (isDocument(path) || isSnapshot(path) || RECORDS.test(path)) return () => 'prose'
    const code = withoutComments(path, text)
    return (offset) => (code[offset] === ' ' ? 'prose' : 'value')
  }
  const { offsets, quoted } = tokensOf(path, text, outline.inert)
  return (offset) => {
    const token = offsets.indexOf(offset)
    if (token === -1) return 'prose'
    if (!quoted[token]) return 'name'
    const isMessage = FOLLOWS_WORDS.test(text.slice(text.lastIndexOf('\n', offset) + 1, offset))
    return isMessage || isDocument(path) ? 'prose' : 'value'
  }
}

async function mentionsIn(
  tree: Snapshot,
  path: string,
  places: ReadonlyMap<string, string>,
  terms: readonly string[],
): Promise<Straggler[]> {
  const text = await tree.read(path)
  if (text === undefined || !terms.some((term) => text.includes(term))) return []
  const [contextAt, uses] = await Promise.all([contextsOf(tree, path, text), usesOf(tree, path)])
  const importLines = new Set(uses.map(({ line }) => line))
  let offset = 0
  return text.split('\n').flatMap((line, index) => {
    const start = offset
    offset += line.length + 1
    if (importLines.has(index + 1)) return []
    // A variable before a slash stands for some root.
    return [...pathsIn(line.replace(/\$\w+\//g, ' '))].flatMap((mention): Straggler[] => {
      const place = startsOf(mention)
        .map((name) => places.get(name))
        .find(Boolean)
      if (place === undefined || meansOtherFile(tree, path, mention, place)) return []
      const context = contextAt(start + line.indexOf(mention))
      // Names in code are the language's to resolve, and so is a module's qualifier.
      if (context === 'name' || uses.some(({ specifier }) => mention.startsWith(specifier))) return []
      const isAdvice = context === 'prose' || isVague(path, line, mention, place)
      return [{ path, line: index + 1, uses: place, ...(isAdvice && { advice: true }) }]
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
