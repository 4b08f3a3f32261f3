const TYPE = String.raw`(?:(?:build|chore|ci|docs|feat|fix|perf|refactor|revert|style|test)(?:\([^()\n]+\))?|[a-z]+\([^()\n]+\))!?:`
const TICKET = String.raw`(?!(?:UTF|SHA|ISO|RFC)-)[A-Z][A-Z\d]+-\d+`
const PREFIX = new RegExp(String.raw`^(?:(?:${TYPE}|${TICKET}:?|\[${TICKET}\]:?) ){1,3}`)

/** How titles and commit subjects must start to pass the repository's checks. */
export interface SubjectStyle {
  prefix: string
  /** The words after the prefix start in lower case. */
  lowerCase: boolean
}

/**
 * The conventional type or ticket id of the title, or else of the first commit that has one, if at least half do: a
 * lone "fix: typo" is no habit. A configured prefix wins, and an empty one asks for none.
 */
export function styleOf(
  title: string,
  messages: readonly string[],
  configured: string | undefined,
): SubjectStyle | undefined {
  const prefixed = messages.filter((message) => PREFIX.test(message))
  const model = PREFIX.test(title) || prefixed.length * 2 < messages.length ? title : (prefixed[0] ?? '')
  const own = PREFIX.exec(model)?.[0] ?? ''
  const prefix = configured ?? own
  return prefix ? { prefix, lowerCase: /^\p{Ll}/u.test(model.slice(own.length)) } : undefined
}

/** Every part's title gets the prefix back from the style. */
export function withoutPrefix(title: string): string {
  return title.replace(PREFIX, '').trim()
}

/** The subject in the style, as its prefix and its words. One that has a prefix of its own keeps that. */
export function inStyle(subject: string, style: SubjectStyle | undefined): [prefix: string, words: string] {
  if (!style) return ['', subject]
  const own = subject.startsWith(style.prefix) ? style.prefix : PREFIX.exec(subject)?.[0]
  if (own) return [own, subject.slice(own.length)]
  return [
    style.prefix,
    style.lowerCase ? subject.replace(/^[A-Z](?=[a-z]*\s)/, (first) => first.toLowerCase()) : subject,
  ]
}
