import { groupBy } from '../../collections.js'
import type { Commit, Person } from '../../git/objects.js'
import { withoutBreakingFooters } from './footers.js'
import { inStyle, type SubjectStyle } from './subject-style.js'

const KEYWORD = String.raw`\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?\s+`
const REFERENCE = String.raw`(?:[\w.-]+/[\w.-]+)?#\d+|GH-\d+|https?://[\w.:-]+/[\w.-]+/[\w.-]+/(?:issues|pull)/\d+`
const CLOSING = new RegExp(`${KEYWORD}(${REFERENCE})`, 'gi')
const CODE_OR_COMMENT = /```[^]*?(?:```|$)|<!--[^]*?(?:-->|$)|`[^`\n]*`/g
const HOST_MARKUP = /(?<![\w/])@(?=\w)|\[(?=(?:skip|no|ci|actions) (?:ci|skip|actions)\])/gi
const MAX_LISTED_FILES = 50

export const HELPER_MESSAGE = 'Gather the prerequisites of a part\n\nThis commit is not meant to land.\n'

export interface Breaking {
  /** The type in the subject gets a `!`, or loses it. */
  isMarked: boolean
  notes: readonly string[]
}

/** What a commit's message says besides its subject. */
export interface MessageDetails {
  /** The author's own text. */
  body?: string | undefined
  untested: readonly string[]
  closes: readonly string[]
  authors: readonly string[]
  signOffs?: readonly string[] | undefined
  style?: SubjectStyle | undefined
  /** Where the original breaks its callers: whether this is the commit that does, and what its footers then say. */
  breaking?: Breaking | undefined
  /** A host reads mentions and orders to CI out of a message. */
  isHosted?: boolean
}

export function commitMessage(subject: string, details: MessageDetails): string {
  const { body = '', untested, closes, style, breaking, isHosted } = details
  const [prefix, words] = inStyle(subject.trim(), style, breaking?.isMarked)
  const inert = (text: string): string =>
    withoutClosingKeywords(isHosted ? text.replace(HOST_MARKUP, '$&\u200b') : text)
  const listed = untested.slice(0, MAX_LISTED_FILES).map((path) => `- ${oneLine(path)}`)
  if (untested.length > listed.length) listed.push(`- and ${untested.length - listed.length} more`)
  const paragraphs = [
    withoutClosingKeywords(prefix + inert(words)),
    inert(breaking ? withoutBreakingFooters(body) : body),
    listed.length > 0 ? inert(['No test imports or is named after:', ...listed].join('\n')) : '',
    closes.map((reference) => `Closes ${reference}`).join('\n'),
    ...(breaking?.notes ?? []).map((note) => `BREAKING CHANGE: ${inert(note)}`),
    trailersFor(details).join('\n'),
  ]
  return `${paragraphs.filter(Boolean).join('\n\n').replaceAll('\0', '').toWellFormed()}\n`
}

export function trailersFor({ authors, signOffs = [] }: Pick<MessageDetails, 'authors' | 'signOffs'>): string[] {
  return [
    ...authors.map((author) => `Co-authored-by: ${author}`),
    ...signOffs.map((author) => `Signed-off-by: ${author}`),
  ].map(withoutClosingKeywords)
}

/** The text, changed so that landing it closes nothing. */
export function withoutClosingKeywords(text: string): string {
  return text.replace(CLOSING, 'refs $1')
}

/** What the texts would close, as `#12` or `owner/repo#12`. */
export function closedBy(texts: readonly string[]): string[] {
  const references = texts.flatMap((text) =>
    Array.from(text.replace(CODE_OR_COMMENT, '.').matchAll(CLOSING), ([, reference = '']) =>
      reference.replace(/^GH-/i, '#').replace(/^https?:\/\/[^/]+\/(.+)\/(?:issues|pull)\//i, '$1#'),
    ),
  )
  return [...new Set(references)]
}

/** The authors and co-authors of the commits, once each, as `Name <address>`. */
export function authorsOf(commits: readonly Commit[]): string[] {
  return onceEach(commits.flatMap(writersOf))
}

/** The `Signed-off-by` trailers that authors gave to their own commits, once each, as `Name <address>`. */
export function signOffsOf(commits: readonly Commit[]): string[] {
  return onceEach(commits.flatMap(signersOf))
}

/** Every `Signed-off-by` of the commits, once each, as `Name <address>`. */
export function allSignOffsOf(commits: readonly Commit[]): string[] {
  return onceEach(commits.flatMap(({ message }) => namedIn(message, 'signed-off-by')))
}

/** The authors who signed off none of their commits, as `Name <address>`. */
export function authorsWithoutSignOff(commits: readonly Commit[]): string[] {
  const signers = commits.flatMap(signersOf)
  const authors = commits.flatMap((commit) => writersOf(commit).slice(0, 1))
  return onceEach(authors.filter((author) => !signers.some((signer) => isSame(signer, author))))
}

type Identity = Pick<Person, 'name' | 'email'>

function isSame(a: Identity, b: Identity): boolean {
  return a.name === b.name || a.email.toLowerCase() === b.email.toLowerCase()
}

function signersOf(commit: Commit): Identity[] {
  const writers = writersOf(commit)
  return namedIn(commit.message, 'signed-off-by').filter((signer) => writers.some((writer) => isSame(signer, writer)))
}

/** Someone who only merged wrote nothing. */
function writersOf({ author, message, parents }: Commit): Identity[] {
  return parents.length > 1 ? [] : [author, ...namedIn(message, 'co-authored-by')]
}

function namedIn(message: string, trailer: string): Identity[] {
  const lines = message.matchAll(new RegExp(`^${trailer}:([^<\\n]+)<([^<>\\n]+)>`, 'gim'))
  return Array.from(lines, ([, name = '', email = '']) => ({ name: name.trim(), email }))
}

function onceEach(people: readonly Identity[]): string[] {
  const byAddress = groupBy(people, ({ email }) => email.toLowerCase())
  return [...byAddress.values()].flatMap(([first]) => (first ? oneLine(`${first.name} <${first.email}>`) : []))
}

function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, '?')
}
