import { indexBy } from '../../collections.js'
import { CONFIG_PATHS } from '../../config/config.js'
import { isUnanalysedSource, languageOf } from '../../languages/index.js'
import { foldersAbove } from '../../languages/source-tree.js'
import { isManifest, isMigration, manifestOf, stemOf } from '../changes/file-kinds.js'
import type { History } from './history.js'
import type { StepGraph } from './steps.js'
import { BASE, type Weave } from './weave.js'
import { topicsOf, wordsOf } from './words.js'

/** A manifest, a build script or a tool's setting may matter to any code, and no word need show it. */
function isSetting({ path, role }: Weave): boolean {
  if (CONFIG_PATHS.includes(path)) return false
  const isSource = languageOf(path) !== undefined || isUnanalysedSource(path)
  return role === 'code' && (isManifest(manifestOf(path)) || (!isSource && !/\.(?:s?css|html|svg|png)$/.test(path)))
}

/**
 * Keeps the author's order between commits that words show to be related, in any language: they change lines with the
 * same rare word, their subjects share a topic, or a file of one names a file of the other.
 */
export function orderByWords({ commits, lines, words, files }: History, graph: StepGraph): void {
  const byPath = new Map(files.map((file) => [file.path, file]))
  const touched = graph.edits.map((edits) => edits.flatMap(({ path }) => byPath.get(path) ?? []))
  const keysOf = (commit: number): string[] => [
    ...[...new Set(lines[commit]?.flatMap(wordsOf))].filter((word) => words.isRare(word, BASE + 1)),
    ...topicsOf(commits[commit] ?? { message: '' }).map((topic) => ` ${topic}`),
  ]
  const active = [...commits.keys()].filter((commit) => touched[commit]?.length)
  for (const sharing of indexBy(active, keysOf).values()) graph.chain(sharing)

  const writers = graph.writers()
  const withCode = active.filter((commit) => touched[commit]?.some(({ role }) => role !== 'prose'))
  for (const file of files) {
    const own = writers.get(file.path) ?? []
    const users = new Set(words.linesWith(stemOf(file.path)).map((line) => line.file))
    if (own.length && file.role !== 'prose')
      graph.relate(
        own,
        isSetting(file) ? withCode : [...new Set([...users].flatMap((user) => writers.get(user.path) ?? []))],
      )
  }
}

/** Joins the commits that change a file which can have no state in between. */
export function joinIndivisible(graph: StepGraph, keepsFilesWhole: boolean): void {
  const writers = graph.writers()
  for (const [path, own] of writers) {
    const above = foldersAbove(path).flatMap((folder) => writers.get(folder) ?? [])
    if (above.length) graph.join([...above, ...own], `${path} takes the place of a file`)
    if (isMigration(path)) graph.join(own, `${path} runs only once`)
    if (keepsFilesWhole) graph.join(own, `${path} stays whole`)
  }
}
