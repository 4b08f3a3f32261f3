import type { Comment } from 'oxc-parser'
import type { Reference } from '../../layout.js'
import type { Span } from '../../spans.js'
import type { Link } from './links.js'

const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`
const STRING = String.raw`'[^'\n]*'|"[^"\n]*"`
const REFERENCE = new RegExp(String.raw`^/\s*<reference\s+path\s*=\s*(${STRING})`, 'dg')
const IMPORT_TYPE = new RegExp(String.raw`\bimport\((${STRING})\)(?:\.(${NAME}))?`, 'dgu')
const IMPORT_TAG = new RegExp(String.raw`@import\s([^@'"]*)\bfrom\s*(${STRING})`, 'dg')
const IMPORT_ENTRY = new RegExp(String.raw`(\*\s*as\s+)?(${NAME})(?:\s+as\s+(${NAME}))?`, 'gu')
const TYPE_TAG = /@(?:typedef|callback)\b/g
const TYPE_NAME = new RegExp(String.raw`^[\s*]*(${NAME})`, 'u')
const ONLY_IMPORT_TYPE = new RegExp(String.raw`^import\((${STRING})\)\.(${NAME})(?:<[\w\s,]*>)?$`, 'u')
/** The length of what opens a comment. */
const OPENER = 2

export interface Typedef {
  name: string
  span: Span
  /** Its type and its tags, without the prose. */
  signature: string
  /** Set where it only gives a local name to another module's type. */
  alias: { specifier: string; name: string } | undefined
}

function isDocumentation({ type, value }: Comment): boolean {
  return type === 'Block' && value.startsWith('*')
}

/** Adds the links of a `/// <reference>`, and with `typed` those of JSDoc types. */
export function readCommentLinks(comment: Comment, typed: boolean, links: Link[]): void {
  const spanAt = (match: RegExpExecArray, group: number): Span => {
    const [start, end] = match.indices?.[group] ?? [0, 0]
    return { start: comment.start + OPENER + start, end: comment.start + OPENER + end }
  }
  const add = (match: RegExpExecArray, group: number, syntax: Link['syntax']): Link => {
    const specifier = match[group]?.slice(1, -1) ?? ''
    const link: Link = { specifier, literal: spanAt(match, group), syntax, timing: 'types', names: [] }
    links.push(link)
    return link
  }
  if (comment.value.startsWith('/')) for (const match of comment.value.matchAll(REFERENCE)) add(match, 1, 'path')
  if (!typed || !isDocumentation(comment) || !comment.value.includes('import')) return
  for (const match of comment.value.matchAll(IMPORT_TYPE)) {
    const [link, name] = [add(match, 1, 'comment'), match[2]]
    if (name) link.names.push({ name, localName: name, form: 'member', span: spanAt(match, 2), typeOnly: true })
    else link.whole = true
  }
  for (const match of comment.value.matchAll(IMPORT_TAG)) {
    const [link, list = ''] = [add(match, 2, 'comment'), match[1]]
    const brace = list.indexOf('{')
    for (const { 0: entry, 1: star, 2: first = '', 3: localName = first, index } of list.matchAll(IMPORT_ENTRY)) {
      const start = spanAt(match, 1).start + index
      const [name, span] = [brace !== -1 && index > brace ? first : 'default', { start, end: start + entry.length }]
      if (star) link.whole = true
      else link.names.push({ name, localName, form: 'listed', span, typeOnly: true })
    }
  }
}

/** Splits `{type} rest` at the brace that closes the type. */
function splitType(tag: string): [type: string, rest: string] {
  const text = tag.trimStart()
  if (!text.startsWith('{')) return ['', text]
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === '{') depth++
    else if (text[at] === '}' && --depth === 0) return [text.slice(1, at), text.slice(at + 1)]
  }
  return ['', '']
}

/** A name in a type, unless it is quoted, selected from another, or a key. */
const NAME_IN_TYPE = new RegExp(
  String.raw`${STRING}|(?<![\p{ID_Continue}$]|[^.]\.)(${NAME})(?:\.(${NAME})|(\??:))?`,
  'gu',
)
const TYPED_TAG =
  /(?<!\{)@(?!import\b|example\b|see\b|default\b)\w+\s*(?=\{[^@])|@(?:extends|augments|implements)[ \t]+(?=\w)/g
const LINK_TAG = new RegExp(String.raw`(?<=\{@link(?:code|plain)?\s{1,9})${NAME}`, 'gu')

/** The names in the types of a JSDoc comment. */
export function typeReferencesIn(comment: Comment): Reference[] {
  if (!isDocumentation(comment)) return []
  return [...comment.value.matchAll(TYPED_TAG)].flatMap((tag) => {
    const rest = comment.value.slice(tag.index + tag[0].length)
    const type = rest.startsWith('{') ? `{${splitType(rest)[0]}` : (/^\S*/.exec(rest)?.[0] ?? '')
    const offset = comment.start + OPENER + tag.index + tag[0].length
    return [...type.matchAll(NAME_IN_TYPE)].flatMap(({ 1: name, 2: selected, 3: colon, index }) =>
      name && !colon && name !== 'import' ? { name, selected, start: offset + index } : [],
    )
  })
}

/** The names that a JSDoc comment links to. */
export function linkedNamesIn(comment: Comment): Reference[] {
  const links = isDocumentation(comment) ? [...comment.value.matchAll(LINK_TAG)] : []
  return links.map(({ 0: name, index }) => ({ name, start: comment.start + OPENER + index }))
}

function shapeOf(tag: string): string {
  const [keyword = ''] = /^(?:prop(?:erty)?|param|returns?)\b/.exec(tag) ?? []
  if (keyword === '') return ''
  const [type, rest] = splitType(tag.slice(keyword.length))
  return `,${keyword.startsWith('return') ? '' : (/^\s*(\S+)/.exec(rest)?.[1] ?? '')}:${type}`
}

export function typedefsIn(comment: Comment): Typedef[] {
  if (!isDocumentation(comment)) return []
  return comment.value
    .split(TYPE_TAG)
    .slice(1)
    .flatMap((section) => {
      const [type, rest] = splitType(section.replace(/\n[ \t]*\*/g, '\n'))
      const name = TYPE_NAME.exec(rest)?.[1]
      if (name === undefined) return []
      const [, literal, imported] = ONLY_IMPORT_TYPE.exec(type.trim()) ?? []
      const shape = type + rest.split('@').map(shapeOf).join('')
      return {
        name,
        span: { start: comment.start, end: comment.end },
        signature: shape.replace(/import\([^()]*\)\.|module:[\w/]+[~.]?|\s+/g, ''),
        alias: literal && imported ? { specifier: literal.slice(1, -1), name: imported } : undefined,
      }
    })
}
