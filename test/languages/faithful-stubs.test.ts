import { describe, expect, test } from '@jest/globals'
import { spawnSync } from 'node:child_process'
import { go } from '../../src/languages/go/index.js'
import { languageOf } from '../../src/languages/index.js'
import type { Stub } from '../../src/languages/language.js'
import { typescript } from '../../src/languages/typescript/index.js'
import { type Files, scratchFolder, treeOf } from '../support/files.js'
import { describeWith } from '../support/tools.js'
import { ES_PACKAGE, run, stubOf } from './typescript/support.js'

function write(before: Files, after: Files, stub: Stub) {
  return languageOf(stub.path)!.stubs!.write({ stub, stubs: [stub], before: treeOf(before), after: treeOf(after) })
}

const assigned = (stub: Stub) => ({
  ...stub,
  forwards: stub.forwards.map((forward) => ({ ...forward, assigned: true })),
})

describeWith('python3')('a Python variable that another file assigns to', () => {
  test('is looked up on use', async () => {
    const after = { 'p/__init__.py': '', 'p/new.py': 'LIMIT = 1\n' }
    const stub = assigned(stubOf('p/old.py', { LIMIT: 'p/new.py#LIMIT' }, { whole: true }))
    const { text } = await write({ 'p/__init__.py': '', 'p/old.py': 'LIMIT = 1\n' }, after, stub)
    const program = 'from p import old, new\nnew.LIMIT = 2\nprint(old.LIMIT)'
    const cwd = scratchFolder({ ...after, 'p/old.py': text })
    expect(spawnSync('python3', ['-c', program], { cwd, encoding: 'utf8' }).stdout).toBe('2\n')
  })
})

test('a CommonJS name that another file assigns to is looked up on use', async () => {
  const after = { 'old.js': 'exports.other = 0\n', 'new.js': 'exports.limit = 1\n' }
  const stub = assigned(stubOf('old.js', { limit: 'new.js#limit' }))
  const { text } = await write({ 'old.js': 'exports.other = 0\nexports.limit = 1\n' }, after, stub)
  const main = "const old = require('./old')\nrequire('./new').limit = 2\nconsole.log(old.limit)"
  expect(run({ ...after, 'old.js': text, 'main.js': main }, 'main.js').stdout).toBe('2')
})

describe('Go', () => {
  const module = { 'go.mod': 'module m\n' }

  test('a sentinel that another package assigns to is not copied', async () => {
    const sentinel = (name: string) => `package ${name}\n\nimport "errors"\n\nvar ErrGone = errors.New("gone")\n`
    const writer = 'package w\n\nimport "m/b"\n\nfunc F() { _ = b.ErrGone; b.ErrGone = nil }\n'
    const after = { ...module, 'b/b.go': sentinel('b'), 'w/w.go': writer }
    expect(await (await go.open(treeOf(after))).uses('w/w.go')).toMatchObject([{ name: 'ErrGone', patches: true }])
    const [before, stub] = [
      { ...module, 'a/a.go': sentinel('a') },
      stubOf('a/a.go', { ErrGone: 'b/b.go#ErrGone' }, { whole: true }),
    ]
    expect((await write(before, after, stub)).refused).toEqual([])
    expect((await write(before, after, assigned(stub))).refused).toMatchObject([{ name: 'ErrGone' }])
  })

  test('embedded files land first, at any depth', async () => {
    const code = 'package web\n\nimport "embed"\n\n//go:embed assets pages/*/index.html\nvar files embed.FS\n'
    const embedded = ['web/assets/css/deep/a.css', 'web/pages/a/index.html']
    const data = Object.fromEntries([...embedded, 'web/pages/a/other.html', 'assets/b.css'].map((path) => [path, '']))
    const [before, after] = [treeOf(module), treeOf({ ...module, ...data, 'web/web.go': code })]
    const orders = await go.precedences({ before, after, changed: ['web/web.go'], stubs: [] })
    expect(orders).toMatchObject(embedded.map((first) => ({ first, next: 'web/web.go' })))
  })
})

