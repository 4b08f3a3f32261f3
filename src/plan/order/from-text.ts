import { isUnanalysedSource } from '../../languages/index.js'
import type { Use } from '../../languages/language.js'
import { baseNameOf, folderOf } from '../../languages/source-tree.js'
import { replaceSpans } from '../../languages/spans.js'
import type { ChangedFile, Version } from '../changes/change.js'
import { append, groupBy } from '../../collections.js'
import { isDocument, stemOf } from '../groups/file-kinds.js'
import { isSettings } from '../stubs/bridges.js'
import { changedLines, pathsIn, wordsIn } from '../stubs/mentions.js'
import type { Draft } from './draft.js'
import type { Precedences } from './precedences.js'

/** A name that fits more files than this says nothing about any of them. */
const MAX_NAMESAKES = 3

/** What settings and plug-in lists may call a Python module: `a.b.c` and `b.c` for `a/b/c.py`. */
function dottedNamesOf(path: string): string[] {
  if (!path.endsWith('.py')) return []
  const parts = path.replace(/(?:\/__init__)?\.py$/, '').split('/')
  return parts.slice(0, -1).map((_, start) => parts.slice(start).join('.'))
}

/** Finds the files that a text names: by path or dotted name, or for a language that is not analysed by the bare name. */
export function mentionFinder(paths: readonly string[]): (text: string, byStem: boolean) => string[] {
  const byName = groupBy(paths, baseNameOf)
  const stems = groupBy(paths.filter(isUnanalysedSource), stemOf)
  const byDottedName = new Map<string, string[]>()
  for (const path of paths) for (const name of dottedNamesOf(path)) append(byDottedName, name, path)
  const telling = (matches: string[] = []): string[] => (matches.length > MAX_NAMESAKES ? [] : matches)
  return (text, byStem) => {
    if (!paths.length) return []
    const named = [...pathsIn(text)].flatMap((mention) => [
      ...telling(byName.get(baseNameOf(mention))?.filter((path) => `/${path}`.endsWith(`/${mention}`))),
      ...telling(byDottedName.get(mention)),
    ])
    return byStem ? [...named, ...[...wordsIn(text)].flatMap((word) => telling(stems.get(word)))] : named
  }
}

function withoutInert(version: Version | undefined): string {
  const blanks = version?.outline?.inert.map((span) => ({ ...span, text: ' ' })) ?? []
  return replaceSpans(version?.text ?? '', blanks)
}

/** Scripts, fixtures and links name files in ways that no import shows. */
function orderMentions({ change, effects, bridges }: Draft, order: Precedences): void {
  const files = [...change.files.values()].filter((file) => !isDocument(file.path))
  const findAdded = mentionFinder(files.filter((file) => !file.before).map(({ path }) => path))
  const findDeleted = mentionFinder(files.map(({ path }) => path).filter((path) => !bridges.interim.entry(path)))
  for (const file of files) {
    const { path } = file
    const isPlainPort = file.before?.outline && file.after?.outline && !effects.realChanges.has(path)
    if (isPlainPort) continue
    const { removed, added } = changedLines(withoutInert(file.before), withoutInert(file.after))
    for (const first of findAdded(added, isUnanalysedSource(path))) {
      order.add({ first, next: path, reason: `${path} names ${first}` })
    }
    if (bridges.edits.has(path)) continue
    for (const next of findDeleted(removed, isUnanalysedSource(path))) {
      order.add({ first: path, next, reason: `${path} names ${next}, which goes away` })
    }
  }
}

/** The ways that a manifest might name what a specifier leads to: `a/b/c`, `a/b` and `a`. */
function packagesOf({ specifier }: Use): string[] {
  if (specifier.startsWith('.')) return []
  const ends = [...specifier.matchAll(/\/|\.|::|$/g)].map((match) => match.index)
  return ends.map((end) => specifier.slice(0, end).replace(/^[#~]/, '').toLowerCase())
}

/** A new dependency or path alias comes before its users, and one that is dropped after them. */
async function orderSettings({ change, bridges }: Draft, settings: ChangedFile, order: Precedences): Promise<void> {
  const names = (text = ''): Set<string> => pathsIn(text.toLowerCase())
  const [old, next] = [names(settings.before?.text), names(await bridges.interim.read(settings.path))]
  const folder = folderOf(settings.path)
  for (const { path, before, after } of change.files.values()) {
    if (folder && !path.startsWith(`${folder}/`)) continue
    const gained = after?.uses.flatMap(packagesOf).find((name) => next.has(name) && !old.has(name))
    const lost = before?.uses.flatMap(packagesOf).find((name) => old.has(name) && !next.has(name))
    if (gained) order.add({ first: settings.path, next: path, reason: `${path} needs ${gained} from ${settings.path}` })
    if (lost)
      order.add({ first: path, next: settings.path, reason: `${path} uses ${lost}, which ${settings.path} drops` })
  }
}

export async function orderByText(draft: Draft, order: Precedences): Promise<void> {
  orderMentions(draft, order)
  for (const file of draft.change.files.values()) if (isSettings(file)) await orderSettings(draft, file, order)
}
