import { Refusal } from '../refusal.js'

/** A fault at an offset of the configuration's text. `parseConfig` turns it into a `ConfigRefusal`. */
export class Mistake extends Refusal {
  readonly offset: number

  constructor(offset: number, cause: string, fix: string) {
    super(cause, fix)
    this.offset = offset
  }
}

export class ConfigRefusal extends Refusal {
  /** Both from 1. */
  readonly line: number
  readonly column: number

  constructor(mistake: Mistake, text: string, origin: string) {
    const lines = text.slice(0, mistake.offset).split('\n')
    const column = (lines.at(-1) ?? '').length + 1
    super(`${origin}, line ${lines.length}, column ${column}: ${mistake.message}`, mistake.fix)
    this.line = lines.length
    this.column = column
  }
}

/** User text for a message: quoted, and cut where it is long. */
export function quoted(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 79)}…` : text}"`
}

/** The known word that was probably meant, if one is close. */
export function nearest(typed: string, known: Iterable<string>): string | undefined {
  const word = typed.slice(0, 100).toLowerCase()
  let best: string | undefined
  let least = Math.max(2, word.length / 3) + 0.5
  for (const candidate of known) {
    const distance = editDistance(word, candidate.toLowerCase())
    if (distance < least) [best, least] = [candidate, distance]
  }
  return best
}

/** The three known texts that share the most pairs of letters with a typed one. */
export function mostAlike(typed: string, known: readonly string[]): string[] {
  const pairsOf = (text: string): Set<string> =>
    new Set(Array.from(text, (_, at) => text.slice(at, at + 2).toLowerCase()))
  const wanted = pairsOf(typed)
  const scored = known.map((text) => {
    const pairs = [...pairsOf(text)]
    return { text, score: pairs.filter((pair) => wanted.has(pair)).length / (pairs.length + wanted.size) }
  })
  return scored
    .sort((a, b) => b.score - a.score)
    .slice(0, 3)
    .map(({ text }) => text)
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1]
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j]! + 1, above[j + 1]! + 1, above[j]! + (a[i] === b[j] ? 0 : 1)))
    }
    above = row
  }
  return above[b.length]!
}
