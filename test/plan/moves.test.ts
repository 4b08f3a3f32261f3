import { describe, expect, test } from '@jest/globals'
import { caller, ESM, LOAD_ALL, plan, run } from './planning.js'

const money = (name: string) =>
  `export function ${name}(cents) {\n  const whole = Math.floor(cents / 100)\n  return whole + '.' + String(cents % 100).padStart(2, '0')\n}\n`
const trim = 'export function trim(text) {\n  return text.replace(/^ +| +$/g, "")\n}\n'
const callers = (name: string, from: string) => ({
  'billing/a.js': caller(name, from, `${name}(150) === '1.50'`),
  'search/b.js': caller(name, from, `${name}(5) === '0.05'`),
})

const PUBLISHED = { 'package.json': '{ "name": "shop", "type": "module", "exports": "./util.js" }\n' }

describe('finding moves', () => {
  test('a short definition that only has the usual name of its kind has not moved', async () => {
    const recipe = (name: string) => `import build\n\nrecipe = build.${name}()\n`
    const split = await plan({
      base: { 'recipes/tar/__init__.py': recipe('Tar') },
      head: {
        'recipes/tar/__init__.py': null,
        'recipes/zip/__init__.py': `${recipe('Zip')}VERSION = [1, 2]\nHOSTS = ['a', 'b']\nDEBUG = False\n`,
      },
    })
    expect([split.moves, split.stubs]).toEqual([[], []])
  })

  test('a class that nothing imports has not moved to a namesake that has few of its members', async () => {
    const remote = (...fields: string[]) =>
      `export class Remote {\n${fields.map((field) => `  ${field} = ''\n`).join('')}  toString() {\n    return this.name\n  }\n}\n`
    const movesTo = async (...fields: string[]) => {
      const base = { ...ESM, 'hub/remote.js': remote('name', 'url', 'pushUrl', 'project') + trim + money('format') }
      return (
        await plan({ base, head: { 'hub/remote.js': trim + money('format'), 'git/known.js': remote(...fields) } })
      ).moves
    }
    expect(await movesTo('name', 'owner', 'repo')).toEqual([])
    expect(await movesTo('name', 'url', 'owner')).toHaveLength(1)
  })

  test('an import that goes under TYPE_CHECKING in a package has not moved', async () => {
    const user = (heading: string) => ({
      'shop/mail/__init__.py': `${heading}\n\n\ndef send(cart: 'Cart'):\n    pass\n`,
    })
    const split = await plan({
      base: {
        'shop/__init__.py': '',
        'shop/cart.py': 'class Cart:\n    pass\n',
        ...user('from shop.cart import Cart'),
      },
      head: user('from typing import TYPE_CHECKING\n\nif TYPE_CHECKING:\n    from shop.cart import Cart'),
    })
    expect([split.moves, split.stubs]).toEqual([[], []])
  })

  test('a function that leaves a surviving module under a new name is forwarded', async () => {
    const split = await plan({
      base: { ...ESM, 'util.js': money('fmt') + trim, ...callers('fmt', '../util.js') },
      head: { 'util.js': trim, 'common/money.js': money('format'), ...callers('format', '../common/money.js') },
    })
    expect(split.moves).toEqual([{ from: 'util.js#fmt', to: 'common/money.js#format' }])
    expect(split.parts.map(({ name, after, files }) => ({ name, after, files }))).toEqual([
      { name: 'foundation', after: [], files: ['common/money.js', 'util.js'] },
      { name: 'billing', after: ['foundation'], files: ['billing/a.js'] },
      { name: 'search', after: ['foundation'], files: ['search/b.js'] },
      { name: 'remove-stubs', after: ['billing', 'search'], files: ['util.js'] },
    ])
    expect(split.warnings).toEqual([])
    await split.expectGreen(LOAD_ALL)
  })

  test('a rewritten function is matched by what its callers use instead', async () => {
    const rewritten = `export function format(cents) {\n  return (cents / 100).toFixed(2)\n}\n`
    const split = await plan({
      base: { ...ESM, 'util.js': money('fmt') + trim, ...callers('fmt', '../util.js') },
      head: { 'util.js': trim, 'money.js': rewritten, ...callers('format', '../money.js') },
    })
    expect(split.moves).toEqual([{ from: 'util.js#fmt', to: 'money.js#format' }])
    expect(split.part('foundation').movedCode[0].difference).toContain('+  return (cents / 100).toFixed(2)')
    await split.expectGreen(LOAD_ALL)
  })

  test('a module that is split in two forwards to both', async () => {
    const split = await plan({
      base: { ...ESM, 'util.js': money('fmt') + trim, 'a/a.js': caller('fmt, trim', '../util.js', 'trim(fmt(1))') },
      head: {
        'util.js': null,
        'money.js': money('fmt'),
        'text.js': trim,
        'a/a.js': `import { trim } from '../text.js'\n${caller('fmt', '../money.js', 'trim(fmt(1))')}`,
      },
    })
    expect(split.stubs[0].forwards.map(({ to }) => to.path)).toEqual(['money.js', 'text.js'])
    expect(split.partOf('a/a.js').kind).toBe('group')
    await split.expectGreen(LOAD_ALL)
  })

  test('two modules that merge both forward to the one', async () => {
    const split = await plan({
      base: {
        ...ESM,
        'money.js': money('fmt'),
        'text.js': trim,
        ...callers('fmt', '../money.js'),
        'z/use.js': caller('trim', '../text.js', 'trim'),
      },
      head: {
        'money.js': null,
        'text.js': null,
        'all.js': money('fmt') + trim,
        ...callers('fmt', '../all.js'),
        'z/use.js': caller('trim', '../all.js', 'trim'),
      },
    })
    expect(split.part('remove-stubs').files).toEqual(['money.js', 'text.js'])
    await split.expectGreen(LOAD_ALL)
  })

  test('a name that a barrel passed on under its old spelling is forwarded there too', async () => {
    const split = await plan({
      base: {
        ...ESM,
        'util.js': money('fmt'),
        'index.js': "export * from './util.js'\n",
        ...callers('fmt', '../index.js'),
      },
      head: {
        'util.js': null,
        'money.js': money('format'),
        'index.js': "export * from './money.js'\n",
        ...callers('format', '../index.js'),
      },
    })
    expect(split.partOf('billing/a.js').kind).toBe('group')
    await split.expectGreen(LOAD_ALL)
  })

  test('a definition that became a member of another is not taken for it', async () => {
    const fields = 'near: (a, b) => Math.abs(a - b) < 1, far: (a, b) => Math.abs(a - b) > 100, same: (a, b) => a === b'
    const split = await plan({
      base: { 'util.js': `export const modes = { ${fields} }\n` },
      head: { 'util.js': `export const settings = { modes: { ${fields} } }\n` },
    })
    expect(split.moves).toEqual([])
  })

  test('a file that becomes a folder needs no stub', async () => {
    const split = await plan({
      base: { 'util.js': 'exports.one = () => 1\n', 'a.js': "require('./util').one()\n" },
      head: { 'util.js': null, 'util/index.js': 'exports.one = () => 1\n' },
    })
    expect(split.parts.map(({ kind, files }) => [kind, files])).toEqual([['group', ['util.js', 'util/index.js']]])
  })

  test('a rename that only changes case stays whole, since both files cannot exist everywhere', async () => {
    const split = await plan({
      base: { ...ESM, 'Money.js': money('fmt'), ...callers('fmt', '../Money.js') },
      head: { 'Money.js': null, 'money.js': money('fmt'), ...callers('fmt', '../money.js') },
    })
    expect(split.parts).toHaveLength(1)
  })

  test('"moves" names a match that nothing else shows', async () => {
    const scenario = {
      base: { ...PUBLISHED, 'util.js': `export const one = () => 1\n${trim}` },
      head: { 'util.js': trim, 'numbers.js': 'export function unit() {\n  return 3 - 2\n}\n' },
    }
    expect((await plan(scenario)).moves).toEqual([])
    const split = await plan({ ...scenario, config: 'moves: [{ from: "util.js#one", to: "numbers.js#unit" }]' })
    expect(split.stubs[0].forwards).toEqual([{ name: 'one', to: { path: 'numbers.js', name: 'unit' } }])
    await expect(
      plan({ ...scenario, config: 'moves: [{ from: "util.js#one", to: "numbers.js#nit" }]' }),
    ).rejects.toThrow('numbers.js#nit, which is not on the head')
  })
})

