import { FOLDER_SCANS, isUnanalysedSource, languageOf } from '../../languages/index.js'
import { baseNameOf, folderOf } from '../../languages/source-tree.js'
import type { ChangedFile } from '../changes/change.js'
import { wordsIn } from '../changes/words.js'
import { stemOf } from '../changes/file-kinds.js'
import type { Analysis } from './demands.js'

/** How many lines from such a call the folder may be named. */
const NEARBY_LINES = 2

/** The words on and around the lines of a text that scan a folder. */
function scannedNames(text: string): string[] {
  if (!FOLDER_SCANS.some((scan) => text.includes(scan))) return []
  const lines = text.split('\n')
  return lines.flatMap((line, at) => {
    const isCall = line.includes('(') && FOLDER_SCANS.some((scan) => line.includes(scan))
    return isCall ? [...wordsIn(lines.slice(Math.max(0, at - NEARBY_LINES), at + 1).join(' '))] : []
  })
}

/** The moved source files that are not analysed, and whose name no other changed file spells, in any style. */
function findUnmentioned({ change, moves }: Analysis): string[] {
  const plain = (text: string): string => text.toLowerCase().replace(/[_-]/g, '')
  const sources = [...moves.files.keys()].filter(isUnanalysedSource)
  const texts = (sources.length ? [...change.files.values()] : []).map(({ path, before }) => ({
    path,
    text: plain(before?.text ?? ''),
  }))
  return sources.filter((source) => {
    const name = plain(stemOf(source))
    return !texts.some(({ path, text }) => path !== source && text.includes(name))
  })
}

/**
 * The moved files that are found by where they are, as a route, migration or plug-in is: nothing imports them and no
 * package publishes them, or their folder is loaded whole. A stub would be a second one of each.
 */
export async function findPlaced(
  analysis: Analysis,
  imported: ReadonlySet<string>,
  outsiders: readonly string[],
): Promise<Set<string>> {
  const { change, moves } = analysis
  const sources = [...moves.files.keys()]
    .flatMap((path) => change.files.get(path) ?? [])
    .filter(({ before }) => before?.outline)
  const texts = sources.length
    ? await Promise.all(
        [...outsiders, ...change.files.keys()]
          .filter((path) => change.after.has(path) && !isTest(path))
          .map((path) => change.after.read(path)),
      )
    : []
  const scanned = new Set(texts.flatMap((text = '') => scannedNames(text)))
  const isPlaced = async ({ path, language, isTest: isATest }: ChangedFile): Promise<boolean> => {
    const folder = folderOf(path)
    // A folder that goes away is no longer scanned.
    if (scanned.has(baseNameOf(folder)) && folder === folderOf(moves.files.get(path) ?? '')) return true
    if (imported.has(path)) return false
    return (
      isATest || !(await language?.stubs?.isPublished({ path, whole: true, forwards: [], kept: [] }, change.before))
    )
  }
  const verdicts = await Promise.all(sources.map(isPlaced))
  return new Set([
    ...sources.filter((_, index) => verdicts[index]).map(({ path }) => path),
    ...findUnmentioned(analysis),
  ])
}

function isTest(path: string): boolean {
  return languageOf(path)?.isTest(path) ?? true
}
