import { Ajv, type ValidateFunction } from 'ajv'
import addFormats from 'ajv-formats'
import { readFileSync } from 'node:fs'

type Schema = any

const { operations, schemas } = JSON.parse(readFileSync(new URL('openapi.json', import.meta.url), 'utf8'))
const ajv = new Ajv({
  strict: false,
  logger: false,
  inlineRefs: false,
  validateSchema: false,
  code: { optimize: false },
})
addFormats(ajv)
ajv.addSchema({ schemas }, 'github')
const validators = new Map<Schema, ValidateFunction>()

const follow = (schema: Schema): Schema => (schema.$ref ? follow(schemas[schema.$ref.split('/').at(-1)]) : schema)
const choicesOf = (schema: Schema): Schema[] => schema.oneOf ?? schema.anyOf ?? []
const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null

function mismatches(schema: Schema, value: unknown, where: string) {
  if (!validators.has(schema)) validators.set(schema, ajv.compile(schema))
  const validate = validators.get(schema)!
  return validate(value) ? [] : [ajv.errorsText(validate.errors, { dataVar: where })]
}

/** A schema with all that it is composed of. */
function facets(schema: Schema): Schema[] {
  const own = follow(schema)
  return [own, ...[...choicesOf(own), ...(own.allOf ?? [])].flatMap(facets)]
}

/** The description lets any object have more fields, so a misspelt optional one would pass. */
function unknownFields(candidates: Schema[], value: unknown, where: string): string[] {
  if (!isObject(value)) return []
  const all = candidates.flatMap(facets)
  if (Array.isArray(value)) {
    const items = all.flatMap((schema) => schema.items ?? [])
    return value.flatMap((item) => unknownFields(items, item, `${where}[]`))
  }
  const described = all.filter((schema) => schema.properties)
  if (described.length === 0) return []
  return Object.entries(value).flatMap(([key, field]) => {
    const known = described.flatMap(({ properties }) => (Object.hasOwn(properties, key) ? [properties[key]] : []))
    return known.length > 0 ? unknownFields(known, field, `${where}.${key}`) : [`${where}.${key} is not a known field`]
  })
}

export function requestViolations(operation: string, query: URLSearchParams, body: unknown) {
  const described = operations[operation]
  const inQuery = [...query].flatMap(([name, text]) => {
    const schema = described.query[name]
    if (!schema) return [`query.${name} is not a known parameter`]
    return mismatches(schema, follow(schema).type === 'integer' ? Number(text) : text, `query.${name}`)
  })
  if (!described.body) return Object.keys(body ?? {}).length > 0 ? [...inQuery, 'it takes no body'] : inQuery
  return [
    ...inQuery,
    ...mismatches(described.body, body ?? {}, 'body'),
    ...unknownFields([described.body], body, 'body'),
  ]
}

function neutral(schema: Schema): unknown {
  const own = follow(schema)
  if (own.nullable || own.type === 'null') return null
  if (own.enum) return own.enum[0]
  if (own.type === 'array') return []
  if (own.type === 'boolean') return false
  if (own.type === 'integer' || own.type === 'number') return 0
  if (own.format === 'date-time') return '2020-01-01T00:00:00Z'
  if (own.type === 'string') return own.format?.startsWith('uri') ? 'https://example.com/' : ''
  return choicesOf(own).length > 0 ? neutral(choicesOf(own)[0]) : complete(own, {})
}

/** Adds neutral values for the required fields that the stand-in has no notion of, such as most URLs. */
function complete(schema: Schema, value: unknown): unknown {
  if (!isObject(value)) return value
  const own = follow(schema)
  const choices = choicesOf(own).filter((choice) => follow(choice).type !== 'null')
  if (choices.length > 0) {
    const completed = choices.map((choice) => complete(choice, value))
    return completed.find((one, at) => choices.length === 1 || mismatches(choices[at], one, '').length === 0) ?? value
  }
  if (own.allOf) return own.allOf.reduce((sofar: unknown, part: Schema) => complete(part, sofar), value)
  if (Array.isArray(value)) return own.items ? value.map((item) => complete(own.items, item)) : value
  const result = { ...value }
  for (const key in own.properties) {
    if (result[key] !== undefined) result[key] = complete(own.properties[key], result[key])
    else if (own.required?.includes(key)) result[key] = neutral(own.properties[key])
  }
  return result
}

export const completeAs = (name: string, value: object) => complete(schemas[name], value)

export function describedResponse(operation: string, status: number, draft: unknown) {
  const schema = operations[operation].responses[status]
  if (schema === undefined) return { body: draft, violations: [`status ${status} is not described`] }
  if (schema === null || Buffer.isBuffer(draft)) return { body: draft, violations: [] }
  const body = complete(schema, draft)
  return { body, violations: mismatches(schema, body, 'response') }
}
