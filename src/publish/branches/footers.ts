const BREAKING_NOTE = /^BREAKING[ -]CHANGES?:[ \t]*\n?((?:(?!^[\w-]+-by: |^BREAKING[ -]CHANGE).*\S.*(?:\n|$))+)/gm
const TRAILER = /^(?:co-authored|signed-off)-by: .+$/i
const CODE_OR_COMMENT = /```[^]*?(?:```|$)|<!--[^]*?(?:-->|$)/g

/** What the texts' `BREAKING CHANGE:` footers say, once each and on one line. */
export function breakingNotesIn(texts: readonly string[]): string[] {
  const found = texts.flatMap((text) => [
    ...text.replaceAll('\r', '').replace(CODE_OR_COMMENT, '').matchAll(BREAKING_NOTE),
  ])
  return [...new Set(found.map(([, note = '']) => note.replace(/\s+/g, ' ').trim()))]
}

/** The text, changed so that no release tool takes a line of it for a breaking change. */
export function withInertFooters(text: string): string {
  return text.replace(/(?<=BREAKING)(?=[ -]CHANGE)/gi, '\u200b')
}

/** For a commit's message, whose footers are written anew where they belong. */
export function withoutBreakingFooters(text: string): string {
  return withInertFooters(text.replace(BREAKING_NOTE, ''))
    .replace(/\n{3,}/g, '\n\n')
    .trim()
}

/** The text before its last paragraph and the lines of that, where they credit people. Otherwise the text and none. */
export function splitTrailers(text: string): [rest: string, trailers: string[]] {
  const paragraphs = text.replaceAll('\r\n', '\n').trimEnd().split('\n\n')
  const last = paragraphs.at(-1)?.split('\n') ?? []
  return last.every((line) => TRAILER.test(line)) ? [paragraphs.slice(0, -1).join('\n\n'), last] : [text.trimEnd(), []]
}

/** The text with each of the footers that it lacks. Git reads trailers only from the last paragraph. */
export function withFooters(text: string, footers: readonly string[]): string {
  const [rest, present] = splitTrailers(text)
  const trailers = new Set([...present, ...footers.filter((footer) => TRAILER.test(footer))])
  const notes = breakingNotesIn([rest]).length > 0 ? [] : footers.filter((footer) => !TRAILER.test(footer))
  return [rest, ...notes, [...trailers].join('\n')].filter(Boolean).join('\n\n')
}
