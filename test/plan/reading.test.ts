import { describe, expect, test } from '@jest/globals'
import { planSplit, type PlanRequest } from '../../src/plan/index.js'
import { caller, ESM, inspect, requestFor, type Scenario } from './planning.js'

const TITLE = 'Offer a dark theme'
const body = (name: string, lines: number) =>
  `export function ${name}(value) {\n${Array.from({ length: lines }, (_, line) => `  value += ${name.length * 100 + line}\n`).join('')}  return value\n}\n`
const PAD = 'export function pad(text) {\n  return text.padStart(3)\n}\n'

const move = {
  base: { ...ESM, 'lib/pad.js': PAD, 'billing/a.js': caller('pad', '../lib/pad.js', "pad('')") },
  head: { 'lib/pad.js': null, 'text/pad.js': PAD, 'billing/a.js': caller('pad', '../text/pad.js', "pad('')") },
}
const feature = {
  base: { ...move.base, 'canvas/paint.js': body('paint', 2) },
  head: {
    ...move.head,
    'theme/darken.js': body('darken', 20),
    'canvas/paint.js': `import { darken } from '../theme/darken.js'\n\n${body('paint', 10).replace('return value', 'return darken(value)')}`,
  },
  config: 'maxLines: 25\nmaxFiles: 1',
}

async function titled(scenario: Scenario, more: Partial<PlanRequest> = {}) {
  const request = await requestFor(scenario)
  return inspect(request.store, await planSplit({ ...request, title: TITLE, ...more }))
}

describe("the original's title", () => {
  test('goes to the part where behaviour switches, and to its commit', async () => {
    const split = await titled(feature)
    expect(split.parts.filter(({ title }) => title === TITLE)).toEqual([split.partOf('canvas/paint.js')])
    expect(split.partOf('canvas/paint.js').commits[0]?.subject).toBe(TITLE)
    expect(split.partOf('theme/darken.js').title).toBe(`${TITLE}: add darken`)
  })

  test('goes to the part that adds the most, where nothing is edited', async () => {
    const split = await titled({ base: move.base, head: { ...move.head, 'theme/darken.js': body('darken', 20) } })
    expect(split.partOf('theme/darken.js').title).toBe(TITLE)
  })

  test('goes to no part of a pure move', async () => {
    expect((await titled(move)).parts.map(({ title }) => title)).not.toContain(TITLE)
  })

  test('never replaces a configured title', async () => {
    const split = await titled({ ...feature, config: 'groups: [{ name: mine, title: Paint, paths: [canvas/] }]' })
    expect(split.part('mine').title).toBe('Paint')
    expect(split.parts.map(({ title }) => title)).not.toContain(TITLE)
  })

  test('stays where it was in a later plan', async () => {
    const first = await titled(feature)
    const grown = { ...feature, head: { ...feature.head, 'billing/a.js': caller('pad', '../text/pad.js', 'pad') } }
    const second = await titled(grown, { earlier: first.parts })
    expect(second.parts.filter(({ title }) => title === TITLE).map(({ name }) => name)).toEqual([
      first.partOf('canvas/paint.js').name,
    ])
  })
})

test('a part says what to read, what to skip, and which part comes to use its new code', async () => {
  const split = await titled(feature)
  const user = split.partOf('canvas/paint.js')
  expect(split.partOf('theme/darken.js').guide).toMatchObject({ focus: ['theme/darken.js#darken'] })
  expect(split.partOf('theme/darken.js').body).toContain(`Nothing uses darken yet: that comes with “${TITLE}”.`)
  expect(user.guide).toMatchObject({ focus: ['canvas/paint.js#paint'], ported: 0 })
  expect(split.partOf('billing/a.js').guide).toMatchObject({ focus: [], ported: 1 })
})

test("the original's size leaves out the stubs, and what moved unchanged", async () => {
  expect((await titled(move)).lines).toBe(2)
})

test('a part that is over the limit has that among its cautions', async () => {
  const split = await titled({ ...feature, config: 'maxLines: 20\nmaxFiles: 1' })
  expect(split.partOf('theme/darken.js').guide?.cautions).toEqual([
    expect.stringMatching(/over 20 lines because .* changes \d+ lines as one piece/),
  ])
})

