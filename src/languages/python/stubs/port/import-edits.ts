import { ImportEdits } from '../../../kit/import-edits.js'
import type { Replacement } from '../../../spans.js'
import type { Import } from '../../syntax/source.js'
import { importStatements, itemText, Style, type Importable } from '../style.js'

/** A `from` statement stays as it is laid out if each of its names now comes from one other module. */
function respell(replaced: ReadonlyMap<Import, readonly Importable[]>): Replacement[] | undefined {
  const [[first, [model] = []] = []] = replaced
  if (first?.name === undefined || !model) return undefined
  const edits = [{ ...first.specifierSpan, text: model.specifier }]
  for (const [item, [only, other]] of replaced) {
    if (other || only?.name === undefined || only.specifier !== model.specifier) return undefined
    edits.push({ ...item.span, text: itemText(only) })
  }
  return edits
}

export function importEditsFor(text: string): ImportEdits<Import, Importable> {
  const style = new Style(text)
  const write = (added: readonly Importable[]): string[] => importStatements(added).map((lines) => style.finish(lines))
  return new ImportEdits(text, { comment: '#', separator: '; ', filler: 'pass', write, respell })
}
