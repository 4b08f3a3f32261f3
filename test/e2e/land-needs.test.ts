// A base that has lost some of what has landed.
import { describe, expect, test } from '@jest/globals'
import { land, reconcile } from '../../src/publish/index.js'
import { approveAll, runCi } from '../publish/team.js'
import { threeParts } from '../publish/three-parts.js'

const PAD = "import { zeros } from './zeros.js'\n\nfunction pad(text) {\n  return zeros + text\n}\n\n"
const format = (body = "pad(cents) + ' ' + currency") =>
  `export function format(cents, currency) {\n  return ${body}\n}\n`
const ROUND = '\nexport function round(cents) {\n  return Math.round(cents)\n}\n'
const MONEY = PAD + format() + ROUND
const OLD_FORMAT = 'export function format(cents) {\n  return String(cents)\n}\n'

/** `a` has landed. `b` uses some of it, and `c` comes after it without using any. CI passes whatever the code. */
async function afterFirstPart() {
  const shop = await threeParts({
    files: { 'check.js': '', 'a/money.js': OLD_FORMAT, 'lib/clamp.js': 'export const clamp = (n) => n\n' },
    refactor: {
      'a/money.js': MONEY,
      'a/zeros.js': "export const zeros = '00'\n",
      'a/tax.js': 'export const TAX = 0.2\n',
      'a/rates.json': '{ "belgium": 21 }\n',
      'a/README.md': 'About money\n',
      'b/page.js': `import { format } from '../a/money.js'
import { TAX } from '../a/tax.js'
import { clamp } from '../lib/clamp.js'

export const price = () => format(clamp(TAX), load('rates.json'))
`,
      'c/notes.txt': 'c\n',
    },
  })
  await shop.split(
    '```split\ngroups:\n  - { name: a, paths: a/ }\n  - { name: b, paths: b/, after: a }\n  - { name: c, paths: c/, after: a }\n```',
  )
  return shop
}

describe.each<[string, Record<string, string | null>, string | undefined]>([
  ['a file that it imports is deleted', { 'a/tax.js': null }, 'a/tax.js'],
  ['a name that it imports is taken out', { 'a/tax.js': 'export const OTHER = 1\n' }, 'a/tax.js#TAX'],
  ['a function that it calls goes back', { 'a/money.js': PAD + OLD_FORMAT + ROUND }, 'a/money.js'],
  ['a file that such a function imports is deleted', { 'a/zeros.js': null }, 'a/zeros.js'],
  ['a file that it names is deleted', { 'a/rates.json': null }, 'a/rates.json'],
  ['a file from before the split is deleted', { 'lib/clamp.js': null }, 'lib/clamp.js'],
  ['what it does not use is taken out', { 'a/money.js': PAD + format(), 'a/README.md': null }, undefined],
  ['what it uses is worked on', { 'a/money.js': PAD + format('`${pad(cents)} ${currency}`') + ROUND }, undefined],
])('where %s', (_, changes, lost) => {
  test(`the part ${lost ? 'is held until that is back' : 'lands'}`, async () => {
    const { github, pull, ...shop } = await afterFirstPart()
    const landed = github.merge(pull('a').number, 'squash')
    github.push('main', changes, { by: 'maintainer' })
    await shop.status()
    shop.ready()
    expect(await shop.settle(land)).toEqual(lost ? { b: `base-lacks: ${lost}` } : {})
    expect(shop.merged()).toEqual(lost ? ['a', 'c'] : ['a', 'b', 'c'])
    github.push('main', Object.fromEntries(Object.keys(changes).map((path) => [path, github.read(landed, path)!])))
    await shop.settle()
    expect(shop.merged()).toEqual(['a', 'b', 'c'])
  })
})

test('landing pauses itself once at a partial revert, and not at later work', async () => {
  const { github, pull, ...shop } = await afterFirstPart()
  await shop.run(land)
  github.merge(pull('a').number, 'squash')
  github.push('main', { 'a/tax.js': 'export const TAX = 0.21\n', 'a/README.md': 'About money\n\nAnd more.\n' })
  expect((await shop.status()).landing).toEqual({ paused: undefined })

  github.push('main', { 'a/money.js': PAD + format() })
  runCi(github)
  approveAll(github)
  expect((await shop.run(reconcile))?.landing).toEqual({ paused: { by: 'revert', part: 'a', paths: ['a/money.js'] } })
  expect(shop.notices()[0].body).toContain('was reverted in `a/money.js`')
  expect(shop.merged()).toEqual(['a'])
  await shop.settle(land)
  expect(shop.merged()).toEqual(['a', 'b', 'c'])
})
