import { expect, test } from '@jest/globals'
import { Ajv } from 'ajv'
import { readFileSync } from 'node:fs'
import { parse } from 'yaml'
import { jsonSchema } from '../../scripts/json-schema.js'
import { parseConfig } from '../../src/config/index.js'

const published = JSON.parse(readFileSync('split.schema.json', 'utf8'))
const isValid = new Ajv({ allowUnionTypes: true }).compile(published)

test('split.schema.json is what scripts/write-schema.ts would write', () => {
  expect(published).toEqual(JSON.parse(JSON.stringify(jsonSchema())))
})

test.each([
  /```yaml\n([^`]*)```/.exec(readFileSync('docs/configuration.md', 'utf8'))[1],
  'groups: { a: x/, b: [y/], c: { paths: z/, after: a } }',
  'groups: [{ name: 2024, paths: x/, reviewers: "@octocat" }]',
])('the schema and the parser both accept example %#', (text) => {
  expect(isValid(parse(text))).toBe(true)
  expect(parseConfig(text, 'example').groups).not.toEqual([])
})

test.each(['maxFile: 3', 'maxFiles: 0', 'rest: some', 'groups: [{ name: a }]', 'moves: [{ from: a }]'])(
  'the schema and the parser both refuse %s',
  (text) => {
    expect(isValid(parse(text))).toBe(false)
    expect(() => parseConfig(text, 'example')).toThrow('line 1')
  },
)
