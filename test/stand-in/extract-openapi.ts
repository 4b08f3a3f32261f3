// Rewrites openapi.json with the operations that the stand-in serves. The full description is 400 MB, so install
// @octokit/openapi outside the project, then:
//   node --import tsx test/stand-in/extract-openapi.ts <folder>/node_modules/@octokit/openapi
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { routes } from './routes/index.js'

const read = (file: string) => readFileSync(join(process.argv[2], file), 'utf8')
const full = JSON.parse(read('generated/api.github.com.json'))
const PROSE = /^(description|title|examples?|default|deprecated|readOnly|discriminator|x-.*)$/
const schemas: Record<string, unknown> = {}

const follow = (node: any) =>
  node.$ref
    ? node.$ref
        .split('/')
        .slice(1)
        .reduce((at: any, key: string) => at[key], full)
    : node
const mapValues = (object: object, map: (value: any) => unknown) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]))

/** OpenAPI 3.0's dialect to plain JSON Schema, without the prose. */
function convert(schema: any): unknown {
  if (typeof schema !== 'object') return schema
  if (schema.$ref) {
    const name = schema.$ref.split('/').at(-1)
    if (!(name in schemas)) {
      schemas[name] = {}
      schemas[name] = convert(follow(schema))
    }
    return { $ref: `github#/schemas/${name}` }
  }
  const { nullable, ...rest } = schema
  const plain: any = Object.fromEntries(Object.entries(rest).filter(([key]) => !PROSE.test(key)))
  if (plain.properties) plain.properties = mapValues(plain.properties, convert)
  for (const key of ['items', 'additionalProperties']) if (key in plain) plain[key] = convert(plain[key])
  for (const key of ['oneOf', 'anyOf', 'allOf']) if (key in plain) plain[key] = plain[key].map(convert)
  if (!nullable) return plain
  return plain.type && !plain.enum && !plain.oneOf && !plain.anyOf && !plain.allOf
    ? { ...plain, nullable }
    : { anyOf: [{ type: 'null' }, plain] }
}

const jsonOf = (node: any) => node && convert(follow(node).content?.['application/json']?.schema)

const operations = routes.map(({ operation }) => {
  const [method, path] = operation.split(' ')
  const { parameters = [], requestBody, responses } = full.paths[path][method.toLowerCase()]
  const query = parameters.map(follow).filter((parameter: any) => parameter.in === 'query')
  const successes = Object.entries(responses).filter(([status]) => Number(status) < 400)
  const described = {
    query: Object.fromEntries(query.map(({ name, schema }: any) => [name, convert(schema)])),
    body: jsonOf(requestBody),
    responses: mapValues(Object.fromEntries(successes), (response) => jsonOf(response) ?? null),
  }
  return [operation, described] as const
})

const lines = (entries: (readonly [string, unknown])[]) =>
  entries.map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`).join(',\n')
const credit = {
  source: `A subset of GitHub's REST API description, from @octokit/openapi ${JSON.parse(read('package.json')).version}`,
  licence: read('LICENSE'),
}
writeFileSync(
  new URL('openapi.json', import.meta.url),
  `{\n${lines(Object.entries(credit))},\n"operations":{\n${lines(operations)}\n},\n"schemas":{\n${lines(Object.entries(schemas))}\n}\n}\n`,
)
