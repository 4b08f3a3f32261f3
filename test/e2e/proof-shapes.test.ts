// Proof of splits that are more than plain groups: with stubs, or by the author's commits.
import { describe, expect, test } from '@jest/globals'
import { openShop, type Shop } from '../publish/hosted.js'
import { ciOn, expectExact, proofsOf } from '../publish/proving.js'
import { runCheck } from '../publish/shop.js'
import { expectLanded, openParts, playOut } from '../publish/team.js'
import type { Files } from '../support/files.js'

type Check = (files: Files) => { passed: boolean; output: string }

async function expectProvedAndLanded(shop: Shop, check: Check, onlyStatus: boolean) {
  const ci = ciOn(shop, check, { onlyStatus })
  ci.run()
  await shop.split()
  const view = await ci.settle()
  expect([new Set(Object.values(proofsOf(view))), ci.askedEarly]).toEqual([new Set(['proved']), []])
  expect(view.mends?.length).toBeGreaterThan(0)
  expect(openParts(shop.github).length).toBeGreaterThanOrEqual(2)
  expectExact(shop, view)
  await shop.say('/split land')
  await playOut(shop.github, async () => (ci.run(), shop.deliver()), check)
  expectLanded(shop.github, shop.number, check)
  return view.parts.filter(({ state }) => state !== 'dropped')
}

describe.each([
  ['a log', false],
  ['only a status', true],
])('with %s', (_, onlyStatus) => {
  test('callers that need each other are ordered, and the stubs stay', async () => {
    const isPorted = (files: Files, group: string) => files[`src/${group}/page.js`].includes('common/')
    const check: Check = (files) =>
      isPorted(files, 'billing') && !isPorted(files, 'admin')
        ? { passed: false, output: 'Error: src/admin/page.js has another copy of the rates' }
        : runCheck(files)
    const parts = await expectProvedAndLanded(await openShop(), check, onlyStatus)
    expect(parts).toHaveLength(5)
    expect(parts.find(({ name }) => name === 'billing')?.after).toContain('admin')
  })

  test.each([
    ['an earlier', 'mail', 'rates'],
    ['a later', 'rates', 'mail'],
  ])('a step that needs %s one keeps its words', async (_which, needy, lacking) => {
    const steps = { rates: 'List Belgium', search: 'Sort by relevance', mail: 'Greet each customer' }
    const shop = await openShop({ files: { 'README.md': 'Shop\n' }, refactor: { 'README.md': 'A shop\n' }, config: '' })
    for (const [name, message] of Object.entries(steps))
      shop.github.push('refactor', { [`${name}/a.js`]: `export const ${name} = '${message}'\n` }, { message })
    const check: Check = (files) => ({
      passed: !(`${needy}/a.js` in files) || `${lacking}/a.js` in files,
      output: `Error: cannot find ${lacking}/a.js`,
    })
    const parts = await expectProvedAndLanded(shop, check, onlyStatus)
    expect(parts.map(({ title }) => title)).toEqual(expect.arrayContaining(Object.values(steps)))
  })
})

test('a stub that the check refuses is given up', async () => {
  const check: Check = (files) =>
    'src/tax.js' in files && 'src/common/tax.js' in files
      ? { passed: false, output: 'Error: src/tax.js only exports again what another file has' }
      : runCheck(files)
  const parts = await expectProvedAndLanded(await openShop(), check, false)
  expect(parts.filter(({ files }) => files.includes('src/tax.js'))).toHaveLength(1)
})
