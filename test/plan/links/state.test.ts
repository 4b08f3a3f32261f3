import { describe, expect, test } from '@jest/globals'
import { inModule, source } from '../../languages/go/support.js'
import { describeWith } from '../../support/tools.js'
import { ESM, LOAD_ALL } from '../planning.js'
import { linked } from './linking.js'

const NO_STUBS = 'maxFiles: 1\nmaxLines: 1\nstaged: false'
const method = (name: string, ...lines: string[]) =>
  `  ${name} {\n${lines.map((line) => `    ${line}\n`).join('')}  }\n`
const withMain = (main: string) => ({ ...ESM, 'main.js': `import assert from 'node:assert'\n${main}` })

test("a field's value moves into the constructor in one step", async () => {
  const reader = (field: string, ...setUp: string[]) =>
    `export class Reader {\n  ${field}\n\n${method('constructor()', 'this.at = 0', ...setUp)}\n${method('size()', 'return this.cache.length')}}\n`
  const split = await linked(
    {
      ...withMain("import { Reader } from './reader.js'\nassert.equal(new Reader().size(), 0)\n"),
      'reader.js': reader('cache = []'),
    },
    { 'reader.js': reader('cache', 'this.cache = Array.of()') },
  )
  expect(split.parts).toHaveLength(1)
})

test('a call that a class puts off to a new method is made in every state, however many others take it up', async () => {
  const tag = (now: string, more = '') => `export class Tag {\n${method('add(log)', now)}${more}}\n`
  const build = (more: string) =>
    `import { Tag } from './tag.js'\n\nexport function build(log) {\n  const tag = new Tag()\n  tag.add(log)\n${more}}\n`
  const others = (body: string) =>
    Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}.js`, `export function ${name}(log) {\n  ${body}\n}\n`]))
  const main =
    "import { build } from './build.js'\nlet calls = 0\nbuild({ trackRange: () => calls++ })\nassert(calls > 0)\n"
  const split = await linked(
    { ...withMain(main), ...others('return log'), 'tag.js': tag('log.trackRange(1)'), 'build.js': build('') },
    {
      ...others('log.trackRange()'),
      'tag.js': tag('this.staged = 1', `\n${method('finish(sink)', 'sink.trackRange(this.staged)')}`),
      'build.js': build('  tag.finish(log)\n'),
    },
  )
  await split.expectGreen(LOAD_ALL)
})

test('a new test waits for the code that learns a keyword of its input', async () => {
  const parse = (more: string) =>
    `export function parse(query) {\n  switch (query.slice(2)) {\n${more}    default:\n      return 0\n  }\n}\n`
  const nodes = (query: string, more = '') =>
    `import { run } from './engine.js'\n\nexport const text = 1\nexport const select = (query) => run(${query})\n${more}`
  const engine = "import { parse } from './parse.js'\n\nexport const run = (query) => parse(query)\n"
  const planning = linked(
    {
      ...ESM,
      'parse.js': parse(''),
      'engine.js': engine,
      'nodes.js': nodes('query'),
    },
    {
      'parse.js': parse("    case 'text':\n      return 1\n"),
      'nodes.js': nodes('query.trim()', '\nexport function count(query) {\n  return select(query)\n}\n'),
      'nodes.test.js':
        "import assert from 'node:assert'\nimport { test } from 'node:test'\nimport { count } from './nodes.js'\n\n" +
        "test('counts', () => {\n  assert.equal(count('::text'), 1)\n})\n",
    },
    JSON.stringify({
      groups: [
        { name: 'nodes', pieces: ['nodes.js', 'nodes.test.js'] },
        { name: 'parse', pieces: ['parse.js'], after: ['nodes'] },
      ],
    }),
  )
  await expect(planning).rejects.toMatchObject({ conflicts: [{ strength: 'likely' }] })
})

test('tests that move and are rewritten with their code land with it, whatever else explains them', async () => {
  const padding = Array.from({ length: 12 }, (_, at) => `export const step${at} = ${at}\n`).join('')
  const code = (result: string) => `${padding}export const checkout = (repo) => ${result}\n`
  const tests = (check: string) => `import './checkout.js'\nimport { repo } from '../repo.js'\n\n${padding}\n${check}\n`
  const planning = linked(
    {
      ...ESM,
      'repo.js': "export const repo = { name: 'a' }\n",
      'old/checkout.js': code('1'),
      'old/checkout.test.js': tests('expect(run(1))'),
    },
    {
      'repo.js': "export const repo = { name: 'a', defaultBranch: 'main' }\n",
      'old/checkout.js': null,
      'old/checkout.test.js': null,
      'new/checkout.js': code('2'),
      'new/checkout.test.js': tests('expect(run(repo.defaultBranch))'),
    },
    JSON.stringify({
      groups: [
        { name: 'code', pieces: ['new/checkout.js'] },
        { name: 'tests', pieces: ['new/checkout.test.js'], after: ['code'] },
      ],
    }),
  )
  await expect(planning).rejects.toMatchObject({ conflicts: [{ strength: 'likely' }] })
})

describe('in Python', () => {
  test.each([
    ['a subclass', 'from base import Base\n\n\nclass User(Base):\n    def run(self, base):\n        return ', 'self'],
    ['code that is handed the object', 'class User:\n    def run(self, base):\n        return ', 'base'],
  ])('%s cannot land before the private method that it calls', async (_, start, receiver) => {
    const base = (more: string) => `class Base:\n    def size(self):\n        return 1\n${more}`
    const planning = linked(
      { 'base.py': base(''), 'user.py': `${start}1\n` },
      {
        'base.py': base('\n    def _tax_rate(self):\n        return 2\n'),
        'user.py': `${start}${receiver}._tax_rate()\n`,
      },
      'groups:\n  - { name: user, pieces: [user.py] }\n  - { name: base, pieces: [base.py], after: [user] }\n',
    )
    await expect(planning).rejects.toMatchObject({ conflicts: [{ strength: 'likely' }] })
  })
})

describeWith('go')('in Go', () => {
  test('a dot import comes with a user', async () => {
    const info = (imports: string[], one: string, two: string) =>
      source('a', imports, `func One() int {\n\treturn ${one}\n}`, `func Two() int {\n\treturn ${two}\n}`)
    const split = await linked(
      inModule({ 'a/info.go': info([], '1', '2'), 'b/size.go': source('b', [], 'const Size = 3') }),
      { 'a/info.go': info(['. ~b'], 'Size', '4') },
    )
    await split.expectGreen('go vet ./...')
  })

  test('all users of a type go over to one that was there already in one step', async () => {
    const record = (name: string) => `type ${name} struct {\n\tKind   string\n\tMethod bool\n}`
    const users = (home: string, type: string) => ({
      'patch/find.go': source('patch', [`~${home}`], `func Find() ${type} {\n\treturn ${type}{}\n}`),
      'patch/method.go': source('patch', [`~${home}`], `func IsMethod(found ${type}) bool {\n\treturn found.Method\n}`),
    })
    const split = await linked(
      inModule({
        'conf/tag.go': source('conf', [], record('Tag'), 'const Strict = true'),
        'nature/nature.go': source('nature', [], record('Nature')),
        'patch/check.go': source('patch', [], 'func Check() bool {\n\treturn IsMethod(Find())\n}'),
        ...users('conf', 'conf.Tag'),
      }),
      { 'conf/tag.go': source('conf', [], 'const Strict = true'), ...users('nature', 'nature.Nature') },
      NO_STUBS,
    )
    await split.expectGreen('go vet ./...')
  })
})
