// A passing check lets a large part be cut where only likely links held it.
import { expect, test } from '@jest/globals'
import { planSplit, planVerifiedSplit } from '../../../src/plan/index.js'
import type { Files } from '../../support/files.js'
import { ESM, filesOf, inspect, requestFor } from '../planning.js'

const NAMES = ['billing', 'search', 'admin']

/** Each module does work of its own, and all of them rename one event. */
const modules = (event: string, lines: number) =>
  Object.fromEntries(
    NAMES.map((name) => {
      const work = Array.from({ length: lines }, (_, line) => `  bus.${name}${line}()\n`).join('')
      return [`${name}/index.js`, `export function ${name}(bus) {\n  bus.on('${event}')\n${work}}\n`]
    }),
  )
const TIED = {
  base: { ...ESM, ...modules('orderPlaced', 0) },
  head: modules('orderBooked', 40),
  config: 'maxLines: 50',
}

async function verify(passes: (files: Files) => boolean, mostRuns?: number) {
  const request = await requestFor(TIED)
  const check = async (tree) => ({ passed: passes(await filesOf(request.store, tree)), output: '' })
  const { plan } = await planVerifiedSplit(request, check, mostRuns)
  return { request, ...inspect(request.store, plan) }
}
const isRenamed = (files: Files, name: string) => files[`${name}/index.js`].includes('orderBooked')

test('without a check, the renamed event holds them in one part', async () => {
  expect((await planSplit(await requestFor(TIED))).parts).toHaveLength(1)
})

test('a check that passes cuts it, and a later plan keeps the cut', async () => {
  const { parts, warnings, lessons, request } = await verify(() => true)
  expect(parts.map(({ files }) => files.length)).toEqual([1, 1, 1])
  expect(warnings).toContainEqual(expect.stringContaining('is cut against likely links'))
  expect((await planSplit({ ...request, lessons })).parts).toHaveLength(3)
})

test('the link that the check needs stays, and the others go', async () => {
  const split = await verify((files) => isRenamed(files, 'billing') === isRenamed(files, 'search'))
  expect(split.partOf('billing/index.js')).toBe(split.partOf('search/index.js'))
  expect(split.parts).toHaveLength(2)
})

test('where the check needs them all, or has no runs left, the part stays whole', async () => {
  const agree = (files: Files) => new Set(NAMES.map((name) => isRenamed(files, name))).size === 1
  expect((await verify(agree)).parts).toHaveLength(1)
  expect((await verify(() => true, 3)).parts).toHaveLength(1)
})
