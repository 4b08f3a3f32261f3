import { describe, expect, test } from '@jest/globals'
import fc from 'fast-check'
import { spawnSync } from 'node:child_process'
import { ConfigRefusal, DEFAULT_CONFIG, parseConfig } from '../../src/config/index.js'
import { refSafeName } from '../../src/config/names.js'
import { Refusal } from '../../src/refusal.js'

const parse = (source) => parseConfig(source, 'split.yml')

function refusalOf(source) {
  try {
    parse(source)
  } catch (error) {
    return error
  }
  throw new Error('The configuration was accepted')
}

const CLEAN = `groups:
  - name: café
    paths: [src/café/, "test/billing/**"]
    title: Port the café’s prices to €
    reviewers: [octocat, acme/payments]
    labels: [refactor]
    after: [search]
  - name: search
    paths: [src/search/]
foundation: [src/common/]
last: [legacy/]
rest: directory
maxFiles: 5
maxLines: 1000
maxParts: 12
layout: stack
stubs: false
moves:
  - { from: "src/util.ts#fmt", to: "src/common/money.ts#format" }
commits: [1a2b3c4, 0012345, 1e45678]
draft: true
labels: [split]
`

test('reads every key', () => {
  expect(parse(CLEAN)).toEqual({
    groups: [
      {
        name: 'café',
        paths: ['src/café/', 'test/billing/**'],
        title: 'Port the café’s prices to €',
        reviewers: ['octocat', 'acme/payments'],
        labels: ['refactor'],
        after: ['search'],
      },
      { name: 'search', paths: ['src/search/'], reviewers: [], labels: [], after: [] },
    ],
    foundation: ['src/common/'],
    last: ['legacy/'],
    rest: 'directory',
    maxFiles: 5,
    maxLines: 1000,
    maxParts: 12,
    layout: 'stack',
    stubs: false,
    moves: [{ from: 'src/util.ts#fmt', to: 'src/common/money.ts#format' }],
    commits: ['1a2b3c4', '0012345', '1e45678'],
    draft: true,
    labels: ['split'],
  })
})

test.each(['', '\n', '# nothing yet\n', '---\n', '{}', 'groups:\nmaxFiles:\n'])('%j gives the defaults', (text) => {
  expect(parse(text)).toEqual(DEFAULT_CONFIG)
})

test('divide and titlePrefix are absent unless given, so that stored digests of a configuration still match', () => {
  expect(JSON.stringify(parse('divide:\ntitlePrefix:'))).toBe(JSON.stringify(DEFAULT_CONFIG))
  expect(Object.keys(DEFAULT_CONFIG).at(-1)).toBe('labels')
  expect(parse('divide: no').divide).toBe(false)
})

test.each([
  ['"refactor(core): "', 'refactor(core): '],
  ['"SHOP-481:"', 'SHOP-481: '],
  ['" [a]\\n b  "', '[a] b '],
  ['""', ''],
])('titlePrefix: %s', (typed, prefix) => {
  expect(parse(`titlePrefix: ${typed}`).titlePrefix).toBe(prefix)
})

