import { expect, test } from '@jest/globals'
import { readFileSync } from 'node:fs'
import { splitsConcerning } from '../../src/publish/index.js'
import { CHAIN, file, routine } from '../plan/pieces/samples.js'
import { block, landAll, openShop, type Shop } from './hosted.js'
import { AFTER, BEFORE } from './shop.js'

/** What a version saved for a sample, with `<branch>` for each commit. Splits outlive releases: never change one. */
function savedBy(version: number, { github }: Shop, names: string[] = []) {
  const text = readFileSync(new URL(`state-version-${version}.json`, import.meta.url), 'utf8')
  // The sample's branches are made by today's planner, which may name its parts otherwise.
  const renamed = new Map(names.map((name, index) => [JSON.parse(text).parts[index].name, name]))
  return text
    .replace(/(?<=["/])[\w.-]+(?=["@>])/g, (word) => renamed.get(word) ?? word)
    .replace(/"<([\w./-]+)>"/g, (_, branch) => `"${github.tip(branch)}"`)
}

const openChain = (config: string) =>
  openShop({ files: { 'check.js': BEFORE['check.js'], ...CHAIN.base }, refactor: CHAIN.head, config })

function replaceState(shop: Shop, text: string) {
  return shop.run(async ({ store }) => {
    const name = 'refs/splitbot/1/state'
    const expected = shop.github.refs.get(name)!
    const after = { mode: '100644', id: store.addBlob(Buffer.from(text)) } as const
    const tree = await store.editTree(store.emptyTree, [{ path: 'state.json', after }])
    const next = await store.commit({ tree, parents: [expected], message: 'Replace the state\n' })
    await store.repository.updateRefs([{ name, expected, next }])
  })
}

test('carries on a split that version 1 saved', async () => {
  const shop = await openShop()
  await shop.split()
  await replaceState(shop, savedBy(1, shop))
  expect((await landAll(shop)).phase).toBe('finished')
  expect(shop.github.files('main')).toEqual(AFTER)
  expect(shop.github.pulls).toHaveLength(6)
})

test('an oversized part of a split that version 1 began keeps what it has when the original changes', async () => {
  const shop = await openChain(`${CHAIN.config}divide: false\n`)
  const { parts } = await shop.split()
  const saved = JSON.parse(shop.github.git('show', 'refs/splitbot/1/state:state.json'))
  await replaceState(shop, JSON.stringify({ ...saved, version: 1 }))

  for (const added of ['bill', 'refund']) {
    shop.github.push('refactor', { 'src/cart.js': file(CHAIN.head['src/cart.js'], routine(added)) })
    const [first] = (await shop.split(block(CHAIN.config))).parts
    expect(first).toMatchObject({ name: parts[0].name, commit: parts[0].commit })
  }
  expect(JSON.parse(shop.github.git('show', 'refs/splitbot/1/state:state.json')).version).toBe(3)
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(shop.github.treeOf('main')).toBe(shop.github.treeOf('refactor'))
})

test('carries on a split that version 2 saved, whose parts share a file', async () => {
  const shop = await openChain(CHAIN.config)
  const { parts } = await shop.split()
  await replaceState(
    shop,
    savedBy(
      2,
      shop,
      parts.map(({ name }) => name),
    ),
  )
  shop.land(parts[0].name)
  shop.github.push('refactor', { 'src/cart.js': CHAIN.head['src/cart.js'].replace('ship 3', 'ship three') })
  await shop.split()
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(shop.github.treeOf('main')).toBe(shop.github.treeOf('refactor'))
  expect(shop.github.pulls).toHaveLength(4)
})

test('refuses a state that is newer or damaged, and such a state stops no event', async () => {
  const shop = await openShop()
  await shop.split()
  const saved = shop.github.git('show', 'refs/splitbot/1/state:state.json')
  for (const [text, message] of [
    ['{ "version": 4 }', 'a newer splitbot'],
    ['{', 'is not the record of a split'],
    [saved.replace('"name": "billing"', '"name": "../../main"'), 'parts.1.name is wrong'],
  ]) {
    await replaceState(shop, text)
    await expect(shop.status()).rejects.toThrow(message)
  }
  expect(await shop.run(({ store }) => splitsConcerning(store, { branch: 'main' }))).toEqual([])
})
