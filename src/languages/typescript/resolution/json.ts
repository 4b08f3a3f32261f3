import { jsonValue } from '../../kit/settings-parsers.js'

export type JsonObject = Record<string, unknown>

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
  return objectOf(jsonValue(text))
}