describe("the foundation's commits", () => {
  const functions = (count: number, prefix = 'f') =>
    Array.from({ length: count }, (_, n) => `export function ${prefix}${n}() {\n  return '${prefix}${n}'\n}\n`).join('')
  const rest = trim + money('fmt')
  const subjects = (split: Awaited<ReturnType<typeof plan>>) => split.part('foundation').commits.map((c) => c.subject)

  test('are the new code, then one for each function, and each works', async () => {
    const split = await plan({
      base: { ...ESM, 'util.js': functions(3) + rest, 'a.js': caller('f0, f1, f2', './util.js', 'f0() + f1() + f2()') },
      head: { 'util.js': rest, 'new.js': functions(3), 'a.js': caller('f0, f1, f2', './new.js', 'f0() + f1() + f2()') },
    })
    expect(subjects(split)).toEqual(['Add new.js', ...[0, 1, 2].map((n) => `Forward util.js#f${n} to new.js#f${n}`)])
    const { commits } = split.part('foundation')
    for (let count = 1; count <= commits.length; count++) {
      expect(run(LOAD_ALL, await split.filesAfter(commits.slice(0, count)))).toEqual({ passed: true, output: '' })
    }
  })

  test('are one for each module above ten stubs', async () => {
    const split = await plan({
      base: { ...PUBLISHED, 'util.js': functions(11) + rest },
      head: { 'util.js': rest, 'new.js': functions(11) },
    })
    expect(subjects(split)).toEqual(['Add new.js', 'Forward 11 names from util.js to new.js'])
  })

  test('are one in all above ten modules', async () => {
    const modules = (folder: string, text: (n: number) => string | null) =>
      Object.fromEntries(Array.from({ length: 11 }, (_, n) => [`${folder}/m${n}.js`, text(n)]))
    const code = (n: number) => functions(1, `m${n}_`)
    const main = (folder: string) =>
      Object.keys(modules(folder, code))
        .map((path) => `import './${path}'\n`)
        .join('')
    const split = await plan({
      base: { ...modules('old', code), 'main.js': main('old') },
      head: { ...modules('old', () => null), ...modules('new', code), 'main.js': main('new') },
    })
    expect(subjects(split)).toEqual(['Add 11 modules in new', 'Forward 11 modules in old to 11 modules in new'])
    expect(split.part('foundation').movedCode.filter(({ difference }) => difference === undefined)).toHaveLength(11)
  })
})

