import { gistOf } from './patches.js'
import { BASE, type Hunk, isHeading, type Line, NEVER, type Weave } from './weave.js'
import { type Concordance, isComment, isCompound, wordsOf } from './words.js'

/** Lines of the branch's own that a later commit deletes. They go together or not at all. */
export interface Deletion {
  lines: Line[]
  /** Where they cannot go, it is better to join steps than to show them. */
  mustGo: boolean
}

/** The value of `password = "…"` or `API_KEY=…`, or any long run of letters and digits. */
const SECRET =
  /(?:secret|token|passw(?:or)?d|credentials?|(?:api|access|private)[_-]?key)\w{0,20}['"]?\s{0,9}(?:(?::\s?\w{1,9}\s)?[:=]>?\s{0,9}['"`]([^\s'"`]{6,})['"`]|=([\w+/=-]{6,})\s*$)|\b((?=[\w+-]{0,40}\d[a-z]{1,9}\d)[\w+-]{20,})/gi
/** A pinned commit or a checksum, which is public. */
const DIGEST = /((?:commit|sha\d*|sum|digest|rev(?:ision)?)\W{1,9})[\da-f]{40,128}\b/gi
/** Output for debugging, or a constant: without it, the code around does the same. */
const INERT =
  /^\s*(?:[\w.:]{0,30}(?:print\w*|console\.\w+|debug\w*|dbg|puts|dump|breakpoint)\b|[\w\s:]{1,80}=\s*(?:\d+|'[^']*'|"[^"]*");?\s*$|$)/i

/** Whether a line of the branch has what looks like a secret, which no line that stays has. */
export function hasDroppedSecret({ text, from, until }: Line, words: Concordance): boolean {
  if (from === BASE || from === until || until === NEVER || isHeading({ text })) return false
  const stays = (secret: string): boolean =>
    words
      .linesWith(/[A-Za-z_]\w+/.exec(secret)?.[0] ?? '')
      .some((line) => (line.from === BASE || line.until === NEVER) && line.text.includes(secret))
  return [...text.replace(DIGEST, '$1').matchAll(SECRET)].some(
    ([, quoted, bare, long]) => !stays(quoted ?? bare ?? long ?? ''),
  )
}

/**
 * Gives what a hunk of a commit takes back, if it only deletes the branch's own lines and they do not move. A
 * deliberate commit may be replacing them by other means, as when a check leaves a route for a middleware. So there
 * only new files count, and inert lines where no test of the branch changes with them.
 */
export function deletionFinder(hunks: readonly Hunk[]): (hunk: Hunk, isRepair: boolean) => Deletion | undefined {
  const arrivals = new Set(hunks.flatMap(({ added }) => added.flatMap((line) => gistOf(line) ?? [])))
  const changesTests = hunks.some(({ file, removed }) => file.role === 'test' && removed.some(({ isNew }) => isNew))
  const isInert = (line: Line): boolean => isComment(line) || (!changesTests && INERT.test(line.text))
  return ({ removed, added, gone }, isRepair) => {
    if (added.length) return undefined
    const isNewFile = removed.some(isHeading) && removed.every(({ isNew }) => isNew)
    const gists = removed.flatMap((line) => gistOf(line) ?? [])
    if (gists.filter((gist) => arrivals.has(gist)).length > (isNewFile ? gists.length / 3 : 0)) return undefined
    if (!isNewFile && (removed.some(isHeading) || !(isRepair || removed.every(isInert)))) return undefined
    // Their earlier drafts go too.
    const lines = [...removed]
    for (const draft of gone.toSorted((a, b) => b.until - a.until)) {
      if (draft.from > BASE && (isNewFile || lines.some(({ from }) => from === draft.until))) lines.push(draft)
    }
    return lines.every(({ from }) => from > BASE) ? { lines, mustGo: isRepair || isNewFile } : undefined
  }
}

/** Whether lines that stay beside this one may use what it defines, or have only this one to use them. */
function isNeeded(line: Line, going: ReadonlySet<Line>, words: Concordance): boolean {
  return wordsOf(line).some((word) => {
    const all = words.linesWith(word)
    const isBeside = (other: Line): boolean => !going.has(other) && other.from < line.until && line.from < other.until
    const beside = all.filter(isBeside)
    const near = beside.filter(({ file }) => file === line.file)
    const far = isHeading(line) || isCompound(word) ? beside : near
    const goesWithIt = far.length > 0 && far.every(({ until }) => until !== NEVER)
    const isOnlyUser = near.length === 1 && near.every(({ from }) => from === line.from) && !isComment(line)
    return goesWithIt || isOnlyUser
  })
}

/**
 * Takes out of every state what the author added and took back. Gives the commits to join for the rest, so that one
 * step both adds and removes it.
 */
export function eraseTakenBack(
  deletions: readonly Deletion[],
  files: readonly Weave[],
  words: Concordance,
): number[][] {
  const isShown = ({ from, until }: Line): boolean => from < until
  let erasable = deletions.filter(({ lines }) => lines.every(({ until }) => until !== NEVER))
  const wanted = erasable.filter(({ mustGo }) => mustGo).flatMap(({ lines }) => lines)
  for (let count = -1; count !== erasable.length;) {
    count = erasable.length
    const going = new Set(erasable.flatMap(({ lines }) => lines))
    erasable = erasable.filter(({ lines }) => !lines.some((line) => isShown(line) && isNeeded(line, going, words)))
  }
  for (const { lines } of erasable) for (const line of lines) line.until = line.from
  const secrets = files.flatMap(({ lines }) => lines.filter((line) => hasDroppedSecret(line, words)))
  return [...wanted.filter(isShown), ...secrets].map(({ from, until }) => [from, until])
}
