import { lineFinder, mergeSpans, type Span } from '../../spans.js'
import { codeOf } from './components.js'
import { isComponent, isTypeScript } from './file-kinds.js'
import { readCommonJsExports } from './commonjs-exports.js'
import { readDefinitions, readGlobals, type ModuleDefinition } from './definitions.js'
import { readModuleExports, type Exports } from './exports.js'
import { typedefsIn } from './jsdoc.js'
import type { Link, Links } from './links.js'
import { readLinks } from './read-links.js'
import { overflowsParser } from './nesting.js'
import { isStackOverflow, parse, type Parsed } from './parse.js'
import { Shapes } from './shapes.js'

/** A use before its specifier is resolved. */
export interface Mention {
  specifier: string
  name: string | undefined
  localName: string | undefined
  line: number
  patches: boolean | undefined
  /** The module is loaded as this file loads. */
  loads: boolean
  /** A JSDoc type. */
  asType: boolean
}

/** All that is remembered of one text. Holds no syntax tree. */
export interface Facts extends Omit<Exports, 'exports'> {
  definitions: ModuleDefinition[]
  /** What its `declare global` blocks declare. */
  globals: ModuleDefinition[]
  /** It neither imports, requires nor exports, so its top-level names may be global. */
  isScript: boolean
  directives: string[]
  inert: Span[]
  mentions: Mention[]
  unsure?: string | undefined
}

/** One parsed file, for the work that needs its syntax. */
export interface Source extends Parsed, Links, Exports {}

/** The whole of a component's file, markup included, is its default export. */
function withComponent(own: Exports, text: string): Exports {
  const named = own.exports.filter(({ name }) => name !== 'default')
  return { ...own, format: 'module', exports: [{ name: 'default', span: { start: 0, end: text.length } }, ...named] }
}

export function readSource(text: string, path: string): Source {
  const parsed = parse(text, path)
  const links = readLinks(parsed, path)
  let exports = readModuleExports(parsed.program, links)
  if (isComponent(path)) exports = withComponent(exports, text)
  if (exports.format === 'script' && text.includes('exports')) exports = readCommonJsExports(parsed.program, links)
  const { program, comments, error } = parsed
  const { format, wildcards, open } = exports
  const { imported, inert } = links
  return {
    text,
    program,
    comments,
    error,
    links: links.links,
    imported,
    inert,
    format,
    exports: exports.exports,
    wildcards,
    open,
  }
}

/** A file path needs no `./` to be relative. */
export function specifierOf({ specifier, syntax }: Link): string {
  return syntax === 'path' && !/^[./]|:/.test(specifier) ? `./${specifier}` : specifier
}

function mentionsOf({ links, text }: Source): Mention[] {
  const lineAt = lineFinder(text)
  const mentions = new Map<string, Mention>()
  for (const link of links) {
    const specifier = specifierOf(link)
    const asType = link.syntax === 'comment'
    const add = (offset: number, loads: boolean, patches?: boolean, name?: string, word?: string): void => {
      const localName = word === name ? undefined : word
      const key = `${specifier}\0${name}\0${localName}`
      const earlier = mentions.get(key)
      if (!earlier) mentions.set(key, { specifier, name, localName, line: lineAt(offset), patches, loads, asType })
      else
        Object.assign(earlier, {
          loads: earlier.loads || loads,
          asType: earlier.asType && asType,
          patches: earlier.patches ?? patches,
        })
    }
    const loads = link.timing === 'load'
    if (link.whole || link.names.length === 0) {
      add(link.literal.start, loads, link.patches || undefined, undefined, link.binding?.name)
    }
    for (const { name, localName, span, typeOnly, patches } of link.names) {
      add(span.start, loads && !typeOnly, patches || undefined, name, link.syntax === 'export' ? name : localName)
    }
  }
  return [...mentions.values()]
}

export function isScript({ format, links }: Source): boolean {
  return format === 'script' && !links.some(({ syntax }) => syntax === 'require')
}

function factsOf(source: Source, path: string): Facts {
  const { text, program, exports, imported, format, wildcards, error } = source
  const inert = mergeSpans(source.inert)
  const shapes = new Shapes(text, inert)
  const typedefs = isTypeScript(path) ? [] : source.comments.flatMap(typedefsIn)
  return {
    format,
    wildcards,
    open: source.open || error !== undefined,
    definitions: readDefinitions({ body: program.body, exports, imported, typedefs, shapes }),
    globals: readGlobals(program.body, shapes),
    isScript: isScript(source),
    directives: program.body.flatMap((node) => ('directive' in node && node.directive) || []),
    inert,
    mentions: mentionsOf(source),
    unsure: error && `it does not parse at line ${lineFinder(text)(error.offset)}: ${error.message}`,
  }
}

const TOO_DEEP: Facts = {
  format: 'script',
  wildcards: [],
  open: true,
  definitions: [],
  globals: [],
  isScript: false,
  directives: [],
  inert: [],
  mentions: [],
  unsure: 'its code is nested too deeply to parse',
}

/** What `read` makes of the parsed file. Missing where its code is nested too deeply to follow. */
export function withSource<T>(text: string, path: string, read: (source: Source, path: string) => T): T | undefined {
  if (overflowsParser(codeOf(text, path), path)) return undefined
  try {
    return read(readSource(text, path), path)
  } catch (error) {
    if (isStackOverflow(error)) return undefined
    throw error
  }
}

export function readFacts(text: string, path: string): Facts {
  return withSource(text, path, factsOf) ?? TOO_DEEP
}
