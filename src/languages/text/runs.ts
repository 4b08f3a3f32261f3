import { findHunks, type Hunk } from '../../git/line-diff.js'

/** So many unchanged lines must lie between two runs, as between two hunks of a diff. */
const LEAST_DISTANCE = 3

const VOID_TAGS = 'area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr'
const BLOCK_START = String.raw`^\s*(?:#\s*|[<{]%[-=]?\s*|\{\{[-#]?\s*|@)?`

/** What opens and what closes each thing that must be balanced. Without a closer, it opens and closes by turns. */
const PAIRS: readonly (readonly [RegExp, RegExp?])[] = [
  [/\(/g, /\)/g],
  [/\[/g, /\]/g],
  [/\{/g, /\}/g],
  [/(?<![\w/*])\/\*|<!--/g, /\*\/(?![\w*])|-->/g],
  [
    new RegExp(String.raw`<(?!(?:${VOID_TAGS})\b)[A-Za-z][\w:.-]*`, 'g'),
    new RegExp(String.raw`</|(?<!<(?:${VOID_TAGS})\b[^<>]*)/>`, 'g'),
  ],
  [
    new RegExp(
      String.raw`${BLOCK_START}(?:if\w*|unless|for(?:each)?|while|case|def\w*|function|macro|block|begin)\b|\bdo\b(?: \|.*\|)?\s*(?:-?%>)?$`,
      'gim',
    ),
    new RegExp(String.raw`${BLOCK_START}(?:fi|done|esac|end\w*)\b`, 'gim'),
  ],
  [/"""|```/g],
]

/** What an edit leaves open. A pair counts only where the file has its closer. */
function balanceOf(removed: string, added: string, pairs: typeof PAIRS): number[] {
  const gain = (pattern: RegExp): number => (added.match(pattern)?.length ?? 0) - (removed.match(pattern)?.length ?? 0)
  return pairs.map(([opener, closer]) => (closer ? gain(opener) - gain(closer) : gain(opener) % 2))
}

const indentOf = (line: string): number => /^\s*/.exec(line.replaceAll('\t', '    '))?.[0].length ?? 0
const isFilled = (line: string): boolean => line.trim() !== ''

/** Two runs are apart if they are items of a list, or if a line between them ends the block that either stands in. */
function areApart(between: readonly string[], changed: readonly string[]): boolean {
  if (between.length < LEAST_DISTANCE) return false
  const filled = changed.filter(isFilled)
  if (filled.every((line) => /^\s*[\w./"'-]+[,\s\\]*$/.test(line))) return true
  const depth = filled.reduce((least, line) => Math.min(least, indentOf(line)), Infinity)
  return depth === 0 || between.some((line) => isFilled(line) && indentOf(line) < depth)
}

/** The changed lines of a file, in runs that are clearly apart and that each close what they open. */
export function findRuns(before: readonly string[], after: readonly string[]): Hunk[] {
  const whole = before.join('') + after.join('')
  const pairs = PAIRS.filter(([, closer]) => !closer || whole.search(closer) !== -1)
  const linesOf = ({ start, end, newStart, newEnd }: Hunk): [string[], string[]] => [
    before.slice(start, end),
    after.slice(newStart, newEnd),
  ]
  const runs: Hunk[] = []
  let [open, previous]: [number[], string[]] = [[], []]
  for (const hunk of findHunks(before, after)) {
    const [last, [removed, added]] = [runs.at(-1), linesOf(hunk)]
    const changed = [...removed, ...added]
    if (last && (open.some(Boolean) || !areApart(before.slice(last.end, hunk.start), [...previous, ...changed]))) {
      ;[last.end, last.newEnd] = [hunk.end, hunk.newEnd]
    } else runs.push({ ...hunk })
    const balance = balanceOf(removed.join(''), added.join(''), pairs)
    open = balance.map((count, at) => (count + (open[at] ?? 0)) % (pairs[at]?.[1] ? Infinity : 2))
    previous = changed
  }
  return runs
}
