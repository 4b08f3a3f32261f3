import type { Language } from '../language.js'
import { writeImport } from './layout.js'
import { constraints } from './order/constraints.js'
import { projectOf } from './project.js'
import { isTest } from './resolution/classes.js'
import { isSettings, packageName } from './settings.js'
import { LEXICON } from './syntax/lexicon.js'

export const java: Language = {
  name: 'java',
  owns: (path) => path.endsWith('.java'),
  lexicon: LEXICON,
  isTest,
  isSettings,
  packageName,
  open: async (tree) => projectOf(tree),
  writeImport,
  constraints,
}
