import { mkdirSync } from 'node:fs'
import { git } from './programs.js'

export const OLD_MODULE = 'src/legacy/money.ts'
export const NEW_MODULE = 'src/common/money.ts'
const BYSTANDERS_A_FOLDER = 50

export interface Size {
  callers: number
  groups?: number
  /** Files in the whole base branch. Those beyond the refactor's are source files that do not use the module. */
  files?: number
}

export interface Workload {
  folder: string
  /** The callers of a group are under `folderOf(group)`. */
  groups: string[]
}

export type File = [path: string, text: string]

export const folderOf = (group: string): string => `src/${group}/`

const MONEY = `export interface Money {
  cents: number
  currency: string
}

export function add(left: Money, right: Money): Money {
  if (left.currency !== right.currency) throw new Error('The currencies differ')
  return { cents: left.cents + right.cents, currency: left.currency }
}

export function format({ cents, currency }: Money): string {
  return (cents / 100).toFixed(2) + ' ' + currency
}
`

/** About 1 KB, and unlike every other file, so that no cache by content can answer for it. */
function source(name: string, from: string): string {
  return `import { add, format, type Money } from '${from}'

export interface ${name}Line {
  description: string
  quantity: number
  price: Money
}

const EMPTY: Money = { cents: 0, currency: 'USD' }

function amountOf(line: ${name}Line): Money {
  return { cents: line.price.cents * line.quantity, currency: line.price.currency }
}

/** Adds up the lines that have a quantity. */
export function totalOf${name}(lines: ${name}Line[]): Money {
  return lines
    .filter((line) => line.quantity > 0)
    .map(amountOf)
    .reduce(add, EMPTY)
}

/** One row a line, the dearest first, and then the total. */
export function render${name}(lines: ${name}Line[]): string {
  const sorted = [...lines].sort((left, right) => amountOf(right).cents - amountOf(left).cents)
  const rows = sorted.map((line) => line.description.padEnd(40) + format(amountOf(line)))
  rows.push('Total'.padEnd(40) + format(totalOf${name}(lines)))
  return rows.join('\\n')
}
`
}

/**
 * Makes a repository in which the branch `refactor` moves one module and ports its callers, and `main` has the groups
 * in `.github/split.yml`. HEAD is on `refactor`, with nothing checked out. A size always gives the same commits.
 */
export function createWorkload(folder: string, { callers, groups: groupCount = 20, files = 0 }: Size): Workload {
  const groups = Array.from({ length: groupCount }, (_, at) => `team${String(at + 1).padStart(2, '0')}`)
  const callersOf = (module: string): File[] =>
    Array.from({ length: callers }, (_, at) => [
      `src/${groups[at % groupCount]}/page${at}.ts`,
      source(`Page${at}`, module.replace(/^src(.*)\.ts$/, '..$1.js')),
    ])
  const config = groups.map((name) => `  - { name: ${name}, paths: [${folderOf(name)}], reviewers: [reviewer] }\n`)
  const base: File[] = [
    ['package.json', '{ "name": "shop", "private": true, "type": "module" }\n'],
    ['.github/split.yml', `groups:\n${config.join('')}`],
    [OLD_MODULE, MONEY],
    ...callersOf(OLD_MODULE),
  ]
  const bystanders = Array.from({ length: Math.max(0, files - base.length) }, (_, at): File => {
    const feature = Math.floor(at / BYSTANDERS_A_FOLDER)
    const path = `apps/app${Math.floor(feature / BYSTANDERS_A_FOLDER)}/feature${feature}/view${at}.ts`
    return [path, source(`View${at}`, '@example/ledger')]
  })

  const head: File[] = [[NEW_MODULE, MONEY], ...callersOf(NEW_MODULE)]
  createRepository(folder, [...base, ...bystanders], 'Move money to common', `D ${OLD_MODULE}\n`, head)
  return { folder, groups }
}

/** Commits `base` to `main`, and `head` on top of it to `refactor`, after `removals` in the words of `git fast-import`. */
export function createRepository(folder: string, base: File[], title: string, removals: string, head: File[]): void {
  mkdirSync(folder, { recursive: true })
  git(folder, ['init', '--quiet', '--template=', '--initial-branch=refactor'])
  const script =
    commit('main', 'Start', '', base) + commit('refactor', title, `from refs/heads/main\n${removals}`, head)
  git(folder, ['fast-import', '--quiet'], script)
}

function commit(branch: string, message: string, commands: string, files: File[]): string {
  const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`
  const header = `commit refs/heads/${branch}\ncommitter author <author@example.com> 1700000000 +0000\n`
  return (
    header + data(message) + commands + files.map(([path, text]) => `M 100644 inline ${path}\n${data(text)}`).join('')
  )
}
