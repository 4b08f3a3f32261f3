import type { Language } from '../language.js'
import { baseNameOf } from '../source-tree.js'
import { bridgeSettings } from './bridge-settings.js'
import { isSettings, isSource, isTest } from './file-kinds.js'
import { readJson, stringsOf } from './resolution/json.js'

export const typescript: Language = {
  name: 'TypeScript',
  owns: isSource,
  isTest,
  isSettings,
  packageName: (path, text) => (baseNameOf(path) === 'package.json' ? stringsOf(readJson(text).name)[0] : undefined),
  bridgeSettings,
  open: async (tree) => (await import('./project.js')).openProject(tree),
  writeStub: async (request) => (await import('./stubs/write-stub.js')).writeStub(request),
  precedences: async (change) => (await import('./stubs/load-order.js')).precedences(change),
  searchTerms: async (stub, tree) => (await import('./reach.js')).searchTerms(stub, tree),
  isPublished: async (stub, tree) => (await import('./reach.js')).isPublished(stub, tree),
  deprecate: async (stub, tree) => (await import('./stubs/deprecate.js')).deprecate(stub, tree),
  port: async (path, stubs, tree) => (await import('./stubs/port.js')).port(path, stubs, tree),
}
