import { isLastOnLine } from '../../kit/import-edits.js'
import { lineStart, replaceSpans, type Replacement } from '../../spans.js'
import { encloses, leadsBack } from '../order/load-graph.js'
import { starsOf, type Import } from '../syntax/source.js'
import type { OpenStub, File } from './open-stub.js'
import { starredNames, type Forwarding } from './forwarders.js'
import { describeMoves, forwardingLines } from './forwarding-code.js'
import type { Kept } from './kept.js'
import { bracketed, commentLines, importStatements, paragraphAt, preambleEnd, UNSORTED } from './style.js'

/** After the imports that open the file, but before any whose modules may come back for the old names. */
async function forwardersOffset(opened: OpenStub, { text, source }: File): Promise<number> {
  const bindings = [...source.bindings.values()].flat()
  const code = bindings.filter(({ kind }) => kind === 'function' || kind === 'class')
  const firstCode = code.reduce((first, { statement }) => Math.min(first, statement.start), text.length)
  const opening = [
    ...bindings.flatMap(({ import: item, statement }) => (item ? { item, statement } : [])),
    ...starsOf(source).flatMap((item) =>
      lineStart(text, item.statement.start) === item.statement.start ? { item, statement: item.statement } : [],
    ),
  ].sort((a, b) => a.statement.start - b.statement.start)

  const comesBack = async (item: Import): Promise<boolean> => {
    const { after, path } = opened
    const target = ((await after.submoduleTaken(path, item)) ?? after.modules.find(path, item.specifier).module)?.path
    return item.atLoad && target !== undefined && !encloses(target, path) && leadsBack(opened.request, target)
  }
  const ends = [preambleEnd(text, source)]
  for (const { item, statement } of opening) {
    if (statement.start >= firstCode) break
    if (await comesBack(item)) return ends.findLast((end) => end <= statement.start) ?? 0
    if (isLastOnLine(text, statement.end, '#')) ends.push(statement.end)
  }
  return ends.at(-1) ?? 0
}

/** The file as the change leaves it, with the forwarders put in. */
export async function survivingText(
  opened: OpenStub,
  current: File,
  forwarding: Forwarding,
  kept: Kept,
): Promise<string> {
  const { after, style, habit } = opened
  const { text, source } = current
  const insertions: Replacement[] = []
  const insert = (offset: number, lines: string[], blankLines: number): void => {
    if (lines.length > 0) insertions.push(paragraphAt(text, offset, style.finish(lines), blankLines))
  }

  const offset = await forwardersOffset(opened, current)
  const comments = describeMoves(after, forwarding.forwarders, habit.roots).flatMap((clause) =>
    commentLines(`${clause}.`),
  )
  if (forwarding.submodules.length > 0)
    comments.push(`# Still an attribute, though moved: ${forwarding.submodules.join(', ')}.`)
  const imports = importStatements(kept.imports, UNSORTED).flat()
  const forwarders = [...comments, ...forwardingLines(opened, forwarding, undefined, offset)]
  insert(offset, [...imports, ...(imports.length > 0 && forwarders.length > 0 ? [''] : []), ...forwarders], 1)
  for (const { name, to } of forwarding.renames) {
    const last = source.bindings.get(to.name)?.at(-1)
    const blankLines = last?.kind === 'function' || last?.kind === 'class' ? 2 : 1
    insert(last?.statement.end ?? text.length, [`# ${name} is now ${to.name}.`, `${name} = ${to.name}`], blankLines)
  }

  const list = source.exportList
  const missing = starredNames(opened, forwarding).filter((name) => !list?.names.includes(name))
  if (list && missing.length > 0) {
    const items = missing.map((name) => style.string(name))
    insert(
      list.end,
      list.isList ? bracketed('__all__ += [', items, ']') : bracketed('__all__ = [', ['*__all__', ...items], ']'),
      0,
    )
  }
  return replaceSpans(text, insertions)
}
