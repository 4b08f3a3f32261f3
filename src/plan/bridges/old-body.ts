import type { Refused } from '../../languages/kit/kept-code.js'
import type { NamedPlace } from '../../languages/language.js'
import type { Block, ImportItem } from '../../languages/layout.js'
import { lineEnd, lineStart, type Replacement } from '../../languages/spans.js'
import { languageOf } from '../../languages/index.js'
import { isNamed, keyOf, placesOf, provides, trace, wordFor } from '../changes/places.js'
import { layoutOf, startingIn } from '../changes/readings.js'
import type { Snapshot } from '../changes/snapshot.js'
import { tokensOf } from '../changes/tokens.js'
import { losesWords } from '../moves/effects.js'
import type { Analysis } from '../stubs/demands.js'
import { type ApiChange, calleeOf } from './api-change.js'
import type { Declared } from './declarations.js'
import { isSelectedIn } from './occurrences.js'
import { isMember } from './old-uses.js'
import type { OneSided } from './renames.js'

export const needing = (word: string): string => `its old body needs ${word} as it was`

/** The definitions that old code names, each with its word for it. */
async function namedBy({ change }: Analysis, old: Declared): Promise<[string, NamedPlace][]> {
  const { path } = old
  const version = change.files.get(path)?.before
  const references = startingIn((await layoutOf(change.before, path))?.references ?? [], [old])
  const words = new Set(references.flatMap(({ name, selected = name }) => [wordFor({ name }), selected]))
  const own = version?.outline?.definitions.filter(({ kind }) => kind !== 'alias') ?? []
  return [...placesOf(path, own), ...(version?.uses.filter(isNamed) ?? [])]
    .filter((place) => words.has(wordFor(place)))
    .map((place) => [wordFor(place), place])
}

/** Sees whether the old body of a function would work in the finished change, and notes the bridges that it needs. */
export async function checkOldBody(
  analysis: Analysis,
  members: OneSided,
  subject: ApiChange,
  all: readonly ApiChange[],
): Promise<void> {
  const { change, effects } = analysis
  const old = subject.declarers[0]?.old
  if (!old) return
  const { path, text } = old
  const rely = (word: string, changes: readonly ApiChange[]): void => {
    if (changes.length) subject.needs.push(...changes.filter((other) => other !== subject))
    else subject.obstacle ??= needing(word)
  }
  const lasting = change.files.get(path)?.after?.outline?.definitions ?? []
  const isDefined = (place: NamedPlace): boolean =>
    place.path === path && lasting.some(({ name }) => name === place.name)
  const makesValues = startingIn((await layoutOf(change.before, path))?.members ?? [], [old]).some(
    ({ role }) => role === 'supplies',
  )
  for (const [word, place] of await namedBy(analysis, old)) {
    const end = (await trace(change.before, place)).at(-1) ?? place
    const reshape = effects.reshapedFrom.get(keyOf(end))
    const isAdapted =
      reshape?.calls === 'same' && !reshape.through && effects.realChanges.get(path)?.().touched.has(word)
    const { kind } = reshape?.old.definition ?? {}
    const breaks =
      reshape?.calls === 'different'
        ? kind !== 'type' || makesValues || losesWords(reshape)
        : isAdapted && kind !== 'class'
    if (!isDefined(place) && !(await provides(change.after, place))) rely(word, [])
    else if (breaks) {
      const isIt = ({ bridge, declarers }: ApiChange): boolean =>
        !isMember(bridge) && calleeOf(bridge) === end.name && declarers[0]?.old.path === end.path
      rely(word, all.filter(isIt))
    }
  }
  const tokens = tokensOf(path, text, change.files.get(path)?.before?.outline?.inert, [old])
  for (const word of new Set(tokens.words.filter((_, at) => isSelectedIn(path, tokens, at)))) {
    const changes = all.filter(({ bridge }) => isMember(bridge) && bridge.name === word)
    const isLost = [...(members.before.get(word)?.values() ?? [])].some(
      ({ role, isOfType }) => isOfType && role !== 'supplies',
    )
    if (changes.length || isLost) rely(word, changes)
  }
}

/** Edits that give a file back the imports which the old body needs, and which the change drops. */
export async function importsFor(before: Snapshot, now: Snapshot, old: Declared): Promise<Replacement[] | Refused> {
  const { path } = old
  const [was, is, text = ''] = await Promise.all([layoutOf(before, path), layoutOf(now, path), now.read(path)])
  const language = languageOf(path)
  if (!was || !is || !language) return { reason: `${path} cannot be read` }
  const wordsOf = ({ declares, items = [], children = [], kind }: Block): string[] => [
    ...declares,
    ...items.flatMap(({ word, passesOn }) => (!passesOn && word) || []),
    ...(kind === 'suite' ? children.flatMap(wordsOf) : []),
  ]
  const bound = new Set(is.blocks.flatMap(wordsOf))
  const missing = new Set(startingIn(was.references, [old]).flatMap(({ name }) => (bound.has(name) ? [] : name)))
  const isMissing = ({ word = '', passesOn }: ImportItem): boolean => !passesOn && missing.has(word)
  const first = is.blocks.find(({ kind }) => kind !== 'preamble')
  const last = is.blocks.findLast(({ kind, start }) => kind === 'import' && start < old.start)
  const edits: Replacement[] = []
  for (const block of was.blocks.filter((found) => wordsOf(found).some((word) => missing.has(word)))) {
    const items = block.items?.filter(isMissing) ?? []
    if (!items.length || !first) return { reason: needing(wordsOf(block).find((word) => missing.has(word)) ?? '') }
    const model = { block, text: old.text }
    const twin = is.blocks.find(({ kind, name }) => kind === 'import' && name === block.name)
    if (twin && !edits.some(({ start }) => start === twin.start)) {
      const models = [{ block: twin, text }, model]
      const statement = await language.writeImport({ items: [...(twin.items ?? []), ...items], models })
      edits.push({ start: twin.start, end: twin.end, text: statement })
    } else {
      const statement = await language.writeImport({ items, models: [model] })
      const at = last ? lineEnd(text, last.end) : paragraphStart(text, first.start)
      edits.push({ start: at, end: at, text: last ? `\n${statement}` : `${statement}\n\n` })
    }
  }
  return edits
}

/** Where the run of lines starts that holds the offset, so that a comment stays with its code. */
function paragraphStart(text: string, offset: number): number {
  const start = lineStart(text, offset)
  const above = lineStart(text, Math.max(0, start - 1))
  return /^\s*(?:\/[/*]|\*|#(?!!))/.test(text.slice(above, start)) ? paragraphStart(text, above) : start
}
