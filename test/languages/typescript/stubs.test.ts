import { describe, expect, test } from '@jest/globals'
import { typescript } from '../../../src/languages/typescript/index.js'
import { treeOf } from '../../support/files.js'
import { compileAndRun, ES_PACKAGE, run, stubOf, write } from './support.js'

describe('ES module stubs', () => {
  const money = 'export interface Price { cents: number }\nexport default class Purse {}\nexport const zero = 0\n'

  test('a moved file passes on its names, types and default', async () => {
    const stub = stubOf(
      'old.ts',
      { Price: 'lib/new.ts#Price', default: 'lib/new.ts#default', zero: 'lib/new.ts#zero' },
      { movedTo: 'lib/new.ts' },
    )
    const after = { ...ES_PACKAGE, 'lib/new.ts': money }
    const { text, refused } = await write({ ...ES_PACKAGE, 'old.ts': money }, after, stub)
    expect(refused).toEqual([])
    expect(text).toBe("// Moved to lib/new.ts\nexport * from './lib/new.js'\nexport { default } from './lib/new.js'\n")
    const main = `import Old, { zero, type Price } from './old.js'\nimport New from './lib/new.js'
      const price: Price = { cents: zero }\nconsole.log(Old === New, price.cents)`
    expect(compileAndRun({ ...after, 'old.ts': text, 'main.ts': main }).stdout).toBe('true 0')
  })

  test('a surviving file forwards what left it or was renamed', async () => {
    const before = { ...ES_PACKAGE, 'old.ts': `${money}export function stays() {}\n` }
    const after = {
      ...ES_PACKAGE,
      'old.ts': 'export function remains() {}\n',
      'new.ts': 'export interface Cost { cents: number }\nexport class Purse {}\nexport let zero = 0\n',
    }
    const stub = stubOf('old.ts', {
      Price: 'new.ts#Cost',
      default: 'new.ts#Purse',
      zero: 'new.ts#zero',
      stays: 'old.ts#remains',
    })
    const { text } = await write(before, after, stub)
    expect(text).toBe(`export function remains() {}

// Moved to new.ts
export { Purse as default, zero } from './new.js'
export type { Cost as Price } from './new.js'

// Renamed: stays is now remains
export { remains as stays }
`)
    const main = `import * as old from './old.js'\nimport { Purse } from './new.js'
      const price: old.Price = { cents: old.zero }\nconsole.log(old.default === Purse, old.stays === old.remains, price.cents)`
    expect(compileAndRun({ ...after, 'old.ts': text, 'main.ts': main }).stdout).toBe('true true 0')
  })

  test.each([
    ['export const sizes = [\n  1,\n]\n', ',\n}'],
    ['export const sizes = [\n  1\n]\n', '\n}'],
  ])('ends a long list with a comma as %j does', async (rest, ending) => {
    const names = ['ArrowheadCrowfootIcon', 'ArrowheadCrowfootOneIcon']
    const file = (suffix: string) => ({
      ...ES_PACKAGE,
      'old.ts': rest + names.map((name) => `export const ${name}${suffix} = 1\n`).join(''),
    })
    const stub = stubOf('old.ts', Object.fromEntries(names.map((name) => [name, `old.ts#${name}Next`])))
    expect((await write(file(''), file('Next'), stub)).text).toContain(` as ArrowheadCrowfootOneIcon${ending}`)
  })

  test('follows the header, quotes, semicolons, braces, line ends and extensions of the file', async () => {
    const old =
      '\ufeff// Copyright\r\n// Example\r\n\r\n"use client";\r\n/** About a. */\r\nimport {b} from "./b";\r\nexport const a = b;\r\n'
    const stub = stubOf('old.js', { a: 'new/index.js#a' }, { movedTo: 'new/index.js' })
    const { text } = await write({ 'old.js': old, 'b.js': '' }, { 'new/index.js': old, 'b.js': '' }, stub)
    expect(text).toBe(
      '\ufeff// Copyright\r\n// Example\r\n\r\n// Moved to new/index.js\r\nexport {a} from "./new";\r\n',
    )
  })

  test('uses the alias that the file uses, and the name of another package', async () => {
    const shared = {
      'package.json': '{"workspaces":["p/*"]}',
      'tsconfig.json': '{"compilerOptions":{"paths":{"~/*":["./src/*"]}}}',
      'p/money/package.json': '{"name":"money","main":"dist/index.js"}',
      'src/b.ts': '',
    }
    const before = { ...shared, 'src/old.ts': "import '~/b'\nexport const a = 1, c = 2" }
    const after = { ...shared, 'src/x/a.ts': 'export const a = 1', 'p/money/src/index.ts': 'export const c = 2' }
    const { text } = await write(
      before,
      after,
      stubOf('src/old.ts', { a: 'src/x/a.ts#a', c: 'p/money/src/index.ts#c' }, { whole: true }),
    )
    expect(text.match(/'.*'/g)).toEqual(["'~/x/a'", "'money'"])
  })

  test('a barrel goes on passing on what it did', async () => {
    const parts = { 'a.js': 'export const a = 1', 'b.js': 'export const b = 2' }
    const before = { ...parts, 'index.js': "export * from './a.js'\nexport * from './b.js'\n" }
    const slimmed = await write(before, { ...parts, 'index.js': "export * from './a.js'\n" }, stubOf('index.js', {}))
    const main = "import { a, b } from './index.js'\nconsole.log(a + b)"
    expect(run({ ...ES_PACKAGE, ...parts, 'index.js': slimmed.text, 'main.js': main }, 'main.js').stdout).toBe('3')
    const moved = await write(
      before,
      { ...parts, 'all.js': before['index.js'] },
      stubOf('index.js', {}, { movedTo: 'all.js' }),
    )
    expect(moved.text).toBe("// Moved to all.js\nexport * from './all.js'\n")
  })

  test('a file loaded for its effects loads the new one', async () => {
    const [before, after] = [{ 'old.js': 'globalThis.a = 1\n' }, { 'new.js': 'globalThis.a = 1\n' }]
    const stub = stubOf('old.js', {}, { movedTo: 'new.js' })
    expect((await write(before, after, stub)).text).toBe("// Moved to new.js\nrequire('./new')\n")
    expect((await write({ ...before, ...ES_PACKAGE }, after, stub)).text).toBe(
      "// Moved to new.js\nimport './new.js'\n",
    )
  })

  test('JSDoc types are forwarded as JSDoc types', async () => {
    const types =
      '/**\n * @template T\n * @typedef {{ value: T }} Box\n */\n/** @typedef {string} Id */\nexport const a = 1\n'
    const after = { ...ES_PACKAGE, 'old.js': 'export const b = 1\n', 'new.js': types }
    const stub = stubOf('old.js', { Box: 'new.js#Box', Id: 'new.js#Id' })
    const { text } = await write({ ...ES_PACKAGE, 'old.js': types }, after, stub)
    const main =
      "import './old.js'\n/** @type {import('./old.js').Box<import('./old.js').Id>} */\nconst box = { value: 'x' }\nconsole.log(box.value)"
    expect(compileAndRun({ ...after, 'old.js': text, 'main.js': main }).stdout).toBe('x')
  })

  test('refuses a forwarder that would make a class extend one that has not loaded', async () => {
    const base = 'export class Base {}\n'
    const before = { 'old.js': `${base}export class Child extends Base {}` }
    const stub = stubOf('old.js', { Child: 'new.js#Child' })
    const moved = (child: string) => ({ 'old.js': base, 'new.js': `import { Base } from './old.js'\nexport ${child}` })
    expect((await write(before, moved('class Child extends Base {}'), stub)).refused).toEqual([
      { name: 'Child', reason: expect.stringMatching(/import cycle/) },
    ])
    expect((await write(before, moved('class Child { base = new Base() }'), stub)).refused).toEqual([])
  })

  test('a caller is ported with the new file where its old import would make a class load too early', async () => {
    const base = (from: string) => `import { help } from '${from}'\nexport class Base { run = () => help() }`
    const child = "import { Base } from './base.js'\nexport class Child extends Base {}\n"
    const help = 'export const help = () => 1\n'
    const before = treeOf({ 'old.js': child + help, 'base.js': base('./old.js') })
    const after = treeOf({ 'child.js': child, 'help.js': help, 'base.js': base('./help.js') })
    const stubs = [stubOf('old.js', { Child: 'child.js#Child', help: 'help.js#help' }, { whole: true })]
    const changed = ['old.js', 'child.js', 'help.js', 'base.js']
    expect(await typescript.precedences({ before, after, stubs, changed })).toMatchObject([
      { first: 'base.js', next: 'child.js' },
    ])
  })

  test('refuses a value that became a type, and a file that does not parse', async () => {
    const stub = stubOf('old.ts', { A: 'new.ts#A' }, { whole: true })
    const after = { 'new.ts': 'class A {}\nexport type { A }' }
    expect((await write({ 'old.ts': 'export class A {}' }, after, stub)).refused).toEqual([
      { name: 'A', reason: 'it is now only a type' },
    ])
    expect((await write({ 'old.ts': 'export class {' }, after, stub)).refused).toEqual([
      { reason: 'it does not parse' },
    ])
  })
})

