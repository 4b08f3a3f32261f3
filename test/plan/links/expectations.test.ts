import { describe, expect, test } from '@jest/globals'
import { inModule, source } from '../../languages/go/support.js'
import { caller, ESM, LOAD_ALL, plan } from '../planning.js'
import { binding } from './linking.js'

/** With no room for doubts, only the links that are certain hold. */
const TIGHT = 'maxLines: 1'

test('a key that a function stops returning goes after its readers, though they never call it', async () => {
  const flags = (more: string) =>
    `export const flags = () => ({\n  bold: true,\n${more}})\nexport const NAME = 'flags'\n`
  const show = (key: string) =>
    `import { NAME } from './flags.js'\nexport const show = (set) => NAME + set.${key}.toString()\n`
  const main = "import { flags } from './flags.js'\nimport { show } from './show.js'\nshow(flags())\n"
  const split = await plan({
    base: {
      ...ESM,
      'flags.js': flags('  size: 2,\n  face: 3,\n'),
      'show.js': show('size'),
      'main.js': main,
      'a.js': 'export const size = 1\n',
    },
    head: { 'flags.js': flags(''), 'show.js': show('bold'), 'a.js': '// One.\nexport const size = 1\n' },
    config: TIGHT,
  })
  expect(split.precedes('show.js', 'flags.js')).toBe(true)
  await split.expectGreen(LOAD_ALL)
})

test.each([
  ['pasting adds rows', 'pasteRows'],
  ['Test_fdSeek_Errors', 'fdSeekFn'],
])('a test that expects another number lands with the edit that its title speaks of: %s', async (title, edited) => {
  const helpers = (step: number) =>
    Object.fromEntries(
      'abcdefghi'.split('').map((name, n) => [`${name}.js`, `export const ${name} = () => ${n} + ${step}\n`]),
    )
  const app = `${'abcdefghi'
    .split('')
    .map((name) => `import './${name}.js'\n`)
    .join('')}import { ${edited} } from './rows.js'\nexport const run = () => ${edited}()\n`
  const spec = (rows: number) =>
    `import assert from 'node:assert'\nimport { run } from './app.js'\nconst test = (_, check) => check()\n\ntest('${title}', () => {\n  assert(run() === ${rows})\n})\n`
  const rows = (count: number) => `export const ${edited} = () => Math.abs(-${count - 1}) + 1\n`
  const split = await plan({
    base: { ...ESM, ...helpers(100), 'app.js': app, 'rows.js': rows(2), 'editor.test.js': spec(2) },
    head: { ...helpers(200), 'rows.js': rows(4), 'editor.test.js': spec(4) },
    config: TIGHT,
  })
  expect(split.partOf('editor.test.js').files).toEqual(['editor.test.js', 'rows.js'])
})

test('a test that only gains a line lands with the code that it is named after', async () => {
  const spec = (setUp: string) => caller('close', './close.js', `close({\n  id: 1,\n${setUp}})`)
  const close = (body: string) => `export const close = (options) => ${body}\n`
  const split = await plan({
    base: { ...ESM, 'close.js': close('options.id'), 'close.test.js': spec('') },
    head: { 'close.js': close('options.id && options.git.name'), 'close.test.js': spec("  git: { name: 'git' },\n") },
    config: TIGHT,
  })
  await split.expectGreen(LOAD_ALL)
})

test('what fills a field is there for as long as what reads it', async () => {
  const files = (field: string, fills: string, reads: string) => ({
    'a/error.go': source('a', [], `type Failure struct {\n\tCode int\n${field}}`),
    'a/run.go': source('a', [], `func Run() Failure { return Failure{Code: 1${fills}} }`),
    'a/show.go': source('a', [], `func Show(f Failure) any { return f.${reads} }`),
  })
  const [without, having] = [files('', '', 'Code'), files('\tOutput string\n', ', Output: "x"', 'Output')]
  const losing = await plan({ base: inModule(having), head: without, config: TIGHT })
  const gaining = await plan({ base: inModule(without), head: having, config: TIGHT })
  expect([losing.precedes('a/show.go', 'a/run.go'), gaining.precedes('a/run.go', 'a/show.go')]).toEqual([true, true])
})

test('a type that gains a member lands with the code that changes over to it from an inherited one', async () => {
  const nav = (from: string, own: string) =>
    `import type { ${from} } from './base'\nexport interface Nav extends ${from} {\n  page: number\n${own}}\n`
  const base = 'export interface Old {\n  tree: string[]\n}\nexport interface Bare {}\n'
  const toc = (member: string) => `import { nav } from './context'\nexport const items = nav.${member}\n`
  const context = "import type { Nav } from './nav'\nexport declare const nav: Nav\n"
  const split = await plan({
    base: { 'base.ts': base, 'context.ts': context, 'nav.ts': nav('Old', ''), 'toc.ts': toc('tree') },
    head: { 'nav.ts': nav('Bare', '  outline: string[]\n'), 'toc.ts': toc('outline') },
    config: TIGHT,
  })
  expect(split.parts.map(({ files }) => files)).toEqual([['nav.ts', 'toc.ts']])
})

