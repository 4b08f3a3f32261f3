import type { Commit } from '../../git/objects.js'

const KEYWORD = String.raw`\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?\s+`
const REFERENCE = String.raw`(?:[\w.-]+/[\w.-]+)?#\d+|GH-\d+|https?://[\w.:-]+/[\w.-]+/[\w.-]+/(?:issues|pull)/\d+`
const CLOSING = new RegExp(`${KEYWORD}(${REFERENCE})`, 'gi')
const CODE_OR_COMMENT = /```[^]*?(?:```|$)|<!--[^]*?(?:-->|$)|`[^`\n]*`/g
const HOST_MARKUP = /(?<![\w/])@(?=\w)|\[(?=(?:skip|no|ci|actions) (?:ci|skip|actions)\])/gi
const MAX_LISTED_FILES = 50

export const HELPER_MESSAGE = 'Gather the prerequisites of a part\n\nThis commit is not meant to land.\n'

/** What a commit's message says besides its subject. */
interface MessageDetails {
  untested: readonly string[]
  closes: readonly string[]
  authors: readonly string[]
  /** A host reads mentions and orders to CI out of a message. */
  isHosted?: boolean
}

export function commitMessage(subject: string, { untested, closes, authors, isHosted }: MessageDetails): string {
  const inert = (text: string): string =>
    withoutClosingKeywords(isHosted ? text.replace(HOST_MARKUP, '$&\u200b') : text)
  const listed = untested.slice(0, MAX_LISTED_FILES).map((path) => `- ${oneLine(path)}`)
  if (untested.length > listed.length) listed.push(`- and ${untested.length - listed.length} more`)
  const paragraphs = [
    inert(subject.trim()),
    listed.length > 0 ? inert(['No test imports or is named after:', ...listed].join('\n')) : '',
    closes.map((reference) => `Closes ${reference}`).join('\n'),
    authors.map((author) => `Co-authored-by: ${withoutClosingKeywords(author)}`).join('\n'),
  ]
  return `${paragraphs.filter(Boolean).join('\n\n').replaceAll('\0', '').toWellFormed()}\n`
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
  const byAddress = new Map<string, string>()
  const add = (name: string, address: string): void => {
    if (!byAddress.has(address.toLowerCase())) byAddress.set(address.toLowerCase(), oneLine(`${name} <${address}>`))
  }
  for (const { author, message, parents } of commits) {
    if (parents.length > 1) continue
    add(author.name, author.email)
    for (const [, name = '', address = ''] of message.matchAll(/^co-authored-by:([^<\n]+)<([^<>\n]+)>/gim)) {
      add(name.trim(), address)
    }
  }
  return [...byAddress.values()]
}

function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, '?')
}