describe('as people type it', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le')
  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${CLEAN}`)],
    ['UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['big-endian UTF-16', utf16(`\ufeff${CLEAN}`).swap16()],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['no-break spaces from a web page', CLEAN.replace(/^ +/gm, (spaces) => '\u00a0'.repeat(spaces.length))],
    ['keys in capitals', CLEAN.replace(/\w+(?=:)/g, (key) => key.toUpperCase())],
    ['other spellings of keys', CLEAN.replace('maxFiles', 'max_files').replace('maxLines', 'max-lines')],
    ['one string for a list', CLEAN.replace(/\[([^,\]]+)\]/g, '$1')],
    ['./ before paths', CLEAN.replaceAll('src/', './src/')],
    ['backslashes', CLEAN.replace('src/search/', 'src\\search\\').replace('test/billing/', 'test\\billing\\')],
    ['@ before reviewers', CLEAN.replace('octocat, acme/payments', '@octocat, "@acme/payments"')],
    ['reviewers on a line', CLEAN.replace('[octocat, acme/payments]', '@octocat, @acme/payments')],
    ['words for true and false', CLEAN.replace('false', 'No').replace('true', 'on').replace('stack', 'Stack')],
    ['numbers in quotes or with commas', CLEAN.replace(': 5', ': "5"').replace('1000', '1,000')],
    ['the fences of a pasted block', `\`\`\`split\n${CLEAN}\`\`\`\n`],
    ['document markers', `---\n${CLEAN}---\n`],
  ])('%s', (_, source) => {
    expect(parse(source)).toEqual(parse(CLEAN))
  })

  test('groups as a mapping keep their order, numbers and odd names included', () => {
    const text =
      'groups:\n  Billing API: src/b/\n  2024: [a/x]\n  007: { paths: c/, after: billing api }\n  __proto__: d/'
    expect(parse(text).groups.map(({ name, paths, after }) => [name, paths, after])).toEqual([
      ['Billing-API', ['src/b/'], []],
      ['2024', ['a/x'], []],
      ['007', ['c/'], ['Billing-API']],
      ['__proto__', ['d/'], []],
    ])
  })

  test('anchors share a value', () => {
    const text = 'groups:\n- {name: a, paths: a/, reviewers: &core [x, y]}\n- {name: b, paths: b/, reviewers: *core}'
    expect(parse(text).groups[1].reviewers).toEqual(['x', 'y'])
  })

  test('a plain list has a group for each paragraph, named after its folder', () => {
    const text =
      '# callers\r\nsrc/billing/a.ts\r\n./src/billing/b c.ts\r\n \r\n\r\n- app/[id]/page.tsx\r\n\r\nindex.ts\r\n'
    expect(parse(text).groups.map(({ name, paths }) => [name, paths])).toEqual([
      ['billing', ['src/billing/a.ts', 'src/billing/b c.ts']],
      ['id', ['app/[id]/page.tsx']],
      ['index', ['/index.ts']],
    ])
    expect(parse('src/a/x.ts\n\nsrc/a/y.ts\n\nport/z.ts').groups.map(({ name }) => name)).toEqual([
      'a',
      'a-y',
      'port-z',
    ])
  })

  test("the repository's own file is never a plain list", () => {
    expect(() => parseConfig('groups billing', '.github/split.yml')).toThrow('line 1, column 1')
  })
})

test.each([
  ['a misspelt key', 'draft: true\nmaxFile: 3', 2, 1, 'Did you mean "maxFiles"?'],
  ['a misspelt key of a group', 'groups:\n  - name: a\n    pahts: [a]', 3, 5, 'Did you mean "paths"?'],
  ['a key at the wrong level', 'groups:\n  - name: a\n    maxFiles: 3', 3, 5, 'top level'],
  ['a key twice', 'maxFiles: 1\nmax_files: 2', 2, 1, 'remove one'],
  ['a tab', 'groups:\n\t- name: a', 2, 1, 'spaces'],
  ['an unquoted star', 'groups:\n  js:\n    - *.js', 3, 7, '"*.js"'],
  ['an unquoted star in brackets', 'last: [a, **/b.js]', 1, 11, '"**/b.js"'],
  ['an unquoted negation', 'last:\n  - !a/b', 2, 5, '"!a/b"'],
  ['unquoted brackets', 'last: [app/[id]/x]', 1, 12, 'quotes'],
  ['a duplicate name', 'groups:\n- {name: a b, paths: x}\n- {name: A-B, paths: y}', 3, 10, 'Rename'],
  ['a duplicate name in a mapping', 'groups:\n  a: x\n  a: y', 3, 3, 'remove one'],
  ["a name of the bot's", 'groups:\n  remove-stubs: x', 2, 3, 'another name'],
  ['a name with no letter', 'groups:\n  "../": x', 2, 3, 'branch name'],
  ['an unknown after', 'groups:\n  search: x\n  b: {paths: y, after: [serach]}', 3, 25, 'Did you mean "search"?'],
  ['a circular after', 'groups:\n  a: {paths: x, after: b}\n  b: {paths: y, after: a}', 2, 24, 'cycle'],
  ['no paths', 'groups:\n  - name: a', 2, 5, 'list'],
  ['a bad number', 'maxFiles: 0', 1, 11, 'whole number'],
  ['a bad choice', 'layout: tree', 1, 9, 'parallel, stack'],
  ['a setting without its space', 'maxFiles:3', 1, 1, 'colon and a space'],
  ['a path outside', 'last: [../x]', 1, 8, 'root'],
  ['an option for a commit', 'commits: [--all]', 1, 11, 'hex'],
  ['a second document', 'draft: true\n---\ndraft: false', 2, 1, '---'],
])('%s gets its line, column and fix', (_, text, line, column, fix) => {
  const refusal = refusalOf(text)
  expect(refusal).toBeInstanceOf(ConfigRefusal)
  expect(refusal.message).toContain(`split.yml, line ${line}, column ${column}: `)
  expect(refusal.fix).toContain(fix)
})

