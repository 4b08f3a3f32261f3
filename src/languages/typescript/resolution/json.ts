export type JsonObject = Record<string, unknown>

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"?`
const COMMENT = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?(?:\*/|$)|^\ufeff`, 'g')
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, 'g')

function blankUnlessString(found: string): string {
  return found.startsWith('"') ? found : ' '.repeat(found.length)
}

/** Blanks the comments and trailing commas that a tsconfig may have. Offsets stay as they were. */
export function strictJson(text: string): string {
  return text.replace(COMMENT, blankUnlessString).replace(TRAILING_COMMA, blankUnlessString)
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : {}
}

/** The strings of an array, or the one string. */
export function stringsOf(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string')
}

/** Settings that do not parse say nothing. */
export function readJson(text: string): JsonObject {
  try {
    return objectOf(JSON.parse(strictJson(text)))
  } catch {
    return {}
  }
}
