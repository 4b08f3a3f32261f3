import { expect, test } from '@jest/globals'
import { callAt, overlap } from '../../src/languages/kit/calls.js'
import { tokensOf } from '../../src/plan/changes/tokens.js'
import type { Files } from '../support/files.js'
import { caller, ESM, LOAD_ALL, plan } from './planning.js'

const cart = (name: string, result = '3') => `export class Cart {\n  ${name}() {\n    return ${result}\n  }\n}\n`
const show = (name: string) => `export function show(cart) {\n  return cart.${name}()\n}\n`
const shop = (name: string): Files => ({
  ...ESM,
  'cart.js': cart(name),
  'a/show.js': show(name),
  'b/show.js': show(name),
  'c/show.js': show(name),
})
const renamed = (more: (name: string) => Files = () => ({})) => ({
  base: { ...shop('total'), ...more('total') },
  head: { ...shop('sum'), ...more('sum') },
})
const notesOf = ({ parts }: Awaited<ReturnType<typeof plan>>) => parts.flatMap(({ notes }) => notes).join('\n')

test.each([
  ['fits in one part', 'maxFiles: 20'],
  ['may have no stubs', 'maxFiles: 1\nstubs: false'],
])('a rename that %s gets no bridge', async (_, config) => {
  const { stubs, parts } = await plan({ ...renamed(), config })
  expect([stubs, parts.length]).toEqual([[], 1])
})

test('a small rename is bridged for the sake of named groups', async () => {
  const split = await plan({ ...renamed(), config: 'groups: { a: [a/], others: [b/, c/] }' })
  expect(split.parts.map(({ name }) => name)).toEqual(['foundation', 'a', 'others', 'remove-stubs'])
  expect(split.part('foundation').title).toBe('Rename Cart.total to sum, leaving a stub')
})

test('a test that replaces the method lands with the rename, and so does the code that it runs', async () => {
  const spy = (name: string) =>
    `import { show } from './a/show.js'\n${caller('Cart', './cart.js', `(Cart.prototype['${name}'] = () => 5, show(new Cart()) === 5)`)}`
  const split = await plan(renamed((name) => ({ 'z.test.js': spy(name) })))
  expect(split.part('foundation').files).toEqual(['a/show.js', 'cart.js', 'z.test.js'])
  expect(split.partOf('b/show.js').kind).toBe('group')
  await split.expectGreen(LOAD_ALL)
})

test('a caller that adapts to what the renamed method now does lands with it', async () => {
  const { base, head } = renamed()
  const split = await plan({
    base: { ...base, 'd/use.js': caller('Cart', '../cart.js', 'new Cart().total() * 100 === 300') },
    head: {
      ...head,
      'cart.js': cart('sum', '300'),
      'd/use.js': caller('Cart', '../cart.js', 'new Cart().sum() === 300'),
    },
  })
  expect(split.partOf('d/use.js')).toBe(split.partOf('cart.js'))
})

test('a subclass that still overrides the old name stops the bridge', async () => {
  const gift =
    "import { Cart } from './cart.js'\n\nexport class Gift extends Cart {\n  total() {\n    return 0\n  }\n}\n"
  const split = await plan({ ...renamed(), since: { 'gift.js': gift } })
  expect(split.stubs).toEqual([])
  expect(notesOf(split)).toContain('gift.js still overrides the old name')
})

test('where another type has the old name, only new uses near the renamed one are stragglers', async () => {
  const near = (path: string) => caller('Cart', path, 'new Cart().total()')
  const split = await plan({
    ...renamed(() => ({ 'bill.js': cart('total').replace('Cart', 'Bill'), 'd/show.js': show('total') })),
    since: { 'e/show.js': show('total'), 'late.js': near('./cart.js') },
  })
  expect(split.stragglers).toEqual([{ path: 'late.js', line: 4, uses: 'cart.js#Cart.total' }])
})

test('a caller that the original missed is a straggler', async () => {
  const split = await plan(renamed(() => ({ 'missed.js': caller('Cart', './cart.js', 'new Cart().total()') })))
  expect(split.stragglers).toMatchObject([{ path: 'missed.js' }])
})