describe('CommonJS stubs', () => {
  test('a moved file is the same object', async () => {
    const pool = "'use strict'\n\nclass Pool {}\nmodule.exports = Pool\nmodule.exports.size = 1\n"
    const stub = stubOf(
      'pool.js',
      { default: 'lib/pool.js#default', size: 'lib/pool.js#size' },
      { movedTo: 'lib/pool.js' },
    )
    const { text } = await write({ 'pool.js': pool }, { 'lib/pool.js': pool }, stub)
    expect(text).toBe("'use strict'\n\n// Moved to lib/pool.js\nmodule.exports = require('./lib/pool')\n")
  })

  test('renamed and scattered names reach require and import alike', async () => {
    const after = { 'a.js': 'exports.first = () => 1\n', 'b.js': 'module.exports = class B {}\n' }
    const stub = stubOf('old.js', { a: 'a.js#first', B: 'b.js#default' }, { whole: true })
    const { text } = await write({ 'old.js': 'module.exports = { a() {}, B: class {} }\n' }, after, stub)
    const main =
      "import { a, B } from './old.js'\nimport { first } from './a.js'\nimport b from './b.js'\nconsole.log(a === first, B === b)"
    expect(run({ ...after, 'old.js': text, 'main.mjs': main }, 'main.mjs').stdout).toBe('true true')
  })

  test.each(['old', 'new'])('a cycle is forwarded lazily, so %s.js may load first', async (first) => {
    const after = {
      'old.js': 'exports.base = 1\n',
      'new.js': "const { base } = require('./old')\nmodule.exports = { next: () => base + 1 }\n",
    }
    const { text } = await write(
      { 'old.js': 'exports.base = 1\nexports.next = () => 2\n' },
      after,
      stubOf('old.js', { next: 'new.js#next' }),
    )
    const main = `require('./${first}')\nconsole.log(require('./old').next())`
    expect(run({ ...after, 'old.js': text, 'main.js': main }, 'main.js').stdout).toBe('2')
  })

  test('a caller that the new file loads is ported with it', async () => {
    const pool = "exports.peer = require('./peer')"
    const before = treeOf({
      'old.js': pool,
      'peer.js': "exports.pool = require('./old')",
      'far.js': "require('./old')",
    })
    const after = treeOf({ 'new.js': pool, 'peer.js': "exports.pool = require('./new')", 'far.js': "require('./new')" })
    const stubs = [stubOf('old.js', {}, { movedTo: 'new.js' })]
    expect(
      await typescript.precedences({ before, after, stubs, changed: ['old.js', 'new.js', 'peer.js', 'far.js'] }),
    ).toEqual([{ first: 'peer.js', next: 'new.js', reason: expect.stringContaining('old.js'), about: 'imports' }])
  })

  test('refuses a variable', async () => {
    const counter = 'exports.count = 0\nexports.bump = () => exports.count++\n'
    const { refused } = await write(
      { 'old.js': counter },
      { 'new.js': counter },
      stubOf('old.js', { count: 'new.js#count' }, { whole: true }),
    )
    expect(refused).toEqual([{ name: 'count', reason: 'a CommonJS variable cannot be aliased' }])
  })

  test('`export =` stays `export =`', async () => {
    const text = 'function f() {}\nexport = f\n'
    const stub = stubOf('old.cts', { default: 'new.cts#default' }, { movedTo: 'new.cts' })
    const written = await write({ 'old.cts': text }, { 'new.cts': text }, stub)
    const main = "import old from './old.cjs'\nimport now from './new.cjs'\nconsole.log(old === now)"
    expect(compileAndRun({ 'old.cts': written.text, 'new.cts': text, 'main.ts': main }).stdout).toBe('true')
  })

  test('a file name stays text', async () => {
    const path = 'x\'\nprocess.exit(3)//\u2028"*/`${y}\\.js'.replaceAll('/', '_')
    const after = { [path]: 'exports.a = 1\n' }
    const stub = stubOf('old.js', { a: `${path}#a` }, { movedTo: path })
    const files = { ...after, 'old.js': (await write({ 'old.js': after[path] }, after, stub)).text }
    const deprecated = await typescript.stubs.aftercare.deprecate(stub, treeOf(files))
    for (const text of [files['old.js'], deprecated]) {
      expect(run({ ...files, 'old.js': text, 'main.js': "console.log(require('./old').a)" }, 'main.js').stdout).toBe(
        '1',
      )
    }
  })
})

