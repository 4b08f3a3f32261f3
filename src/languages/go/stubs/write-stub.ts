import type { StubRequest, WrittenStub } from '../../language.js'
import { folderOf } from '../../source-tree.js'
import { lineEndingOf, replaceSpans } from '../../spans.js'
import { isExternalTest, isStandalone, loadAnalyser, type GoFile } from '../syntax/file.js'
import { writeForwarder } from './forwarder.js'
import { editImports } from './import-edits.js'
import { Keeper } from './kept.js'
import { isTestFile } from '../syntax/names.js'
import { packagesOf } from '../resolution/packages.js'
import { importFor, openSite, vacancy, type StubSite } from './site.js'

/** A deleted file's licence, build constraints and package clause. */
async function emptied({ after }: StubRequest, old: GoFile, oldText: string): Promise<string> {
  const header = oldText.slice(0, old.packageClause.start).replaceAll(/^\/\/go:generate .*\r?\n(?:\r?\n)?/gm, '')
  const renamed = isStandalone(old) ? undefined : await packagesOf(after).nameOf(folderOf(old.path))
  const name = renamed ? renamed + (isExternalTest(old) ? '_test' : '') : old.packageName
  return `${header}package ${name}${lineEndingOf(oldText)}`
}

async function obstacleTo({ stub, folder, before, after, old }: StubSite, host: GoFile): Promise<string | undefined> {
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
async function forwardEffects(site: StubSite): Promise<string[]> {
  const { stub, after, old, names, folder } = site
  const target = stub.movedTo === undefined ? undefined : await after.file(stub.movedTo)
  if (!target || folderOf(target.path) === folder) return []
  const isNeeded = old.hasInit || old.imports.some(({ alias }) => alias === '_') || !(await after.nameOf(folder))
  const from = isNeeded ? await importFor(site, target) : undefined
  if (!from || 'reason' in from) return []
  names.addForEffects(from.path)
  return [`// The code of this file has moved to ${from.path}.`]
}

export async function writeStub(request: StubRequest): Promise<WrittenStub> {
  const { stub, before, after } = request
  const [old, oldText, afterText] = await Promise.all([
    packagesOf(before).file(stub.path),
    before.read(stub.path),
    after.read(stub.path),
  ])
  if (!old || oldText === undefined || (afterText === undefined && after.has(stub.path))) {
    return { text: afterText ?? '', refused: [{ reason: 'it cannot be read' }] }
  }
  const text = afterText ?? (await emptied(request, old, oldText))
  const host = (await packagesOf(after).file(stub.path)) ?? (await loadAnalyser())(text, stub.path)
  const site = await openSite(request, old, oldText, host)
  const obstacle = await obstacleTo(site, host)
  if (obstacle) return { text: afterText ?? '', refused: [{ reason: obstacle }] }

  const refused: WrittenStub['refused'] = []
  const forwarders = new Map<string, string>()
  const position = new Map(old.declarations.map(({ name }, index) => [name, index]))
  const inOldOrder = stub.forwards.toSorted((a, b) => (position.get(a.name) ?? 0) - (position.get(b.name) ?? 0))
  for (const forward of inOldOrder) {
    const declaration = await vacancy(site, forward.name)
    const code = 'reason' in declaration ? declaration : await writeForwarder(site, declaration, forward)
    if (typeof code === 'string') forwarders.set(forward.name, code)
    else refused.push({ name: forward.name, ...code })
  }
  const keeper = new Keeper(site, new Set(forwarders.keys()))
  for (const name of stub.kept) {
    const declaration = await vacancy(site, name)
    const refusal = 'reason' in declaration ? declaration : await keeper.keep(declaration)
    if (refusal) refused.push({ name, ...refusal })
  }

  const code = [...forwarders.values(), ...keeper.blocks()]
  const note = stub.whole ? await forwardEffects(site) : []
  const blocks = code.length ? code : note
  if (blocks.length === 0) return { text, refused }
  const modulePath = (await site.after.modules.of(site.folder))?.path
  const imported = replaceSpans(text, editImports(text, host, { add: site.names.added, remove: new Set(), modulePath }))
  const appended = `\n\n${blocks.join('\n\n')}\n`.replaceAll(/\r?\n/g, lineEndingOf(text))
  return { text: imported.trimEnd() + appended, refused }
}
