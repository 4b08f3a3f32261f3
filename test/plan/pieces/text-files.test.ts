import { describe, expect, test } from '@jest/globals'
import { spawnSync } from 'node:child_process'
import { parse as parseYaml } from 'yaml'
import { jsonValue, tomlValue } from '../../../src/languages/kit/settings-parsers.js'
import { renderFile } from '../../../src/plan/pieces/render.js'
import { landedSets, plan } from '../planning.js'
import { piecesOf } from './pieces-of.js'

/** The names of a file's pieces, and its text with each combination of them. */
async function divide(path: string, before: string, after: string) {
  const pieces = await piecesOf({ base: { [path]: before }, head: { [path]: after } })
  const names = pieces.all.flatMap(({ name }) => name ?? [])
  const subsets = names.reduce<string[][]>((all, name) => [...all, ...all.map((some) => [...some, name])], [[]])
  const render = async (...some: string[]) => (await renderFile(pieces.divided.get(path)!, new Set(some)))!
  const states = names.length ? await Promise.all(subsets.map((some) => render(...some))) : []
  return { names, render, states }
}

/** The file in each state that a plan with the smallest parts allows. */
async function plannedStates(path: string, before: string, after: string) {
  const split = await plan({ base: { [path]: before }, head: { [path]: after }, config: 'maxLines: 1' })
  expect(split.parts.length).toBeGreaterThan(1)
  const sets = landedSets(split.parts).map((parts) => split.filesAfter(parts.flatMap(({ commits }) => commits)))
  return (await Promise.all(sets)).map((files) => files[path])
}

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`
const spacer = 'one two\nthree four\nfive six\n'

const SAMPLES = [
  {
    path: 'texts.properties',
    before: '# Cart\ncart.title=Cart\ncart.help=One \\\nline=two\n',
    after: '# Cart\ncart.title=Basket\ncart.help=One \\\nline=three\n\n! Tax\ntax.rate : Rate\n',
    names: ['cart.title', 'cart.help', 'tax.rate'],
    parse: (text: string) => /^# Cart\s+cart.title=\w+\s+cart.help=One \\\s+line=t/.exec(text)?.[0],
  },
  {
    path: 'en.json',
    before: json({ cart: { title: 'Cart', old: 'Unused' }, mail: { hello: 'Hi' } }),
    after: json({ cart: { title: 'Basket' }, mail: { hello: 'Hi', bye: 'Bye' }, tax: { rate: [1, 2] } }),
    names: ['cart > title', 'cart > old', 'mail > bye', 'tax'],
    parse: JSON.parse,
  },
  {
    path: 'options.jsonc',
    before: '// Options\n{\n  "a": 1 // one\n}\n',
    after: '// Options\n{\n  "a": 1, // one\n  /* two */\n  "b": 2,\n  "c": "x, }"\n}\n',
    names: ['b', 'c'],
    parse: jsonValue,
  },
  {
    path: 'en.yml',
    before: '---\nen:\n  # The cart\n  cart:\n    title: Cart\n  list:\n  - a\n',
    after:
      '---\nen:\n  # The cart\n  cart:\n    title: Cart\n    help: |\n      café\n\n      b: c\n  list:\n  - a\n  - b\n\nfr:\n  x:\n',
    names: ['en > cart > help', 'en > list', 'fr'],
    parse: parseYaml,
  },
  {
    path: 'site.toml',
    before: 'name = "a"\n\n[menu]\nhome = 1\nshop = { on = true }\n\n[[link]]\nto = "x"\n',
    after: 'name = "b"\n\n[menu]\nhome = 1\n\n[[link]]\nto = "x"\n\n[[link]]\nto = "y"\n\n[menu.shop]\non = false\n',
    names: ['name', 'menu.shop', 'link'],
    parse: tomlValue,
  },
  {
    path: 'guide.md',
    before: '# Guide\n\n## Cart\n\nAdd things.\n\n## Mail\n\nSend it.\n',
    after: '# Guide\n\n## Cart\n\nAdd more.\n\n```sh\n# no heading\n```\n\n## Tax\n\nPay.\n\n## Mail\n\nSend it.\n',
    names: ['Cart', 'Tax'],
    parse: (text: string) => text.split('```').length % 2 || undefined,
  },
  {
    path: 'cases.txt',
    before: `add 1 2 = 3\n${spacer}mul 2 2 = 4\n${spacer}`,
    after: `add 1 2 = 3\nadd 2 2 = 4\n${spacer}mul 2 2 = 4\n${spacer}mul 3 3 = 9\n`,
    names: ['add 2 2 4', 'mul 3 3 9'],
    parse: (text: string) => text,
  },
]

