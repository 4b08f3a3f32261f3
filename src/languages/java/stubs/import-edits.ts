import type { Replacement } from '../../spans.js'
import { importText } from '../layout.js'
import type { Import, JavaFile } from '../syntax/model.js'

export type NewImport = Omit<Import, 'start' | 'end'>

/** Takes out whole lines, and puts each new import among those of its kind in alphabetical order. */
export function editImports(
  file: JavaFile,
  added: readonly NewImport[],
  removed: readonly Import[] = [],
): Replacement[] {
  const { text, imports, packageClause } = file
  const lasting = imports.filter((found) => !removed.includes(found))
  const missing = [...new Set(added.map(importText))]
    .filter((line) => !lasting.some((found) => importText(found) === line))
    .sort()
  const insertions = missing.map((line, index): Replacement => {
    const alike = lasting.filter(({ isStatic }) => isStatic === line.startsWith('import static '))
    const previous = alike.findLast((found) => importText(found) < line)
    if (previous) return { start: previous.end, end: previous.end, text: `\n${line}` }
    const start = (alike[0] ?? imports[0])?.start
    if (start !== undefined) return { start, end: start, text: `${line}\n` }
    const end = packageClause?.end ?? 0
    return { start: end, end, text: packageClause ? `${index ? '' : '\n'}\n${line}` : `${line}\n` }
  })
  const isLast = (found: Import): boolean => !lasting.length && !missing.length && found === imports.at(-1)
  const removals = removed.map((found) => {
    const rest = (isLast(found) ? /^\s*\n/ : /^[ \t]*\r?\n/).exec(text.slice(found.end))?.[0] ?? ''
    return { start: found.start, end: found.end + rest.length, text: '' }
  })
  return [...insertions, ...removals]
}
