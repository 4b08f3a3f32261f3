// A sample refactor: `fmt` leaves a module that survives, `tax.js` moves whole, and three groups of callers follow.
import { spawnSync } from 'node:child_process'
import { scratchFolder, type Files } from '../support/files.js'

export const GROUPS = ['billing', 'search', 'admin']

export const CONFIG = `groups:
  - { name: billing, paths: [src/billing/], reviewers: [reviewer, author] }
  - { name: search, paths: [src/search/] }
  - { name: admin, paths: [src/admin/] }
`

const FMT = `export function fmt(cents) {
  const whole = Math.floor(cents / 100)
  return '$' + whole + '.' + String(cents % 100).padStart(2, '0')
}
`
const CLAMP = `export function clamp(value, low, high) {
  return Math.min(high, Math.max(low, value))
}
`
const TAX = `const RATE = 0.2

export function withTax(cents) {
  return Math.round(cents * (1 + RATE))
}
`

export const caller = (name: string, place: 'old' | 'new') =>
  `import { fmt } from '${place === 'old' ? '../util.js' : '../common/money.js'}'
import { withTax } from '${place === 'old' ? '../tax.js' : '../common/tax.js'}'

// The ${name} page.
export function price() {
  return fmt(withTax(1000))
}
`

const callers = (place: 'old' | 'new') =>
  Object.fromEntries(GROUPS.map((group) => [`src/${group}/page.js`, caller(group, place)]))

export const BEFORE: Files = {
  'package.json': '{ "private": true, "type": "module" }\n',
  'check.js': `import assert from 'node:assert'
import { readdirSync } from 'node:fs'

for (const path of readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.js'))) {
  const { price } = await import('./src/' + path)
  if (price) assert.equal(price(), '$12.00')
}
`,
  'src/util.js': `${CLAMP}\n${FMT}`,
  'src/tax.js': TAX,
  ...callers('old'),
}

export const REFACTOR = {
  'src/util.js': CLAMP,
  'src/tax.js': null,
  'src/common/money.js': FMT,
  'src/common/tax.js': TAX,
  ...callers('new'),
}

/** The files with the changes made. */
export function changed(files: Files, ...changes: Record<string, string | null>[]): Files {
  const all: Record<string, string | null> = Object.assign({}, files, ...changes)
  return Object.fromEntries(Object.entries(all).filter((entry): entry is [string, string] => entry[1] !== null))
}

export const AFTER = changed(BEFORE, REFACTOR)

const results = new Map<string, { passed: boolean; output: string }>()

/** Runs the sample's own check with node. */
export function runCheck(files: Files) {
  const key = JSON.stringify(files)
  if (!results.has(key)) {
    const { status, stderr } = spawnSync(process.execPath, ['check.js'], {
      cwd: scratchFolder(files),
      encoding: 'utf8',
    })
    results.set(key, { passed: status === 0, output: stderr })
  }
  return results.get(key)!
}
