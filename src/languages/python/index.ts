import type { Language } from '../language.js'
import { baseNameOf } from '../source-tree.js'
import { isPublished, isTest, searchTerms } from './audience.js'
import { MANIFESTS } from './modules.js'
import { bridgePackageLists } from './package-lists.js'
import { port } from './port/port.js'
import { findPrecedences } from './precedences.js'
import { openProject } from './project.js'
import { deprecate } from './stubs/deprecate.js'
import { writeStub } from './stubs/write-stub.js'

export const python: Language = {
  name: 'python',
  owns: (path) => /\.pyi?$/.test(path),
  isTest,
  isSettings: (path) => MANIFESTS.includes(baseNameOf(path)),
  open: async (tree) => openProject(tree),
  writeStub,
  bridgeSettings: bridgePackageLists,
  precedences: findPrecedences,
  searchTerms,
  isPublished,
  deprecate,
  port,
}
