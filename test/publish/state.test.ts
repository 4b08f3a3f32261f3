import { expect, test } from '@jest/globals'
import { readFileSync } from 'node:fs'
import { splitsConcerning } from '../../src/publish/index.js'
import { landAll, openShop, type Shop } from './hosted.js'
import { AFTER } from './shop.js'

// What version 1 saved for the sample, with `<branch>` for each commit. Splits outlive releases: never change it.
const VERSION_1 = readFileSync(new URL('state-version-1.json', import.meta.url), 'utf8')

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
  await replaceState(
    shop,
    VERSION_1.replace(/"<([\w/-]+)>"/g, (_, branch) => `"${shop.github.tip(branch)}"`),
  )
  expect((await landAll(shop)).phase).toBe('finished')
  expect(shop.github.files('main')).toEqual(AFTER)
  expect(shop.github.pulls).toHaveLength(6)
})

test('refuses a state that is newer or damaged, and such a state stops no event', async () => {
  const shop = await openShop()
  await shop.split()
  const saved = shop.github.git('show', 'refs/splitbot/1/state:state.json')
  for (const [text, message] of [
    ['{ "version": 3 }', 'a newer splitbot'],
    ['{', 'is not the record of a split'],
    [saved.replace('"name": "billing"', '"name": "../../main"'), 'parts.1.name is wrong'],
  ]) {
    await replaceState(shop, text)
    await expect(shop.status()).rejects.toThrow(message)
  }
  expect(await shop.run(({ store }) => splitsConcerning(store, { branch: 'main' }))).toEqual([])
})
