import type { Stub } from '../../language.js'
import { folderOf, type SourceTree } from '../../source-tree.js'
import { lineEndingOf, lineStart, replaceSpans, type Replacement } from '../../spans.js'
import { packagesOf } from '../resolution/packages.js'
import { isValidImportPath, qualify } from '../syntax/names.js'
import { commentAbove } from '../syntax/notes.js'

/** Adds the paragraph that gopls and staticcheck report, above any directives, which gofmt keeps last. */
export function markDeprecated(text: string, offset: number, message: string): Replacement[] {
  const comment = commentAbove(text, offset)
  const indent = text.slice(lineStart(text, offset), offset)
  if (/^\s*\/\/ Deprecated:/m.test(comment.text) || indent.trim() !== '') return []
  const prose = comment.text.replace(/(?:^\s*\/\/\r?\n)?^\s*\/\/go:[^]*/m, '')
  const lines = [...(prose ? ['//'] : []), `// Deprecated: ${message}`]
  const at = comment.start + prose.length
  return [{ start: at, end: at, text: lines.map((line) => indent + line + lineEndingOf(text)).join('') }]
}

export async function deprecate(stub: Stub, tree: SourceTree): Promise<string> {
  const packages = packagesOf(tree)
  const [file, text = ''] = await Promise.all([packages.file(stub.path), tree.read(stub.path)])
  if (!file || file.unsure) return text
  const packageOf = async (path: string): Promise<string | undefined> => {
    const importPath = await packages.modules.importPath(folderOf(path))
    return importPath && isValidImportPath(importPath) ? importPath : (await packages.file(path))?.packageName
  }
  const own = await packageOf(stub.path)
  const destinations = new Map(stub.forwards.map(({ name, to }) => [name, to]))
  const kept = new Set(stub.kept)

  const edits = await Promise.all(
    file.declarations.map(async ({ name, span }) => {
      const to = destinations.get(name)
      if (!to && !kept.has(name)) return []
      const advice = to ? `; use ${qualify(await packageOf(to.path), to.name)} instead` : ''
      return markDeprecated(text, span.start, `${qualify(own, name)} will be removed${advice}.`)
    }),
  )
  // A package that is imported for its effects has no name to mark, so the import itself is marked.
  const files = await packages.sourceFiles(folderOf(stub.path))
  if (stub.movedTo !== undefined && files.every(({ declarations, hasInit }) => !declarations.length && !hasInit)) {
    const message = `${own} will be removed; import ${await packageOf(stub.movedTo)} instead.`
    edits.push(markDeprecated(text, file.packageClause.start, message))
  }
  return replaceSpans(text, edits.flat())
}
