import { createRequire } from 'node:module'
import type { Node as JsonNode, ParseError } from 'jsonc-parser'
import type { AST } from 'toml-eslint-parser'

// Most splits need neither parser, and settings are read synchronously, so each is required on first use.
const require = createRequire(import.meta.url)
const jsonc = (): typeof import('jsonc-parser') => require('jsonc-parser')
const toml = (): typeof import('toml-eslint-parser') => require('toml-eslint-parser')

/** The parsers throw on a syntax error, or when nesting overflows the stack. */
function unlessInvalid<T>(parse: () => T): T | undefined {
  try {
    return parse()
  } catch {
    return undefined
  }
}

/** A space in place of a byte-order mark leaves the offsets as they are. */
function blankMark(text: string): string {
  return text.replace(/^\ufeff/, ' ')
}

function parseJsonc<T>(method: 'parse' | 'parseTree', text: string): T | undefined {
  const [parser, errors] = [jsonc(), [] as ParseError[]]
  const result = unlessInvalid<T>(() => parser[method](blankMark(text), errors, { allowTrailingComma: true }))
  return errors.length === 0 ? result : undefined
}

/** The value of JSON that may have comments and trailing commas. Missing where it does not parse. */
export function jsonValue(text: string): unknown {
  return unlessInvalid<unknown>(() => JSON.parse(text)) ?? parseJsonc('parse', text)
}

/** The same with the position of each value, for editing in place. */
export function jsonTree(text: string): JsonNode | undefined {
  return parseJsonc('parseTree', text)
}

/** A TOML document with the position of each value. Missing where it does not parse. */
export function tomlTree(text: string): AST.TOMLProgram | undefined {
  const { parseTOML } = toml()
  return unlessInvalid(() => parseTOML(blankMark(text), { tomlVersion: '1.1' }))
}

export function tomlValue(text: string): unknown {
  const document = tomlTree(text)
  return document && toml().getStaticTOMLValue(document)
}
