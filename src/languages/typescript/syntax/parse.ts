import { parseSync, rawTransferSupported, type Comment, type ParserOptions, type Program } from 'oxc-parser'
import { codeOf } from './components.js'
import { isComponent, isTypeScript } from './file-kinds.js'

export interface Parsed {
  text: string
  program: Program
  comments: Comment[]
  error: { message: string; offset: number } | undefined
}

// Reading the tree straight from the parser's memory is several times as fast as going through JSON.
let rawTransfer = rawTransferSupported()

function parseWith(text: string, path: string, options: ParserOptions): Parsed {
  try {
    const { program, comments, errors } = parseSync(path, text, { preserveParens: false, rawTransfer, ...options })
    // Astro's front matter is the body of a function.
    const first = errors.find(({ message }) => !path.endsWith('.astro') || !message.includes("'return' statement"))
    return { text, program, comments, error: first && { message: first.message, offset: first.labels[0]?.start ?? 0 } }
  } catch (error) {
    if (!rawTransfer || isStackOverflow(error)) throw error
    // It reserves gigabytes of address space and loads ES modules by `require`; not every host allows both.
    rawTransfer = false
    return parseWith(text, path, options)
  }
}

export function isStackOverflow(error: unknown): boolean {
  return String(error).includes('Maximum call stack')
}

/** TypeScript reads all JavaScript but JSX, which has its own way with angle brackets. */
function parseComponent(code: string, path: string): Parsed {
  const parsed = parseWith(code, path, { lang: 'ts', sourceType: 'module' })
  const withJsx = parsed.error && parseWith(code, path, { lang: 'tsx', sourceType: 'module' })
  return withJsx && !withJsx.error ? withJsx : parsed
}

export function parse(text: string, path: string): Parsed {
  // The parser rejects a shebang behind a byte-order mark, which Node accepts.
  const source = text.replace(/^\ufeff#!/, ' //')
  if (isComponent(path)) return { ...parseComponent(codeOf(text, path), path), text }
  if (isTypeScript(path)) return { ...parseWith(source, path, {}), text }
  const parsed = parseWith(source, path, { lang: 'jsx' })
  if (!parsed.error) return { ...parsed, text }
  const asCommonJs = parseWith(source, path, { lang: 'jsx', sourceType: 'commonjs' })
  return { ...(asCommonJs.error ? parsed : asCommonJs), text }
}
