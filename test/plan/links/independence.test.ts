import { expect, test } from '@jest/globals'
import { planCommits } from '../history/branch.js'
import { piecesOf } from '../pieces/pieces-of.js'
import { ESM } from '../planning.js'
import { binding, linked } from './linking.js'

test('a parameter that comes to take an alias of a wider union ties no caller', async () => {
  const call = (size: string) => `import { draw } from '../z/draw.js'\n\nexport const shown = draw(${size})\n`
  const base = {
    'z/draw.ts': 'export function draw(size: number): string {\n  return String(size)\n}\n',
    'a/one.ts': call('1'),
    'b/two.ts': call('2'),
  }
  const after = (alias: string) => ({
    'z/size.ts': `export type Size = ${alias}\n`,
    'z/draw.ts': `import type { Size } from './size.js'\n\n${base['z/draw.ts'].replace('number', 'Size')}`,
    'a/one.ts': call("'auto'"),
    'b/two.ts': call("'auto'"),
  })
  const wider = await linked(base, after("number | 'auto'"), 'maxFiles: 1\nmaxLines: 1\nstubs: false')
  wider.expectNoLater('z/draw.ts', 'a/one.ts', 'b/two.ts')
  wider.expectApart('a/one.ts', 'b/two.ts')

  const narrower = await linked(base, after("'auto' | 'fill'"), 'maxFiles: 1\nmaxLines: 1\nstubs: false')
  narrower.expectTied('z/draw.ts', 'a/one.ts', 'b/two.ts')
})

test('tests that all go over to another assertion are not tied to the code, unless they expect another value', async () => {
  const names = ['east', 'north', 'south', 'west']
  const files = (unit: string, assertion: string, expected: string) =>
    Object.fromEntries(
      names.flatMap((name) => [
        [`${name}/${name}.js`, `export function ${name}() {\n  return ${unit}\n}\n`],
        [`${name}/index.js`, `import { ${name} } from './${name}.js'\n\nexport const count = () => ${name}()\n`],
        [
          `${name}/${name}.test.js`,
          `import assert from 'node:assert'\nimport { test } from 'node:test'\nimport { count } from './index.js'\n\n` +
            `test('counts', () => {\n  assert.${assertion}(count(), ${expected})\n})\n`,
        ],
      ]),
    )
  const base = { ...ESM, ...files('2', 'equal', '2') }
  const config = 'groups:\n  tests: "*.test.js"\n  code: "*.js"\n'
  const restyled = await linked(base, files('1 + 1', 'strictEqual', '2'), config)
  expect(restyled.partOf('east/east.test.js')).not.toBe(restyled.partOf('east/east.js'))

  const changed = await linked(base, files('3', 'strictEqual', '3'), config)
  changed.expectTied('east/east.test.js', 'east/east.js')
})

test("a class's use of its own member is not tied to another class's member of that name", async () => {
  const files = (name: string, factor: number) => ({
    'a/cart.ts': `export class Cart {\n  ${name} = 1\n}\n`,
    'b/parcel.ts': `export class Parcel {\n  weight = 1\n\n  cost(): number {\n    return this.weight * ${factor}\n  }\n}\n`,
  })
  const split = await linked(files('weight', 2), files('mass', 3))
  split.expectApart('a/cart.ts', 'b/parcel.ts')
})

test('a pattern that spells a whole folder is no user of another folder of that name', async () => {
  const files = (value: number) => ({
    'src/doc/page.js': `export const page = ${value}\n`,
    'spec/doc/sample.js': `export const sample = ${value}\n`,
  })
  const split = await linked(
    { ...ESM, ...files(1), 'load.yml': 'files: []\n' },
    { ...files(2), 'load.yml': 'files: [spec/doc/*]\n' },
    'maxFiles: 1',
  )
  split.expectNoLater('spec/doc/sample.js', 'load.yml')
  split.expectApart('src/doc/page.js', 'load.yml')
})

