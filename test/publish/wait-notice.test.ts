import { expect, test } from '@jest/globals'
import { planHosted, restore } from '../../src/publish/index.js'
import { openShop } from './hosted.js'

test('a limit that refuses the new dashboard itself leaves one dashboard', async () => {
  const shop = await openShop()
  shop.github.traffic.rateLimit('secondary', 1, /POST .*comments$/)
  await shop.split()
  expect(shop.dashboards()).toMatchObject([{ body: expect.not.stringContaining('rate limit') }])
})

test('the notice goes although the command writes no dashboard', async () => {
  const shop = await openShop()
  const { traffic } = shop.github
  await shop.split()
  const [{ body }] = shop.dashboards()
  traffic.rateLimit('secondary', 2, /GET .*pulls\/1$/)
  await expect(shop.run(restore)).rejects.toThrow('have not been removed')
  traffic.rateLimit('secondary', 2, /GET .*pulls\/1$/)
  await shop.run(planHosted)
  expect(traffic.writes.filter((write) => write.body?.body?.includes('rate limit'))).toHaveLength(2)
  expect(shop.dashboards()).toMatchObject([{ body }])
})

test('with no dashboard under it, the notice says that the wait is over', async () => {
  const shop = await openShop()
  shop.github.traffic.rateLimit('secondary', 2, /GET .*pulls\/1$/)
  await expect(shop.run(restore)).rejects.toThrow('has not been split')
  expect(shop.dashboards()).toMatchObject([{ body: expect.stringContaining('is over') }])
})
