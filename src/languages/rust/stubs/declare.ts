import { append } from '../../../collections.js'
import type { Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { replaceSpans, textOf, withLineEndsOf } from '../../spans.js'
import { cratesOf, type Module, moduleNamed } from '../resolution/crates.js'
import { loadAnalyser, type RustFile } from '../syntax/file.js'
import { isModLine, type Item } from '../syntax/items.js'
import { insertInRun, runOf, withParagraphs } from './statements.js'

/** Puts a module's `mod` line back among those that it stood with, so that it does not show as a change. */
function withLine(host: RustFile, { parent, declaration }: Module): string {
  const [{ text: oldText }, line] = [(parent as Module).file, declaration as Item]
  const code = textOf(oldText, line)
  const neighbours = new Set(runOf(oldText, line).map(({ name }) => name))
  const lines = host.root.children.filter((item) => isModLine(item) && !item.attributes.includes('#[macro_use]'))
  const near =
    lines.find(({ name }) => neighbours.has(name)) ??
    lines.find(({ visibility }) => visibility === line.visibility) ??
    lines[0]
  if (!near) return withParagraphs(host, [code])
  const run = runOf(host.text, near)
  return replaceSpans(host.text, [
    insertInRun(
      host.text,
      run,
      run.find(({ name }) => name > line.name),
      code,
    ),
  ])
}

/** The files that must keep a `mod` line for each deleted file that is now a stub, and for the modules above it. */
export async function declare(
  stubs: readonly Stub[],
  before: SourceTree,
  after: SourceTree,
): Promise<Map<string, string>> {
  const missing = new Map<string, Module[]>()
  for (const { path } of stubs.filter(({ whole }) => whole)) {
    const old = await cratesOf(before).moduleAt(path)
    const crate = old && (await cratesOf(after).moduleAt(old.crate.path))?.crate
    for (let module = old; crate && module?.parent && !moduleNamed(crate, module.names); module = module.parent) {
      append(missing, (moduleNamed(crate, module.parent.names) ?? module.parent).file.path, module)
    }
  }
  const [texts, analyse] = [new Map<string, string>(), await loadAnalyser()]
  for (const [path, modules] of missing) {
    const note = withLineEndsOf((await before.read(path)) ?? '', '//! Stub: the modules below have moved.\n')
    let text = (await after.read(path)) ?? note
    for (const module of new Set(modules)) text = withLine(analyse(text, path), module)
    texts.set(path, text)
  }
  return texts
}
