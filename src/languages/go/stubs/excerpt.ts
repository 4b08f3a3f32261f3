import { textOf, type Span } from '../../spans.js'
import { bindReferences, type Binding } from '../resolution/bindings.js'
import { loadAnalyser, type GoFile } from '../syntax/file.js'
import type { Packages } from '../resolution/packages.js'

/** Some code, analysed as if it were all that its file held after the imports. */
export interface Excerpt {
  text: string
  file: GoFile
  bindings: Binding[]
}

export async function excerptOf(packages: Packages, file: GoFile, code: string): Promise<Excerpt> {
  const head: Span = { start: 0, end: (file.importDeclarations.at(-1) ?? file.packageClause).end }
  const text = `${textOf(file.text, head)}\n${code}\n`
  const excerpt = (await loadAnalyser())(text, file.path)
  return { text, file: excerpt, bindings: await bindReferences(packages, file, excerpt.references) }
}
