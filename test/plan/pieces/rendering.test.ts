import { describe, expect, test } from '@jest/globals'
import { decodeText } from '../../../src/git/text.js'
import { arrange, study } from '../../../src/plan/planner.js'
import { NO_LESSONS } from '../../../src/plan/proof/lessons.js'
import { ESM, requestFor } from '../planning.js'

/** Gives the file with only the named pieces of its change. */
async function between(path: string, before: string | undefined, after: string) {
  const request = await requestFor({ base: { ...ESM, ...(before && { [path]: before }) }, head: { [path]: after } })
  const { pieces } = (await arrange(await study(request), NO_LESSONS)).draft
  return async (...names: string[]) => {
    expect(pieces.in(path).map(({ name }) => name)).toEqual(expect.arrayContaining(names))
    const chosen = pieces.in(path).filter(({ name }) => names.includes(name!))
    return decodeText(await request.store.readBlob((await pieces.entryWith(path, chosen))!.id))
  }
}

const join = (...paragraphs: string[]) => paragraphs.join('\n')

describe('a state of a file keeps its bytes', () => {
  const head = '/* Licensed under MIT. */\n'
  const kept = '// Stays as it is.\nexport const rate = 2 // per cent\n'
  const [first, second] = ['first', 'second'].map(
    (name) => `/** The ${name} one. */\nexport const ${name} = () => rate\n`,
  )

  test.each([
    ['a licence, comments and blank lines', (text: string) => text],
    ['CRLF', (text: string) => text.replaceAll('\n', '\r\n')],
    ['a byte order mark', (text: string) => `\ufeff${text}`],
    ['no final newline', (text: string) => text.trimEnd()],
    ['Latin-1', (text: string) => decodeText(Buffer.from(text.replaceAll('one', 'café'), 'latin1'))],
  ])('%s', async (_, encoded) => {
    const file = (...code: string[]) => encoded(join(head, ...code))
    const withOnly = await between('a.js', file(kept), file(first, kept, second))
    expect(await withOnly('first')).toBe(file(first, kept))
    expect(await withOnly('second')).toBe(file(kept, second))
  })

  test('a new file has its licence and closing comment from the first state on', async () => {
    const file = (...code: string[]) => join(head, ...code, '// vim: ts=2\n')
    expect(await (await between('a.js', undefined, file(first, kept, second)))('(preamble)', 'rate')).toBe(file(kept))
  })
})

describe('TypeScript', () => {
  test('each state imports exactly what it uses', async () => {
    const old = "export const read = () => readFileSync('a')\n"
    const [write, locate] = [
      "export const write = () => writeFileSync('a', '')\n",
      'export const at = (p: ParsedPath) => p.dir\n',
    ]
    const fs = (names: string) => `import { ${names} } from 'node:fs'\n`
    const path = "import type { ParsedPath } from 'node:path'\n"
    const withOnly = await between(
      'a.ts',
      join(fs('readFileSync'), old),
      join(fs('writeFileSync') + path, write, locate),
    )
    expect(await withOnly('write')).toBe(join(fs('readFileSync, writeFileSync'), old, write))
    expect(await withOnly('read', 'at')).toBe(join(path, locate))
  })

  test('overloads are one piece, and a member comes with its decorator', async () => {
    const overloads =
      'export function id(a: string): string\nexport function id(a: 1): 1\nexport function id(a: any) {\n  return a\n}\n'
    const shop = (...members: string[]) => `export class Shop {\n${join(...members)}}\n`
    const [open, close, count] = ['  open() {}\n', '  // At six.\n  @logged\n  close() {}\n', '  count = 0\n']
    const withOnly = await between('a.ts', shop(open), join(overloads, shop(count, open, close)))
    expect(await withOnly('id')).toBe(join(overloads, shop(open)))
    expect(await withOnly('Shop > close')).toBe(shop(open, close))
    expect(await withOnly('Shop > count')).toBe(shop(count, open))
  })

  test('a test case arrives inside its suites', async () => {
    const indent = (text: string) => text.replace(/^(?=.)/gm, '  ')
    const suite = (title: string, ...inner: string[]) => `describe('${title}', () => {\n${indent(join(...inner))}})\n`
    const [one, two, three] = ['one', 'two', 'three'].map(
      (title) => `it('${title}', () => {\n  check('${title}')\n})\n`,
    )
    const withOnly = await between('a.test.ts', suite('cart', one), suite('cart', one, suite('empty', two, three)))
    expect(await withOnly('cart > empty', 'cart > empty > three')).toBe(suite('cart', one, suite('empty', three)))
  })
})

