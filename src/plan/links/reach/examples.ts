import type { Draft } from '../../draft.js'
import { isDocument } from '../../changes/file-kinds.js'
import type { Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { isOfTests } from './reach.js'

const FENCE = /^\s*(?:```|~~~)/
const PROMPT = /^\s*>>> /

/** The lines of a document that a tool may run: those in fenced blocks, and those after a doctest's prompt. */
function exampleLines(text = ''): Set<string> {
  const lines = new Set<string>()
  let isFenced = false
  for (const line of text.split('\n')) {
    if (FENCE.test(line)) isFenced = !isFenced
    else if (line.trim() && (isFenced || PROMPT.test(line))) lines.add(line.trim())
  }
  return lines
}

/** Many projects test the examples in their documents, so a new example waits for the code, as a new test does. */
export async function linkExamples({ change, pieces }: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const code = vocabulary.pieces.filter(
    (piece) => piece.file.language && !isOfTests(piece) && (piece.action === 'adds' || piece.action === 'edits'),
  )
  if (!code.length) return
  const documents = [...change.files.values()].filter(({ path, language }) => !language && isDocument(path))
  const examples = await Promise.all(
    documents.map(async ({ path }) => {
      const [old, next] = await Promise.all([change.before.read(path), change.after.read(path)])
      return { path, old: exampleLines(old), next: exampleLines(next) }
    }),
  )
  for (const { path, old, next } of examples) {
    if ([...next].every((line) => old.has(line))) continue
    links.order(code, pieces.in(path), { rule: 'reaches', reason: `${path} has a new example` })
  }
}
