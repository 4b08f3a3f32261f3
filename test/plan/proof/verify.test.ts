import { expect, test } from '@jest/globals'
import { planVerifiedSplit } from '../../../src/plan/index.js'
import type { Files } from '../../support/files.js'
import { filesOf, inspect, requestFor, type Scenario } from '../planning.js'

const versionsOf = (files: Files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, text.slice(0, 3)]))

async function verify(scenario: Scenario, passes: (files: Files) => boolean) {
  const request = await requestFor(scenario)
  const { plan, failure } = await planVerifiedSplit(request, async (tree, label) => ({
    passed: passes(versionsOf(await filesOf(request.store, tree))),
    output: `checked ${label}`,
  }))
  return { ...inspect(request.store, plan), failure }
}

/** Each file has words of its own, so that reading them shows no link. */
const texts = (text: string) =>
  Object.fromEntries(['a/1', 'a/2', 'b/1', 'b/2', 'b/3', 'c/1'].map((path) => [path, text + path.replace('/', '')]))
const hidden = { base: texts('old'), head: texts('new'), config: 'groups: { a: [a/], b: [b/], c: [c/] }' }

test('a need that no import shows becomes order, and moves no file', async () => {
  const split = await verify(hidden, (files) => files['a/2'] === 'old' || files['b/3'] === 'new')
  expect(split.failure).toBeUndefined()
  expect(split.precedes('b/3', 'a/2')).toBe(true)
  expect(split.parts.map(({ files }) => files.length)).toEqual([3, 2, 1])
})

test('two files that only work together end in one part, and nothing else moves', async () => {
  const split = await verify(hidden, (files) => files['a/2'] === files['b/3'])
  expect(split.failure).toBeUndefined()
  expect(split.partOf('a/2')).toBe(split.partOf('b/3'))
  expect(split.parts.flatMap(({ name, files }) => files.filter((path) => !path.startsWith(name)))).toHaveLength(1)
})

test('a part that gains or loses pieces is titled by what it now has, and no fragment is left', async () => {
  const routine = (name: string, lines: number, word: string) =>
    `export function ${name}() {\n${Array.from({ length: lines }, (_, line) => `  ${word}${name}${line}()\n`).join('')}}\n`
  const sizes = { 'cart/price.js': 50, 'cart/round.js': 1, 'mail/send.js': 50, 'shop/pay.js': 100 }
  const files = (word: string) =>
    Object.fromEntries(
      Object.entries(sizes).map(([path, lines]) => [path, `//${word[0]}\n${routine(path.slice(5, -3), lines, word)}`]),
    )
  const scenario = { base: files('old'), head: files('new'), config: 'rest: directory\nmaxFiles: 2' }
  const split = await verify(scenario, (now) => now['cart/price.js'] === now['shop/pay.js'])
  const { title, files: paths } = split.partOf('shop/pay.js')
  expect(paths).toEqual(['cart/price.js', 'cart/round.js', 'shop/pay.js'])
  expect(title).toBe('Change pay and price')
})

test('a stub that fails the check is given up', async () => {
  const code = 'export function one() {\n  return 1\n}\n'
  const split = await verify(
    { base: { 'old.js': code, 'a/1': 'old' }, head: { 'old.js': null, 'new.js': code, 'a/1': 'new' } },
    (files) => !('old.js' in files && 'new.js' in files),
  )
  expect(split.failure).toBeUndefined()
  expect(split.stubs).toEqual([])
  expect(split.partOf('old.js')).toBe(split.partOf('new.js'))
})

test('a part that cannot be mended is reported with its output', async () => {
  const split = await verify({ ...hidden, since: { 'c/1': 'conflicting' } }, (files) => files['a/2'] === files['b/3'])
  expect(split.failure).toEqual({ label: 'a', output: 'checked a' })
})

test('putting everything back in one part does not count as mending', async () => {
  const split = await verify(hidden, (files) => new Set(Object.values(files)).size === 1)
  expect(split.failure).toBeDefined()
  expect(split.parts.length).toBeGreaterThan(1)
})

test('a check that fails on the base is refused', async () => {
  await expect(verify(hidden, (files) => files['a/1'] === 'new')).rejects.toThrow('fails on the base itself')
})
