import { Lexer } from 'marked'
import { encodeText } from '../git/text.js'
import type { Move } from '../plan/plan.js'
import { clip, count, printable, printableLines } from './words.js'

/** Under GitHub's 65,536, with room for the hidden markers and notices that publishing adds. */
const MOST_CHARACTERS = 60_000
const LONG_LIST = 10
const LIST_LENGTHS = [100, 30, 10, 3, 1]

/** Invisible, and ends a mention, a reference or a keyword for GitHub's filters. */
const BREAK = '\u200b'
const CLOSING_KEYWORD = /(close[sd]?|fix(?:e[sd])?|resolve[sd]?)(?=[\s:]{0,200}(?:[\w./-]{0,200}#|gh-|https?:))/gi

/** Even inside code: a squash merge copies a description into a commit message, where code means nothing. */
function defused(value: string): string {
  return withoutKeywords(value).replaceAll('<!--', `<${BREAK}!--`)
}

function withoutKeywords(value: string): string {
  return value.replace(CLOSING_KEYWORD, (word) => word[0] + BREAK + word.slice(1))
}

/**
 * Someone else's Markdown, still as Markdown, so that a check for a filled-in template finds it. It closes nothing,
 * mentions nobody, gives CI and splitbot no orders, leaves no code or comment open, and cannot end a fold around it.
 */
export function quotedMarkdown(markdown: string, most: number): string {
  const quoted = withoutKeywords(clip(printableLines(markdown).trim(), most))
    .replace(
      /(?<![A-Za-z\d])@(?=\w)|&(?=#0*64;|#x0*40;|commat;)|\[(?=(?:skip|no|ci|actions) (?:ci|skip|actions)\])/gi,
      `$&${BREAK}`,
    )
    .replace(/(?<=<!--\s{0,9})(?=splitbot)|(?<=^[ \t]{0,9})(?=\/split)|(?<=<)(?=\/?details\b)/gim, BREAK)
  const closed = withLastBlockClosed(quoted)
  return closed.lastIndexOf('<!--') > closed.lastIndexOf('-->') ? `${closed} -->` : closed
}

/** A block that would run on into the text after it, such as a fence or `<pre>` with no end, is shown as code. */
function withLastBlockClosed(markdown: string): string {
  const sequel = '\n\n.'
  const last = new Lexer().blockTokens(markdown + sequel).at(-1)
  if (last?.type !== 'code' && last?.type !== 'html') return markdown
  const before = (markdown + sequel).slice(0, -last.raw.length)
  return blocks(before.trimEnd(), codeBlock('text', String(last.text).slice(0, -sequel.length)))
}

/** For places that take no Markdown but do link mentions and references, such as a title. */
export function unlinked(value: string): string {
  return defused(printable(value))
    .replace(/@(?=\w)|#(?=\d)|\bgh(?=-\d)|:(?=\/\/)|\bwww(?=\.)/gi, `$&${BREAK}`)
    .replace(/^\s*(?=\/)/, BREAK)
}

/** Plain text as Markdown that shows just that text, on one line. What it has in backticks becomes code. */
export function text(value: string): string {
  return defused(clip(printable(value.replace(/\s+/g, ' ').trim()), 1000))
    .split(/(?<!`)`([^`]+)`(?!`)/)
    .map((piece, index) => (index % 2 ? code(piece) : escaped(piece)))
    .join('')
}

/** Plain text of several paragraphs, as a commit message has, with its lists and indented code. */
export function prose(value: string, most: number): string {
  const paragraphs = printableLines(value)
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim() !== '')
  const shown = paragraphs.slice(0, Math.min(most, LONG_LIST * 2)).map((paragraph) => {
    if (/^(?: {4}|\t|```)/.test(paragraph))
      return codeBlock('text', clip(paragraph.replace(/^```.*\n?|\n```$/g, ''), 2000))
    const [opening = '', ...items] = paragraph.split(/^ {0,3}[-*] /m)
    return blocks(text(opening), bullets(items, most, text))
  })
  return blocks(...shown)
}

function escaped(value: string): string {
  return unlinked(value)
    .replace(/[\\`*_[\]|~$]|^[#=+-]|(?<=^\d+)[.)]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
}

export function code(value: string): string {
  const shown = defused(clip(printable(value), 300)) || ' '
  const fence = fenceFor(shown, 1)
  const padding = /^[` ]|[` ]$/.test(shown) ? ' ' : ''
  return fence + padding + shown + padding + fence
}

export function codeBlock(language: string, content: string): string {
  const shown = defused(printableLines(content)).replace(/^([ \t]*)(?=\/split)/gim, `$1${BREAK}`)
  const fence = fenceFor(shown, 3)
  return `${fence}${language}\n${shown.replace(/\n$/, '')}\n${fence}`
}

function fenceFor(content: string, least: number): string {
  return '`'.repeat((content.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least))
}

/** A link to a line of a file, labelled with its path. */
export function lineLink(
  repositoryUrl: string,
  commit: string,
  { path, line }: { path: string; line: number },
): string {
  const label = code(`${path}:${line}`)
  const address = encodeText(path)
    .toString('latin1')
    .replace(/[^\w./-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`)
  return address.length > 1000 ? label : `[${label}](${repositoryUrl}/blob/${commit}/${address}#L${line})`
}

export function bullets<T>(items: readonly T[], most: number, show: (item: T) => string): string {
  const lines = items.slice(0, most).map((item) => `- ${show(item)}`)
  if (items.length > most) lines.push(`- … and ${items.length - most} more`)
  return lines.join('\n')
}

export function moveList(moves: readonly Move[], most: number): string {
  return bullets(moves, most, ({ from, to }) => `${code(from)} → ${code(to)}`)
}

export function table(headings: readonly string[], rows: readonly (readonly string[])[], most: number): string {
  // A bar ends a cell even inside code, and `text` has escaped its own already.
  const cell = (content: string): string =>
    content.replace(/(\\*)\|/g, (bar, slashes) => (slashes.length % 2 ? bar : `${slashes}\\|`))
  const lines = [headings, headings.map(() => '---'), ...rows.slice(0, most)].map(
    (cells) => `| ${cells.map(cell).join(' | ')} |`,
  )
  return blocks(lines.join('\n'), rows.length > most && `… and ${count(rows.length - most, 'more row')}.`)
}

/** Nothing where there is no content. */
export function section(heading: string, content: string): string {
  return content && `### ${heading}\n\n${content}`
}

/** The heading may end up in HTML, so it must hold no user text. */
export function foldedIfLong(heading: string, length: number, content: string): string {
  if (length <= LONG_LIST) return section(heading, content)
  return folded(`${heading} (${length})`, content)
}

/** Nothing where there is no content. The summary is HTML, so it must hold no user text. */
export function folded(summary: string, content: string): string {
  return content && `<details>\n<summary>${summary}</summary>\n\n${content}\n\n</details>`
}

export function blocks(...pieces: (string | false | undefined)[]): string {
  return pieces.filter(Boolean).join('\n\n')
}

/** Renders with ever shorter lists until the text fits, so that nothing is cut in the middle of its markup. */
export function fitted(render: (most: number) => string): string {
  let markdown = ''
  for (const most of LIST_LENGTHS) {
    markdown = render(most)
    if (fits(markdown)) break
  }
  return markdown
}

export function fits(markdown: string): boolean {
  return markdown.length <= MOST_CHARACTERS
}
