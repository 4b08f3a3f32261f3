import { codeOf, type Piece, sourceOf } from '../pieces/piece.js'
import { inWords, oneLine } from './speech.js'

/** The first paragraph of a definition's doc comment or docstring. */
export function docOf(piece: Piece): string | undefined {
  const source = piece.kind === 'definition' || piece.kind === 'member' ? sourceOf(piece, 'after') : ''
  const comment =
    /^\s*(?:\/\*\*[^]*?\*\/|(?:(?:\/\/|# ).*\n\s*)+)/.exec(source)?.[0] ??
    /:\n\s*"""([^]*?)"""/.exec(source.slice(0, 2000))?.[1]
  const lines = comment
    ?.split('\n')
    .map((line) => line.replace(/^\s*(?:\/\*\*|\/\/+|#|\*(?!\/))|\*\/|<\/?summary>/g, '').trim())
  const paragraph = lines
    ?.join('\n')
    .trim()
    .split(/\n\n|\n(?=[@<])/, 1)[0]
  return paragraph && /^[\w`].* .* /.test(oneLine(paragraph)) ? oneLine(paragraph) : undefined
}

/** A test's title as words: `keeps the order` for `test_keeps_the_order`. */
export function testTitleOf({ name = '' }: Piece): string {
  const title = name.split(' > ').at(-1) ?? ''
  return title.includes(' ') ? oneLine(title).replace(/^should /, '') : inWords(title).replace(/^test /, '')
}

/** The titles of a new test, or of the rows that a table of tests gains. */
export function newTestTitlesOf(piece: Piece): string[] {
  if (piece.kind === 'test' && piece.action === 'adds') return [testTitleOf(piece)]
  const { changedLines: lines } = codeOf(piece, 'after')
  const rows = Array.from(
    lines.matchAll(/\b(?:name|desc(?:ription)?|id)\s*[:=]\s*["']([^"'\n]+)/g),
    ([, row = '']) => row,
  )
  return rows.filter((row) => !piece.file.before?.text?.includes(row))
}
