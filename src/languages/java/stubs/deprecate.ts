import type { Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { indentationAt, replaceSpans, withLineEndsOf } from '../../spans.js'
import { namesOf } from '../project.js'
import { readFile } from '../resolution/classes.js'

/** The compiler reports each use of what has the annotation, and editors show the sentence. */
export async function deprecate({ path }: Stub, tree: SourceTree): Promise<string> {
  const file = await readFile(tree, path)
  if (!file) return ''
  const edits = namesOf(file).flatMap(({ stub, modifiers, name, owner }) => {
    if (!stub || modifiers.has('@Deprecated')) return []
    const [old, next] = [
      [owner.id, name],
      [stub.type, stub.member],
    ].map((parts) => parts.filter(Boolean).join('#'))
    const lines = [
      '/**',
      ` * Stub: moved to {@link ${next}}.`,
      ' *',
      ` * @deprecated ${old} will be removed; use {@link ${next}} instead.`,
      ' */',
      '@Deprecated',
    ]
    return [{ ...stub, text: withLineEndsOf(file.text, lines.join(`\n${indentationAt(file.text, stub.start)}`)) }]
  })
  return replaceSpans(file.text, edits)
}
