import { isBuiltin } from 'node:module'
import { stubbedNames } from '../kit/stub-index.js'
import type { FullLanguage } from '../language.js'
import { baseNameOf, perTree } from '../source-tree.js'
import { bridgeSettings } from './settings.js'
import { holdsCode, isSettings, isTest } from './syntax/file-kinds.js'
import { readJson, stringsOf } from './resolution/json.js'
import { listing } from './stubs/reflection.js'
import { LEXICON } from './syntax/lexicon.js'

export const typescript: FullLanguage = {
  name: 'TypeScript',
  owns: holdsCode,
  lexicon: LEXICON,
  isTest,
  isStandard: isBuiltin,
  isSettings,
  packageName: (path, text) => (baseNameOf(path) === 'package.json' ? stringsOf(readJson(text).name)[0] : undefined),
  open: perTree(async (tree) => (await import('./project.js')).openProject(tree)),
  writeImport: async (request) => (await import('./syntax/import-blocks.js')).writeImport(request),
  precedences: async (change) => (await import('./order/precedences.js')).precedences(change),
  bridges: {
    write: async (request) => (await import('./stubs/bridges/write.js')).write(request),
    deprecate: async (request) => (await import('./stubs/bridges/deprecate.js')).deprecate(request),
  },
  stubs: {
    write: async (request) => (await import('./stubs/write-stub.js')).writeStub(request),
    searchTerms: async (stub, tree) => (await import('./stubs/audience.js')).searchTerms(stub, tree),
    narrowingTerms: (stub) => (stub.whole || stubbedNames(stub).includes('default') ? undefined : stubbedNames(stub)),
    bridgeSettings,
    isPublished: async (stub, tree) => (await import('./stubs/audience.js')).isPublished(stub, tree),
    listing,
    aftercare: {
      deprecate: async (stub, tree) => (await import('./stubs/deprecate.js')).deprecate(stub, tree),
      port: async (path, stubs, tree) => (await import('./stubs/port.js')).port(path, stubs, tree),
    },
  },
}
