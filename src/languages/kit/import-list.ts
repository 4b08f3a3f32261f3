import type { ImportRequest } from '../layout.js'

/** The widths that formatters are commonly set to. */
const COMMON_WIDTHS = [79, 80, 88, 100, 110, 120, 140, 160]
const LONGEST_CODE = 400
/** The share of lines that only look breakable, such as those inside a long string. */
const OUTLIERS = 0.03

/** A line that a formatter could have broken: a list of plain names, with no string or comment before its end. */
const BREAKABLE_LINE = /^(?=\s*(?:from|import) |.*[)\]{};:'"]$)[^'"`#/*]*\w, \w[^'"`#/*]*(?:['"][^'"]*['"];?)?$/

/** A model's own text, where the request asks for just what that model takes. */
export function unchangedImport({ items, models }: ImportRequest): string | undefined {
  const wanted = new Set(items.map(({ text }) => text))
  const same = models.find(({ block }) => {
    const taken = new Set(block.items?.map(({ text }) => text))
    return taken.size === wanted.size && [...taken].every((text) => wanted.has(text))
  })
  return same?.text.slice(same.block.start, same.block.end)
}

/** The line width that the files are formatted to: the usual one, unless lines that could be broken pass it. */
export function evidentWidth({ models }: ImportRequest, usual: number): number {
  const breakable = (text: string): number[] =>
    text.split(/\r?\n/).flatMap((line) => (line.length < LONGEST_CODE && BREAKABLE_LINE.test(line) ? line.length : []))
  const lengths = models.flatMap(({ text }) => breakable(text)).sort((a, b) => b - a)
  const own = models.flatMap(({ block, text }) => breakable(text.slice(block.start, block.end)))
  const longest = Math.max(usual, lengths[Math.floor(lengths.length * OUTLIERS)] ?? 0, ...own)
  return COMMON_WIDTHS.find((width) => width >= longest) ?? Infinity
}

const bareName = (entry: string): string => entry.replace(/^type\s+/, '')
/** Constants, then classes, then the rest. */
const caseRank = (name: string): number => (/^[A-Z][A-Z\d_]+\b/.test(name) ? 0 : /^[A-Z]/.test(name) ? 1 : 2)

const SORT_KEYS: ((entry: string) => string)[] = [
  (entry) => caseRank(entry) + entry.toLowerCase(),
  (entry) => bareName(entry).toLowerCase(),
  (entry) => entry.toLowerCase(),
  bareName,
]

/** The entries in a model's order if one has them all, else in an order that every model follows, else as given. */
export function inModelOrder(entries: readonly string[], models: readonly (readonly string[])[]): string[] {
  const wanted = new Set(entries)
  const whole = models.find((model) => entries.every((entry) => model.includes(entry)))
  if (whole) return [...new Set(whole)].filter((entry) => wanted.has(entry))
  const key = SORT_KEYS.find((keyOf) =>
    models.every((model) => model.every((entry, at) => at === 0 || keyOf(model[at - 1] ?? '') <= keyOf(entry))),
  )
  return key ? [...wanted].sort((a, b) => (key(a) < key(b) ? -1 : 1)) : [...wanted]
}

/** The comments inside the brackets of an import, which may be instructions to a linter. */
export class ListComments {
  /** What follows the opening bracket on its line, with the space before it. */
  opening = ''
  readonly #ofEntry = new Map<string, { above: string[]; after: string }>()

  /** Each body is the text between a model's brackets. The first to hold an entry decides its comments. */
  constructor(bodies: readonly string[], comment: RegExp) {
    for (const body of bodies) {
      let above: string[] = []
      for (const [index, line] of body.split(/\r?\n/).entries()) {
        const code = line.slice(0, comment.exec(line)?.index).trimEnd()
        const after = line.slice(code.length).trimEnd()
        const entries = code.split(',').flatMap((entry) => entry.trim().replace(/\s+/g, ' ') || [])
        if (entries.length === 0 && index === 0) this.opening ||= after
        else if (entries.length === 0 && after) above.push(after.trim())
        for (const entry of entries) {
          if (!this.#ofEntry.has(entry)) this.#ofEntry.set(entry, { above, after })
          above = []
        }
      }
    }
  }

  /** Whether the entries need a line each to keep their comments. */
  touch(entries: readonly string[]): boolean {
    return this.opening !== '' || this.lines(entries, '').join('') !== `${entries.join(',')},`
  }

  /** A line for each entry, with its comments. */
  lines(entries: readonly string[], indent: string, lastComma = ','): string[] {
    return entries.flatMap((entry, at) => {
      const { above = [], after = '' } = this.#ofEntry.get(entry) ?? {}
      return [...above, entry + (at === entries.length - 1 ? lastComma : ',') + after].map((line) => indent + line)
    })
  }
}
