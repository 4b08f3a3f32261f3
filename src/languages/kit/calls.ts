import type { Slot } from '../bridges.js'
import { isWord, type Lexicon, type Tokens } from './tokens.js'

/** The arguments of one call. */
export interface Call {
  positional: number
  /** The token of each name by which an argument is passed. */
  keywords: number[]
  /** It spreads a list, so the count is not known. */
  spreads: boolean
}

const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }))
/** How far a type's arguments, or the braces of an interpolation, are searched for. */
const NEARBY_TOKENS = 60

/** Whether a token is code: outside literals, or in the braces of an interpolation. */
export function isCode({ words, quoted }: Tokens, at: number): boolean {
  if (!quoted[at]) return true
  for (let back = at - 1; quoted[back] && at - back < NEARBY_TOKENS; back--) {
    if (words[back] === '{' || words[back] === '}') return words[back] === '{'
  }
  return false
}

/** Whether a token is selected from a value or a type, as `b` is in `a.b` and `A::b`. */
export function isSelected({ selector = '.', isBareCall }: Lexicon, tokens: Tokens, at: number): boolean {
  const [second, first] = [tokens.words[at - 2], tokens.words[at - 1]]
  const follows = first === ':' ? second === ':' : first === selector && second !== '.' && second !== '='
  return (follows || !!isBareCall?.(tokens, at)) && isCode(tokens, at)
}

export function isAssigned({ words }: Tokens, at: number): boolean {
  return words[at + 1] === '=' && words[at + 2] !== '=' && words[at + 2] !== '>'
}

/** The last token of the type arguments that open at a token, or else that token. A formatter spaces a comparison. */
function pastTypeArguments({ words, offsets }: Tokens, at: number): number {
  const isAttached = (offsets[at - 1] ?? 0) + (words[at - 1]?.length ?? 0) === offsets[at]
  if (words[at] !== '<' || !isAttached) return at
  for (let [next, depth] = [at, 0]; next < at + NEARBY_TOKENS; next++) {
    depth += Number(words[next] === '<') - Number(words[next] === '>' && words[next - 1] !== '=')
    if (depth === 0) return next
  }
  return at
}

/** The call whose callee is the token at an index. Missing where that is not called. */
export function callAt(tokens: Tokens, callee: number): Call | undefined {
  const { words, quoted } = tokens
  const open = words[callee + 1] === '<' ? pastTypeArguments(tokens, callee + 1) + 1 : callee + 1
  if (words[open] !== '(') return undefined
  const call: Call = { positional: 0, keywords: [], spreads: false }
  const awaited = [')']
  for (let [at, startsArgument] = [open + 1, true]; at < words.length; at++) {
    const word = words[at] ?? ''
    const isText = quoted[at] && !quoted[callee]
    if (!isText && word === awaited.at(-1) && awaited.pop()) {
      if (awaited.length) continue
      return call
    }
    if (startsArgument && word.trim()) {
      if (!isText && (/^[*@%]/.test(word) || (word === '.' && words[at + 1] === '.'))) call.spreads = true
      else if (!isText && isWord(word) && isAssigned(tokens, at)) call.keywords.push(at)
      else call.positional++
      startsArgument = false
    }
    if (isText) continue
    const closer = word === 'lambda' && isWord(words[at + 1] ?? '') ? ':' : CLOSERS.get(word)
    if (closer) awaited.push(closer)
    else if (word === ',' && awaited.length === 1) startsArgument = true
    else at = pastTypeArguments(tokens, at)
  }
  return undefined
}

const isPositional = ({ byNameOnly, takesRest }: Slot): boolean => !byNameOnly && !takesRest

/** The parameters that some positional arguments leave open. */
function openAfter(slots: readonly Slot[], positional: number): Slot[] {
  const filled = slots.filter(isPositional).slice(0, positional)
  return slots.filter((slot) => !slot.takesRest && !filled.includes(slot))
}

/** The least and the most arguments that a call by position alone can have. */
export function arityOf(slots: readonly Slot[]): [number, number] {
  const positional = slots.filter(isPositional)
  const isOpenEnded = slots.some(({ takesRest, byNameOnly }) => takesRest && !byNameOnly)
  return [positional.findLastIndex(({ optional }) => !optional) + 1, isOpenEnded ? Infinity : positional.length]
}

export function fits(slots: readonly Slot[], positional: number, keywords: readonly string[]): boolean {
  const open = openAfter(slots, positional)
  const takesAnyName = slots.some(({ takesRest, byNameOnly }) => takesRest && byNameOnly)
  return (
    positional <= arityOf(slots)[1] &&
    keywords.every((keyword) => takesAnyName || open.some(({ name }) => name === keyword)) &&
    open.every(({ name = '', optional }) => optional || keywords.includes(name))
  )
}

/** Whether some call fits both lists of parameters. */
export function overlap(old: readonly Slot[], next: readonly Slot[]): boolean {
  return Array.from({ length: Math.max(old.length, next.length) + 1 }).some((_, positional) => {
    const open = [...openAfter(old, positional), ...openAfter(next, positional)]
    const keywords = open.flatMap(({ name, optional }) => (!optional && name) || [])
    return fits(old, positional, keywords) && fits(next, positional, keywords)
  })
}