test('a snapshot lands with the fixture that its test imports', async () => {
  const fixture = (more: string) => `export const shape = {\n  id: 1,\n${more}}\n`
  const snapshot = 'test/__snapshots__/draw.test.js.snap'
  const split = await plan({
    base: {
      ...ESM,
      'test/fixtures/shape.js': fixture(''),
      'test/draw.test.js': caller('shape', './fixtures/shape.js', 'shape'),
      [snapshot]: 'fill 0\n',
    },
    head: { 'test/fixtures/shape.js': fixture('  colour: 7,\n'), [snapshot]: 'fill 7\n' },
    config: 'maxLines: 1\nmaxFiles: 1',
  })
  expect(split.parts.map(({ files }) => files)).toEqual([[snapshot, 'test/fixtures/shape.js']])
})

describe('a test that puts one word in place of another', () => {
  const codes = "export const BAD = 'bad'\nexport const FOLDER = 'folder'\n"
  const app = "import './shut.js'\nimport { write } from './file.js'\nexport const save = (dir) => write(dir)\n"
  const using = (code: string) =>
    `import * as codes from './codes.js'\nexport const all = () => [codes.BAD, codes.FOLDER]\nexport const ${code}\n`
  const spec = (code: string) =>
    `import assert from 'node:assert'\nimport * as codes from '../codes.js'\nimport { save } from '../app.js'\nconst test = (_, check) => check()\n\ntest('it works', () => {\n  assert(save(true) === codes.${code})\n})\n`

  test.each([
    ['takes up the new word', 'codes.BAD'],
    ['does the same, and not with one that only drops the old word', '0'],
  ])('lands with the edit that %s', async (_, otherwise) => {
    const write = (code: string) => using(`write = (dir) => (dir ? codes.${code} : ${otherwise})`)
    const split = await plan({
      base: {
        ...ESM,
        'codes.js': codes,
        'app.js': app,
        'file.js': write('BAD'),
        'shut.js': using('shut = () => [codes.BAD, 1]'),
        'far/z.test.js': spec('BAD'),
      },
      head: {
        'file.js': write('FOLDER'),
        'shut.js': using(`shut = () => [${otherwise}, 2]`),
        'far/z.test.js': spec('FOLDER'),
      },
      config: TIGHT,
    })
    expect(split.partOf('file.js').files).toEqual(['far/z.test.js', 'file.js'])
  })
})

test('a test that imports no code, but runs the program, lands with the edit that changes its output', async () => {
  const run =
    "import { execSync } from 'node:child_process'\nexport const run = () => execSync('node src/main.js').toString()\n"
  const spec = (output: string) =>
    `import assert from 'node:assert'\nimport { run } from './run.js'\nconst test = (_, check) => check()\n\ntest('it greets', () => {\n  assert(run() === '${output}\\n')\n})\n`
  const main = (text: string) => `console.log(${text})\n`
  const split = await plan({
    base: { ...ESM, 'src/main.js': main("'hi'"), 'tests/run.js': run, 'tests/cli.test.js': spec('hi') },
    head: { 'src/main.js': main("'hi'.toUpperCase()"), 'tests/cli.test.js': spec('HI') },
    config: TIGHT,
  })
  await split.expectGreen('node tests/cli.test.js')
})

test.each([
  ['a fenced example', '```js\nshout()\n```\n', true],
  ['a doctest', '>>> shout()\n', true],
  ['prose', 'It can shout.\n', false],
])('whether a document that gains %s waits for the code', async (_, added, waits) => {
  const readme = '# Say\n\n```js\nsay()\n```\n\n'
  const say = "export const say = () => 'hi'\n"
  const split = await plan({
    base: { ...ESM, 'README.md': readme, 'src/say.js': say },
    head: { 'README.md': readme + added, 'src/say.js': `${say}export const shout = () => 'HI'\n` },
    config: 'groups: { guide: README.md, code: src/ }',
  })
  expect(split.partOf('README.md').after).toEqual(waits ? ['code'] : [])
})

test('a test that stops stubbing a question lands with the code that asks it in another way', async () => {
  const ask = (call: string) =>
    `export function offerGit(prompter) {\n  return ${call}('Use your credentials for git?')\n}\n`
  const logIn = (result: string) =>
    `import { offerGit } from './git.js'\nexport function logIn(prompter) {\n  offerGit(prompter)\n  return ${result}\n}\n`
  const suite = (...body: string[]) =>
    `import { logIn } from './login.js'\ntest('logs in', () => {\n${body.map((line) => `  ${line}\n`).join('')}})\n`
  const precedes = await binding(
    {
      ...ESM,
      'git.js': ask('survey'),
      'login.js': logIn('old_token'),
      'login.test.js': suite("stub('Use your credentials for git?')", 'expect(logIn()).toBe(old_token)'),
    },
    {
      'git.js': ask('prompter.confirm'),
      'login.js': logIn('new_token'),
      'login.test.js': suite('expect(logIn()).toBe(new_token)'),
    },
  )
  expect([precedes('#offerGit', '#logs in'), precedes('#logs in', '#offerGit')]).toEqual([true, true])
})

