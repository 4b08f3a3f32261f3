import { isRefused, type KeptCode, type Refused } from '../../kit/kept-code.js'
import { stubWriter, type StubFile } from '../../kit/stub-writer.js'
import type { Forward } from '../../language.js'
import { folderOf } from '../../source-tree.js'
import { lineEndingOf, replaceSpans, withLineEndsOf } from '../../spans.js'
import { packagesOf } from '../resolution/packages.js'
import { isExternalTest, isStandalone, loadAnalyser, type GoFile } from '../syntax/file.js'
import { isTestFile } from '../syntax/names.js'
import { writeForwarder } from './forwarder.js'
import { editImports } from './import-edits.js'
import { Keeper, keptBlocks, type KeptDeclaration } from './kept.js'
import { importFor, openContext, vacancy, type StubContext } from './context.js'

/** A deleted file's licence, build constraints and package clause. */
async function emptied({ after, oldText }: StubFile, old: GoFile): Promise<string> {
  const header = oldText.slice(0, old.packageClause.start).replaceAll(/^\/\/go:generate .*\r?\n(?:\r?\n)?/gm, '')
  const renamed = isStandalone(old) ? undefined : await packagesOf(after).nameOf(folderOf(old.path))
  const name = renamed ? renamed + (isExternalTest(old) ? '_test' : '') : old.packageName
  return `${header}package ${name}${lineEndingOf(oldText)}`
}

async function obstacleTo({ stub, folder, before, after, old, host }: StubContext): Promise<string | undefined> {
  const unsure = old.unsure ?? host.unsure
  if (unsure) return unsure
  if (after.tree.has(stub.path)) return undefined
  const isProgram = host.packageName === 'main' && !isTestFile(stub.path)
  if (isProgram && !(await after.findBeside(stub.path, 'main')).length) return 'a program cannot forward to another'
  const [was, is] = await Promise.all([before.modules.importPath(folder), after.modules.importPath(folder)])
  // Without go.mod on either side the path is a guess, which may differ though nothing changed.
  const { manifest } = (await before.modules.of(folder)) ?? {}
  return manifest !== undefined && was !== is ? 'its folder no longer has the same import path' : undefined
}

/** Importing the old package ran this file's `init`, and must go on doing so. Returns a comment that says it. */
async function forwardEffects(context: StubContext): Promise<string[]> {
  const { stub, after, old, names, folder } = context
  const target = stub.movedTo === undefined ? undefined : await after.file(stub.movedTo)
  if (!target || folderOf(target.path) === folder) return []
  const isNeeded = old.hasInit || old.imports.some(({ alias }) => alias === '_') || !(await after.nameOf(folder))
  const from = isNeeded ? await importFor(context, target) : undefined
  if (!from || 'reason' in from) return []
  names.addForEffects(from.path)
  return [`// The code of this file has moved to ${from.path}.`]
}

async function open(file: StubFile): Promise<StubContext | Refused> {
  const { path } = file.stub
  const old = await packagesOf(file.before).file(path)
  if (!old) return { reason: 'it cannot be read' }
  const text = file.currentText ?? (await emptied(file, old))
  const host = (await packagesOf(file.after).file(path)) ?? (await loadAnalyser())(text, path)
  const context = await openContext(file, old, host, text)
  const reason = await obstacleTo(context)
  return reason ? { reason } : context
}

function inOldOrder({ stub, old }: StubContext): Forward[] {
  const position = new Map(old.declarations.map(({ name }, index) => [name, index]))
  return stub.forwards.toSorted((a, b) => (position.get(a.name) ?? 0) - (position.get(b.name) ?? 0))
}

async function render(
  context: StubContext,
  forwarders: ReadonlyMap<string, string>,
  kept: KeptCode<KeptDeclaration>,
): Promise<string> {
  const { stub, host, hostText: text, names } = context
  for (const { imports } of kept.parts) for (const bound of imports) names.adopt(bound)
  const code = [...forwarders.values(), ...keptBlocks(context, kept.parts)]
  const note = stub.whole ? await forwardEffects(context) : []
  const blocks = code.length ? code : note
  if (blocks.length === 0) return text
  const modulePath = (await context.after.modules.of(context.folder))?.path
  const imported = replaceSpans(text, editImports(text, host, { add: names.added, remove: new Set(), modulePath }))
  return imported.trimEnd() + withLineEndsOf(text, `\n\n${blocks.join('\n\n')}\n`)
}

export const writeStub = stubWriter<StubContext, string, KeptDeclaration>({
  open,
  forwards: inOldOrder,
  async forward(context, forward) {
    const declaration = await vacancy(context, forward.name)
    return isRefused(declaration) ? declaration : writeForwarder(context, declaration, forward)
  },
  copier: (context, forwarders) => new Keeper(context, forwarders),
  render,
})
