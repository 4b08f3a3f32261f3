import type { Stub } from '../language.js'
import { baseNameOf, foldersAbove, type SourceTree } from '../source-tree.js'
import { lineEndingOf } from '../spans.js'

const BUILD_FILES = ['Makefile.PL', 'Build.PL', 'dist.ini', 'minil.toml', 'META.json', 'META.yml']
const SETTINGS = new Set([...BUILD_FILES, 'MANIFEST', 'cpanfile'])

export function isSettings(path: string): boolean {
  return SETTINGS.has(baseNameOf(path))
}

/** A MANIFEST must list the stubs as well. Other settings name no single module's file, or only the new one. */
export function bridgeSettings(path: string, before: string, after: string): string {
  if (baseNameOf(path) !== 'MANIFEST') return after
  const fileOf = (line: string): string => line.split(/\s/, 1)[0] ?? ''
  const listed = new Set(after.split(/\r?\n/).map(fileOf))
  const dropped = before.split(/\r?\n/).filter((line) => /\.p[ml]$/.test(fileOf(line)) && !listed.has(fileOf(line)))
  const ending = lineEndingOf(after)
  const separator = dropped.length === 0 || after === '' || after.endsWith('\n') ? '' : ending
  return after + separator + dropped.map((line) => line + ending).join('')
}

/** Every module under a distribution's `lib` is installed, and so open to anyone. */
export function isPublished({ path }: Stub, tree: SourceTree): boolean {
  return foldersAbove(path).some((folder) => {
    const prefix = folder === '' ? '' : `${folder}/`
    return path.startsWith(`${prefix}lib/`) && BUILD_FILES.some((name) => tree.has(prefix + name))
  })
}