describe('a test that only expects other values', () => {
  const names = 'abcdefghij'.split('')
  const modules = (body: (name: string) => string) =>
    Object.fromEntries(names.map((name) => [`${name}.js`, `export const ${name} = () => ${body(name)}\n`]))
  const app = `${names.map((name) => `import { ${name} } from './${name}.js'\n`).join('')}export const run = () => [${names.map((name) => `${name}()`).join(', ')}]\n`
  const spec = (truth: string) => caller('run', './app.js', truth)

  test('is never left without the edit that causes them, among however many', async () => {
    const split = await plan({
      base: { ...ESM, ...modules(() => '1'), 'app.js': app, 'outside.test.js': spec('run()[4] === 1') },
      head: { ...modules(() => '1 + 1'), 'outside.test.js': spec('run()[4] === 2') },
      config: TIGHT,
    })
    await split.expectGreen(LOAD_ALL)
  })

  test('lands with the edit that rewords its message, and with no other', async () => {
    const saying = (end: string) =>
      modules((name) => (name === 'e' ? `'Moved ' + 2 + ' old rows${end}'` : `'${name}${end}'`))
    const precedes = await binding(
      { ...ESM, ...saying(''), 'app.js': app, 'outside.test.js': spec("run()[4] === 'Moved 2 old rows'") },
      { ...saying('.'), 'outside.test.js': spec("run()[4] === 'Moved 2 old rows.'") },
    )
    expect(names.filter((name) => precedes('outside.test.js#(statements)', `${name}.js#${name}`))).toEqual(['e'])
  })
})

test('a recording lands with the test case that it is named after', async () => {
  const check = (name: string) => `def test_${name}():\n    assert fetch('${name}')\n`
  const precedes = await binding(
    {
      'shop.py': 'def fetch(name):\n    return 1\n',
      'tests/test_shop.py': `from shop import fetch\n\n\n${check('tea')}`,
    },
    {
      'tests/test_shop.py': `from shop import fetch\n\n\n${['tea', 'jam', 'oil'].map(check).join('\n\n')}`,
      'tests/cassettes/test_shop/test_jam[large].yaml': 'status: 200\n',
      'tests/cassettes/test_shop/test_oil.yaml': 'status: 404\n',
    },
  )
  expect(precedes('[large].yaml', '#test_jam') && precedes('#test_jam', '[large].yaml')).toBe(true)
  expect(precedes('test_oil.yaml', '#test_jam')).toBe(false)
})

describe('a changed test', () => {
  test('that turns a check around lands with an edit of that field', async () => {
    const others = (step: number) =>
      Object.fromEntries('abcdefghi'.split('').map((name) => [`${name}.js`, `export const ${name} = () => ${step}\n`]))
    const app = `${'abcdefghi'
      .split('')
      .map((name) => `import './${name}.js'\n`)
      .join('')}export * from './store.js'\n`
    const store = (line: string) => `export function save(file) {\n${line}  return file\n}\n`
    const spec = (not: string) =>
      `import * as app from './app.js'\n\ntest('works', () => {\n  expect(kept.link).${not}toBeUndefined()\n})\n`
    const precedes = await binding(
      { ...ESM, ...others(1), 'app.js': app, 'store.js': store('  file.link = 1\n'), 'outside.test.js': spec('not.') },
      { ...others(2), 'store.js': store(''), 'outside.test.js': spec('') },
    )
    expect([precedes('#works', '#save'), precedes('#save', '#works'), precedes('#works', 'a.js#a')]).toEqual([
      true,
      true,
      false,
    ])
  })

  test('that wraps its old values in a new field gains more than a case', async () => {
    const spec = (open: string, close: string) =>
      `import { rank } from './rank.js'\n\ntest('ranks', () => {\n  const rows = [\n${open}    { name: "a" },\n${close}  ]\n  check(rows.map(rank))\n})\n`
    const rank = (path: string) => `export const rank = (row) => row.${path}\n`
    const precedes = await binding(
      { ...ESM, 'rank.js': rank('name'), 'rank.test.js': spec('', '') },
      { 'rank.js': rank('queueHead.name'), 'rank.test.js': spec('    { name: "b", queueHead:\n', '    },\n') },
    )
    expect(precedes('#ranks', '#rank')).toBe(true)
  })

  test('waits for the data that it is named after', async () => {
    const spec = (more: string) => `from store import load\n\n\ndef test_loads():\n    assert load()\n${more}`
    const precedes = await binding(
      {
        'store.py': 'def load():\n    return 1\n',
        'db/seed/lite/dump.sql': 'SELECT 1;\n',
        'tests/test_demo_seed.py': spec(''),
      },
      { 'db/seed/lite/dump.sql': 'SELECT 2;\n', 'tests/test_demo_seed.py': spec('    assert load() > 1\n') },
    )
    expect(precedes('dump.sql', '#test_loads')).toBe(true)
  })
})
