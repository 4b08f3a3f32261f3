import type { Refused } from '../../kit/kept-code.js'
import { indexStubs, type StubIndex } from '../../kit/stub-index.js'
import type { StubFile } from '../../kit/stub-writer.js'
import type { Stub } from '../../language.js'
import { folderOf } from '../../source-tree.js'
import { bindImports } from '../resolution/bindings.js'
import { packagesOf, type Packages } from '../resolution/packages.js'
import type { Declaration } from '../syntax/declarations.js'
import { isExternalTest, type GoFile, type Surface } from '../syntax/file.js'
import { isTestFile } from '../syntax/names.js'
import { closesCycle } from './cycles.js'
import { ImportNames, type Importable } from './import-names.js'

/** The file that a stub is being written into, and what its code may rely on. */
export interface StubContext {
  stub: Stub
  folder: string
  before: Packages
  after: Packages
  index: StubIndex
  /** The file as it was before the change. */
  old: GoFile
  oldText: string
  /** The file that the stub's code is added to: as the change leaves it, or emptied. */
  host: GoFile
  hostText: string
  names: ImportNames
}

export async function openContext(
  request: StubFile,
  old: GoFile,
  host: GoFile,
  hostText: string,
): Promise<StubContext> {
  const { stub, oldText } = request
  const folder = folderOf(stub.path)
  const before = packagesOf(request.before)
  const after = packagesOf(request.after)
  // While the change lands, the package holds names from both of its ends, and no import may be called like one.
  const declared = new Set((await Promise.all([before.namesIn(folder), after.namesIn(folder)])).flat())
  const names = new ImportNames(await bindImports(after, host), (name) => declared.has(name))
  return { stub, folder, before, after, index: indexStubs(request.stubs, '.go'), old, oldText, host, hostText, names }
}

/** The old declaration of a name, if the stub may declare it again. */
export async function vacancy(
  { stub, folder, before, after, old }: StubContext,
  name: string,
): Promise<Declaration | Refused> {
  const [was] = await before.findBeside(stub.path, name)
  if (was?.file.path !== old.path) return { reason: 'the old file does not declare it' }
  if ((await after.findBeside(stub.path, name)).length) return { reason: 'its package still declares that name' }
  const importNames = await Promise.all(after.sourcesAndTests(folder).map((set) => set.importNames()))
  return importNames.flat().includes(name) && !isExternalTest(old)
    ? { reason: 'its package now imports another by that name' }
    : was.declaration
}

export async function wouldCloseCycle({ after, index, stub, old }: StubContext, folder: string): Promise<boolean> {
  return !isExternalTest(old) && closesCycle(after.tree, index, stub.path, folder)
}

/** How the stub imports the package of a file as it is after the change. */
export async function importFor(context: StubContext, target: Surface): Promise<Importable | Refused> {
  const folder = folderOf(target.path)
  if (isTestFile(target.path)) return { reason: 'a test file cannot be imported' }
  if (target.packageName === 'main') return { reason: 'package main cannot be imported' }
  const access = await context.after.modules.access(context.folder, folder)
  if ('reason' in access) return access
  if (await wouldCloseCycle(context, folder)) return { reason: `importing ${access.path} would close an import cycle` }
  return { path: access.path, name: target.packageName }
}
