const TYPE = String.raw`(?:(?:build|chore|ci|docs|feat|fix|perf|refactor|revert|style|test)(?:\([^()\n]+\))?|[a-z]+\([^()\n]+\))!?:`
const TICKET = String.raw`(?!(?:UTF|SHA|ISO|RFC)-)[A-Z][A-Z\d]+-\d+`
const PREFIX = new RegExp(String.raw`^(?:(?:${TYPE}|(?:${TICKET}|\[${TICKET}\])(?::| -)?) ){1,3}`)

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
  const prefix = withMark(configured ?? own, false)
  return prefix ? { prefix, lowerCase: /^\p{Ll}/u.test(model.slice(own.length)) } : undefined
}

/** Every part's title gets the prefix back from the style. */
export function withoutPrefix(title: string): string {
  return title.replace(PREFIX, '').trim()
}

/** Whether the subject's type has the `!` of a breaking change. */
export function hasMark(subject: string): boolean {
  return PREFIX.exec(subject)?.[0].includes('!:') ?? false
}

function withMark(prefix: string, isMarked: boolean | undefined): string {
  return isMarked === undefined
    ? prefix
    : prefix.replace(new RegExp(TYPE), (type) => type.replace(/!?:$/, isMarked ? '!:' : ':'))
}

/**
 * The subject in the style, as its prefix and its words. One that has a prefix of its own keeps that. `isMarked`, where
 * it is given, says whether the type is to have a `!`.
 */
export function inStyle(
  subject: string,
  style: SubjectStyle | undefined,
  isMarked?: boolean,
): [prefix: string, words: string] {
  const own = style && subject.startsWith(style.prefix) ? style.prefix : PREFIX.exec(subject)?.[0]
  if (own) return [withMark(own, isMarked), subject.slice(own.length)]
  if (!style) return ['', subject]
  return [
    withMark(style.prefix, isMarked),
    style.lowerCase ? subject.replace(/^[A-Z](?=[a-z]*\s)/, (first) => first.toLowerCase()) : subject,
  ]
}
