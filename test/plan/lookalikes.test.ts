import { describe, expect, it } from '@jest/globals'
import { caller, ESM, LOAD_ALL, plan } from './planning.js'

const HELPER = "function helper(x) {\n  return [x, x + 1, x + 2].join('-')\n}\n"
const callers = (binding: string, from: string) => ({
  'a.js': `const ${binding} = require('${from}')\nhelper(1)\n`,
  'b.js': `const ${binding} = require('${from}')\nhelper(2)\n`,
})

describe('a name that a file is only assumed to have', () => {
  it('is forwarded when it leaves a file with computed exports', async () => {
    const pool = 'class Pool {}\nmodule.exports = Pool\n'
    const split = await plan({
      base: { 'pool.js': `${pool}${HELPER}module.exports.helper = helper\n`, ...callers('{ helper }', './pool') },
      head: {
        'pool.js': pool,
        'helper.js': `${HELPER}module.exports = { helper }\n`,
        ...callers('{ helper }', './helper'),
      },
    })
    expect(split.part('foundation').files).toEqual(['helper.js', 'pool.js'])
    await split.expectGreen(LOAD_ALL)
  })

  it('leaves after its callers where no outline lists it', async () => {
    const util = 'const util = (module.exports = {})\n'
    const split = await plan({
      base: { 'util.js': `${util}util.helper = (x) => x\n`, ...callers('{ helper }', './util') },
      head: { 'util.js': util, 'helper.js': 'exports.helper = (x) => x\n', ...callers('{ helper }', './helper') },
    })
    expect(split.precedes('a.js', 'util.js')).toBe(true)
  })

  const base = { 'util.js': `${HELPER}module.exports = helper\n`, ...callers('helper', './util') }
  const named = `${HELPER}module.exports = { helper }\n`

  it('is forwarded when a moved CommonJS file gives its default a name', async () => {
    const head = { 'util.js': null, 'lib/util.js': named, ...callers('{ helper }', './lib/util') }
    const split = await plan({ base, head })
    expect(split.part('foundation').files).toEqual(['lib/util.js', 'util.js'])
    await split.expectGreen(LOAD_ALL)
  })

  it('takes its callers along where no forwarder can stand in', async () => {
    const split = await plan({ base, head: { 'util.js': named, ...callers('{ helper }', './util') } })
    expect(split.parts.map(({ files }) => files)).toEqual([['a.js', 'b.js', 'util.js']])
  })
})

describe('a name that comes to mean other code', () => {
  it('changes after the callers that leave it, and before those that come to it', async () => {
    const [one, two] = ['export const pick = () => 1\n', 'export const pick = () => 2\n']
    const leaving = (from: string) => caller('pick', from, 'pick() === 1')
    const coming = (from: string) => caller('pick', from, 'pick() === 2')
    const split = await plan({
      base: {
        ...ESM,
        'main.js': one,
        'old.js': one,
        'new.js': two,
        'a.js': leaving('./main.js'),
        'b.js': coming('./new.js'),
      },
      head: { 'main.js': two, 'a.js': leaving('./old.js'), 'b.js': coming('./main.js') },
    })
    expect([split.precedes('a.js', 'main.js'), split.precedes('main.js', 'b.js')]).toEqual([true, true])
    await split.expectGreen(LOAD_ALL)
  })
})

describe('a package that moves and keeps its name', () => {
  it.each([
    {
      files: { 'package.json': '{ "name": "util" }\n', 'index.js': 'export const one = 1\n' },
      workspace: 'package.json',
      listing: '{\n  "workspaces": ["FOLDER"]\n}\n',
    },
    {
      files: { 'go.mod': 'module example.com/util\n', 'util.go': 'package util\n\nconst One = 1\n' },
      workspace: 'go.work',
      listing: 'go 1.19\n\nuse ./FOLDER\n',
    },
  ])('is never in two folders of $workspace at once', async ({ files, workspace, listing }) => {
    const at = (folder: string) => ({
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])),
      [workspace]: listing.replace('FOLDER', folder),
    })
    const [base, moved] = [at('packages/util'), at('libs/util')]
    const split = await plan({
      base,
      head: { ...Object.fromEntries(Object.keys(base).map((path) => [path, null])), ...moved },
    })
    expect(split.stubs).toEqual([])
    expect(split.parts.map((part) => part.files)).toEqual([Object.keys({ ...base, ...moved }).sort()])
  })
})

describe('a Python module that is named in a string', () => {
  it('comes before the text that names it, and goes after', async () => {
    const split = await plan({
      base: { 'shop/__init__.py': '', 'shop/fax.py': 'import os\n', 'settings.py': 'PLUGINS = ["shop.fax"]\n' },
      head: { 'shop/fax.py': null, 'shop/mail.py': 'PORT = 25\n', 'settings.py': 'PLUGINS = ["shop.mail"]\n' },
    })
    expect(split.precedes('shop/mail.py', 'settings.py')).toBe(true)
    expect(split.precedes('settings.py', 'shop/fax.py')).toBe(true)
  })
})

describe('a function whose parameter type changes', () => {
  const api = (methods: string) => `export type Method = ${methods}\nexport function send(method: Method) {}\n`
  const call = (method: string) => `import { send } from './api'\nsend('${method}')\n`
  const base = { 'api.ts': api(`'get' | 'put'`), 'a.ts': call('put') }

  it('lands with the calls that the type no longer allows', async () => {
    const split = await plan({ base, head: { 'api.ts': api(`'get' | 'post'`), 'a.ts': call('post') } })
    expect(split.parts.map(({ files }) => files)).toEqual([['a.ts', 'api.ts']])
  })

  it('lands before the calls if the type only grows', async () => {
    const split = await plan({ base, head: { 'api.ts': api(`'get' | 'put' | 'post'`), 'a.ts': call('post') } })
    expect(split.precedes('api.ts', 'a.ts')).toBe(true)
  })
})

describe('a kept definition', () => {
  it('keeps the data file that it names', async () => {
    const read = 'def read():\n    return open(__file__[:-6] + "words.txt").read()\n'
    const stay = 'def stay():\n    pass\n'
    const split = await plan({
      config: 'stubs: false\nmaxFiles: 1',
      base: { 'old.py': read + stay, 'words.txt': 'hello\n', 'a.py': 'from old import read\n' },
      head: {
        'old.py': stay,
        'words.txt': null,
        'text/new.py': read,
        'text/words.txt': 'hello\n',
        'a.py': 'from text.new import read\n',
      },
    })
    expect(split.partOf('words.txt').name).toBe('remove-stubs')
  })
})
