import { remembered } from '../../caches.js'
import { languageOf } from '../../languages/index.js'
import { type Call, callAt, isCode, isSelected } from '../../languages/kit/calls.js'
import type { Tokens } from '../../languages/kit/tokens.js'
import { perTree, type SourceTree } from '../../languages/source-tree.js'
import { outlineOf } from '../changes/readings.js'
import { tokensOf } from '../changes/tokens.js'

/** One place where a file spells a word, outside its comments and imports. */
export interface Occurrence {
  start: number
  /** It is no mere text of a string. */
  isCode: boolean
  isSelected: boolean
  call: Call | undefined
  /** The names that the call passes arguments by, each with its offset. */
  keywords: { name: string; start: number }[]
}

export async function codeTokens(tree: SourceTree, path: string): Promise<Tokens> {
  const [text = '', outline] = await Promise.all([tree.read(path), outlineOf(tree, path)])
  return tokensOf(path, text, outline?.inert)
}

export function isSelectedIn(path: string, tokens: Tokens, at: number): boolean {
  const lexicon = languageOf(path)?.lexicon
  return lexicon !== undefined && isSelected(lexicon, tokens, at)
}

async function findOccurrences(tree: SourceTree, path: string, word: string): Promise<Occurrence[]> {
  if (!(await tree.read(path))?.includes(word)) return []
  const tokens = await codeTokens(tree, path)
  const { words, offsets } = tokens
  const places: number[] = []
  for (let at = words.indexOf(word); at !== -1; at = words.indexOf(word, at + 1)) places.push(at)
  return places.map((at): Occurrence => {
    const call = callAt(tokens, at)
    const keywords = call?.keywords.map((index) => ({ name: words[index] ?? '', start: offsets[index] ?? 0 })) ?? []
    const start = offsets[at] ?? 0
    return { start, isCode: isCode(tokens, at), isSelected: isSelectedIn(path, tokens, at), call, keywords }
  })
}

const known = perTree(() => new Map<string, Promise<Occurrence[]>>())

export function occurrencesOf(tree: SourceTree, path: string, word: string): Promise<Occurrence[]> {
  return remembered(known(tree), `${path}\0${word}`, () => findOccurrences(tree, path, word))
}
