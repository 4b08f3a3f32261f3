import type { FullLanguage } from '../language.js'
import { baseNameOf, perTree } from '../source-tree.js'
import { bridgeSettings, isPublished, isSettings } from './settings.js'
import { LEXICON } from './syntax/lexicon.js'
import { isTest } from './syntax/file-kinds.js'

export const perl: FullLanguage = {
  name: 'Perl',
  owns: (path) => /\.(?:pm|pl|PL|t|psgi)$/.test(path),
  lexicon: LEXICON,
  isTest,
  isSettings,
  open: perTree(async (tree) => (await import('./project.js')).openProject(tree)),
  writeImport: async (request) => (await import('./syntax/import-blocks.js')).writeImport(request),
  precedences: async (change) => (await import('./order/precedences.js')).precedences(change),
  bridges: {
    write: async (request) => (await import('./stubs/bridges.js')).write(request),
    deprecate: async (request) => (await import('./stubs/bridges.js')).deprecate(request),
  },
  stubs: {
    write: async (request) => (await import('./stubs/write-stub.js')).writeStub(request),
    async searchTerms({ path }, tree) {
      const file = await tree.analyse(path, (await import('./syntax/source.js')).summarise)
      return [...(file?.packages ?? []).filter((name) => name !== 'main'), baseNameOf(path)]
    },
    bridgeSettings,
    listing: {
      terms: ['keys'],
      modulesIn: (text) =>
        Array.from(text.matchAll(/\bkeys[\s(]*%\{?\s*["']?(?:\w+::)*?(\w+)::(?!\w)/g), ([, word = '']) => word),
    },
    isPublished: async (stub, tree) => isPublished(stub, tree),
    aftercare: {
      deprecate: async (stub, tree) => (await import('./stubs/deprecate.js')).deprecate(stub, tree),
      port: async (path, stubs, tree) => (await import('./stubs/port.js')).port(path, stubs, tree),
    },
  },
}
