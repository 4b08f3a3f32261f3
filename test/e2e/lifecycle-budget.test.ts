import { expect, test } from '@jest/globals'
import { openShop } from '../publish/hosted.js'
import { BEFORE, caller, REFACTOR } from '../publish/shop.js'

test('2,000 callers in 20 groups, with reviewers and labels, stay within the budget of requests', async () => {
  const groups = Array.from({ length: 20 }, (_, index) => `team${index}`)
  const callers = (place: 'old' | 'new') =>
    Object.fromEntries(
      groups.flatMap((group) =>
        Array.from({ length: 100 }, (_, index) => [`src/${group}/page${index}.js`, caller(`${group} ${index}`, place)]),
      ),
    )
  const rest = ['billing', 'search', 'admin'].map((name) => `src/${name}/`)
  const lines = groups.map((name, index) => {
    const paths = [`src/${name}/`, ...(index === 0 ? rest : [])]
    return `  - { name: ${name}, paths: [${paths.join(', ')}], reviewers: [reviewer] }\n`
  })
  const shop = await openShop({
    files: { ...BEFORE, ...callers('old') },
    refactor: { ...REFACTOR, ...callers('new') },
    config: `labels: [split]\ngroups:\n${lines.join('')}`,
  })
  const { traffic } = shop.github

  expect((await shop.split()).parts).toHaveLength(22)
  // One more write is the App's reaction to the comment.
  expect(traffic.writes.length).toBeLessThan(130)
  expect(traffic.reads.length).toBeLessThanOrEqual(120)
  expect(await shop.writesOf(shop.split)).toEqual([])
  expect(traffic.reads.length).toBeLessThanOrEqual(20)

  shop.github.push('main', { 'src/late/page.js': caller('late', 'old') })
  traffic.clear()
  expect((await shop.status()).stragglers).toHaveLength(2)
  expect(traffic.reads.length).toBeLessThanOrEqual(50)
})