describe('kept definitions', () => {
  test('come with their imports and helpers, under another name where theirs is taken', async () => {
    const shared = { ...ES_PACKAGE, 'pad.ts': 'export const pad = (text: string) => ` ${text}`\n' }
    const old = `import { pad } from './pad.js'
const UNITS = ['c', '$']
export const round = (cents: number) => Math.round(cents)
/** Formats cents. */
export function format(cents: number): string {
  return cents < 0 ? format(-cents) : String(round(cents)) + pad(UNITS[0])
}
`
    const after = {
      ...shared,
      'old.ts': "import { format } from './new.js'\n\nexport const label = format(1, 'x')\n",
      'new.ts':
        'export const rounded = (cents: number) => Math.round(cents)\nexport const format = (a: number, b: string) => a + b\n',
    }
    const { text, refused } = await write(
      { ...shared, 'old.ts': old },
      after,
      stubOf('old.ts', { round: 'new.ts#rounded' }, { kept: ['format'] }),
    )
    expect(refused).toEqual([])
    expect(text).toContain('/** Formats cents. */\nfunction oldFormat(')
    const main = "import { format, label } from './old.js'\nconsole.log(format(-2.2), label)"
    expect(compileAndRun({ ...after, 'old.ts': text, 'main.ts': main }).stdout).toBe('2 c 1x')
  })

  test('are exported from CommonJS', async () => {
    const old =
      "const { join } = require('node:path')\nconst ROOT = 'r'\nfunction under(a) { return join(ROOT, a) }\nmodule.exports = { under, async twice(a) { return under(under(a)) } }\n"
    const { text } = await write({ 'old.js': old }, {}, stubOf('old.js', {}, { whole: true, kept: ['under', 'twice'] }))
    const main = "const old = require('./old')\nold.twice(old.under('a')).then(console.log)"
    expect(run({ 'old.js': text, 'main.js': main }, 'main.js').stdout).toBe('r/r/r/a')
  })

  test.each([
    ['export class a {}', /a class/],
    ['export const a = Symbol()', /identity/],
    ['export const a = { b: 1 }', /identity/],
    ['export let a = 1', /variable/],
    ['export enum a { b }', /enum/],
    ['let count = 0\nexport const a = () => count++', /count, state/],
    ['const seen = new Set()\nexport const a = (b) => seen.has(b)', /seen/],
    ['const list = [1]\nexport const a = () => list.push(2)', /list/],
    ['export function a() {}\na.cache = {}', /state/],
    ["import { b } from './gone'\nexport const a = () => b", /b, which it uses, is gone/],
  ])('refuses %j', async (old, reason) => {
    const stub = stubOf('old.ts', {}, { whole: true, kept: ['a'] })
    const { text, refused } = await write({ 'old.ts': old, 'gone.ts': 'export const b = 1' }, {}, stub)
    expect(refused).toEqual([{ name: 'a', reason: expect.stringMatching(reason) }])
    expect(text).toMatch(/^export \{\};?\n$/)
  })

  test('refuses a name that the file still has, or that a barrel would get twice', async () => {
    const [before, stub] = [{ 'old.ts': 'export const a = 1' }, stubOf('old.ts', {}, { kept: ['a'] })]
    expect((await write(before, { 'old.ts': 'export const a = 2' }, stub)).refused[0].reason).toMatch(/still exports/)
    const after = {
      'old.ts': 'export {}',
      'new.ts': 'export const a = 2',
      'index.ts': "export * from './old'\nexport * from './new'",
    }
    expect((await write(before, after, stub)).refused[0].reason).toMatch(/index.ts would export two/)
  })
})
