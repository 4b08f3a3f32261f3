import { expect, test } from '@jest/globals'
import { ESM, LOAD_ALL, plan } from '../planning.js'
import { CHAIN, file, helper, namesIn, routine, take, testCase, testFile } from './samples.js'

type Split = Awaited<ReturnType<typeof plan>>

/** The file after each part that changes it. */
async function versionsOf({ parts, filesAfter }: Split, path: string) {
  const upTo = parts.flatMap(({ files }, index) => (files.includes(path) ? [parts.slice(0, index + 1)] : []))
  return Promise.all(upTo.map(async (landed) => (await filesAfter(landed.flatMap(({ commits }) => commits)))[path]))
}

const namesOver = async (split: Split, path: string) => (await versionsOf(split, path)).map(namesIn)

test('new code is added, then its caller switches, then the old code goes', async () => {
  const byHand = 'export function byHand() {\n' + '  Math.random()\n'.repeat(10) + '  return 1\n}\n'
  const page = (name: string) => file(take(name, './price.js'), routine('show', `${name}()`), 'show()\n')
  const split = await plan({
    base: { ...ESM, 'price.js': file(routine('round'), byHand), 'page.js': page('byHand') },
    head: { 'price.js': file(routine('round'), routine('byTable', 'round()')), 'page.js': page('byTable') },
    config: 'maxLines: 14',
  })
  expect(await namesOver(split, 'price.js')).toEqual([
    ['round', 'byHand', 'byTable'],
    ['round', 'byTable'],
  ])
  await split.expectGreen(LOAD_ALL)
})

test('a long new file arrives in layers, and its tests do not wait for the last', async () => {
  const names = ['scan', 'parse', 'print']
  const split = await plan({
    base: ESM,
    head: {
      'src/format.js': file(routine('print', 'parse()'), routine('parse', 'scan()'), routine('scan')),
      'test/format.test.js': testFile(
        take('parse, print, scan', '../src/format.js'),
        ...names.map((name) => testCase(`${name} works`, `${name}() > 0`, `${name}() < 2`, `${name}() === 1`)),
      ),
    },
    config: 'maxLines: 20',
  })
  expect(await namesOver(split, 'src/format.js')).toEqual([['scan'], ['parse', 'scan'], ['print', 'parse', 'scan']])
  const lastLayer = split.parts.findLastIndex(({ files }) => files.includes('src/format.js'))
  const sooner = await split.filesAfter(split.parts.slice(0, lastLayer).flatMap(({ commits }) => commits))
  expect(sooner['test/format.test.js'].match(/\w+ works/g)).toEqual(['scan works', 'parse works'])
  await split.expectGreen(LOAD_ALL)
})

test('a private definition comes with its first user, and goes with its last', async () => {
  const [few, many] = [
    routine('open'),
    file(routine('open'), helper('round'), routine('pay', 'round()'), routine('refund', 'round()')),
  ]
  for (const [before, after] of [
    [few, many],
    [many, few],
  ]) {
    const split = await plan({
      base: { ...ESM, 'till.js': before },
      head: { 'till.js': after },
      config: 'maxLines: 12',
    })
    const [between, ...rest] = await namesOver(split, 'till.js')
    expect([between.length, rest.length]).toEqual([3, 1])
    expect(between).toContain('round')
  }
})

test('a changed test case lands with what it tests, and not with the rest of its file', async () => {
  const version = (greeting: string, farewell: string) => ({
    'src/greet.js': routine('greet', `'${greeting}'`),
    'src/leave.js': routine('leave', `'${farewell}'`),
    'test/words.test.js': testFile(
      take('greet', '../src/greet.js') + take('leave', '../src/leave.js'),
      testCase('greets', `greet() === '${greeting}'`),
      testCase('leaves', `leave() === '${farewell}'`),
    ),
  })
  const split = await plan({
    base: { ...ESM, ...version('hello', 'bye') },
    head: version('howdy', 'cheerio'),
    config: 'maxLines: 3',
  })
  expect(split.parts.map(({ files }) => files.join(' ')).sort()).toEqual([
    'src/greet.js test/words.test.js',
    'src/leave.js test/words.test.js',
  ])
  await split.expectGreen(LOAD_ALL)
})

test('a function that is renamed where it stands waits for what its new body calls', async () => {
  const version = (method: string, name: string) => ({
    'till.js': `export class Till {\n  ${method}() {\n    return 1\n  }\n}\n`,
    'pay.js': file(take('Till', './till.js'), routine('pay', `new Till().${method}()`).replace('pay(', `${name}(`)),
    'page.js': file(take(name, './pay.js'), `${name}()\n`),
  })
  const split = await plan({ base: { ...ESM, ...version('ringUp', 'pay') }, head: version('tally', 'settle') })
  expect(split.stubs).toMatchObject([{ path: 'pay.js' }, { path: 'till.js', bridges: [{ name: 'ringUp' }] }])
  await split.expectGreen(LOAD_ALL)
})