describe('limits', () => {
  const doubling = Array.from({ length: 4 }, (_, n) => `k${n + 1}: &a${n + 1} [${`*a${n},`.repeat(40)}]`).join('\n')
  test.each([
    ['size', `# ${'x'.repeat(1024 * 1024)}`, 'too large'],
    ['nesting', `last: ${'['.repeat(100_000)}`, 'nested'],
    ['an alias of itself', 'last: &a [*a]', 'nested'],
    ['aliases that multiply', `k0: &a0 x\n${doubling}`, 'values'],
    ['stars in a pattern', `last: "${'*a'.repeat(30)}"`, 'not valid'],
    ['patterns', `last: [${Array.from({ length: 1001 }, (_, n) => `a${n}/*.js`).join()}]`, 'wildcard'],
    ['parts', 'maxParts: 501', 'not valid'],
  ])('%s', (_, text, cause) => {
    expect(refusalOf(text).message).toContain(cause)
  })

  test('20,000 exact paths are within them', () => {
    const paths = Array.from({ length: 20_000 }, (_, n) => `  - src/callers/file${n}.ts`)
    expect(parse(`last:\n${paths.join('\n')}`).last).toHaveLength(20_000)
  })
})

test('damaged text is read or refused, and never crashes', () => {
  const edit = fc.tuple(
    fc.nat(CLEAN.length),
    fc.nat(12),
    fc.constantFrom('', ...'[]{}:,-*&!|>#"\'\n\t ?%@\\'.split('')),
  )
  const damaged = fc
    .array(edit, { maxLength: 4 })
    .map((edits) => edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), CLEAN))
  const check = (text) => {
    try {
      expect(parse(text).maxFiles).toBeGreaterThan(0)
    } catch (error) {
      expect(error).toBeInstanceOf(Refusal)
    }
  }
  fc.assert(fc.property(damaged, check), { seed: 1, numRuns: 500 })
})

test.each(['a..b', 'x.lock', '-rf', '../../main', 'a@{1}', 'a~^:?*[\\b.', '.hidden', `${'a'.repeat(59)}.b`, '請求 书'])(
  'git takes the name made from %j as one component',
  (text) => {
    const name = refSafeName(text)
    expect(name).toMatch(/^[^/-][^/]*$/)
    expect(spawnSync('git', ['check-ref-format', `refs/heads/${name}`]).status).toBe(0)
  },
)

test.each([
  ['GBK', Buffer.from('groups:\r\n  - name: billing\r\n    title: \xbc\xc6\xb7\xd1\r\n', 'latin1'), 3],
  ['Latin-1', Buffer.from('draft: true\ntitlePrefix: caf\xe9\n', 'latin1'), 2],
  ['UTF-16 without a mark', Buffer.from('draft: true\n', 'utf16le'), 1],
])('%s is refused, with the line and the fix', (_, bytes, line) => {
  expect(refusalOf(bytes)).toMatchObject({ line, fix: expect.stringContaining('Save the file as UTF-8') })
})
