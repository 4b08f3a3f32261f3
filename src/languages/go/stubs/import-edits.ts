import { lineEnd, lineEndingOf, lineStart, textOf, type Replacement, type Span } from '../../spans.js'
import type { GoFile, Import, ImportSpec } from '../syntax/file.js'
import { hasHost } from '../syntax/names.js'

/** A line of an import block: an import with its trailing comment, or a comment or blank line as it stands. */
type Line = { spec: Import; comment: string } | { spec?: undefined; text: string }

const BLANK: Line = { text: '' }
const isBlank = (line: Line | undefined): boolean => !line || (!line.spec && line.text.trim() === '')

function spell({ alias, path }: Import): string {
  return alias ? `${alias} "${path}"` : `"${path}"`
}

function linesOfBlock(text: string, block: Span, specs: readonly ImportSpec[]): Line[] {
  const lines: Line[] = []
  let copied = text.indexOf('(', block.start) + 1
  const takeGap = (end: number): void => {
    const [rest = '', ...whole] = text.slice(copied, end).split(/\r?\n/)
    const comment = rest.replace(/^\s*;/, '').trim()
    const last = lines.at(-1)
    if (last?.spec) last.comment = comment
    else if (comment) lines.push({ text: `\t${comment}` })
    if (whole.at(-1)?.trim() === '') whole.pop()
    for (const line of whole) lines.push({ text: line })
  }
  for (const spec of specs) {
    takeGap(spec.start)
    lines.push({ spec, comment: '' })
    copied = spec.end
  }
  takeGap(block.end - 1)
  return lines
}

function sharedPrefix(a: string, b: string): number {
  let length = 0
  while (length < a.length && a[length] === b[length]) length++
  return length
}

/** Into the run of imports that it is most like, in gofmt's order; else into a new run. */
function insert(lines: Line[], spec: Import, isStandard: (path: string) => boolean): void {
  const line = { spec, comment: spec.comment ?? '' }
  const likeness = lines.map((other) =>
    other.spec && isStandard(other.spec.path) === isStandard(spec.path) ? sharedPrefix(other.spec.path, spec.path) : -1,
  )
  const best = likeness.reduce((a, b) => Math.max(a, b), -1)
  if (best === -1) {
    if (isStandard(spec.path)) lines.unshift(line, BLANK)
    else lines.push(BLANK, line)
    return
  }
  const order = ({ path, alias = '' }: Import): string => `${path}\0${alias}`
  let at = likeness.indexOf(best)
  while (lines[at - 1]?.spec) at--
  const runStart = at
  for (let other = lines[at]; other?.spec && order(other.spec) < order(spec);) other = lines[++at]
  const displacesComment = at === runStart && !isBlank(lines[at - 1])
  if (displacesComment) lines.push(BLANK, line)
  else lines.splice(at, 0, line)
}

function renderBlock(lines: readonly Line[]): string[] {
  const kept = lines.filter((line, index) => !isBlank(line) || !isBlank(lines[index - 1]))
  if (isBlank(kept.at(-1))) kept.pop()
  const widthAt = (index: number, step: number): number => {
    const line = kept[index]
    return line?.spec && line.comment ? Math.max(spell(line.spec).length, widthAt(index + step, step)) : 0
  }
  const rendered = kept.map((line, index) => {
    if (!line.spec) return line.text
    const width = Math.max(widthAt(index, -1), widthAt(index, 1))
    return `\t${spell(line.spec).padEnd(width)} ${line.comment}`.trimEnd()
  })
  return ['import (', ...rendered, ')']
}

function render(lines: readonly Line[], asBlock: boolean, eol: string): string {
  const [only, ...others] = lines.filter((line) => !isBlank(line))
  if (asBlock || others.length || !only?.spec) return renderBlock(lines).join(eol)
  return `import ${spell(only.spec)} ${only.comment}`.trimEnd()
}

/** The declaration's lines, and the blank line above it where it stands alone. */
function removalOf(text: string, { start, end }: Span): Replacement {
  const startOfLine = lineStart(text, start)
  const lineBreak = /^\r?\n/.exec(text.slice(end, end + 2))?.[0] ?? ''
  const blankAbove = /\n(\r?\n)$/.exec(text.slice(Math.max(startOfLine - 3, 0), start))?.[1] ?? ''
  const next = end + lineBreak.length
  const standsAlone = text.slice(next, lineEnd(text, next)) === ''
  const semicolon = /^[ \t]*;/.exec(text.slice(end, lineEnd(text, end)))?.[0] ?? ''
  return { start: start - (standsAlone ? blankAbove.length : 0), end: next + semicolon.length, text: '' }
}

export interface ImportChange {
  add: readonly Import[]
  remove: ReadonlySet<Import>
  /** The import path of the file's module, which tells its own packages from the standard library's. */
  modulePath: string | undefined
}

/** The edits that add and remove imports, laid out as gofmt would. */
export function editImports(text: string, file: GoFile, { add, remove, modulePath }: ImportChange): Replacement[] {
  const eol = lineEndingOf(text)
  const isStandard = (path: string): boolean => !hasHost(path) && !`${path}/`.startsWith(`${modulePath}/`)
  const declarations = file.importDeclarations.map((span) => ({
    span,
    specs: file.imports.filter(({ start }) => span.start <= start && start < span.end),
  }))
  // `import "C"` must stay directly below its preamble.
  const open = declarations.filter(({ specs }) => specs.every(({ path }) => path !== 'C'))
  const host = open.find(({ specs }) => specs.some((spec) => remove.has(spec))) ?? open.at(-1)
  const edits: Replacement[] = []

  for (const declaration of declarations) {
    const { span, specs } = declaration
    const additions = declaration === host ? add : []
    if (!additions.length && !specs.some((spec) => remove.has(spec))) continue
    const isBlock = textOf(text, span).endsWith(')')
    const rest = text.slice(span.end, lineEnd(text, span.end))
    const comment = !isBlock && /^\s*\/\//.test(rest) ? rest : ''
    const whole = { start: span.start, end: span.end + comment.length }
    const lines = isBlock ? linesOfBlock(text, span, specs) : specs.map((spec) => ({ spec, comment: comment.trim() }))
    // Added first, so that a new import takes its place beside the one that it replaces.
    for (const spec of additions) insert(lines, spec, isStandard)
    const left = lines.filter(({ spec }) => !spec || !remove.has(spec))
    edits.push(left.every(isBlank) ? removalOf(text, whole) : { ...whole, text: render(left, isBlock, eol) })
  }

  if (!host && add.length) {
    const lines: Line[] = []
    for (const spec of add) insert(lines, spec, isStandard)
    const { end } = file.importDeclarations.at(-1) ?? file.packageClause
    const rest = text.slice(end, lineEnd(text, end))
    const at = /^\s*;\s*\S/.test(rest) ? end : end + rest.length
    edits.push({ start: at, end: at, text: eol + eol + render(lines, false, eol) })
  }
  return edits
}
