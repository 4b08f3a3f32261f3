import { stubbedNames } from '../kit/stub-index.js'
import type { Language, Stub } from '../language.js'
import type { SourceTree } from '../source-tree.js'
import { writeImport } from './layout.js'
import { constraints } from './order/constraints.js'
import { projectOf } from './project.js'
import { cratesOf } from './resolution/crates.js'
import { interfaceOf } from './resolution/usage.js'
import { isSettings, packageName } from './settings.js'
import { bridges } from './stubs/bridges.js'
import { declare } from './stubs/declare.js'
import { deprecate } from './stubs/deprecate.js'
import { port } from './stubs/port.js'
import { writeStub } from './stubs/write-stub.js'
import { LEXICON } from './syntax/file.js'
import { bindingsIn } from './syntax/items.js'

/** A glob hides which module a name comes from, but the name itself is always spelt. */
async function searchTerms(stub: Stub, tree: SourceTree): Promise<string[]> {
  const module = await cratesOf(tree).moduleAt(stub.path)
  return [...stubbedNames(stub), ...(stub.whole ? (module?.names.slice(-1) ?? []) : [])]
}

async function isPublished(stub: Stub, tree: SourceTree): Promise<boolean> {
  const module = await cratesOf(tree).moduleAt(stub.path)
  if (!module?.crate.manifest?.isPublished) return false
  const [offered, names] = [interfaceOf(module.crate), stubbedNames(stub)]
  return bindingsIn(module.body).some((item) => offered.has(item) && (stub.whole || names.includes(item.name)))
}

export const rust = {
  name: 'rust',
  owns: (path) => path.endsWith('.rs'),
  lexicon: LEXICON,
  isTest: (path) => /(?:^|\/)(?:tests|benches)\/|(?:^|[/_])tests?\.rs$/.test(path),
  isSettings,
  packageName,
  open: async (tree) => projectOf(tree),
  writeImport,
  constraints,
  stubs: {
    write: writeStub,
    // A lock file must match its manifests exactly, so a dependency is dropped only once its users have gone.
    bridgeSettings: (_path, _before, after) => after,
    searchTerms,
    isPublished,
    declare,
    aftercare: { deprecate, port },
  },
  bridges,
} satisfies Language
