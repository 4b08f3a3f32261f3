import { describe, expect, test } from '@jest/globals'
import { lines } from '../history/branch.js'
import { ESM } from '../planning.js'
import { binding } from './linking.js'

describe('a new test', () => {
  test('of a new file does not wait for the code that puts the file to use, though it spells one of its keywords', async () => {
    const precedes = await binding(
      { ...ESM, 'page.js': lines('export const icon = 1', 'export function page(kind) {', '  return kind', '}') },
      {
        'pill.js': lines(
          "import { icon } from './page.js'",
          'export function pill(state) {',
          "  return state === 'loading' ? icon : state",
          '}',
        ),
        'page.js': lines(
          "import { pill } from './pill.js'",
          'export const icon = 1',
          'export function page(kind) {',
          '  return pill(kind)',
          '}',
        ),
        'pill.test.js': lines(
          "import { pill } from './pill.js'",
          "test('spins', () => expect(pill('loading')).toBeTruthy())",
        ),
      },
    )
    expect(precedes('pill.js#pill', '#spins')).toBe(true)
    expect(precedes('page.js#page', '#spins')).toBe(false)
  })

  test('waits for the action that its title names and for its route, whatever else its words point to', async () => {
    const controller = (...methods: string[]) =>
      lines('class ImportsController', '  def show', '  end', ...methods, 'end')
    const routes = (...more: string[]) =>
      lines('Rails.application.routes.draw do', '  resources :imports do', '    get :show', ...more, '  end', 'end')
    const suite = (...tests: string[]) =>
      lines(
        'class ImportsControllerTest < ActionDispatch::IntegrationTest',
        '  test "shows" do',
        '  end',
        ...tests,
        'end',
      )
    const model = (body: string) => lines('class Import', '  def rows', `    ${body}`, '  end', 'end')
    const precedes = await binding(
      {
        'app/controllers/imports_controller.rb': controller(),
        'app/models/import.rb': model('[]'),
        'config/routes.rb': routes(),
        'test/controllers/imports_controller_test.rb': suite(),
      },
      {
        'app/controllers/imports_controller.rb': controller('  def summary', '    head :ok', '  end'),
        'app/models/import.rb': model('[:pdf_with_rows]'),
        'config/routes.rb': routes('    get :summary'),
        'test/controllers/imports_controller_test.rb': suite(
          '  test "summary renders" do',
          '    get summary_import_url(imports(:pdf_with_rows))',
          '  end',
        ),
      },
    )
    expect(precedes('ImportsController > summary', 'summary renders')).toBe(true)
    expect(precedes('get :summary', 'summary renders')).toBe(true)
  })

  test('that drives a feature from outside waits until all of its new code is in use', async () => {
    const suite = (...tests: string[]) =>
      lines(
        "import { cli } from './run.js'",
        "import type { Command } from '../src/protocol.js'",
        "test('loads', () => cli({ kind: 'load' } as Command))",
        ...tests,
      )
    const precedes = await binding(
      {
        ...ESM,
        'src/protocol.ts': lines("export type Command = { kind: 'load' }"),
        'src/output.ts': lines('export function print(result: object) {', '  return String(result)', '}'),
        'test/run.ts': lines('export const cli = (command: object) => command'),
        'test/basic.test.ts': suite(),
      },
      {
        'src/meta.ts': lines('export interface Meta {', '  product: string', '}'),
        'src/protocol.ts': lines(
          "import type { Meta } from './meta.js'",
          "export type Command = { kind: 'load' } | { kind: 'show-meta'; meta?: Meta }",
        ),
        'src/format.ts': lines(
          "import type { Meta } from './meta.js'",
          'export function format(meta: Meta) {',
          '  return meta.product',
          '}',
        ),
        'src/output.ts': lines(
          "import { format } from './format.js'",
          'export function print(result: object) {',
          '  return format(result as never)',
          '}',
        ),
        'test/basic.test.ts': suite("test('works', () => cli({ kind: 'show-meta' }))"),
      },
    )
    expect(precedes('output.ts#print', '#works')).toBe(true)
  })

  test('needs the one file that it names in a new folder of data, and not the others', async () => {
    const reads = (name: string) =>
      lines(
        "import { join } from 'node:path'",
        `test('reads ${name}', () => load(join('test-vectors', '${name}.json')))`,
      )
    const precedes = await binding(ESM, {
      'test/test-vectors/offers.json': '[1]\n',
      'test/test-vectors/strings.json': '[2]\n',
      'test/offer.test.js': reads('offers'),
      'test/text.test.js': reads('strings'),
    })
    expect(precedes('offers.json', '#reads offers')).toBe(true)
    expect(precedes('offers.json', '#reads strings')).toBe(false)
  })
})

test('a helper that stops calling a deleted file is not tied to the other users of that file', async () => {
  const user = (name: string, imports: string, body: string) =>
    lines(imports, 'export const limit = 1', `export function ${name}() {`, `  ${body}`, '}')
  const precedes = await binding(
    {
      ...ESM,
      'config.js': lines('export const seedUsers = (user) => user', "export const hostName = () => 'i'"),
      'fetch.js': user('fetchAll', "import { hostName } from './config.js'", 'return hostName()'),
      'test/helpers.js': lines(
        "import { seedUsers } from '../config.js'",
        "import { limit } from '../fetch.js'",
        'export function setUp() {',
        "  seedUsers('i-love-peach')",
        '  return limit',
        '}',
      ),
    },
    {
      'config.js': null,
      'fetch.js': user('fetchAll', '', 'return process.env.HOST'),
      'test/helpers.js': lines(
        "import { limit } from '../fetch.js'",
        'export function setUp() {',
        '  return limit',
        '}',
      ),
    },
  )
  expect(precedes('#fetchAll', '#setUp')).toBe(false)
})

describe('a new test that imports nothing that changes', () => {
  const suite = (...titles: string[]) =>
    lines("import { run } from '../run.js'", ...titles.map((title) => `test('${title}', () => expect(run()).toBe(0))`))
  const base = {
    ...ESM,
    'run.js': 'export const run = () => globalThis.program()\n',
    'test/outside.test.js': suite('starts'),
  }

  test('waits for the edits, as it may be handed their code', async () => {
    const precedes = await binding(
      { ...base, 'quota.js': 'export const quota = () => 1\n' },
      { 'quota.js': 'export const quota = () => 2\n', 'test/outside.test.js': suite('starts', 'refuses a third') },
    )
    expect(precedes('quota.js#quota', '#refuses a third')).toBe(true)
  })

  test('waits until the new file that its title names is in use, whatever else its words point to', async () => {
    const precedes = await binding(
      { ...base, 'tags.js': 'export const sortTags = () => 1\n', 'main.js': 'export const main = () => []\n' },
      {
        'tags.js': 'export const sortTags = () => 2\n',
        'untrack.js': 'export const command = () => 3\n',
        'main.js': "import { command } from './untrack.js'\nexport const main = () => [command]\n",
        'test/outside.test.js': suite('starts', 'can untrack tags'),
      },
    )
    expect(precedes('main.js#main', '#can untrack tags')).toBe(true)
  })
})