describe('around a move', () => {
  const moved = {
    base: { ...ESM, 'util.js': money('fmt'), ...callers('fmt', '../util.js') },
    head: { 'util.js': null, 'lib/money.js': money('fmt'), ...callers('fmt', '../lib/money.js') },
  }

  test('a test that moves is never in two places', async () => {
    const split = await plan({
      base: { ...moved.base, 'test/util.test.js': caller('fmt', '../util.js', "fmt(1) === '0.01'") },
      head: {
        ...moved.head,
        'test/util.test.js': null,
        'test/money.test.js': caller('fmt', '../lib/money.js', "fmt(1) === '0.01'"),
      },
    })
    expect(split.part('foundation').files).toEqual([
      'lib/money.js',
      'test/money.test.js',
      'test/util.test.js',
      'util.js',
    ])
  })

  test('a deleted test stays until the stubs go, and the new one lands first', async () => {
    const split = await plan({
      base: { ...moved.base, 'test/util.test.js': caller('fmt', '../util.js', "fmt(1) === '0.01'") },
      head: {
        ...moved.head,
        'test/util.test.js': null,
        'test/money.test.js': `import { fmt as format } from '../lib/money.js'\nif (format(250) !== '2.50') throw new Error('The cents are wrong')\n`,
      },
    })
    expect(split.partOf('test/money.test.js').name).toBe('foundation')
    expect(split.partOf('test/util.test.js').name).toBe('remove-stubs')
    expect(split.parts.flatMap(({ untested }) => untested)).toEqual(['billing/a.js', 'search/b.js'])
    await split.expectGreen(LOAD_ALL)
  })

  test('a caller that reached the base since is a straggler', async () => {
    const split = await plan({ ...moved, since: { 'late.js': caller('fmt', './util.js', 'fmt(1)') } })
    expect(split.stragglers).toEqual([{ path: 'late.js', line: 2, uses: 'util.js#fmt' }])
  })

  test('so is one that the original changed without porting', async () => {
    const split = await plan({
      ...moved,
      head: { ...moved.head, 'search/b.js': caller('fmt', '../util.js', 'fmt(2)') },
    })
    expect(split.stragglers).toEqual([{ path: 'search/b.js', line: 2, uses: 'util.js#fmt' }])
  })

  test('later work on the moved file follows it', async () => {
    const split = await plan({ ...moved, since: { 'util.js': `${money('fmt')}\n${trim}` } })
    const files = await split.filesAfter(split.part('foundation').commits)
    expect(files['lib/money.js']).toContain('function trim')
    expect(split.stubs[0].forwards.map(({ name }) => name)).toEqual(['fmt', 'trim'])
  })

  test('a conflict in a caller marks only its own part', async () => {
    const split = await plan({ ...moved, since: { 'search/b.js': caller('fmt as f', '../util.js', 'f(5)') } })
    expect(split.parts.map(({ name, conflicts }) => [name, conflicts])).toEqual([
      ['foundation', []],
      ['billing', []],
      ['search', ['search/b.js']],
      ['remove-stubs', []],
    ])
  })

  test('data that a moved folder takes along lands with the code that reads it', async () => {
    const reader =
      "import { readdirSync } from 'node:fs'\nexport const count = readdirSync(new URL('data', import.meta.url)).length\n"
    const split = await plan({
      base: {
        ...ESM,
        'old/read.js': reader,
        'old/data/x.txt': 'x\n',
        'a.js': caller('count', './old/read.js', 'count'),
      },
      head: {
        'old/read.js': null,
        'old/data/x.txt': null,
        'new/read.js': reader,
        'new/data/x.txt': 'x\n',
        'a.js': caller('count', './new/read.js', 'count'),
      },
    })
    await split.expectGreen(LOAD_ALL)
    expect(split.partOf('a.js').kind).toBe('group')
  })

  test('path aliases serve both places while both exist', async () => {
    const aliases = (name: string) =>
      `{\n  "compilerOptions": {\n    "paths": {\n      "@${name}/*": ["./${name}/*"]\n    }\n  }\n}\n`
    const split = await plan({
      base: { 'tsconfig.json': aliases('old'), 'old/m.ts': trim, 'a.ts': caller('trim', '@old/m', 'trim') },
      head: {
        'tsconfig.json': aliases('fresh'),
        'old/m.ts': null,
        'fresh/m.ts': trim,
        'a.ts': caller('trim', '@fresh/m', 'trim'),
      },
    })
    const files = await split.filesAfter(split.part('foundation').commits)
    expect(Object.keys(JSON.parse(files['tsconfig.json']).compilerOptions.paths).sort()).toEqual(['@fresh/*', '@old/*'])
    expect(split.partOf('a.ts').kind).toBe('group')
    expect(split.warnings).toEqual([])
  })
})

describe('likeness alone', () => {
  const record = (name: string) => `export interface ${name} {\n  id: string\n  name: string\n  slug: string\n}\n`
  const rest = 'export const one = 1\n'

  test('does not make a move of two small records in different files', async () => {
    const { moves } = await plan({
      base: { 'api.ts': record('Tag') + rest },
      head: { 'api.ts': rest, 'filter.ts': record('Organizer') },
    })
    expect(moves).toEqual([])
  })

  test('does make a rename of them in one file', async () => {
    const { moves } = await plan({ base: { 'api.ts': record('Tag') }, head: { 'api.ts': record('Label') } })
    expect(moves).toEqual([{ from: 'api.ts#Tag', to: 'api.ts#Label' }])
  })
})
