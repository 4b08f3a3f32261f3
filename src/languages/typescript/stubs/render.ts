import { groupBy } from '../../../collections.js'
import type { OpenStub } from './open-stub.js'
import type { Forwarder } from './forwarders.js'
import { commentText, isIdentifier, type Style } from './style.js'

const NAMES_IN_COMMENT = 3

/** What a CommonJS file adds its names to. */
export function exportsObject({ current, old }: OpenStub): string {
  const { text } = current?.source ?? old
  return /\bmodule\.exports\b/.test(text) || !/\bexports\./.test(text) ? 'module.exports' : 'exports'
}

export function commonJsTarget(opened: OpenStub, name: string): string {
  return name === 'default' ? 'module.exports' : opened.style.member(exportsObject(opened), name)
}

/** In CommonJS the default replaces the object that the other names hang on. */
export function defaultFirst<T extends { name: string }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => Number(b.name === 'default') - Number(a.name === 'default'))
}

function typedef(style: Style, { name, specifier = '', source = name, typedef: parameters = [] }: Forwarder): string {
  const type = commentText(style.member(`import(${style.string(specifier)})`, source))
  if (parameters.length === 0) return `/** @typedef {${type}} ${commentText(name)} */`
  const list = parameters.join(', ')
  return `/**\n * @template ${list}\n * @typedef {${type}<${list}>} ${commentText(name)}\n */`
}

function moduleLines(style: Style, forwarders: readonly Forwarder[]): string[] {
  const groups = groupBy(forwarders, ({ specifier, typeOnly }) => `${Boolean(typeOnly)} ${specifier}`)
  return [...groups.values()].flatMap((group) => {
    const { specifier, typeOnly } = group[0] ?? {}
    const [opening, from] = [typeOnly ? 'export type' : 'export', specifier === undefined ? '' : style.from(specifier)]
    const entries = group.flatMap(({ name, source }) => (source === undefined ? [] : style.entry(source, name)))
    const namespaces = group
      .filter(({ source }) => source === undefined)
      .map(({ name }) => style.statement(`${opening} * as ${style.name(name)}${from}`))
    return entries.length > 0 ? [style.list(opening, entries, from), ...namespaces] : namespaces
  })
}

function commonJsLine(opened: OpenStub, { name, specifier, source, lazy }: Forwarder): string {
  const { style } = opened
  const module = specifier === undefined ? undefined : style.require(specifier)
  const value = module === undefined ? source : source === undefined ? module : style.member(module, source)
  if (!lazy || name === 'default') return style.statement(`${commonJsTarget(opened, name)} = ${value}`)
  const descriptor = ['enumerable: true', 'configurable: true', `get: () => ${value}`]
  return style.list(`Object.defineProperty(${exportsObject(opened)}, ${style.string(name)},`, descriptor, ')')
}

function assignmentLines(style: Style, { specifier = '', source }: Forwarder): string[] {
  return [
    style.statement(`import moved = ${style.require(specifier)}`),
    style.statement(`export = ${source === undefined ? 'moved' : style.member('moved', source)}`),
  ]
}

export function forwarderLines(opened: OpenStub, forwarders: readonly Forwarder[]): string[] {
  const { style, format } = opened
  const values = forwarders.filter((forwarder) => !forwarder.typedef)
  const typedefs = forwarders.filter((forwarder) => forwarder.typedef && isIdentifier(forwarder.name))
  const lines =
    format === 'module'
      ? moduleLines(style, values)
      : values.flatMap((value) => (format === 'commonjs' ? commonJsLine(opened, value) : assignmentLines(style, value)))
  return [...lines, ...typedefs.map((forwarder) => typedef(style, forwarder))]
}

export function movedComment(path: string): string {
  return `// Moved to ${commentText(path)}`
}

function commentFor(opened: OpenStub, path: string, group: readonly Forwarder[]): string {
  const renames = group.map(({ name, source = name }) => `${name} is now ${source}`)
  if (path !== opened.stub.path)
    return movedComment(path) + (group[0]?.lazy === 'cycle' ? ', which loads this file' : '')
  return `// ${renames.length > NAMES_IN_COMMENT ? 'Former names' : `Renamed: ${commentText(renames.join(', '))}`}`
}

/** A commented paragraph for each place that names went to. */
export function forwarderParagraphs(opened: OpenStub, forwarders: readonly Forwarder[]): string[] {
  return Array.from(
    groupBy(defaultFirst(forwarders), ({ path }) => path ?? ''),
    ([path, group]) => [commentFor(opened, path, group), ...forwarderLines(opened, group)].join('\n'),
  )
}