test('Python: the block for the type checker comes and goes with the annotations that need it', async () => {
  const file = (heading: string, ...code: string[]) => [`"""Prices."""\n${heading}`, ...code].join('\n\n')
  const typing = 'from typing import TYPE_CHECKING\n\nif TYPE_CHECKING:\n    from decimal import Decimal\n'
  const [kept, cached] = ['def rate():\n    return 2\n', '@cache\ndef tax():\n    return 3\n']
  const typed = 'def half(value: "Decimal"):\n    return value / 2\n'
  const cache = '\nfrom functools import cache\n'
  const withOnly = await between('a.py', file('', kept), file(cache + typing, kept, cached, typed))
  expect(await withOnly('tax')).toBe(file(cache, kept, cached))
  expect(await withOnly('half')).toBe(file(`\n${typing}`, kept, typed))
})

test('Go: the import block has the groups that are in use', async () => {
  const file = (...paragraphs: string[]) =>
    join('//go:build linux\n', '// Package a prints.\npackage a\n', ...paragraphs)
  const [say, quit] = ['func Say() { fmt.Println() }\n', '// Quit ends it.\nfunc Quit() { os.Exit(0) }\n']
  const name = 'func Name() string { return uuid.NewString() }\n'
  const imports = (lines: string) => `import (\n${lines})\n`
  const before = file(imports('\t"fmt"\n'), say)
  const withOnly = await between(
    'a.go',
    before,
    file(imports('\t"fmt"\n\t"os"\n\n\t"example.com/uuid"\n'), say, quit, name),
  )
  expect(await withOnly('Quit')).toBe(file(imports('\t"fmt"\n\t"os"\n'), say, quit))
  expect(await withOnly('Name')).toBe(file(imports('\t"fmt"\n\n\t"example.com/uuid"\n'), say, name))
})

test('Perl: a sub comes with its documentation and imports, before the end of the code', async () => {
  const file = (names: string, ...subs: string[]) =>
    join(`package Shop;\nuse strict;\nuse List::Util qw(${names});\n`, ...subs, '1;\n__END__\n\n=head1 NAME\n\nShop\n')
  const [high, low, all] = ['max', 'min', 'sum'].map(
    (name) => `=head2 of_${name}\n\n=cut\n\nsub of_${name} { ${name}(@_) }\n`,
  )
  const withOnly = await between('lib/Shop.pm', file('max', high), file('max min sum', high, low, all))
  expect(await withOnly('of_sum')).toBe(file('max sum', high, all))
})

describe("a state between two versions has its imports in the author's order", () => {
  const python = (...groups: string[][]) => groups.map((lines) => `${lines.join('\n')}\n`).join('\n')
  const using = (name: string, ...words: string[]) => `\n\ndef ${name}():\n    return ${words.join(', ')}\n`

  test.each([
    [
      'plain imports before those with from',
      [['from os import path']],
      [['import json']],
      [['import json', 'from os import path']],
    ],
    [
      'the standard library before packages',
      [['from attr import path']],
      [['from zlib import json']],
      [['from zlib import json'], ['from attr import path']],
    ],
    [
      'relative imports last',
      [['from .tools import path']],
      [['from yaml import json']],
      [['from yaml import json'], ['from .tools import path']],
    ],
    [
      'one group, where the author has no other',
      [['from attr import a', 'from os import path']],
      [['from attr import a', 'from babel import json']],
      [['from attr import a', 'from babel import json', 'from os import path']],
    ],
  ])('%s', async (_, old, next, both) => {
    const shared = old[0].length > 1 ? ['a'] : []
    const [was, is] = [using('was', 'path', ...shared), using('now', 'json', ...shared)]
    const withOnly = await between('a.py', python(...old) + was, python(...next) + is)
    expect(await withOnly('now')).toBe(python(...both) + was + is)
  })

  test('one blank line above an assignment, though the last import had two', async () => {
    const [shared, was] = ['import json\n', using('was', 'json', 'os')]
    const withOnly = await between(
      'a.py',
      `${shared}import os\n${was}`,
      `${shared}\nLIMIT = 1\n${using('was', 'json')}`,
    )
    expect(await withOnly('LIMIT')).toBe(`${shared}import os\n\nLIMIT = 1\n${was}`)
  })

  test('packages before relative paths in JavaScript', async () => {
    const [was, is] = ['export const was = () => a + near\n', 'export const now = () => a + zod\n']
    const [a, near, zod] = ["import a from 'ajv'\n", "import near from './near.js'\n", "import zod from 'zod'\n"]
    const withOnly = await between('a.js', join(a, near, was), join(a + zod, is))
    expect(await withOnly('now')).toBe(join(a + zod, near, was, is))
  })
})
