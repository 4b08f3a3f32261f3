import type { FullLanguage } from '../language.js'
import { baseNameOf } from '../source-tree.js'
import { isPublished, isTest, searchTerms } from './stubs/audience.js'
import { MANIFESTS } from './resolution/modules.js'
import { bridgePackageLists } from './settings.js'
import { port } from './stubs/port/port.js'
import { findPrecedences } from './order/precedences.js'
import { openProject } from './project.js'
import { deprecate } from './stubs/deprecate.js'
import { writeStub } from './stubs/write-stub.js'
import { LEXICON } from './syntax/lexicon.js'

export const python: FullLanguage = {
  name: 'python',
  owns: (path) => /\.pyi?$/.test(path),
  lexicon: LEXICON,
  isTest,
  isSettings: (path) => MANIFESTS.includes(baseNameOf(path)),
  open: async (tree) => openProject(tree),
  precedences: findPrecedences,
  stubs: {
    write: writeStub,
    bridgeSettings: bridgePackageLists,
    searchTerms,
    isPublished,
    aftercare: { deprecate, port },
  },
}
