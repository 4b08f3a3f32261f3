import type { Block } from '../layout.js'
import type { Span } from '../spans.js'
import { type Entries, type Format, spansMatching } from './format.js'

const CHANGELOG = /(?:^|\/)(?:CHANGELOG|CHANGES|HISTORY|NEWS|RELEASE[-_]NOTES)(?:\.(?:md|markdown|rst|txt))?$/i
/** Front matter, fenced code and comments, in which no line is a heading. */
const VERBATIM = /(?<![^])\ufeff?---\r?\n[^]*?^---|^ *(`{3,}|~{3,})[^]*?^ *\1|<!--[^]*?-->/gm
const BULLET = /^( {0,8}|\t)[-*+] +(?=\S)/
const UNDERLINE = /^([=~^-])\1{2,}\s*$/
const LONGEST_NAME = 60

interface Line extends Span {
  text: string
}

/** The heading that a line is, if any. An underlined one ranks by its character. */
function headingAt(lines: readonly Line[], at: number, text: string): { level: number; title: string } | undefined {
  const [line, next] = [lines[at] as Line, lines[at + 1]]
  const [, hashes, title] = /^\ufeff?(#{1,6}) +(.*)/.exec(line.text) ?? []
  if (hashes && title) return { level: hashes.length, title }
  const isUnderlined = next && UNDERLINE.test(next.text) && /^\r?\n$/.test(text.slice(line.end, next.start))
  return isUnderlined ? { level: '=-~^'.indexOf(next.text[0] ?? '') + 1, title: line.text } : undefined
}

function shortened(text: string): string {
  const words = text.replace(/[#*`\ufeff]/g, '').replace(/\s+/g, ' ')
  return words.trim().slice(0, LONGEST_NAME).trim() || '-'
}

/** Each section, or with `byEntry` each heading and each item of a list. A block needs the headings above it. */
function readProse(text: string, byEntry: boolean): Entries {
  const verbatim = spansMatching(text, VERBATIM)
  const lines = spansMatching(text, /^.*\S.*/gm).map((span) => ({ ...span, text: text.slice(span.start, span.end) }))
  const [blocks, needs]: [Block[], NonNullable<Entries['needs']>] = [[], []]
  const open: { level: number; name: string }[] = []
  let listIndent = Infinity
  lines.forEach(({ start, end, text: line }, at) => {
    const isText = !verbatim.some((span) => span.start <= start && start < span.end)
    const indent = byEntry && isText ? BULLET.exec(line)?.[1]?.length : undefined
    // A plain changelog heads a list with a bare line, such as a version and a date.
    const isLabel = byEntry && indent === undefined && /^\S/.test(line) && BULLET.test(lines[at + 1]?.text ?? '')
    const startsParagraph = /\n\s*\n$/.test(text.slice(lines[at - 1]?.end, start))
    const label = isLabel && startsParagraph ? { level: 7, title: line } : undefined
    const heading = isText ? (headingAt(lines, at, text) ?? label) : undefined
    const last = blocks.at(-1)
    if (last && !heading && (indent === undefined || indent > listIndent)) {
      last.end = end
      return
    }
    while (heading && (open.at(-1)?.level ?? 0) >= heading.level) open.pop()
    needs.push(...open.map(({ name }) => ({ name, start })))
    // The title of the whole file tells no section from another.
    const path = open.filter(({ level }) => level > 1).at(-1)?.name
    const own = shortened(heading?.title ?? line.replace(BULLET, ''))
    const name = heading && path ? `${path} > ${own}` : own
    listIndent = indent ?? Infinity
    if (heading) open.push({ level: heading.level, name })
    // As a private definition does, a changelog's heading comes with the first entry under it.
    blocks.push({ start, end, kind: 'definition', name, declares: [name], isPrivate: byEntry && !!heading })
  })
  return { blocks, comments: [], needs }
}

export const changelog: Format = { files: CHANGELOG, read: async (text) => readProse(text, true) }

export const markdown: Format = { files: /\.(?:md|markdown)$/i, read: async (text) => readProse(text, false) }
