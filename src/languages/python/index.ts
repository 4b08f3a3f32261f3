import type { FullLanguage } from '../language.js'
import { baseNameOf } from '../source-tree.js'
import { isPublished, searchTerms } from './stubs/audience.js'
import { MANIFESTS } from './resolution/modules.js'
import { bridgePackageLists } from './settings.js'
import { port } from './stubs/port/port.js'
import { findPrecedences } from './order/precedences.js'
import { openProject } from './project.js'
import { bridges } from './stubs/bridges/index.js'
import { deprecate } from './stubs/deprecate.js'
import { writeStub } from './stubs/write-stub.js'
import { isStandard } from './resolution/standard-library.js'
import { listing } from './stubs/reflection.js'
import { LEXICON } from './syntax/lexicon.js'
import { isTest } from './syntax/file-kinds.js'
import { writeImport } from './syntax/import-blocks.js'

export const python: FullLanguage = {
  name: 'python',
  owns: (path) => /\.pyi?$/.test(path),
  lexicon: LEXICON,
  isTest,
  isStandard,
  isSettings: (path) => MANIFESTS.includes(baseNameOf(path)),
  open: async (tree) => openProject(tree),
  writeImport: async (request) => writeImport(request),
  precedences: findPrecedences,
  bridges,
  stubs: {
    write: writeStub,
    bridgeSettings: bridgePackageLists,
    searchTerms,
    isPublished,
    listing,
    aftercare: { deprecate, port },
  },
}
