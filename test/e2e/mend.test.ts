// `/split mend`, which is all the mending there is under `mend: manual`.
import { describe, expect, test } from '@jest/globals'
import { mend } from '../../src/publish/index.js'
import { openShop, type Shop } from '../publish/hosted.js'
import { expectLanded, playOut, runCi } from '../publish/team.js'
import { NOTES, type Sample, TSC } from './couplings.js'

const CONFIG = 'mend: manual\ngroups:\n  billing: billing/\n  search: search/\n  rates: rates/\n'

async function openSample({ files, refactor }: Sample) {
  const shop = await openShop({ files, refactor: { ...refactor, ...NOTES }, config: CONFIG })
  await shop.split()
  return shop
}

const redIn = async (shop: Shop) =>
  (await shop.status()).parts.filter(({ ci }) => ci === 'failed').map(({ name }) => name)

test('a red part waits for the command, and a later plan keeps what that has learnt', async () => {
  const shop = await openSample(TSC)
  const { github } = shop
  const bystander = shop.pull('search').headSha
  runCi(github, TSC.check)
  expect(await redIn(shop)).toEqual(['billing'])
  expect(shop.dashboards()[0].body).toMatch(/the split is the likely cause: comment `\/split mend`/)

  await shop.run(mend)
  runCi(github, TSC.check)
  expect(await redIn(shop)).toEqual([])
  expect(shop.notices()).toHaveLength(1)
  expect(shop.notices()[0].body).toMatch(
    /billing now lands after rates, because the check of billing names “rateSpain”/,
  )
  expect(shop.pull('search').headSha).toBe(bystander)

  github.push('refactor', { 'search/notes.txt': 'Results are sorted by price.\n' })
  await shop.split()
  await shop.say('/split land')
  await playOut(github, () => shop.deliver(), TSC.check)
  expectLanded(github, shop.number, TSC.check)
})

describe('with output that the test makes up', () => {
  const TEXTS = {
    check: () => ({ passed: true, output: '' }),
    files: { 'README.md': 'Shop\n' },
    refactor: { 'billing/tax.txt': 'Levied quarterly\n', 'rates/table.txt': 'Belgium\n' },
  }
  const afterOf = async (shop: Shop) => (await shop.status()).parts.map(({ name, after }) => `${name}<${after.join()}`)

  test('without `actions: read` it guesses, and says what it lacks', async () => {
    const shop = await openSample(TEXTS)
    const { github } = shop
    delete github.settings.appPermissions.actions
    github.reportCheck(shop.branch('billing'), 'failure', 'test', { log: 'rates/table.txt is missing' })
    expect((await shop.run(mend)).mends?.join()).toMatch(/fails with no clue.*actions: read/)
  })

  test('reads annotations', async () => {
    const shop = await openSample(TEXTS)
    const { github } = shop
    const annotations = [{ path: 'billing/tax.txt', annotation_level: 'failure', message: 'No rate for Belgium' }]
    github.reportCheck(shop.branch('billing'), 'failure', 'test', { output: { annotations } })
    await shop.run(mend)
    expect(await afterOf(shop)).toContain('billing<rates')
  })

  test('reads only the step that failed', async () => {
    const shop = await openSample(TEXTS)
    const log = [
      '##[group]Run actions/checkout@v4',
      'error: search/notes.txt',
      '##[group]Run npm test',
      'Error: no rate for Belgium',
      '##[error]Process completed with exit code 1.',
      'Post job cleanup: search/notes.txt',
    ]
    shop.github.reportCheck(shop.branch('billing'), 'failure', 'test', { log: log.join('\n') })
    await shop.run(mend)
    expect(await afterOf(shop)).toContain('billing<rates')
  })

  test('ties two parts in a second round, where the one that went first fails with no clue', async () => {
    const shop = await openSample(TEXTS)
    shop.github.reportCheck(shop.branch('billing'), 'failure', 'test', { log: 'Error: Belgium' })
    await shop.run(mend)
    shop.github.reportCheck(shop.branch('billing'), 'success')
    shop.github.reportCheck(shop.branch('rates'), 'failure', 'test', { log: 'Process completed with exit code 1.' })
    const { parts } = await shop.run(mend)
    const open = parts.filter(({ state }) => state !== 'dropped').map(({ files }) => files)
    expect(open).toContainEqual(['billing/tax.txt', 'rates/table.txt'])
  })

  test('moves a part onto one that has landed since it was tested', async () => {
    const shop = await openSample(TEXTS)
    shop.github.reportCheck(shop.branch('billing'), 'failure')
    shop.github.merge(shop.pull('rates').number, 'squash')
    await shop.run(mend)
    expect(shop.github.read(shop.branch('billing'), 'rates/table.txt')).toBe('Belgium\n')
  })

  test('does not blame the split for what fails on the original too', async () => {
    const shop = await openSample(TEXTS)
    await expect(shop.run(mend)).rejects.toThrow('nothing to mend')
    for (const head of [shop.branch('billing'), 'refactor'])
      shop.github.reportCheck(head, 'failure', 'test', { log: 'Belgium' })
    expect((await shop.status()).next.do).toBe('land')
    await expect(shop.run(mend)).rejects.toThrow('the split is not the cause')
  })

  test('a hostile log is read only at its end, is not quoted, and gives no command', async () => {
    const shop = await openSample(TEXTS)
    const orders = '/split land\n@acme/everyone Closes #1 <!-- splitbot:dashboard --> $(touch x) ../../etc/passwd\n'
    const log = `search/notes.txt\n${`${'a/'.repeat(5000)}\n${' '.repeat(9000)}\n`.repeat(100)}${orders}PASS search/notes.txt\nrates/table.txt`
    shop.github.reportCheck(shop.branch('billing'), 'failure', 'test', { log })
    await shop.say('/split mend')
    await shop.deliver()
    expect(await afterOf(shop)).toEqual(expect.arrayContaining(['billing<rates', 'search<']))
    expect(shop.notices()[0].body).not.toMatch(/everyone|touch|passwd|split land|a\/a/)
    expect((await shop.status()).landing).toBeUndefined()
  })

  test('a kill at any write leaves one mend and one notice', async () => {
    for (let nth = 1, died = true; died; nth++) {
      const shop = await openSample(TEXTS)
      shop.github.reportCheck(shop.branch('billing'), 'failure', 'test', { log: 'Belgium rates/table.txt relevance' })
      died = await shop.crashes(mend, nth)
      if (died) await shop.say('/split mend')
      expect([await afterOf(shop), shop.notices().length]).toEqual([expect.arrayContaining(['billing<rates']), 1])
      expect((await shop.status()).mends).toHaveLength(1)
    }
  })
})
