export const COMMAND_WORDS = [
  'plan',
  'status',
  'land',
  'pause',
  'mend',
  'deprecate',
  'port',
  'restore',
  'abort',
] as const
const SLIPS = /^\/(split[\w-]*|spilt|slpit|splti|splt|spli)[.,:;!?]*$/i

export type Command =
  | { name: (typeof COMMAND_WORDS)[number] }
  | { name: 'join'; parts: string[] }
  /** The pieces or paths, and then the part. */
  | { name: 'move'; words: string[] }
  /** `sha` is the head that the writer names for a fork. */
  | { name: 'split'; sha?: string }

export interface Help {
  name: 'help'
  /** A line that is close to a command, but not one. */
  nearMiss?: string
}

/** The words after `/split`, where they make a command. */
export function commandOf(words: string): Command | Help | undefined {
  const word = words.trim().toLowerCase()
  if (word === '') return { name: 'split' }
  if (word === 'help') return { name: 'help' }
  if (/^[0-9a-f]{7,40}$/.test(word)) return { name: 'split', sha: word }
  const [first, ...parts] = word.split(/[\s,]+/).filter(Boolean)
  if (first === 'join') return { name: 'join', parts }
  if (first === 'move') return { name: 'move', words: quotedWords(words).slice(1) }
  const name = COMMAND_WORDS.find((known) => known === word)
  return name && { name }
}

/** Words, where quotes keep spaces. Inside double quotes a backslash keeps the next character. */
function quotedWords(text: string): string[] {
  return Array.from(
    text.matchAll(/"((?:[^"\\]|\\.)*)"|'([^']*)'|\S+/g),
    ([word, double, single]) => double?.replace(/\\(.)/g, '$1') ?? single ?? word,
  )
}

/** The word as `commandOf` reads it back. */
export function quotedWord(word: string): string {
  return /^['"]|\s/.test(word) ? `"${word.replace(/["\\]/g, '\\$&')}"` : word
}

/** A quick test that lets most comments be dropped unread. */
export function mayHoldCommand(comment: string): boolean {
  return /\/s(pl|pi|lp)/i.test(comment)
}

/** The first command in a comment; failing that, help for the first near miss. */
export function findCommand(comment: string): Command | Help | undefined {
  let help: Help | undefined
  // An id is best written as code, which elsewhere hides a command.
  const unticked = comment.replace(/^ {0,3}\/split +move .*/gim, (line) =>
    line.replace(/(?<= )`([^`]+)`(?= |$)/g, (_, id: string) => quotedWord(id)),
  )
  for (const line of proseLines(unticked)) {
    const typed = line.trim()
    const [word = ''] = typed.split(/\s/, 1)
    if (!SLIPS.test(word)) continue
    const command = word.toLowerCase() === '/split' && commandOf(typed.slice(word.length))
    if (command) return command
    help ??= { name: 'help', nearMiss: typed }
  }
  return help
}

/** The lines of Markdown that do not start in a quote, in code or in a hidden comment. */
function proseLines(markdown: string): string[] {
  const paragraphs: string[][] = [[]]
  let isEnd: ((line: string) => boolean) | undefined
  for (const line of markdown.split(/\r\n?|\n/)) {
    const opened = isEnd ? undefined : blockOpenedBy(line)
    if (opened || line.trim() === '') paragraphs.push([])
    if (opened) isEnd = opened.endsHere ? undefined : opened.isEnd
    else if (!isEnd) paragraphs.at(-1)?.push(line)
    else if (isEnd(line)) isEnd = undefined
  }
  return paragraphs
    .flatMap((lines) => withoutCodeSpans(lines.join('\n')).split('\n'))
    .filter((line) => !/^( {4}| {0,3}\t)/.test(line))
}

function blockOpenedBy(line: string): { isEnd: (line: string) => boolean; endsHere?: boolean } | undefined {
  // A quote takes in the lines below it, with or without their own `>`.
  if (/^ {0,3}>/.test(line)) return { isEnd: (later) => later.trim() === '' }
  const [, indent = '', fence] = /^( *(?:[-*+] +|\d+[.)] +)?)(`{3,}(?=[^`]*$)|~{3,})/.exec(line) ?? []
  if (fence) {
    const closing = new RegExp(`^ {0,${indent.length + 3}}${fence[0]}{${fence.length},}\\s*$`)
    return { isEnd: (later) => closing.test(later) }
  }
  const [, tag] = /<(!--|(?:pre|code|blockquote)\b)/i.exec(withoutCodeSpans(line)) ?? []
  if (!tag) return undefined
  const isEnd = (later: string): boolean =>
    later.toLowerCase().includes(tag === '!--' ? '-->' : `</${tag.toLowerCase()}`)
  return { isEnd, endsHere: isEnd(line) }
}

function withoutCodeSpans(text: string): string {
  return text.replace(/(?<!`)(`+)(?!`)[^]*?(?<!`)\1(?!`)/g, '`…`')
}
