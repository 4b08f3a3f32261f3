import { stubbedNames } from '../kit/stub-index.js'
import type { FullLanguage, Stub } from '../language.js'
import { baseNameOf, folderOf, type SourceTree } from '../source-tree.js'
import { writeImport } from './layout.js'
import { precedences } from './order/precedences.js'
import { projectOf } from './project.js'
import { packagesOf } from './resolution/packages.js'
import { bridgeSettings, isSettings, packageName } from './settings.js'
import { bridges } from './stubs/bridges.js'
import { deprecate } from './stubs/deprecate.js'
import { port } from './stubs/port.js'
import { writeStub } from './stubs/write-stub.js'
import { LEXICON } from './syntax/lexicon.js'
import { hasHost, isExported, isTestFile } from './syntax/names.js'

async function searchTerms(stub: Stub, tree: SourceTree): Promise<string[]> {
  const folder = folderOf(stub.path)
  return [(await packagesOf(tree).modules.importPath(folder)) ?? (baseNameOf(folder) || 'import')]
}

/** A file that imports a package spells one of its names, or takes it for its effects alone. */
function narrowingTerms(stub: Stub): string[] | undefined {
  const names = stubbedNames(stub)
  return names.length ? [...names, ...(stub.whole ? ['_ "'] : [])] : undefined
}

/** Anyone can fetch a module whose path has a host, and import all of it but programs and `internal`. */
async function isPublished(stub: Stub, tree: SourceTree): Promise<boolean> {
  const packages = packagesOf(tree)
  const folder = folderOf(stub.path)
  const [path, name] = await Promise.all([packages.modules.importPath(folder), packages.nameOf(folder)])
  const isImportable = path !== undefined && hasHost(path) && !path.split('/').includes('internal') && name !== 'main'
  return isImportable && !isTestFile(stub.path) && (stub.whole || stubbedNames(stub).some(isExported))
}

export const go: FullLanguage = {
  name: 'go',
  owns: (path) => path.endsWith('.go'),
  lexicon: LEXICON,
  isTest: (path) => isTestFile(path) || path.split('/').includes('testdata'),
  isSettings,
  packageName,
  open: async (tree) => projectOf(packagesOf(tree)),
  writeImport,
  precedences,
  bridges,
  stubs: {
    write: writeStub,
    bridgeSettings,
    searchTerms,
    narrowingTerms,
    isPublished,
    aftercare: { deprecate, port },
  },
}
