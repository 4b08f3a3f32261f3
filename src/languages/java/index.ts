import { stubbedNames } from '../kit/stub-index.js'
import type { Language, Stub } from '../language.js'
import { baseNameOf, type SourceTree } from '../source-tree.js'
import { writeImport } from './layout.js'
import { constraints } from './order/constraints.js'
import { projectOf } from './project.js'
import { isTest, readFile } from './resolution/classes.js'
import { buildFilesOf, isSettings, packageName, publishes } from './settings.js'
import { bridges } from './stubs/bridges.js'
import { deprecate } from './stubs/deprecate.js'
import { port } from './stubs/port.js'
import { listing } from './stubs/reflection.js'
import { tieResources } from './stubs/resources.js'
import { writeStub } from './stubs/write-stub.js'
import { LEXICON } from './syntax/lexicon.js'

async function searchTerms(stub: Stub): Promise<string[]> {
  // A subclass of a subclass may use a static member, and never spell its class.
  return [baseNameOf(stub.path).slice(0, -'.java'.length), ...(stub.whole ? [] : stubbedNames(stub))]
}

async function isPublished({ path }: Stub, tree: SourceTree): Promise<boolean> {
  const file = await readFile(tree, path)
  const isPublic =
    file?.types.some(({ heading }) => heading.modifiers.has('public')) &&
    !/\.(?:internal|impl)\b/.test(file.packageName)
  return (
    !!isPublic &&
    !isTest(path) &&
    (await Promise.all(buildFilesOf(path, tree).map((build) => tree.read(build)))).some(publishes)
  )
}

export const java = {
  name: 'java',
  owns: (path) => path.endsWith('.java'),
  lexicon: LEXICON,
  isTest,
  isSettings,
  packageName,
  open: async (tree) => projectOf(tree),
  writeImport,
  precedences: tieResources,
  constraints,
  stubs: {
    write: writeStub,
    // No build file lists classes. A dependency that goes is ordered after its users instead.
    bridgeSettings: (_path, _before, after) => after,
    searchTerms,
    isPublished,
    listing,
    aftercare: { deprecate, port },
  },
  bridges,
} satisfies Language
