import { expect } from '@jest/globals'
import type { StandIn } from '../stand-in/index.js'

const MONEY = 'export function format(cents) {\n  return `$${(cents / 100).toFixed(2)}`\n}\n'
const caller = (name: string, from: string) =>
  `import { format } from '${from}'\n\nexport const ${name} = () => format(100)\n`

export const FILES = {
  'package.json': '{ "type": "module", "private": true }\n',
  '.github/split.yml': 'groups:\n  billing: src/billing/\n  search: src/search/\n',
  'src/util.js': MONEY,
  'src/billing/invoice.js': caller('invoice', '../util.js'),
  'src/search/price.js': caller('price', '../util.js'),
}

export const REFACTOR = {
  'src/util.js': null,
  'src/common/money.js': MONEY,
  'src/billing/invoice.js': caller('invoice', '../common/money.js'),
  'src/search/price.js': caller('price', '../common/money.js'),
}

export const PARTS = ['foundation', 'billing', 'search', 'remove-stubs']

/** Moves a module that two groups use. Gives the pull request's number. */
export function openRefactor(github: StandIn, head = 'refactor', base = 'main') {
  github.push(head, REFACTOR, { from: base })
  return github.open(head, { base, title: 'Move format to common/money' })
}

export const partOf = (github: StandIn, number: number, name: string) => github.pullFrom(`split/${number}/${name}`)!

export const dashboardsOn = (github: StandIn, number: number) =>
  github.comments(number).filter(({ body }) => body.startsWith('<!-- splitbot:dashboard'))

export const repliesOn = (github: StandIn, number: number) =>
  github.comments(number).flatMap(({ body }) => (body.startsWith('<!-- splitbot reply') ? [body] : []))

/** One pull request a part, each showing its own files; one dashboard and no other word; the original's tree. */
export function expectRightSplit(github: StandIn, number: number, landed: string[] = []) {
  const parts = github.pulls.filter(({ head }) => head.startsWith(`split/${number}/`))
  const shown = parts.map((pull) => [
    pull.head.split('/')[2],
    pull.merged ? 'merged' : pull.state,
    pull.merged ? [] : github.changedFiles(pull.number),
  ])
  const files = [
    ['src/common/money.js', 'src/util.js'],
    ['src/billing/invoice.js'],
    ['src/search/price.js'],
    ['src/util.js'],
  ]
  expect(shown).toEqual(
    PARTS.map((name, at) => (landed.includes(name) ? [name, 'merged', []] : [name, 'open', files[at]])),
  )
  expect(github.comments(number).filter(({ body }) => !body.trimStart().startsWith('/'))).toEqual([
    expect.objectContaining({ body: expect.stringContaining(`/pull/${parts[3].number}`) }),
  ])
  expect(dashboardsOn(github, number)).toHaveLength(1)
  expect(github.treeOf(parts[3].head)).toBe(github.treeOf(github.pull(number).headSha))
  expect(parts[3].draft).toBe(landed.length < 3)
}
