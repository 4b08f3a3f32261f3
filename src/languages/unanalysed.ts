import { append } from '../collections.js'

const NAME = String.raw`([A-Za-z_][\w-]*)`
const KEYWORDS =
  'class|const|def|define|enum|fn|fun|func|function|interface|macro_rules!|message|mixin|mod|module|object|record|rpc|service|static|struct|trait|type|typealias|union'

/** How most languages and data formats introduce a name. A miss is safe: pieces that share the name are then tied. */
const DEFINITIONS = [
  // `def name`, `pub struct Name`, `#define NAME`, `@mixin name`
  String.raw`^\s*[#@]?(?:(?:pub(?:\(\w+\))?|public|private|protected|internal|export|abstract|final|sealed|static|async|data|local)\s+)*(?:${KEYWORDS})\s+(?:self\.)?${NAME}(?=\s*(?:[({<:=;]|$|extends|implements|\d|"))`,
  // A shell function, or a variable of the shell or a style sheet.
  String.raw`^\s*(?:export\s+|--|\$)?${NAME}(?:\s*\(\)\s*\{|=)`,
  String.raw`^\s*(?:--|(?=\$))(\$?[A-Za-z_][\w-]*)\s*:`,
  // A selector.
  String.raw`^\s*&?[.#]${NAME}.*\{\s*$`,
].map((source) => new RegExp(source, 'gm'))

const SQL_DEFINITION = new RegExp(
  String.raw`\b(?:CREATE|ADD)\s+(?:OR REPLACE\s+)?(?:TABLE|VIEW|FUNCTION|TYPE|COLUMN)\s+(?:IF NOT EXISTS\s+)?["\x60]?${NAME}`,
  'gi',
)

const KEY = new RegExp(String.raw`(?:^|[{,])\s*["']?([\w.-]+)["']?\s*[:=]`, 'gm')
const DATA = /\.(?:json[c5]?|ya?ml|toml|ini|cfg|conf|properties|env|arb)$|(?:^|\/)\.env\b[^/]*$/

/** Whether `definedWords` misses nothing in such a file: a word that it does not find there is only used. */
export function showsDefinitions(path: string): boolean {
  return DATA.test(path) || /\.(?:s?css|less|html?|svg)$/.test(path)
}

/** The names that some lines of a file that is not analysed seem to define. */
export function definedWords(path: string, lines: string): Set<string> {
  const patterns = DATA.test(path) ? [KEY] : [...DEFINITIONS, SQL_DEFINITION]
  return new Set(
    patterns.flatMap((pattern) => [...lines.matchAll(pattern)].flatMap(([, name = '']) => name.split('.'))),
  )
}

/** A line that has only a type, a keyword or modifiers before a name and its parameters. */
const HEADING = /^[ \t]*(?!return\b|else\b|new\b|throw\b|await\b|[:,])([\w:<>,.[\]]+[ \t*&]+)+(\w+)\s*(\([^)]{0,500})/gm

/** The result and parameters of each function that has a heading in a source file that is not analysed. */
export function headedFunctions(text: string): Map<string, string> {
  const headings = new Map<string, string>()
  for (const [, result, name = '', parameters] of text.matchAll(HEADING)) {
    headings.set(name, `${headings.get(name) ?? ''}${result}${parameters}`.replace(/\s+/g, ''))
  }
  return headings
}

/**
 * The dotted names by which code may ask for the keys of a data file: each tail of two or more parts of a key's
 * path. Each has the offsets of its keys.
 */
export function dottedKeys(path: string, text: string): Map<string, number[]> {
  const keys = new Map<string, number[]>()
  const open: { depth: number; key: string }[] = []
  for (const { 0: line, index } of DATA.test(path) ? text.matchAll(/.+/g) : []) {
    const section = /^\[+([\w.-]+)\]/.exec(line)?.[1]
    const key = section ?? /^\s*["']?([\w.-]+)["']?\s*[:=]/.exec(line)?.[1]
    if (key === undefined) continue
    const depth = section === undefined ? line.search(/\S/) : -1
    while ((open.at(-1)?.depth ?? -Infinity) >= depth) open.pop()
    open.push({ depth, key })
    const parts = open.flatMap((level) => level.key.split('.'))
    for (let start = 0; start < parts.length - 1; start++)
      append(keys, parts.slice(start).join('.'), index + line.indexOf(key))
  }
  return keys
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`
const BLOCK_COMMENT = String.raw`(?<!\w)/\*[^]*?\*/`

/** By the kind of file, first match first: a string, which may hold a comment's mark, or else a captured comment. */
const COMMENTS = (
  [
    [
      /\.(?:c|cc|cpp|cxx|h|hh|hpp|mm?|cs|java|kts?|scala|groovy|gradle|rs|php|swift|dart|zig|proto|s?css|less|json[c5]?)$/,
      String.raw`${BLOCK_COMMENT}|(?<!\S)//.*`,
    ],
    [/\.(?:sql|lua|hs)$/, String.raw`${BLOCK_COMMENT}|--.*`],
    [/\.(?:html?|xml|svg|erb|jinja2?|j2|twig)$/, String.raw`<!--[^]*?-->|\{#\s[^]*?#\}`],
    [/(?:)/, String.raw`^[ \t]*(?:#(?!!)|;|//).*|(?<=\s)#\s.*`],
  ] as const
).map(([paths, comment]) => ({ paths, pattern: new RegExp(`${STRING}|(${comment})`, 'gm') }))

/** The text of a file that is not analysed, with spaces in place of what seems to be a comment. */
export function withoutComments(path: string, text: string): string {
  const pattern = COMMENTS.find(({ paths }) => paths.test(path))?.pattern
  return pattern ? text.replace(pattern, (match, comment?: string) => comment?.replace(/./g, ' ') ?? match) : text
}
