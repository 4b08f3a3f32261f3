// A small shop. Its refactor gathers the code about money, which three teams use, in one folder.
type Files = Record<string, string>

export const OLD_PLACE = 'src/util.js'
export const NEW_PLACE = 'src/money/format.js'
export const GROUPS = ['billing', 'search', 'admin']

const OLD = { format: '../util.js', tax: '../tax.js' }
const NEW = { format: '../money/format.js', tax: '../money/tax.js' }

const SLUGIFY = `export function slugify(name) {
  return name.toLowerCase().replace(/[^a-z0-9]+/g, '-')
}
`
const FORMAT_PRICE = `export function formatPrice(cents) {
  const dollars = Math.floor(cents / 100).toLocaleString('en-US')
  return '$' + dollars + '.' + String(cents % 100).padStart(2, '0')
}
`
const TAX = `const RATE = 0.2

export function withTax(cents) {
  return Math.round(cents * (1 + RATE))
}
`

/** A test, beside the module, that a call of one of its functions gives the text. */
function testOf(path: string, call: string, expected: string): Files {
  const [name] = call.split('(')
  return {
    [path.replace(/\.js$/, '.test.js')]: `import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ${name} } from './${path.split('/').at(-1)}'

test('${name}', () => {
  assert.equal(${call}, '${expected}')
})
`,
  }
}

function callers({ format, tax }: typeof OLD): Files {
  return {
    'src/billing/invoice.js': `import { formatPrice } from '${format}'
import { withTax } from '${tax}'

export function invoiceTotal(prices) {
  return formatPrice(withTax(prices.reduce((sum, cents) => sum + cents, 0)))
}
`,
    'src/billing/refund.js': `import { formatPrice } from '${format}'

export function refundNote(cents) {
  return formatPrice(cents) + ' is on its way back to you'
}
`,
    'src/search/result.js': `import { formatPrice } from '${format}'

export function resultLine({ name, cents }) {
  return name + ', ' + formatPrice(cents)
}
`,
    'src/admin/preview.js': `import { formatPrice } from '${format}'
import { withTax } from '${tax}'

export function pricePreview(cents) {
  return formatPrice(cents) + ' (' + formatPrice(withTax(cents)) + ' with tax)'
}
`,
  }
}

export const SHOP: Files = {
  'package.json': '{ "name": "shop", "private": true, "type": "module", "scripts": { "test": "node --test" } }\n',
  '.github/split.yml': `groups:\n${GROUPS.map((name) => `  - { name: ${name}, paths: [src/${name}/], reviewers: [reviewer] }\n`).join('')}`,
  [OLD_PLACE]: `${SLUGIFY}\n${FORMAT_PRICE}`,
  'src/tax.js': TAX,
  ...callers(OLD),
  ...testOf('src/billing/invoice.js', 'invoiceTotal([1000, 250])', '$15.00'),
  ...testOf('src/billing/refund.js', 'refundNote(499)', '$4.99 is on its way back to you'),
  ...testOf('src/search/result.js', "resultLine({ name: 'Kettle', cents: 2900 })", 'Kettle, $29.00'),
  ...testOf('src/admin/preview.js', 'pricePreview(500)', '$5.00 ($6.00 with tax)'),
}

export const REFACTOR = {
  [OLD_PLACE]: SLUGIFY,
  [NEW_PLACE]: FORMAT_PRICE,
  'src/tax.js': null,
  'src/money/tax.js': TAX,
  ...callers(NEW),
  ...testOf(NEW_PLACE, 'formatPrice(123405)', '$1,234.05'),
}

/** A second refactor, for once the first has landed. */
export const NEXT_REFACTOR = {
  'src/money/tax.js': null,
  'src/tax/vat.js': TAX,
  ...callers({ ...NEW, tax: '../tax/vat.js' }),
}

/** Work by someone who has not heard of the refactor. */
export interface LateCaller {
  path: string
  files: (place: 'old' | 'new') => Files
}

function lateCaller(path: string, name: string, label: string): LateCaller {
  return {
    path,
    files: (place) => ({
      [path]: `import { formatPrice } from '${(place === 'old' ? OLD : NEW).format}'

export function ${name}(cents) {
  return '${label}: ' + formatPrice(cents)
}
`,
      ...testOf(path, `${name}(5000)`, `${label}: $50.00`),
    }),
  }
}

export const STRAGGLER = lateCaller('src/reports/daily.js', 'dailySales', 'Sold today')
export const LATE_USE = lateCaller('src/gifts/card.js', 'giftCard', 'Gift card')
