import { expect, test } from '@jest/globals'
import { landedSets, plan } from '../planning.js'
import { CHAIN, file, routine } from './samples.js'

const withCrlf = (text: string) => text.replaceAll('\n', '\r\n')
const old = file(routine('open'), routine('close'), routine('count'))
const next = file(routine('open', '2'), routine('close', '3'), routine('count'), routine('weigh'))

test.each([
  ['CRLF to LF', withCrlf(old), next],
  ['LF to CRLF', old, withCrlf(next)],
])('a file that goes from %s never has both', async (_, before, after) => {
  const { parts, filesAfter } = await plan({
    base: { ...CHAIN.base, 'src/cart.js': before },
    head: { 'src/cart.js': after },
    config: CHAIN.config,
  })
  for (const landed of landedSets(parts)) {
    expect([before, after]).toContain((await filesAfter(landed.flatMap(({ commits }) => commits)))['src/cart.js'])
  }
})