const priced = (parameters: string, call: string, rest = ''): Files => ({
  ...ESM,
  'price.js': `export function price(${parameters}) {\n  return ${rest ? 'scale' : ''}(cents)\n}\n${rest}`,
  ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}/use.js`, caller('price', '../price.js', call)])),
})

test.each([
  [
    'could be taken for a new one',
    priced('cents, round = true', 'price(1)'),
    priced('cents, rate, round = true', 'price(1, 2)'),
  ],
  [
    'other than by calling it',
    priced('cents', '[1].map(price) && price(1)'),
    priced('cents, rate', '[1].map(price) && price(1, 2)'),
  ],
  ['spreads a list', priced('cents', 'price(...[1])'), priced('cents, rate', 'price(...[1, 2])')],
  ['another number of arguments', priced('cents, rate, tax', 'price(1, 2)'), priced('cents, tax', 'price(1)')],
  [
    'needs scale as it was',
    priced('cents', 'price(1)', 'const scale = (n) => n\n'),
    priced('cents, rate', 'price(1, 2)'),
  ],
])('a signature has no bridge where the plan says "%s"', async (reason, base, head) => {
  const split = await plan({ base, head })
  expect(split.stubs).toEqual([])
  expect(notesOf(split)).toContain(reason)
})

test.each([
  [
    'Go cannot alias a struct field',
    (name: string) => `type Cart struct{ ${name} int }`,
    (name: string) => `c.${name}`,
  ],
  [
    'Go has no overloads',
    (name: string) => `type Cart int\n\nfunc (Cart) Add(${name === 'Sum' ? 'int' : ''}) int { return 1 }`,
    (name: string) => `c.Add(${name === 'Sum' ? '1' : ''})`,
  ],
])('the plan says that %s', async (reason, declaration, use) => {
  const files = (name: string) => ({
    'go.mod': 'module example.com/shop\n',
    'cart/cart.go': `package cart\n\n${declaration(name)}\n`,
    'a/a.go': `package a\n\nimport "example.com/shop/cart"\n\nfunc A(c cart.Cart) int { return ${use(name)} }\n`,
  })
  expect(notesOf(await plan({ base: files('Total'), head: files('Sum') }))).toContain(reason)
})

test.each([
  ['gains', false],
  ['loses', true],
])('an interface that %s a method lands apart from each implementation', async (_, isReversed) => {
  const files = (has: boolean): Files => {
    const job = (name: string) =>
      `import type { Job } from '../job'\n\nexport class ${name} implements Job {\n  run() {}\n${has ? `  label() {\n    return '${name}'\n  }\n` : ''}}\n`
    return {
      'job.ts': `export interface Job {\n  run(): void\n${has ? '  label(): string\n' : ''}}\n`,
      'a/a.ts': job('A'),
      'b/b.ts': job('B'),
    }
  }
  const split = await plan({ base: files(isReversed), head: files(!isReversed) })
  expect(split.parts).toHaveLength(3)
  for (const path of ['a/a.ts', 'b/b.ts'])
    expect(isReversed ? split.precedes('job.ts', path) : split.precedes(path, 'job.ts')).toBe(true)
})

test('a rename behind export * is a plain port', async () => {
  const files = (name: string): Files => ({
    ...ESM,
    'geo/index.js': "export * from './spot.js'\n",
    'geo/spot.js': `export function ${name}(x, y) {\n  return [x, y]\n}\n`,
    'a/use.js': caller(name, '../geo/index.js', `${name}(1, 2)`),
    'b/use.js': caller(name, '../geo/index.js', `${name}(3, 4)`),
  })
  const split = await plan({ base: files('spot'), head: files('spotAt') })
  expect(split.parts.map(({ name }) => name)).toEqual(['foundation', 'a', 'b', 'remove-stubs'])
})

test.each([
  [
    'py',
    '__init__',
    (name: string) => `class ${name}:\n    size = 1\n`,
    (name: string, from: string) => `from shop.${from.replace('/', '.')} import ${name}\n\n${name}()\n`,
  ],
  [
    'ts',
    'index',
    (name: string) => `export class ${name} {\n  size = 1\n}\n`,
    (name: string, from: string) => `import { ${name} } from '../shop/${from}'\n\nnew ${name}()\n`,
  ],
])('a .%s module that becomes a package leaves its stubs in that package', async (extension, index, model, use) => {
  const at = (files: Record<string, string | null>) =>
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${path}.${extension}`, text]))
  const split = await plan({
    base: at({
      [`shop/${index}`]: '',
      'shop/models': `${model('Cart')}\n${model('User')}`,
      'a/use': use('Cart', 'models'),
      'b/use': use('User', 'models'),
    }),
    head: at({
      'shop/models': null,
      [`shop/models/${index}`]: '',
      'shop/models/cart': model('Cart'),
      'shop/models/user': model('User'),
      'a/use': use('Cart', 'models/cart'),
      'b/use': use('User', 'models/user'),
    }),
    since: at({ 'late/use': use('Cart', 'models') }),
  })
  const host = `shop/models/${index}.${extension}`
  expect(split.parts.map(({ name }) => name)).toEqual(['foundation', 'a', 'b', 'remove-stubs'])
  expect([split.part('remove-stubs').files, split.warnings]).toEqual([[host], []])
  expect(split.stragglers).toMatchObject([{ uses: `${host}#Cart` }])
})

test.each([
  ['a.ts', 'f(new Map<A, B>(), (x, y) => x < y, "),", [1, 2])', 4, 0],
  ['a.ts', 'f<T>(\n  a,\n  b,\n)', 2, 0],
  ['a.py', 'f(lambda a, b: a, x == 1, key=(1, 2))', 2, 1],
  ['a.pl', 'f()', 0, 0],
])('the arguments in %s of %s are counted', (path, code, positional, keywords) => {
  const tokens = tokensOf(path, code)
  const call = callAt(tokens, tokens.words.indexOf('f'))
  expect([call?.positional, call?.keywords.length]).toEqual([positional, keywords])
})

test('two lists of parameters overlap if a call by name fits both', () => {
  const named = (...names: string[]) => names.map((name) => ({ name, optional: name.endsWith('?'), byNameOnly: true }))
  expect(overlap(named('a'), named('b'))).toBe(false)
  expect(overlap(named('a'), named('a', 'b'))).toBe(false)
  expect(overlap(named('a', 'b?'), named('a', 'c?'))).toBe(true)
})