describe("'use server'", () => {
  const action = "'use server'\nexport async function save() {}\n"
  const moved = stubOf('old.ts', { save: 'new.ts#save' }, { movedTo: 'new.ts' })

  test('goes along with the code, and the action is not wrapped to warn', async () => {
    const { text } = await write({ 'old.ts': action }, { 'new.ts': action }, moved)
    expect(text).toBe("// Moved to new.ts\nexport { save } from './new'\n")
    const deprecated = await typescript.stubs.aftercare.deprecate(moved, treeOf({ 'old.ts': text, 'new.ts': action }))
    expect(deprecated).toMatch(/@deprecated.*\n\s*save\n\} from '.\/new'/)
  })

  test('forbids a re-export where it has to stay', async () => {
    const rest = "'use server'\nexport async function load() {}\n"
    const surviving = await write(
      { 'old.ts': action },
      { 'old.ts': rest, 'new.ts': action },
      stubOf('old.ts', { save: 'new.ts#save' }),
    )
    const unmarked = await write({ 'old.ts': action }, { 'new.ts': 'export async function save() {}\n' }, moved)
    for (const { refused } of [surviving, unmarked]) expect(refused).toMatchObject([{ name: 'save' }])
  })
})

test.each([
  ["import { a } from 'own'", './deep/new.js'],
  ["import type { A } from '@/a.js'", './deep/new.js'],
  ["import { a } from '@/a.js'", '@/deep/new.js'],
  ["import { a } from 'src/a.js'", 'src/deep/new.js'],
])('the stub of a file with %s loads %s', async (line, specifier) => {
  const project = {
    'package.json': JSON.stringify({ ...JSON.parse(ES_PACKAGE['package.json']), name: 'own', exports: './src/a.js' }),
    'tsconfig.json': JSON.stringify({ compilerOptions: { baseUrl: '.', paths: { '@/*': ['src/*'] } } }),
    'src/a.ts': 'export const a = 1\nexport type A = 1\n',
  }
  const code = `${line}\nexport const b = 1\n`
  const stub = stubOf('src/old.ts', { b: 'src/deep/new.ts#b' }, { movedTo: 'src/deep/new.ts' })
  const { text } = await write({ ...project, 'src/old.ts': code }, { ...project, 'src/deep/new.ts': code }, stub)
  expect(text).toContain(`from '${specifier}'`)
})

test('a global is not forwarded, which would turn its file into a module', async () => {
  const rest = 'declare const BUILD: string\n'
  const after = { 'env.d.ts': rest, 'id.ts': 'export type Id = string\n' }
  const written = await write(
    { 'env.d.ts': `type Id = string\n${rest}` },
    after,
    stubOf('env.d.ts', { Id: 'id.ts#Id' }),
  )
  expect(written).toEqual({ text: rest, refused: [{ name: 'Id', reason: 'a global cannot be forwarded' }] })
})

test('a Perl variable that a caller localises is not forwarded where only its value could be shared', async () => {
  const module = (name: string, body: string) => `package ${name};\n${body}\n1;\n`
  const rest = 'sub depth { 1 }'
  const user = { 'use.pl': 'use Old;\nlocal $Old::depth = 2;\n' }
  const before = treeOf({ ...user, 'lib/Old.pm': module('Old', `our $depth = 1;\n${rest}`) })
  const after = treeOf({ 'lib/Old.pm': module('Old', rest), 'lib/New.pm': module('New', 'our $depth = 1;') })
  const stub = stubOf('lib/Old.pm', { $depth: 'lib/New.pm#$depth' })
  const refusedFor = async (users: string[]) =>
    (await languageOf(stub.path)!.stubs!.write({ stub, stubs: [stub], before, after, users })).refused
  expect([await refusedFor([]), await refusedFor(['use.pl'])]).toMatchObject([[], [{ name: '$depth' }]])
})
