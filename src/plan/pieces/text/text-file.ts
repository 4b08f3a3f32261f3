import { CONFIG_PATHS } from '../../../config/config.js'
import { LANGUAGES } from '../../../languages/index.js'
import { folderOf } from '../../../languages/source-tree.js'
import { formatOf } from '../../../languages/text/index.js'
import { type Change, type ChangedFile, type Side, SIDES } from '../../changes/change.js'
import { isManifest, isTestFile, stemOf } from '../../changes/file-kinds.js'
import { startingIn } from '../../changes/readings.js'
import { compoundsIn } from '../../changes/words.js'
import { spansOf } from '../alignment.js'
import { describe } from '../comparer.js'
import { type Contents, contentsOf } from '../contents.js'
import { compareText } from '../difference.js'
import type { DividedFile } from '../divided-file.js'
import { countPairLines, shareLines } from '../lines.js'
import { type Code, NO_CODE, type Piece } from '../piece.js'
import type { AlignedFile } from '../render.js'
import { alignEntries } from './by-entry.js'
import { alignRuns } from './by-run.js'

/** Files in which a line counts or sums up others, or that a tool compares byte for byte. */
const INDIVISIBLE =
  /\.(?:patch|diff|svg|pem|crt|key|asc|sum|lock|pbxproj|sln|out|stdout|stderr|expected)$|(?:^|\/)\.git\w+$/

/** Settings depend on each other in ways that no word shows, and so do a test's input and its expected output. */
function staysWhole({ files }: Change, { path }: ChangedFile): boolean {
  const isTwin = (other: string): boolean =>
    other !== path && folderOf(other) === folderOf(path) && stemOf(other) === stemOf(path)
  return (
    INDIVISIBLE.test(path) ||
    CONFIG_PATHS.includes(path) ||
    isManifest(path) ||
    LANGUAGES.some((language) => language.isSettings(path)) ||
    (isTestFile(path) && [...files.keys()].some(isTwin))
  )
}

function codeOf({ references }: AlignedFile, { pairs }: Contents, side: Side): Code {
  const spans = pairs.flatMap((pair) => spansOf(pair, side))
  const declares = pairs.flatMap((pair) => pair[side]?.blocks ?? []).flatMap((block) => block.declares)
  return { ...NO_CODE, spans, declares, refers: new Set(startingIn(references[side], spans).map(({ name }) => name)) }
}

/** Divides an edited file that is in no analysed language. Missing where it is better left whole. */
export async function divideText(change: Change, file: ChangedFile, lines: number): Promise<DividedFile | undefined> {
  const [before, after] = [file.before?.text, file.after?.text]
  if (!before || !after || lines < 2 || staysWhole(change, file)) return undefined
  // What the versions have at their very ends is no part of any entry.
  if (before.endsWith('\n') !== after.endsWith('\n') || before.startsWith('\ufeff') !== after.startsWith('\ufeff'))
    return undefined
  const [texts, format] = [{ before, after }, formatOf(file.path)]
  const aligned = format ? await alignEntries(format, texts) : alignRuns(file.path, texts)
  const contents = aligned ? contentsOf(aligned) : []
  if (!aligned || contents.length < 2) return undefined

  const words = { before: compoundsIn(before), after: compoundsIn(after) }
  const pieces = contents.map((own): Piece => {
    const { name, pairs } = own
    const [old, next] = [codeOf(aligned, own, 'before'), codeOf(aligned, own, 'after')]
    const difference = compareText(texts, { before: old.spans, after: next.spans })
    for (const side of SIDES) difference[side].words = words[side]
    const described = { ...describe(difference, { before: old, after: next }, true), action: 'edits' as const }
    return {
      file,
      name,
      kind: 'file',
      within: pairs[0]?.within ?? [],
      lines: countPairLines(texts, pairs),
      ...described,
    }
  })
  shareLines(pieces, aligned, lines)
  return { ...aligned, pieces, steadyWords: () => new Map() }
}
