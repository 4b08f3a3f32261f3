import { expect, test } from '@jest/globals'
import type { Stub } from '../../../src/languages/language.js'
import { typescript } from '../../../src/languages/typescript/index.js'
import { treeOf, type Files } from '../../support/files.js'
import { compileAndRun, ES_PACKAGE, run, stubOf, write } from './support.js'

/** The files with a deprecated stub, which must be final and still lead to the new places. */
async function deprecated(before: Files, after: Files, stub: Stub) {
  const stubbed = { ...after, [stub.path]: (await write(before, after, stub)).text }
  const files = { ...after, [stub.path]: await typescript.stubs.aftercare.deprecate(stub, treeOf(stubbed)) }
  expect(files[stub.path]).not.toBe(stubbed[stub.path])
  expect(await typescript.stubs.aftercare.deprecate(stub, treeOf(files))).toBe(files[stub.path])
  const project = await typescript.open(treeOf(files))
  for (const { name, to } of stub.forwards) expect((await project.trace({ path: stub.path, name })).at(-1)).toEqual(to)
  for (const name of stub.kept) expect(await project.trace({ path: stub.path, name })).toHaveLength(1)
  return files
}

const code =
  'export function first<T>(items: T[]): T {\n  return items[0]\n}\nexport class Box {}\nexport type Id = string\n'

test('a forwarded function warns once, with both places and the caller', async () => {
  const files = await deprecated(
    { ...ES_PACKAGE, 'old.ts': `${code}/** Old. */\nexport function kept(a: number) {\n  return a\n}\n` },
    { ...ES_PACKAGE, 'old.ts': 'export const stays = 1\n', 'new.ts': code.replace('first', 'head') },
    stubOf('old.ts', { first: 'new.ts#head', Box: 'new.ts#Box', Id: 'new.ts#Id' }, { kept: ['kept'] }),
  )
  expect(files['old.ts'].match(/@deprecated/g)).toHaveLength(4)
  const main = `import { first, kept, Box, type Id } from './old.js'\nimport * as now from './new.js'
    const id: Id = first(['a'])\nconsole.log(id, first([1]).toFixed(), kept(1) + kept(2), Box === now.Box)`
  const { stdout, stderr } = compileAndRun({ ...files, 'main.ts': main })
  expect(stdout).toBe('a 1 3 true')
  expect(stderr.split('\n')).toEqual([
    expect.stringMatching(/old.ts#first has moved to new.ts#head\. Used at .*main.js:\d/),
    expect.stringMatching(/old.ts#kept will be removed\. Used at .*main.js:\d/),
  ])
})

test('a caller of the names that stayed hears nothing', async () => {
  const files = await deprecated(
    { ...ES_PACKAGE, 'old.js': 'export const a = () => 1, b = 2\n' },
    { ...ES_PACKAGE, 'old.js': 'export const b = 2\n', 'new.js': 'export const a = () => 1\n' },
    stubOf('old.js', { a: 'new.js#a' }),
  )
  expect(compileAndRun({ ...files, 'main.js': "import { b } from './old.js'\nconsole.log(b)" })).toEqual({
    stdout: '2',
    stderr: '',
  })
})

test('a moved ES module that holds more than functions warns as it loads', async () => {
  const stub = stubOf('old.ts', { first: 'new.ts#first', Box: 'new.ts#Box', Id: 'new.ts#Id' }, { movedTo: 'new.ts' })
  const files = await deprecated({ ...ES_PACKAGE, 'old.ts': code }, { ...ES_PACKAGE, 'new.ts': code }, stub)
  const { stdout, stderr } = compileAndRun({
    ...files,
    'main.ts': "import { Box } from './old.js'\nconsole.log(Box.name)",
  })
  expect([stdout, stderr]).toEqual(['Box', 'DeprecationWarning: old.ts has moved to new.ts.'])
})

test('a moved CommonJS file names the file that requires it', async () => {
  const text = 'module.exports = class Pool {}\n'
  const files = await deprecated(
    { 'old.js': text },
    { 'new.js': text },
    stubOf('old.js', { default: 'new.js#default' }, { movedTo: 'new.js' }),
  )
  const { stdout, stderr } = run(
    { ...files, 'main.js': "console.log(require('./old') === require('./new'))" },
    'main.js',
  )
  expect([stdout, stderr]).toEqual([
    'true',
    expect.stringMatching(/^DeprecationWarning: old.js has moved to new.js\. Used at .*main.js:1.*$/),
  ])
})

test('a CommonJS name warns when it is read, and stays the same object', async () => {
  const files = await deprecated(
    { 'old.js': 'module.exports = { A: class {}, b: 1 }\n' },
    { 'old.js': 'module.exports = { b: 1 }\n', 'new.js': 'exports.A = class {}\n' },
    stubOf('old.js', { A: 'new.js#A' }),
  )
  expect(run({ ...files, 'main.js': "require('./old').b" }, 'main.js').stderr).toBe('')
  const main = "const old = require('./old')\nconsole.log(old.A === require('./new').A, old.A === old.A)"
  const { stdout, stderr } = run({ ...files, 'main.js': main }, 'main.js')
  expect([stdout, stderr]).toEqual([
    'true true',
    expect.stringMatching(/^.*old.js#A has moved to new.js#A\. Used at .*main.js:2.*$/),
  ])
})

test('a function that a barrel also gets from its new place stays one function', async () => {
  const after = {
    ...ES_PACKAGE,
    'old.js': 'export const b = 2\n',
    'new.js': 'export function a() {}\n',
    'index.js': "export * from './old.js'\nexport * from './new.js'\n",
  }
  const files = await deprecated(
    { ...ES_PACKAGE, 'old.js': 'export function a() {}\n' },
    after,
    stubOf('old.js', { a: 'new.js#a' }),
  )
  expect(run({ ...files, 'main.js': "import { a } from './index.js'\nconsole.log(a.name)" }, 'main.js').stdout).toBe(
    'a',
  )
})
