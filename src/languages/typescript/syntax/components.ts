import type { Span } from '../../spans.js'
import { isComponent } from './file-kinds.js'
import type { Link, Links } from './links.js'

// Vue, Svelte, Astro and MDX files: markup with stretches of JavaScript or TypeScript in it.

/** A comment, or a script with its attributes and its code. Attribute values may hold `>`. */
const SCRIPT = /<!--[^]*?-->|<script(\s(?:"[^"]*"|'[^']*'|[^'">])*?)?(?:\/>|>([^]*?)<\/script\s*>)/dg
const NOT_BUNDLED = /\bis:inline\b|\btype\s*=\s*(?!["']?(?:module|(?:text|application)\/(?:java|type)script)\b)/
const FRONT_MATTER = /^(\ufeff?\s*---)([^]*?)^---/m

function frontMatterOf(text: string): Span | undefined {
  const match = FRONT_MATTER.exec(text)
  return match?.index === 0 ? { start: match[1]?.length ?? 0, end: match[0].length - '---'.length } : undefined
}

function scriptTagsOf(text: string, from: number): RegExpExecArray[] {
  return [...text.matchAll(SCRIPT)].filter(
    ({ 0: tag, 1: attributes = '', index }) => index >= from && !tag.startsWith('<!') && !NOT_BUNDLED.test(attributes),
  )
}

/** A paragraph that starts with `import` or `export`, outside code fences. It goes on while a bracket is open. */
function modulesOfMdx(text: string): Span[] {
  const spans: Span[] = []
  const from = frontMatterOf(text)?.end ?? 0
  let fence: string | undefined
  let code: Span | undefined
  let [depth, startsParagraph] = [0, true]
  for (const { 0: line, index } of text.slice(from).matchAll(/[^\n]*\n|[^\n]+/g)) {
    const isBlank = line.trim() === ''
    if (isBlank && depth <= 0) code = undefined
    if (!code && !fence && startsParagraph && /^\ufeff?(?:import|export)[ {*]/.test(line)) {
      spans.push((code = { start: from + index, end: 0 }))
      depth = 0
    }
    const marker = /^\s*(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1]
    if (code) {
      code.end = from + index + line.length
      const bare = line.replace(/'[^']*'|"[^"]*"/g, '')
      depth += bare.split(/[({[]/).length - bare.split(/[)}\]]/).length
    } else if (marker && (!fence || line.trim().startsWith(fence))) fence = fence ? undefined : marker
    startsParagraph = isBlank || marker !== undefined || /^(?:---|#)/.test(line)
  }
  return spans
}

function codeSpansOf(text: string, path: string): Span[] {
  if (path.endsWith('.mdx')) return modulesOfMdx(text)
  const frontMatter = path.endsWith('.astro') ? frontMatterOf(text) : undefined
  const scripts = scriptTagsOf(text, frontMatter?.end ?? 0).flatMap(({ indices }) => {
    const [start, end] = indices?.[2] ?? []
    return start === undefined || end === undefined ? [] : { start, end }
  })
  return frontMatter ? [frontMatter, ...scripts] : scripts
}

const blanked = (text: string): string => text.replace(/[^\r\n]/g, ' ')

/** The file's code, with its markup blanked so that offsets and lines stay as they are. */
export function codeOf(text: string, path: string): string {
  if (!isComponent(path)) return text
  let code = ''
  for (const { start, end } of codeSpansOf(text, path)) {
    // The semicolon keeps one script from continuing the last statement of another.
    const gap = blanked(text.slice(code.length, start))
    code += (code && !path.endsWith('.mdx') ? gap.replace(' ', ';') : gap) + text.slice(start, end)
  }
  return code + blanked(text.slice(code.length))
}

/** Adds what the markup takes from other modules: `<script src>`, `import()`, and names after a namespace. */
export function readMarkupLinks(text: string, path: string, { links, inert }: Links): void {
  let markup = text
  for (const { start, end } of codeSpansOf(text, path)) {
    markup = markup.slice(0, start) + blanked(text.slice(start, end)) + markup.slice(end)
  }
  if (path.endsWith('.mdx')) markup = markup.replace(/(`{3,}|~{3,})[^]*?\1|`[^`\n]*`/g, blanked)
  for (const link of links) if (link.binding) readQualifiedNames(markup, link.binding.name, link, inert)
  const pattern = /(?:<script\s[^>]*?\bsrc\s*=\s*(?=["']\.)|\bimport\(\s*)((["'])([^"'\n]+)\2)/g
  for (const { 0: whole, 1: quoted = '', 3: specifier = '', index } of markup.matchAll(pattern)) {
    const literal = { start: index + whole.length - quoted.length, end: index + whole.length }
    const timing = whole.startsWith('<') ? 'load' : 'later'
    links.push({ specifier, literal, syntax: 'expression', timing, names: [], whole: true })
    inert.push(literal)
  }
}

function readQualifiedNames(markup: string, namespace: string, link: Link, inert: Span[]): void {
  const pattern = new RegExp(
    String.raw`(?<![\w$-]|[^.]\.)${namespace.replaceAll('$', '\\$')}(?:\.([\w$]+)|(?![\w$-]))`,
    'g',
  )
  for (const { 0: whole, 1: name, index } of markup.matchAll(pattern)) {
    if (name === undefined) {
      link.whole = true
      continue
    }
    const qualifier = { start: index, end: index + namespace.length }
    const span = { start: qualifier.end + 1, end: index + whole.length }
    link.names.push({ name, localName: name, form: 'member', span, qualifier })
    inert.push({ start: index, end: span.start })
  }
}
