/** What went wrong, what to do about it, and what a failing command printed. */
export interface Failure {
  message: string
  fix: string
  output?: string | undefined
}

/** Characters that move the cursor, reorder text or cannot be shown. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/gu
const NAMED_ESCAPES = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
])

/** Text on one line, with what cannot be shown spelled out. A byte that is not UTF-8 shows as that byte. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const isByte = /[\0-\xff\udc80-\udcff]/.test(character)
    return NAMED_ESCAPES.get(character) ?? (isByte ? `\\x${hex(character).slice(2)}` : `\\u${hex(character)}`)
  })
}

/** As `printable`, but line ends and tabs stay. */
export function printableLines(text: string): string {
  return text.replace(/\r\n/g, '\n').replace(/[^\n\t]+/g, printable)
}

/** JSON that means the same, and is safe to show. */
export function printableJson(json: string): string {
  return json.replace(UNPRINTABLE, (character) => (character === '\n' ? character : unicodeEscape(character)))
}

export function unicodeEscape(character: string): string {
  return `\\u${hex(character)}`
}

function hex(character: string): string {
  return character.charCodeAt(0).toString(16).padStart(4, '0')
}

export function clip(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1).replace(/[\ud800-\udbff]$/, '')}…` : text
}

export function count(number: number, noun: string): string {
  return `${String(number).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${number === 1 ? '' : 's'}`
}

export function sizeOf(part: { files: readonly string[]; lines: number }): string {
  return `${count(part.files.length, 'file')}, ${count(part.lines, 'line')}`
}

export function shortId(id: string): string {
  return id.slice(0, 7)
}
