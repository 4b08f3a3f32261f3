// JavaScript whose sizes are easy to reckon with.
import type { Files } from '../../support/files.js'
import { ESM } from '../planning.js'

/** An exported function of ten lines, which returns `result`. */
export function routine(name: string, result = '1', parameters = '') {
  const steps = Array.from({ length: 6 }, (_, step) => `  ${name}Steps.push('${name} ${step}')\n`)
  return `export function ${name}(${parameters}) {\n  const ${name}Steps = []\n${steps.join('')}  return ${result}\n}\n`
}

export const helper = (name: string, result?: string) => routine(name, result).replace('export ', '')

export const file = (...paragraphs: string[]) => paragraphs.join('\n')

export const take = (names: string, from: string) => `import { ${names} } from '${from}'\n`

export const testCase = (title: string, ...truths: string[]) =>
  `test('${title}', () => {\n${truths.map((truth) => `  assert(${truth})\n`).join('')}})\n`

export const testFile = (imports: string, ...cases: string[]) =>
  file(`import assert from 'node:assert'\nimport { test } from 'node:test'\n${imports}`, ...cases)

/** The names that a file defines, in order. */
export const namesIn = (text = '') => text.match(/(?<=function )\w+/g) ?? []

/** One file gains three functions, each of which calls the one before. With `maxLines: 15` each is a part. */
export const CHAIN = {
  base: { ...ESM, 'src/cart.js': routine('open') } as Files,
  head: {
    ...ESM,
    'src/cart.js': file(
      routine('open'),
      routine('weigh', 'open()'),
      routine('pack', 'weigh()'),
      routine('ship', 'pack()'),
    ),
  } as Files,
  config: 'maxLines: 15\n',
}
