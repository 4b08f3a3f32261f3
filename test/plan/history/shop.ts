import { ESM } from '../planning.js'
import { type Commit, lines } from './branch.js'

const cart = (...body: string[]) => lines('export function total(prices) {', ...body, '}')
const LOOP = ['  let sum = 0', '  for (const price of prices) sum += price']

export const REDUCED = cart('  const sum = prices.reduce((a, b) => a + b, 0)', '  return sum')
export const TAXED = `import { taxOn } from './tax.js'\n\n${REDUCED.replace('return sum', 'return sum + taxOn(sum)')}`
export const TAX = lines('export function taxOn(amount) {', '  const rate = 0.2', '  return amount * rate', '}')
export const SEARCH = lines('export function matches(name, query) {', '  return name.includes(query)', '}')
export const CASELESS = SEARCH.replace('name.includes', 'name.toLowerCase().includes')

export const BASE = { ...ESM, 'src/cart.js': cart(...LOOP, '  return sum'), 'src/search.js': SEARCH }

/** `total` changes in the first two, and the third has nothing to do with them. */
export const REFACTOR: Commit = ['Sum prices with reduce\n\nThe loop hid how simple it is.', { 'src/cart.js': REDUCED }]
export const FEATURE: Commit = ['Charge tax on totals', { 'src/cart.js': TAXED, 'src/tax.js': TAX }]
export const UNRELATED: Commit = ['Ignore case when searching', { 'src/search.js': CASELESS }]

export const TITLES = ['Sum prices with reduce', 'Charge tax on totals', 'Ignore case when searching']
