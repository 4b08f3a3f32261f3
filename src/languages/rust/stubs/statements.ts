import { groupBy } from '../../../collections.js'
import { indentationAt, lineEnd, lineStart, textOf, withLineEndsOf, type Replacement } from '../../spans.js'
import type { RustFile } from '../syntax/file.js'
import { isModLine, type Item } from '../syntax/items.js'
import { compareTrees, leafText, openingOf, styleOf, treeOf, writeUse } from '../syntax/use-trees.js'

const nextLine = (text: string, offset: number): number => text.indexOf('\n', offset) + 1 || text.length

/** The `use` statements or `mod` lines around this one that no blank line parts, which rustfmt keeps sorted. */
export function runOf(text: string, item: Item): Item[] {
  const runs: Item[][] = []
  for (const next of item.parent?.children ?? []) {
    const last = runs.at(-1)?.at(-1)
    const isSorted = (each: Item): boolean =>
      each.kind === item.kind && (isModLine(each) || !each.name) && !each.attributes.includes('#[macro_use]')
    const follows = last && isSorted(last) && isSorted(next) && !/\n\s*\n/.test(text.slice(last.end, next.start))
    if (follows) runs.at(-1)?.push(next)
    else runs.push([next])
  }
  return runs.find((run) => run.includes(item)) ?? [item]
}

/** Puts a statement on lines of its own, above `next` and its comments, or else below the run. */
export function insertInRun(text: string, run: readonly Item[], next: Item | undefined, code: string): Replacement {
  const [last, previous] = [run.at(-1) as Item, next ? run[run.indexOf(next) - 1] : run.at(-1)]
  const at = previous ? nextLine(text, previous.end) : lineStart(text, (next ?? last).start)
  const opening = at > 0 && text[at - 1] !== '\n' ? '\n' : ''
  return { start: at, end: at, text: withLineEndsOf(text, `${opening}${indentationAt(text, last.start)}${code}\n`) }
}

/** Takes imports out of their statements. Each of `added` gets a statement like that of the import beside it. */
export function editImports(
  { text }: RustFile,
  removed: ReadonlySet<Item>,
  added: readonly { beside: Item; tree: string }[],
): Replacement[] {
  const style = styleOf(text)
  const touched = new Set([...removed, ...added.map(({ beside }) => beside)].map(({ parent }) => parent as Item))
  const rewritten = (statement: Item): string[] => {
    const kept = statement.children.filter((leaf) => !removed.has(leaf)).map(leafText)
    const trees = added.filter(({ beside }) => beside.parent === statement).map(({ tree }) => tree)
    const write = (target: string[], leaves: string[]): string =>
      text.slice(statement.start, statement.codeStart) +
      writeUse(openingOf({ ...statement, target }), leaves, indentationAt(text, statement.start), style)
    const byModule = groupBy(trees, (tree) => tree.slice(0, tree.lastIndexOf('::')))
    return [
      ...(kept.length ? [write(statement.target, kept)] : []),
      ...[...byModule.values()].map((same) => write([], same)),
    ]
  }
  const compare = (a: string, b: string): number => compareTrees(treeOf(a), treeOf(b), style)

  return [...groupBy(touched, (statement) => runOf(text, statement)[0] as Item)].flatMap(([first, statements]) => {
    const run = runOf(text, first)
    const ownsLines = ({ start, end }: Item): boolean =>
      /^\s*(?:\/\/.*)?$/.test(text.slice(lineStart(text, start), start) + text.slice(end, lineEnd(text, end)))
    if (!run.every(ownsLines)) return statements.map((each) => ({ ...each, text: rewritten(each).join(' ') }))
    const codes = statements.flatMap(rewritten).sort(compare)
    const cuts = statements.map(({ start, end }) => ({
      start: lineStart(text, start),
      end: nextLine(text, end),
      text: '',
    }))
    const lastCut = cuts.reduce((a, b) => (b.end > a.end ? b : a))
    if (!codes.length && run.length === statements.length)
      lastCut.end += /^\r?\n/.exec(text.slice(lastCut.end))?.[0].length ?? 0
    const following = (code: string): Item | undefined =>
      run.find((other) => !touched.has(other) && compare(code, textOf(text, { ...other, start: other.codeStart })) < 0)
    return [...codes.map((code) => insertInRun(text, run, following(code), code)), ...cuts]
  })
}

/** Adds paragraphs below a file's code, but above its tests. */
export function withParagraphs({ text, root }: RustFile, paragraphs: readonly string[]): string {
  const last = root.children.at(-1)
  const tests = last?.kind === 'module' && last.isTest && !isModLine(last) ? last : undefined
  const at = tests ? nextLine(text, root.children.at(-2)?.end ?? 0) * Number(root.children.length > 1) : text.length
  const parts = [
    text.slice(0, at).trimEnd(),
    ...paragraphs.map((code) => withLineEndsOf(text, code)),
    text.slice(at).trim(),
  ]
  return parts.filter(Boolean).join(withLineEndsOf(text, '\n\n')) + withLineEndsOf(text, '\n')
}
