import { afterEach, expect, test } from '@jest/globals'
import { languageOf } from '../../../src/languages/index.js'
import { ESM } from '../planning.js'
import { linked } from './linking.js'

const language = languageOf('a.js')!
afterEach(() => delete language.constraints)

const functions = (first: number, second: number) =>
  `export function one() {\n  return ${first}\n}\n\nexport function two() {\n  return ${second}\n}\n`

test('a language can order one piece of a file against another file', async () => {
  language.constraints = async () => [
    {
      firsts: [{ path: 'b.js', side: 'after' }],
      nexts: [{ path: 'a.js', side: 'after', offset: functions(3, 4).indexOf('two') }],
      reason: 'the compiler asks for it',
    },
  ]
  const { parts, partOf } = await linked(
    { ...ESM, 'a.js': functions(1, 2), 'b.js': 'export const b = 1\n' },
    { 'a.js': functions(3, 4), 'b.js': 'export const b = 2\n' },
  )
  const holding = (id: string) => parts.find(({ pieces }) => pieces?.includes(id))!
  expect(holding('a.js#two').after).toContain(partOf('b.js').name)
  expect(holding('a.js#one')).not.toBe(holding('a.js#two'))
})
