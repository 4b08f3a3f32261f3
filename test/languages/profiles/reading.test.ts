import { describe, expect, test } from '@jest/globals'
import { languageOf } from '../../../src/languages/index.js'
import type { Block } from '../../../src/languages/layout.js'
import { difference } from '../../plan/pieces/local-split.js'
import { piecesOf } from '../../plan/pieces/pieces-of.js'
import { type Files, treeOf } from '../../support/files.js'
import { versionOf } from './sample.js'
import { PROFILE_SAMPLES } from './samples.js'

const open = (path: string, files: Files) => languageOf(path)!.open(treeOf(files))

describe.each(Object.entries(PROFILE_SAMPLES))('%s', (_, { files, pieces: [path, names], uses }) => {
  test.each([
    ['as it is', (text: string) => text],
    ['with CRLF and a byte-order mark', (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['without a last line end', (text: string) => text.trimEnd()],
    ['in Latin-1', (text: string) => `${text}${path.endsWith('.rb') ? '#' : '//'} caf\udce9\n`],
  ])('a file has the same pieces %s', async (_how, saved) => {
    const [base, head] = (['-', '+'] as const).map((mark) => {
      const version = versionOf(files, mark)
      return { ...version, [path]: saved(version[path]) }
    })
    const pieces = await piecesOf({ base, head: difference(base, head) })
    expect(pieces.in(path).map(({ name }) => name)).toEqual(expect.arrayContaining(names))
    expect(pieces.in(path)).toHaveLength(names.length)
  })

  test('a name leads to its file', async () => {
    const { from, ...place } = uses
    const project = await open(from, versionOf(files, '+'))
    expect(await project.uses(from)).toContainEqual(expect.objectContaining(place))
    expect((await project.trace(place))[0]).toEqual(place)
    expect(await project.trace({ ...place, name: 'Missing' })).toEqual([])
  })

  test('a file that does not parse is unsure, and has no layout', async () => {
    const project = await open(path, { [path]: `${path.endsWith('.php') ? '<?php ' : ''}class A { ( [ def int x(\n` })
    expect((await project.outline(path))?.unsure).toEqual(expect.any(String))
    expect(await project.layout(path)).toBeUndefined()
  })
})

async function blocksOf(path: string, text: string) {
  const spell = ({ kind, name, children = [] }: Block): string[] => [
    `${kind} ${name}`.trim(),
    ...children.flatMap(spell),
  ]
  return (await (await open(path, { [path]: text })).layout(path))!.blocks.flatMap(spell)
}

test.each([
  ['ATest.cs', 'class ATest {\n[Fact]\nvoid B() {}\nvoid C() {}\n}\n', ['suite ATest', 'test B', 'member C']],
  ['ATest.kt', 'class ATest {\n@Test\nfun `b c`() {}\n}\n', ['suite ATest', 'test b c']],
  ['ATest.php', '<?php\nclass ATest {\nfunction testB() {}\n}\n', ['preamble', 'suite ATest', 'test testB']],
  ['a_spec.rb', 'describe A do\n  it "b" do\n    c\n  end\nend\n', ['suite A', 'test b']],
  ['a_test.cc', 'TEST(A, B) {\n}\n', ['test A, B']],
  ['test_a.c', 'void test_b(void) {\n}\n', ['test test_b']],
])('the tests of %s are found', async (path, text, expected) => {
  expect(await blocksOf(path, text)).toEqual(expected)
})

test('a function with a syntax error is one block, and leaves its neighbours alone', async () => {
  const text = 'int a(void) {\n  each(x, in) y { z }\n}\n\nint b(void) {\n  return 1;\n}\n'
  expect(await blocksOf('a.c', text)).toEqual(['definition a', 'definition b'])
})

test('a call with a block is named by its first argument, and not by the variables in it', async () => {
  const text = 'Given(/a cart/) do\n  cart = 1\nend\n\nsetup do\n  tax = 1\nend\n'
  expect(await blocksOf('steps.rb', text)).toEqual(['statement Given /a cart/', 'statement setup'])
})

test('a conditional with several branches is one block', async () => {
  const text = 'int a;\n#if X\nint b;\n#else\nlong b;\n#endif\n#ifdef Y\nint c;\n#endif\n'
  expect(await blocksOf('a.c', text)).toEqual([
    'definition a',
    'definition #if X',
    'definition #ifdef Y',
    'definition c',
  ])
})

test('an import leads to the class of its own namespace, among several of one name', async () => {
  const files = {
    'src/A/Error.php': '<?php\nnamespace A;\nclass Error {}\n',
    'src/B/Error.php': '<?php\nnamespace B;\nclass Error {}\n',
    'run.php': '<?php\nuse B\\Error;\nnew Error();\n',
  }
  const uses = await (await open('run.php', files)).uses('run.php')
  expect(uses.map(({ path }) => path)).toEqual(['src/B/Error.php'])
})
