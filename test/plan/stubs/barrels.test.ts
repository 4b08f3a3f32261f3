import { expect, test } from '@jest/globals'
import { describeWith } from '../../support/tools.js'
import { caller, ESM, LOAD_ALL } from '../planning.js'
import { callers, split, type Swap, TSC, tsconfig } from './scenarios.js'

const price = (parameters: string, result: string) =>
  `export function price(${parameters}) {\n  const whole = Math.round(cents / 100)\n  return ${result}\n}\n`

/** `price` moves and gains a parameter, so only a copy could serve the callers in `a` and `b`. */
const shop = (swap: Swap) => ({
  ...ESM,
  'lib/old.js': `${swap(price('cents', 'whole'), '')}export const one = 1\n`,
  'lib/new.js': swap(null, price('cents, rate', 'whole * rate')),
  ...callers('use.js', () =>
    caller('price', swap('../lib/old.js', '../lib/new.js'), swap('price(200) === 2', 'price(200, 2) === 4')),
  ),
})

test('with no barrel, the old definition is kept', async () => {
  expect((await split(shop)).stubs).toMatchObject([{ kept: ['price'] }])
})

test.each([
  ["export * from '../lib/old.js'\n", "export * from '../lib/old.js'\nexport * from '../lib/new.js'\n"],
  ["export * from '../lib/old.js'\n", "export * from '../lib/new.js'\n"],
  ["export { price } from '../lib/old.js'\n", "export { price } from '../lib/new.js'\n"],
])('a barrel that goes from %j to %j gives ported callers the new definition', async (old, next) => {
  const result = await split((swap) => ({
    ...shop(swap),
    'api/all.js': swap(old, next),
    'c/use.js': caller('price', '../api/all.js', swap('price(200) === 2', 'price(200, 2) === 4')),
  }))
  await result.expectGreen(LOAD_ALL)
})

test.each([
  [
    'beside them',
    (swap: Swap) => ({ 'api/all.ts': `export * from '../lib/old'\n${swap('', "export * from '../lib/new'\n")}` }),
  ],
  [
    'of barrels, which does not change,',
    (swap: Swap) => ({
      'lib/first.ts': "export * from './old'\n",
      'lib/second.ts': swap('export const two = 2\n', "export const two = 2\nexport * from './new'\n"),
      'everything.ts': "export * from './lib/first'\nexport * from './lib/second'\n",
    }),
  ],
])('a barrel %s never has a name twice', async (_, barrels) => {
  const slip = (parameters: string, time: string) =>
    `export type Slip<${parameters}> = { item: T; paid: boolean; lines: string[]; time: ${time} }\n`
  const result = await split((swap) => ({
    'tsconfig.json': tsconfig(),
    'lib/old.ts': `${swap(slip('T', 'number'), '')}export const one = 1\n`,
    'lib/new.ts': swap(null, slip('T, Time', 'Time')),
    ...barrels(swap),
    ...callers(
      'use.ts',
      () =>
        `import type { Slip } from '../lib/${swap('old', 'new')}'\n\nexport const isPaid = (slip: Slip<string${swap('', ', Date')}>) => slip.paid\n`,
    ),
  }))
  await result.expectGreen(TSC)
})

describeWith('python3')('Python', () => {
  test('a kept copy does not hide the new definition behind a star import', async () => {
    const define = (parameters: string, result: string) =>
      `def price(${parameters}):\n    whole = round(cents / 100)\n    return ${result}\n`
    const result = await split((swap) => {
      const use = (module: string) =>
        `from ${module} import price\n\nassert ${swap('price(200) == 2', 'price(200, 2) == 4')}\n`
      return {
        'lib/__init__.py': `${swap('', 'from .new import *\n')}from .old import *\n`,
        'lib/old.py': `${swap(`${define('cents', 'whole')}\n\n`, '')}ONE = 1\n`,
        'lib/new.py': swap(null, define('cents, rate', 'whole * rate')),
        'c/use.py': use('lib'),
        ...callers('use.py', () => use(swap('lib.old', 'lib.new'))),
      }
    })
    await result.expectGreen('for file in */use.py; do PYTHONPATH=. python3 $file || exit 1; done')
  })
})
