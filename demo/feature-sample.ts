// A small shop's cart, and a branch that adds discount codes. On the way its author tidies up and mends a fault.
type Files = Record<string, string>

const testFile = (names: string, from: string, ...cases: [title: string, actual: string, expected: string][]): string =>
  [
    `import assert from 'node:assert/strict'\nimport { test } from 'node:test'\nimport { ${names} } from '${from}'\n`,
    ...cases.map(
      ([title, actual, expected]) => `test('${title}', () => {\n  assert.equal(${actual}, ${expected})\n})\n`,
    ),
  ].join('\n')

const ITEMS = '[{ cents: 500, count: 2 }]'
const ADDS_UP: [string, string, string] = ['adds up the items', `total(${ITEMS})`, '1000']
const FINDS: [string, string, string] = ['finds a name', "matches('kettle', 'ket')", 'true']

const SEARCH = `export function matches(name, query) {
  return name.includes(query)
}
`
const SUBTOTAL = `function subtotal(items) {
  return items.reduce((sum, { cents, count }) => sum + cents * count, 0)
}
`
const DISCOUNTS = `const CODES = new Map([
  ['WELCOME', { percent: 10 }],
  ['FIVEOFF', { cents: 500 }],
])

export function discountFor(code, amount) {
  const { percent = 0, cents = 0 } = CODES.get(code) ?? {}
  return (amount * percent) / 100 + cents
}
`

export const CART: Files = {
  'package.json': '{ "name": "shop", "private": true, "type": "module", "scripts": { "test": "node --test" } }\n',
  'src/cart.js': `export function total(items) {
  let sum = 0
  for (const item of items) {
    sum += item.cents * item.count
  }
  return sum
}
`,
  'src/cart.test.js': testFile('total', './cart.js', ADDS_UP),
  'src/search.js': SEARCH,
  'src/search.test.js': testFile('matches', './search.js', FINDS),
}

export const COMMITS: [message: string, files: Files][] = [
  [
    'Extract subtotal from total',
    { 'src/cart.js': `${SUBTOTAL}\nexport function total(items) {\n  return subtotal(items)\n}\n` },
  ],
  [
    'Accept discount codes',
    {
      'src/discounts.js': DISCOUNTS,
      'src/cart.js': `import { discountFor } from './discounts.js'

${SUBTOTAL}
export function total(items, code) {
  const amount = subtotal(items)
  return amount - discountFor(code, amount)
}
`,
    },
  ],
  [
    'Ignore case in search',
    {
      'src/search.js': SEARCH.replace('name.includes(query)', 'name.toLowerCase().includes(query.toLowerCase())'),
      'src/search.test.js': testFile('matches', './search.js', FINDS, [
        'ignores case',
        "matches('Kettle', 'KET')",
        'true',
      ]),
    },
  ],
  [
    'add tests',
    {
      'src/cart.test.js': testFile('total', './cart.js', ADDS_UP, [
        'takes a discount off',
        `total(${ITEMS}, 'WELCOME')`,
        '900',
      ]),
    },
  ],
  [
    'address review',
    { 'src/discounts.js': DISCOUNTS.replace('(amount * percent) / 100', 'Math.round((amount * percent) / 100)') },
  ],
]