const testCase = (title: string, body: string) =>
  `import { test } from 'node:test'\n${body.replace('%', `test('${title}', () => {\n `)}\n})\n`

test('files that start to use a new component follow it, and not each other', async () => {
  const views = (pane: string) => ({
    'Cart.qml': `${pane} {\n  id: cart\n}\n`,
    'Post.qml': `${pane} {\n  id: post\n}\n`,
  })
  const split = await linked(views('Pane'), {
    ...views('ShadedPane'),
    'ui/ShadedPane.qml': 'Pane {\n  opacity: 0.5\n}\n',
  })
  split.expectNoLater('ui/ShadedPane.qml', 'Cart.qml', 'Post.qml')
  expect(split.partOf('Cart.qml')).not.toBe(split.partOf('Post.qml'))
})

test('tests that make up the same name are not tied by it', async () => {
  const tests = (user: string) =>
    Object.fromEntries(['cart', 'post'].map((name) => [`${name}.test.js`, testCase(name, `% console.log(${user})`)]))
  const split = await linked(
    { ...ESM, ...tests('') },
    tests("'made_up_user'"),
    'groups: { one: cart.test.js, two: post.test.js }',
  )
  split.expectApart('cart.test.js', 'post.test.js')
})

test("a new file's test does not wait for the edit that puts the file to use", async () => {
  const shop = (head: string, result: string) => `${head}export function total(cents) {\n  return ${result}\n}\n`
  const split = await linked(
    { ...ESM, 'shop.js': shop('', 'cents') },
    {
      'shop.js': shop("import { addTax } from './tax.js'\n\n", 'addTax(cents)'),
      'tax.js': "import './shop.js'\n\nexport function addTax(cents) {\n  return cents * 2\n}\n",
      'tax.test.js': testCase('doubles', "import { addTax } from './tax.js'\n% addTax(1)"),
    },
    'groups: { tax: tax*, shop: shop.js }',
  )
  expect(split.partOf('tax.js').files).toEqual(['tax.js', 'tax.test.js'])
  split.expectNoLater('tax.test.js', 'shop.js')
})

test('a snapshot is tied to the edit that explains it, in whichever package', async () => {
  const files = (style: string, size: number) => ({
    'editor/style.js': `export function style() {\n  return 'color: red;${style}'\n}\n`,
    'shapes/size.js': `export function size() {\n  return ${size}\n}\n`,
    'shapes/tests/__snapshots__/label.test.js.snap': `exports['label'] = 'color: red;${style}'\n`,
  })
  const split = await linked({ ...ESM, ...files(' darkFilter: on;', 1) }, files('', 2))
  split.expectTied('shapes/tests/__snapshots__/label.test.js.snap', 'editor/style.js')
  expect(split.partOf('shapes/size.js').files).toEqual(['shapes/size.js'])
})

test("the tests' requirements are no expected output", async () => {
  const files = (version: number) => ({
    'cart.py': `def total():\n    return ${version}\n`,
    'tests/requirements.txt': `pytest>=${version + 6}\n`,
  })
  ;(await linked(files(1), files(2))).expectApart('cart.py', 'tests/requirements.txt')
})

test("a field that has a changed method's name is not its caller", async () => {
  const files = (isNew: boolean) => ({
    'go.mod': 'module shop\n\ngo 1.21\n',
    'git/git.go': `package git\n\ntype Client struct {\n\tDir ${isNew ? '[]byte' : 'string'}\n}\n`,
    'repo/repo.go': `package repo\n\n${isNew ? '' : 'import "shop/git"\n\n'}type Remotes struct{}\n\nfunc (r Remotes) BaseRepo() {\n\tprintln(${isNew ? '1' : '&git.Client{}'})\n}\n`,
    'fork/fork.go': `package fork\n\n${isNew ? '' : 'import "shop/git"\n\n'}type Options struct {\n\tBaseRepo string\n${isNew ? '' : '\tGit *git.Client\n'}}\n`,
  })
  const split = await linked(files(false), files(true))
  expect(split.partOf('fork/fork.go')).not.toBe(split.partOf('repo/repo.go'))
})

test('each key of a data file lands before its own users, and goes after them', async () => {
  const split = await linked(
    {
      'en.yml': 'cart:\n  title: Cart\n  old: Gone for good\nmail:\n  hello: Hi\n',
      'a/cart.erb': "<%= t('cart.old') %>\n",
      'b/mail.erb': '<p>\n',
    },
    {
      'en.yml': 'cart:\n  title: Cart\nmail:\n  hello: Hi\n  bye: Bye\n',
      'a/cart.erb': '<hr>\n',
      'b/mail.erb': "<p><%= t('mail.bye') %>\n",
    },
  )
  expect(split.precedes('a/cart.erb', 'b/mail.erb')).toBe(false)
  expect(split.precedes('en.yml', 'b/mail.erb')).toBe(true)
})

test("a new type's own field is no use of the namesake that an old type gains", async () => {
  const split = await linked(
    { 'a/reply.ts': 'export interface Reply {\n  body: string\n}\n' },
    {
      'a/reply.ts': 'export interface Reply {\n  body: string\n  logLevel?: number\n}\n',
      'b/options.ts': 'export class Options {\n  logLevel = 1\n}\n',
    },
  )
  split.expectApart('a/reply.ts', 'b/options.ts')
})

test('two moved files whose types each gain a field of one name are not tied by it', async () => {
  const steps = (name: string, count: number) =>
    Array.from({ length: count }, (_, at) => `  step${name}${at}()\n`).join('')
  const command = (name: string, field = '') =>
    `export class ${name}Options {\n  ${name}Verbose = false\n  ${name}Quiet = false\n${field}}\n\n` +
    `export function run${name}(options: ${name}Options) {\n${steps(name, field ? 90 : 60)}  return options.${field ? 'selectorArg' : `${name}Quiet`}\n}\n`
  const names = ['Review', 'Checkout']
  const { titles } = await planCommits(
    Object.fromEntries(names.map((name) => [`old/${name}.ts`, command(name)])),
    names.map((name) => [
      `Isolate the ${name} command`,
      { [`old/${name}.ts`]: null, [`${name}/${name}.ts`]: command(name, "  selectorArg = ''\n") },
    ]),
  )
  expect(titles).toEqual(['Isolate the Review command', 'Isolate the Checkout command'])
})

test('a new test of a new function does not wait for an edit that only shares a word of its title', async () => {
  const session = (limit: number, more = '') => `export function daemonLimit() {\n  return ${limit}\n}\n${more}`
  const tests = (names: string, more = '') =>
    `import { test } from 'node:test'\nimport { ${names} } from './session.js'\n\ntest('limits', () => {\n  daemonLimit()\n})\n${more}`
  const split = await linked(
    { ...ESM, 'session.js': session(1), 'session.test.js': tests('daemonLimit') },
    {
      'session.js': session(2, '\nexport function readLog() {\n  return []\n}\n'),
      'session.test.js': tests(
        'daemonLimit, readLog',
        "\ntest('reads what the daemon wrote', () => {\n  readLog()\n})\n",
      ),
    },
    'groups:\n  - { name: log, pieces: [session.test.js] }\n  - { name: limit, pieces: ["session.js#daemonLimit"], after: [log] }\n',
  )
  expect(split.parts.at(-1)!.name).toBe('limit')
})

test('of two components of one name, a template means the one in its own project', async () => {
  const project = (name: string) => ({
    [`${name}/views/LoginView.xaml`]: `${name}\n`,
    [`${name}/Main.xaml`]: '<LoginView />\n',
  })
  const split = await linked(
    { 'README.md': 'Shop\n' },
    { ...project('phone'), ...project('desktop') },
    'groups:\n  phone: phone/\n  desktop: desktop/\n',
  )
  expect(split.part('phone').files).toEqual(Object.keys(project('phone')).sort())
  expect(split.part('desktop').files).toEqual(Object.keys(project('desktop')).sort())
})

test('the changed lines of a piece leave out the code between its statements', async () => {
  const body = 'export function total() {\n  return netPrice()\n}\n'
  const pieces = await piecesOf({
    base: { 'cart.js': `start()\n\n${body}\nstop()\n\nexport const size = 1\n` },
    head: { 'cart.js': `${body}\nexport const size = 2\n` },
  })
  const lines = pieces.all.flatMap(({ kind, before }) => (kind === 'statement' ? before!.changedLines.split('\n') : []))
  expect(lines).toEqual(['start()', 'stop()'])
})

test('a line that is added above a similar one is no edit of that', async () => {
  const menu = (...names: string[]) =>
    `export function build(menu) {\n${names.map((name) => `  menu.add(${name}.create(menu, null))\n`).join('')}}\n`
  const { all } = await piecesOf({
    base: { 'menu.js': menu('repos') },
    head: { 'menu.js': menu('issues', 'pulls', 'repos') },
  })
  expect(all).toMatchObject([{ name: 'build', rewrites: false }])
})

test('objects with the same methods are no group of constants that one of them covers', async () => {
  const extension = (name: string, more: string) =>
    `export const ${name} = {\n  name: 'match',\n  parse() {},\n  render() {},\n${more}}\n`
  const files = (more: string) => ({ 'bold.js': extension('bold', more), 'code.js': extension('code', more) })
  const precedes = await binding({ ...ESM, ...files('') }, files('  shortcut: true,\n'))
  expect([precedes('#bold', '#code'), precedes('#code', '#bold')]).toEqual([false, false])
})
