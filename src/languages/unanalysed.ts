const NAME = String.raw`([A-Za-z_][\w-]*)`
const KEYWORDS =
  'class|const|def|define|enum|fn|fun|func|function|interface|macro_rules!|message|mixin|mod|module|object|record|rpc|service|static|struct|trait|type|typealias|union'

/** How most languages and data formats introduce a name. A miss is safe: pieces that share the name are then tied. */
const DEFINITIONS = [
  // `def name`, `pub struct Name`, `#define NAME`, `@mixin name`
  String.raw`^\s*[#@]?(?:(?:pub(?:\(\w+\))?|public|private|protected|internal|export|abstract|final|sealed|static|async|data|local)\s+)*(?:${KEYWORDS})\s+(?:self\.)?${NAME}(?=\s*(?:[({<:=;]|$|extends|implements|\d|"))`,
  String.raw`\b(?:CREATE|ADD)\s+(?:OR REPLACE\s+)?(?:TABLE|VIEW|FUNCTION|TYPE|COLUMN)\s+(?:IF NOT EXISTS\s+)?["\x60]?${NAME}`,
  // A shell function, or a variable of the shell or a style sheet.
  String.raw`^\s*(?:export\s+|--|\$)?${NAME}(?:\s*\(\)\s*\{|=)`,
  String.raw`^\s*(?:--|\$)${NAME}\s*:`,
  // A selector.
  String.raw`^\s*&?[.#]${NAME}.*\{\s*$`,
].map((source) => new RegExp(source, 'gm'))

const KEY = new RegExp(String.raw`(?:^|[{,])\s*["']?([\w.-]+)["']?\s*[:=]`, 'gm')
const DATA = /\.(?:json[c5]?|ya?ml|toml|ini|cfg|conf|properties|env|arb)$|(?:^|\/)\.env\b[^/]*$/

/** Whether `definedWords` misses nothing in such a file: a word that it does not find there is only used. */
export function showsDefinitions(path: string): boolean {
  return DATA.test(path) || /\.(?:s?css|less|html?|svg)$/.test(path)
}

/** The names that some lines of a file that is not analysed seem to define. */
export function definedWords(path: string, lines: string): Set<string> {
  const patterns = DATA.test(path) ? [KEY] : DEFINITIONS
  return new Set(
    patterns.flatMap((pattern) => [...lines.matchAll(pattern)].flatMap(([, name = '']) => name.split('.'))),
  )
}