test('a private definition is not kept for an old function that cannot stay', async () => {
  const caller = (name: string) => `from till import ${name}\n\n${name}()\n`
  const split = await plan({
    base: {
      'till.py':
        'def rate(a):\n    return a\n\n\ndef _round():\n    return 1\n\n\ndef pay():\n    return rate(_round())\n\n\ndef shut():\n    print("shut")\n',
      'a/page.py': caller('pay'),
      'b/page.py': caller('shut'),
    },
    head: {
      'till.py': 'def rate(a, b):\n    return a * b\n',
      'door.py': 'def shut():\n    print("shut")\n',
      'a/page.py': 'print(1)\n',
      'b/page.py': caller('shut').replace('till', 'door'),
    },
  })
  expect(split.stubs).toMatchObject([{ path: 'till.py', kept: [] }])
})

test.each([
  ['default', routine('pay').replace('export', 'export default'), 'export default pay\n'],
  ['pay', routine('pay'), 'export { pay }\n'],
])('the export %s passes from a definition to a statement, and back, in one step', async (name, inline, statement) => {
  const page = file(take(`${name} as run`, './till.js'), 'run()\n')
  const apart = file(helper('pay', '2'), statement)
  for (const [before, after] of [
    [inline, apart],
    [apart, inline],
  ]) {
    const base = { ...ESM, 'till.js': before, 'page.js': page }
    const split = await plan({ base, head: { 'till.js': file(routine('open'), after) }, config: 'maxLines: 1' })
    expect(split.parts).toHaveLength(2)
    await split.expectGreen(LOAD_ALL)
  }
})

test('a field with no default lands with the code that sets it', async () => {
  const till = (field: string, setting: string) =>
    `export class Till {\n${field}  constructor() {\n    console.log('open')\n${setting}  }\n}\n`
  const [without, withField] = [till('', ''), till('  total: number\n', '    this.total = 0\n')]
  for (const [before, after] of [
    [without, withField],
    [withField, without],
  ]) {
    const { parts } = await plan({ base: { 'till.ts': before }, head: { 'till.ts': after }, config: 'maxLines: 1' })
    expect(parts).toHaveLength(1)
  }
})

test.each([
  ['is divided where it does not fit', CHAIN.config, 3],
  ['stays whole where it fits', 'maxLines: 40', 1],
  ['stays whole with `divide: false`', `${CHAIN.config}divide: false`, 1],
  ['stays whole in a named group', `${CHAIN.config}groups: { cart: [src/] }`, 1],
])('a file %s', async (_, config, count) => {
  expect((await plan({ ...CHAIN, config })).parts).toHaveLength(count)
})

test('what an oversized foundation needs lands in groups before it', async () => {
  const page = (from: string) => file(take('total', from), 'total()\n')
  const split = await plan({
    base: { ...ESM, 'old.js': routine('total'), 'pages/cart.js': page('../old.js') },
    head: {
      'old.js': null,
      'money/total.js': file(take('tax', './rates.js'), routine('total', 'tax()')),
      'money/rates.js': file(routine('region'), routine('band', 'region()'), routine('tax', 'band()')),
      'pages/cart.js': page('../money/total.js'),
    },
    config: 'maxLines: 25\nmaxFiles: 2',
  })
  expect(split.parts.slice(0, 2).map(({ kind }) => kind)).toEqual(['group', 'foundation'])
  expect(split.precedes('money/rates.js', 'money/total.js')).toBe(true)
  expect(split.parts.filter(({ lines }) => lines > 25)).toEqual([])
  await split.expectGreen(LOAD_ALL)
})

test('an oversized part says what ties it, and shows a repeated edit once', async () => {
  const version = (parameters: string, values: string, odd: string) => ({
    'charge.js': routine('charge', 'cents', parameters),
    ...Object.fromEntries(
      ['a', 'b', 'c', 'd', 'odd'].map((name) => [
        `${name}.js`,
        file(take('charge', './charge.js'), `export const ${name} = () => charge(${name === 'odd' ? odd : values})\n`),
      ]),
    ),
  })
  const { parts } = await plan({
    base: { ...ESM, ...version('cents', '5', '5') },
    head: version('currency, cents', "'EUR', 5", "'JPY', 700"),
    config: 'maxLines: 6',
  })
  expect(parts).toHaveLength(1)
  expect(parts[0].notes).toEqual([
    expect.stringMatching(/^This part is over 6 lines because .*charge\.js#charge must agree with its users/),
    expect.stringMatching(/4 files make only this edit: .*'EUR'.*These differ: charge\.js, odd\.js\.$/),
  ])
})
