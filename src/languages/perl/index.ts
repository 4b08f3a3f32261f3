import type { Language, Stub } from '../language.js'
import { baseNameOf, foldersAbove, type SourceTree } from '../source-tree.js'
import { lineEndingOf } from '../spans.js'

const BUILD_FILES = ['Makefile.PL', 'Build.PL', 'dist.ini', 'minil.toml', 'META.json', 'META.yml']
const SETTINGS = new Set([...BUILD_FILES, 'MANIFEST', 'cpanfile'])

/** A MANIFEST must list the stubs as well. Other settings name no single module's file, or only the new one. */
function bridgeSettings(path: string, before: string, after: string): string {
  if (baseNameOf(path) !== 'MANIFEST') return after
  const fileOf = (line: string): string => line.split(/\s/, 1)[0] ?? ''
  const listed = new Set(after.split(/\r?\n/).map(fileOf))
  const dropped = before.split(/\r?\n/).filter((line) => /\.p[ml]$/.test(fileOf(line)) && !listed.has(fileOf(line)))
  const ending = lineEndingOf(after)
  const separator = dropped.length === 0 || after === '' || after.endsWith('\n') ? '' : ending
  return after + separator + dropped.map((line) => line + ending).join('')
}

/** Every module under a distribution's `lib` is installed, and so open to anyone. */
function isPublished({ path }: Stub, tree: SourceTree): boolean {
  return foldersAbove(path).some((folder) => {
    const prefix = folder === '' ? '' : `${folder}/`
    return path.startsWith(`${prefix}lib/`) && BUILD_FILES.some((name) => tree.has(prefix + name))
  })
}

export const perl: Language = {
  name: 'Perl',
  owns: (path) => /\.(?:pm|pl|PL|t|psgi)$/.test(path),
  isTest: (path) => path.endsWith('.t') || /(?:^|\/)(?:x?t|tests?)\//.test(path),
  isSettings: (path) => SETTINGS.has(baseNameOf(path)),
  open: async (tree) => (await import('./project.js')).openProject(tree),
  writeStub: async (request) => (await import('./stub.js')).writeStub(request),
  bridgeSettings,
  precedences: async (change) => (await import('./precedences.js')).precedences(change),
  async searchTerms({ path }, tree) {
    const file = await tree.analyse(path, (await import('./source.js')).summarise)
    return [...(file?.packages ?? []).filter((name) => name !== 'main'), baseNameOf(path)]
  },
  isPublished: async (stub, tree) => isPublished(stub, tree),
  deprecate: async (stub, tree) => (await import('./deprecate.js')).deprecate(stub, tree),
  port: async (path, stubs, tree) => (await import('./port.js')).port(path, stubs, tree),
}
