import { commonFolder } from '../../config/names.js'
import { baseNameOf, folderOf } from '../../languages/source-tree.js'
import { isMigration, stemOf } from '../changes/file-kinds.js'
import { splitPrefix } from '../history/messages.js'
import { isContainer } from '../partition/areas.js'
import type { Piece } from '../pieces/piece.js'

// How titles and descriptions speak of pieces, files and folders.

/** This leaves room for a prefix, where a repository allows subjects of 100 characters. */
export const LONGEST_TITLE = 90
const LONGEST_NAME = 32
const LONGEST_SENTENCE = 100
const LITTLE_WORDS = /^(?:a|an|and|as|at|by|for|from|in|into|is|it|of|on|or|that|the|through|to|used|when|which|with)$/

/** Text from a file or a path, made fit for a title. */
export function oneLine(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\s]+/gu, ' ')
}

/** Without a full stop, or the numbers of pull requests and commits. */
export const withoutReference = (text: string): string =>
  text.replace(/ ?\((?:#\d|[\da-f]{7}\b)[^)]*\)/g, '').replace(/\.$/, '')

/** A title, and then the same without more and more of its last clauses, for as long as it still says something. */
export function shortenings(title: string): string[] {
  const text = withoutReference(title)
  const ends = Array.from(text.matchAll(/[,;] | \(| (?:and|for|when|so|instead|by|which|if) /g), ({ index }) => index)
  const starts = ends.reverse().map((end) => text.slice(0, end).replace(/,$/, ''))
  return [text, ...starts.filter((start) => /^\S+ (?:\S+ |`)/.test(splitPrefix(start)[1]))]
}

/** The first sentence, without markup and references. Missing where that is no title. */
export function asTitle(text: string): string | undefined {
  const plain = oneLine(text)
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/:\w+:`~?([^`<]*?) ?(?:<[^>]*>)?`/g, '$1')
    .replace(/\*\*|`/g, '')
  const [sentence = ''] = withoutReference(plain.trim()).split(/(?<!\be\.g|\bi\.e)\.(?: |$)| [—–] /, 1)
  return sentence.length <= LONGEST_SENTENCE && sentence.split(' ').length >= 3 ? upperFirst(sentence) : undefined
}

/** `array lit` for array_lit, ArrayLit or array.lit. */
export function inWords(name: string): string {
  return name
    .replace(/(\p{Ll})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1$3 $2$4')
    .replace(/[_.]+/g, ' ')
    .trim()
    .toLowerCase()
}

/** Wishes for a part's name: a title's first words, and then more of them for parts that start alike. */
export function namesFor(title: string): string[] {
  const all =
    inWords(withoutReference(splitPrefix(title)[1]).replace(/['’]|\.[a-z]{1,3}\b/g, '')).match(/[\p{L}\p{N}]+/gu) ?? []
  const words = [...new Set(all)].filter((word) => !LITTLE_WORDS.test(word))
  const names = words.map((_, at) => words.slice(0, at + 1).join('-'))
  const usual = Math.max(
    0,
    names.findLastIndex(({ length }) => length <= LONGEST_NAME),
  )
  // A name that ends in a number would pass for a follow-up.
  return [...names.slice(usual), ...names.toReversed()].filter((name) => !/-\d+$/.test(name))
}

/** A file's name, with its folder where the name alone says nothing. */
export function fileLabel(path: string): string {
  const isVague = /^(?:index|__init__|mod|main|types|utils?|common|base|http|package|README)$/.test(stemOf(path))
  return path
    .split('/')
    .slice(isVague ? -2 : -1)
    .join('/')
}

/** The one file, or the last telling names of the folder that holds them all. Empty for the root. */
export function placeLabel(paths: readonly string[]): string {
  if (new Set(paths).size === 1) return fileLabel(paths[0] ?? '')
  const folders = commonFolder(paths).split('/')
  return folders
    .filter((name) => !isContainer(name))
    .slice(-2)
    .join('/')
}

/** What a person would call a piece: `Cart.total`, or its file's name where it has no name of its own. */
export function spokenName({ file, name, kind }: Piece): string {
  if (isMigration(file.path) && !file.before && !file.isTest) return 'a migration'
  const steps = kind === 'file' ? [] : (name?.split(' > ') ?? []).filter((step) => !/^[(#]\w|\s|^self$/.test(step))
  const spoken = steps.slice(-2).map((step) => step.split('::').slice(-2).join('::'))
  const stem = stemOf(file.path) === 'index' ? baseNameOf(folderOf(file.path)) : stemOf(file.path)
  return spoken.length ? spoken.join('.').replace(/^default\b/, () => stem) : fileLabel(file.path)
}

export const lowerFirst = (text: string): string =>
  text.replace(/^\p{Lu}(?=\p{Ll}*(?:\s|$))/u, (first) => first.toLowerCase())
export const upperFirst = (text: string): string =>
  text.replace(/^\p{Ll}(?=\p{Ll}*\s)/u, (first) => first.toUpperCase())

/** The title, unless it is too long. */
export const within = (title: string | undefined): string | undefined =>
  title && title.length <= LONGEST_TITLE ? title : undefined
