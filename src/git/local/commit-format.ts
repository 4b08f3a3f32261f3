import type { Commit, NewCommit, Oid, Person } from '../objects.js'
import { decodeText, encodeText } from '../text.js'

export function parseCommit(id: Oid, bytes: Buffer): Commit {
  const text = decodeInOwnEncoding(bytes)
  const blank = text.indexOf('\n\n')
  const headers = (blank < 0 ? text : text.slice(0, blank)).split('\n')
  const values = (key: string): string[] =>
    headers.filter((line) => line.startsWith(`${key} `)).map((line) => line.slice(key.length + 1))
  return {
    id,
    tree: values('tree')[0] ?? '',
    parents: values('parent'),
    // GitHub gives a message without its last line end, and both back ends must read alike.
    message: blank < 0 ? '' : text.slice(blank + 2).replace(/\n$/, ''),
    author: parsePerson(values('author')[0] ?? ''),
  }
}

/** `identity` holds the author and committer lines that git would use. */
export function serialiseCommit(commit: NewCommit, identity: { author: string; committer: string }): Buffer {
  const headers = [
    `tree ${commit.tree}`,
    ...commit.parents.map((parent) => `parent ${parent}`),
    `author ${commit.author ? formatPerson(commit.author) : identity.author}`,
    `committer ${identity.committer}`,
  ]
  const message = commit.message.replaceAll('\0', '')
  return encodeText(`${headers.join('\n')}\n\n${message}${message.endsWith('\n') ? '' : '\n'}`)
}

export function formatPerson({ name, email, date }: Person): string {
  const clean = (text: string): string => text.replace(/[<>\n\0]/g, '').trim()
  const offset = /[+-]\d\d:?\d\d$/.exec(date)?.[0].replace(':', '') ?? '+0000'
  return `${clean(name)} <${clean(email)}> ${Math.floor(Date.parse(date) / 1000) || 0} ${offset}`
}

function parsePerson(line: string): Person {
  const [, name = '', email = '', seconds = '0', sign = '+', hours = '00', minutes = '00'] =
    /^([^<]*)<([^>]*)>(?: (\d{1,11}) ([+-])(\d\d)(\d\d))?/.exec(line) ?? []
  const offsetSeconds = Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60)
  const wallClock = new Date((Number(seconds) + offsetSeconds) * 1000).toISOString().slice(0, 19)
  return { name: name.trim(), email, date: `${wallClock}${sign}${hours}:${minutes}` }
}

function decodeInOwnEncoding(bytes: Buffer): string {
  const encoding = /^encoding (.+)$/m.exec(bytes.toString('latin1', 0, bytes.indexOf('\n\n')))?.[1]
  try {
    return encoding ? new TextDecoder(encoding).decode(bytes) : decodeText(bytes)
  } catch {
    // An encoding that Node does not know: keep the bytes.
    return decodeText(bytes)
  }
}
