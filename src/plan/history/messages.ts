import type { Commit } from '../../git/objects.js'

type Message = Pick<Commit, 'message'>

/**
 * What a commit's subject says of it.
 * - `unfinished`: "wip". It belongs with what follows.
 * - `vague`: "fix lint", "address review", "fixup! …". It belongs with what came before, and its subject is no title.
 * - `repair`: "Fix the rounding of totals". It may repair the branch, or the base.
 * - `deliberate`: any other.
 */
export type Intent = 'unfinished' | 'vague' | 'repair' | 'deliberate'

const LONGEST_TITLE = 100

/** Trailers that credit people, or track the commit by an id or an address. A part's commit gets its own. */
export const TRAILER =
  /^(?:[\w-]+-by|change-id):.*\n?|^\w+(?:-\w+)+: https?:\S+$\n?|^\(cherry picked from commit \w+\)\n?/gim
/** `fix(cart)!: `, `graph/db: ` or `[SHOP-12] `. */
const PREFIX = /^(?:[\w./+,-]+(?:\([^()]*\))?!?:\s+|\[[^\]]+\]:?\s+){1,3}/
const AUTOSQUASH = /^(?:(?:fixup|squash|amend)!\s*)+/
const MERGE = /^Merge (?:commit|branch|pull request|remote-tracking branch) (?:from fork|['#])/
const UNFINISHED =
  /^\W*(?:wip|tmp|temp|checkpoint|savepoint|work in progress|initial commit|start (?:work )?on|started)\b|\bwip\W*$/i
const REVIEW =
  /^(?:address|appl|respon|incorporat|resolv|follow)\w* .*\b(?:reviews?|feedback|comments?|suggestions?|nits)\b|\b(?:after|per|from|on|to) (?:the )?(?:code |pr )?review$|^fix\w* (?:for )?(?:pr )?review\b(?! \w)|^(?:code |pr )?review(?::| (?:fix|comment|feedback|change))/i
const REPAIR =
  /^(?:fix|revert|undo|correct|repair)|\b(?:typos?|lint\w*|oops|forgot\w*|missed|missing|accidental\w*|leftover)\b/i

/** A subject made only of these says nothing of the change. */
const FILLER = new Set(
  `a add added adding additional adjust after again all also an and another apply attempt auto back black broken bug build change
  changed changelog check ci clean cleanup clippy code codeql com comment commit compilation compile complaint conflict coverage cr debug
  doc documentation done edit error eslint failing failure feedback few file final finish fix fixe fixed fixing fixup flake8 fmt
  for format formatting from further go gofmt green happy hook import improve improvement in information isort issue it last
  lint linter linting little log logging main make master merge minor misc missing more mypy new nit of oop other output pass please polish
  pr pre prettier print progress rebase refactor refactoring remove removed revert review rework rubocop ruff run rustfmt
  save see several simplify small snapshot some sonar spelling stuff style suggestion test testing the thing this tidy to try tweak type typo
  unit unused up update updated various warning whitespace wording work`.split(/\s+/),
)

export function subjectOf({ message }: Message): string {
  return (message.trimStart().split('\n', 1)[0] ?? '').trim()
}

/** What follows the subject, without trailers. */
export function bodyOf({ message }: Message): string {
  return message
    .trimStart()
    .replace(/^[^\n]*/, '')
    .replace(TRAILER, '')
    .trim()
}

/** A message as a title and what follows. A first line that breaks off goes on to the end of its paragraph, if it can. */
export function captionOf(commit: Message): { title: string; body: string } {
  const [subject, body] = [subjectOf(commit), bodyOf(commit)]
  const [first = '', ...others] = commit.message
    .replace(TRAILER, '')
    .trim()
    .split(/\n\s*\n/)
  if (!/^.*(?:,\s*\n|\n\p{Ll})/u.test(first)) return { title: subject, body }
  const whole = first.replace(/\s+/g, ' ')
  return whole.length <= LONGEST_TITLE
    ? { title: whole, body: others.join('\n\n') }
    : { title: subject.replace(/,$/, ''), body: [splitPrefix(whole)[1], ...others].join('\n\n') }
}

/** A subject as its type, area or ticket, and the words after that. */
export function splitPrefix(subject: string): [prefix: string, words: string] {
  const prefix = PREFIX.exec(subject)?.[0] ?? ''
  return [prefix, subject.slice(prefix.length)]
}

/** The start of the subject, or of the id, that a `fixup!` names. */
export function fixupTargetOf(commit: Message): string | undefined {
  const subject = subjectOf(commit)
  return AUTOSQUASH.test(subject) ? subject.replace(AUTOSQUASH, '') : undefined
}

/** Whether the subject promises that nothing behaves differently. */
export const isRefactoring = (commit: Message): boolean =>
  /\b(?:refactor|move|rename|extract|split|inline|simplif|(?:re)?format|reorgani[sz]|restructur|clean|tidy)/i.test(
    subjectOf(commit),
  )

/** Whether the subject speaks only of tests, so that any code in the commit mends what they found. */
export const isAboutTests = (commit: Message): boolean =>
  /^(?:\S+ ){0,2}(?:tests?|testing|specs?|coverage)\b|^cover/i.test(splitPrefix(subjectOf(commit))[1])

export const isRevert = (commit: Message): boolean => /^(?:revert|undo)\b/i.test(subjectOf(commit))

export function intentOf(commit: Message): Intent {
  const subject = subjectOf(commit)
  const [, words] = splitPrefix(subject)
  if (AUTOSQUASH.test(subject) || MERGE.test(subject) || REVIEW.test(subject) || REVIEW.test(words)) return 'vague'
  if (UNFINISHED.test(subject) || UNFINISHED.test(words)) return 'unfinished'
  // "Update cart.ts" is what a web editor writes.
  const told = words.replace(/^update \S+\.\w+$/i, '').match(/\p{L}[\p{L}\d]*/gu) ?? []
  const isFiller = (word: string): boolean =>
    /^[a-z]$/.test(word) || FILLER.has(word) || FILLER.has(word.replace(/s$/, ''))
  if (told.every((word) => isFiller(word.toLowerCase()))) return 'vague'
  return REPAIR.test(subject) || REPAIR.test(words) ? 'repair' : 'deliberate'
}

/** Whether the subject can be a part's title. */
export function isTelling(commit: Message): boolean {
  return ['repair', 'deliberate'].includes(intentOf(commit))
}