describe.each(SAMPLES)('$path', ({ path, before, after, names, parse }) => {
  test.each([
    ['as it is', (text: string) => text],
    ['with CRLF', (text: string) => text.replaceAll('\n', '\r\n')],
    ['with a byte-order mark', (text: string) => `\ufeff${text}`],
    ['without a last line end', (text: string) => text.trimEnd()],
  ])('is divided %s, and parses with any of its pieces', async (_, saved) => {
    const divided = await divide(path, saved(before), saved(after))
    expect(divided.names).toEqual(names)
    expect([divided.states[0], divided.states.at(-1)]).toEqual([saved(before), saved(after)])
    for (const state of divided.states) expect(parse(state.replace('\ufeff', ''))).toBeDefined()
  })
})

test('a changelog is divided by entry, and a new heading is never missing or empty', async () => {
  const before = '# Changes\n\n## Next\n\n## 1.0\n\n- First\n'
  const after = before.replace('Next\n', 'Next\n\n### Added\n\n- Tax\n  on goods\n- Coupons\n\n### Fixed\n\n- Mail\n')
  const { names } = await divide('CHANGELOG.md', before, after)
  expect(names).toEqual(['Next > Added', 'Tax', 'Coupons', 'Next > Fixed', 'Mail'])
  for (const state of await plannedStates('CHANGELOG.md', before, after)) {
    expect([state.includes('Added'), state.includes('Fixed')]).toEqual([/Tax|Coupons/.test(state), /Mail/.test(state)])
  }
})

test('an entry lands no earlier than the anchor or key that it names', async () => {
  const before = 'jobs:\n  lint:\n    run: a\n'
  const after = `${before}  deploy:\n    needs: compile\n  compile:\n    env: &shared 1\n  other:\n    env: *shared\n`
  for (const state of await plannedStates('ci.yml', before, after)) {
    const { jobs } = parseYaml(state)
    expect(!jobs.deploy || !!jobs.compile).toBe(true)
  }
})

test('a renamed key is one piece', async () => {
  const before = 'a:\n  wait: 1\nb:\n  x: 1\n'
  const { names } = await divide('app.yml', before, 'a:\n  delay: 9\nb:\n  x: 2\n')
  expect(names).toEqual(['a > delay', 'b > x'])
})

test('runs that open and close a block, or share a new name, are one piece', async () => {
  const steps = (word: string) => `echo ${word}\n`.repeat(4)
  const before = `${steps('a')}${steps('b')}${steps('c')}${steps('d')}${steps('e')}`
  const after = `if true; then\n${steps('a')}fi\n${steps('b')}NAME=x\n${steps('c')}echo $NAME\n${steps('d')}pwd\n${steps('e')}`
  const { names, states } = await divide('run.sh', before, after)
  expect(names).toEqual(['if true then', 'NAME x', 'pwd'])
  for (const input of states) expect(spawnSync('sh', ['-u'], { input }).status).toBe(0)
})

test.each([
  ['a lock file', 'package-lock.json', json({ a: 1, b: 1 }), json({ a: 2, b: 2 })],
  ['a manifest', 'package.json', json({ a: 1, b: 1 }), json({ a: 2, b: 2 })],
  ['a generated file', 'a.yml', '# @generated\na: 1\nb: 1\n', '# @generated\na: 2\nb: 2\n'],
  ['a file that does not parse', 'a.json', '{\n"a": 1,\n"b": 1\n', '{\n"a": 2,\n"b": 2\n'],
  ['a file that is indented anew', 'a.yml', 'a:\n  b: 1\n  c: 1\n', 'a:\n    b: 2\n    c: 2\n'],
  ['several documents', 'a.yml', 'a: 1\n---\nb: 1\n', 'a: 2\n---\nb: 2\n'],
  [
    'two edits in one element',
    'a.html',
    `<p>\n  a\n${'  b\n'.repeat(5)}  c d\n</p>\n`,
    `<p>\n  x y\n${'  b\n'.repeat(5)}  z w\n</p>\n`,
  ],
])('is not divided: %s', async (_, path, before, after) => {
  expect((await divide(path, before, after)).names).toEqual([])
})
