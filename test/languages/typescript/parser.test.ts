import { expect, test } from '@jest/globals'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { readFacts } from '../../../src/languages/typescript/syntax/facts.js'

test.each([
  ['brackets', `x = ${'['.repeat(50_000)}${']'.repeat(50_000)}`],
  ['arrow functions', `x = ${'a => '.repeat(50_000)}1`],
  ['operators between two strings', `x = 'a' + ${'- '.repeat(50_000)}'b'`],
  ['else branches', `${'if (a) {} else '.repeat(50_000)}{}`],
])('is unsure of a file with very deep %s', (_, text) => {
  expect(readFacts(text, 'a.ts').unsure).toMatch(/nested too deeply/)
})

test('reads a file that only looks deep', () => {
  expect(readFacts(`export const a = '${'('.repeat(5000)}'`, 'a.js')).toMatchObject({ definitions: [{ name: 'a' }] })
})

// Jest cannot load the parser's fast way of handing over a tree, so every other test here takes the slow one.
test('a plain Node process reads the same facts', () => {
  const samples = [
    [readFileSync('src/languages/typescript/stubs/port.ts', 'utf8'), 'a.ts'],
    [
      "\ufeff#!/bin/node\n// \udce9 😀\nconst m = require('m'), { a } = m\nmodule.exports = { a, m, b: <m.B /> }",
      'a.js',
    ],
  ]
  const program = `import { readFileSync } from 'node:fs'
    import { readFacts } from './src/languages/typescript/syntax/facts.ts'
    console.log(JSON.stringify(JSON.parse(readFileSync(0, 'utf8')).map(([text, path]) => readFacts(text, path))))`
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program], {
    input: JSON.stringify(samples),
    encoding: 'utf8',
  })
  expect(output.trim()).toBe(JSON.stringify(samples.map(([text, path]) => readFacts(text, path))))
})