describe('a title', () => {
  const titlesOf = async (scenario: Scenario) =>
    (await titled(scenario, { title: undefined })).parts.map(({ title }) => title)

  test('says "Port" for callers that follow a rename through a barrel', async () => {
    const files = (name: string) => ({
      'math/point.js': body(name, 8).replace(/\d{3}/g, '1'),
      'actions/a.js': caller(name, '../math/index.js', `${name}(1)`),
      'actions/b.js': caller(name, '../math/index.js', `${name}(2)`),
    })
    const base = { ...ESM, 'math/index.js': "export * from './point.js'\n", ...files('point') }
    expect(await titlesOf({ base, head: files('pointFrom'), config: 'maxFiles: 2' })).toContain(
      'Port actions to math/point',
    )
  })

  test('names the edits of a group that does more than port', async () => {
    const user = (from: string, lines: number) =>
      `import { pad } from '../${from}/pad.js'\n\n${body('bill', lines).replace('return value', "return pad('') + value")}`
    const titles = await titlesOf({
      base: { ...move.base, 'billing/a.js': user('lib', 1), 'search/a.js': move.base['billing/a.js'] },
      head: { ...move.head, 'billing/a.js': user('text', 9), 'search/a.js': move.head['billing/a.js'] },
    })
    expect(titles).toEqual(expect.arrayContaining(['Change bill', 'Port search to text/pad']))
  })

  test('names the one real edit of a group that mostly changes comments', async () => {
    const files = (comment: string, unused: string) => ({
      'shapes/a.js': body('area', 6).replace(/\d$/gm, `$& // ${comment}`),
      'shapes/b.js': `${unused}${body('bounds', 2)}`,
    })
    const base = { ...ESM, ...files('Old', 'const cache = 1\n\n') }
    expect(await titlesOf({ base, head: files('New', ''), config: 'maxFiles: 5' })).toEqual(['Remove cache'])
  })

  test("calls a default export and a file in no known language by the file's name", async () => {
    const base = { ...ESM, 'ui/Dialog.js': 'export default () => 1\n', 'ops/deploy.sh': 'true\n' }
    const head = { 'ui/Dialog.js': 'export default () => 2\n', 'ops/deploy.sh': 'false\n' }
    expect((await titlesOf({ base, head })).sort()).toEqual(['Change Dialog', 'Change deploy.sh'])
  })
})

test('parts that share a test file go by their own test', async () => {
  const testOf = (name: string) => `it('${name}', () => {\n${`  console.log('${name}')\n`.repeat(8)}})\n`
  const suite = (...names: string[]) => ({ 'cart/cart.test.js': names.map(testOf).join('\n') })
  const { parts } = await titled(
    { base: { ...ESM, ...suite('starts') }, head: suite('starts', 'adds', 'two\\nlines'), config: 'maxLines: 12' },
    { title: undefined },
  )
  expect(parts.map(({ name, title }) => [name, title])).toEqual([
    ['test-cart-adds', 'Test cart: adds'],
    ['test-cart-two-lines', 'Test cart: two lines'],
  ])
})

test('a copy of a dependency is not published by the repository that holds it', async () => {
  const files = (from: string, folder: string) => ({
    [`${folder}/pad.go`]: 'package pad\n\nfunc Pad(text string) string { return " " + text }\n',
    'main.go': `package main\n\nimport "${from}"\n\nfunc main() { println(pad.Pad("")) }\n`,
  })
  const publishedAfterMoving = async (from: string, folder: string) => {
    const split = await titled({
      base: { 'go.mod': 'module example.com/shop\n\ngo 1.19\n', ...files(from, folder) },
      head: { [`${folder}/pad.go`]: null, ...files('example.com/shop/text/pad', 'text/pad') },
    })
    expect(split.stubs).toHaveLength(1)
    return split.published
  }
  expect(await publishedAfterMoving('example.com/shop/pad', 'pad')).toEqual(['pad/pad.go'])
  expect(await publishedAfterMoving('example.org/pad', 'vendor/example.org/pad')).toEqual([])
})
