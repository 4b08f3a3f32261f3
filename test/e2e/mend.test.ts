// Each sample has two groups with a coupling that no import or word shows, and CI is its own tool.
import { describe, expect, test } from '@jest/globals'
import { spawnSync } from 'node:child_process'
import { resolve } from 'node:path'
import { mend } from '../../src/publish/index.js'
import { openShop, type Shop } from '../publish/hosted.js'
import { expectLanded, playOut, runCi } from '../publish/team.js'
import { scratchFolder, type Files } from '../support/files.js'
import { describeWith } from '../support/tools.js'

const CONFIG = 'groups:\n  billing: billing/\n  search: search/\n  rates: rates/\n'
const NOTES = { 'search/notes.txt': 'Results are sorted by relevance.\n' }

function tool(command: string, ...args: string[]) {
  const results = new Map<string, { passed: boolean; output: string }>()
  return (files: Files) => {
    // No tool reads these, so trees that differ only there share a run.
    const key = JSON.stringify({ ...files, 'search/notes.txt': '' })
    if (!results.has(key)) {
      const env = { ...process.env, FORCE_COLOR: '1', PY_COLORS: '1', NODE_OPTIONS: '', GOFLAGS: '', GOPROXY: 'off' }
      const { status, stdout, stderr } = spawnSync(command, args, { cwd: scratchFolder(files), encoding: 'utf8', env })
      results.set(key, { passed: status === 0, output: stdout + stderr })
    }
    return results.get(key)!
  }
}

interface Sample {
  check: ReturnType<typeof tool>
  files: Files
  refactor: Files
}

/** A global type is used with no import, and through a computed key. */
const TSC: Sample = {
  check: tool(process.execPath, resolve('node_modules/typescript/bin/tsc')),
  files: {
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "noEmit": true, "lib": ["es5"], "types": [] } }\n',
    'keys.ts':
      'type Key<Country extends string> = `rate${Country}`\ndeclare function rateIn<C extends string>(country: C, rates: Record<Key<C>, number>): number\n',
    'rates/table.ts': 'const RATES = { rateFrance: 20 }\n',
    'billing/tax.ts': "const taxes = [rateIn('France', RATES)]\n",
    'billing/all.ts': 'const everyTax = () => taxes\n',
  },
  refactor: {
    'rates/table.ts': 'const RATES = { rateFrance: 20, rateSpain: 21 }\n',
    'billing/tax.ts': "const taxes = [rateIn('France', RATES), rateIn('Spain', RATES)]\n",
  },
}

/** Code and data must change together, so ordering them is not enough. */
const JEST: Sample = {
  check: tool(process.execPath, resolve('node_modules/jest/bin/jest.js'), '--runInBand', '--verbose', '--no-watchman'),
  files: {
    'package.json': '{ "jest": { "transform": {} } }\n',
    'lookup.js': `const { readFileSync } = require('node:fs')

module.exports = (area, unit) => {
  const key = unit + '_' + area
  const table = JSON.parse(readFileSync([__dirname, area, 'table'].join('/') + '.json', 'utf8'))
  if (!(key in table)) throw new Error('No entry ' + key)
  return table[key]
}
`,
    'rates/table.json': '{ "percent_rates": 20 }\n',
    'billing/tax.js': "module.exports = (cents) => (cents * require('../lookup')('rates', 'percent')) / 100\n",
    'tax.test.js': "test('tax', () => expect(require('./billing/tax')(500)).toBe(100))\n",
  },
  refactor: {
    'rates/table.json': '{ "permille_rates": 200 }\n',
    'billing/tax.js': "module.exports = (cents) => (cents * require('../lookup')('rates', 'permille')) / 1000\n",
  },
}

/** A function is looked up by a name that is put together as the code runs. */
const PYTEST: Sample = {
  check: tool('pytest', '-p', 'no:cacheprovider'),
  files: {
    'conftest.py': '',
    'lookup.py': `import importlib


def rate(country):
    return getattr(importlib.import_module("ra" + "tes.ta" + "ble"), "rate_" + country)()
`,
    'rates/table.py': 'def rate_france():\n    return 20\n',
    'billing/tax.py':
      'from lookup import rate\n\n\ndef total():\n    return sum(rate(country) for country in ["france"])\n',
    'test_tax.py': 'from billing.tax import total\n\n\ndef test_total():\n    assert total() > 0\n',
  },
  refactor: {
    'rates/table.py': 'def rate_france():\n    return 20\n\n\ndef rate_spain():\n    return 21\n',
    'billing/tax.py':
      'from lookup import rate\n\n\ndef total():\n    return sum(rate(country) for country in ["france", "spain"])\n',
  },
}

const goTax = (countries: string) => `package billing

import "os"

func Check() error {
\tfor _, country := range []string{${countries}} {
\t\tif _, err := os.Stat("../ra" + "tes/vat_" + country + ".csv"); err != nil {
\t\t\treturn err
\t\t}
\t}
\treturn nil
}
`

/** A file is opened by a path that is put together as the code runs. */
const GO: Sample = {
  check: tool('go', 'test', '-vet=off', './...'),
  files: {
    'go.mod': 'module example.com/shop\n\ngo 1.19\n',
    'rates/vat_fr.csv': '20\n',
    'billing/tax.go': goTax('"fr"'),
    'billing/tax_test.go':
      'package billing\n\nimport "testing"\n\nfunc TestCheck(t *testing.T) {\n\tif err := Check(); err != nil {\n\t\tt.Fatal(err)\n\t}\n}\n',
  },
  refactor: { 'rates/vat_es.csv': '21\n', 'billing/tax.go': goTax('"fr", "es"') },
}

async function openSample({ files, refactor }: Sample) {
  const shop = await openShop({ files, refactor: { ...refactor, ...NOTES }, config: CONFIG })
  await shop.split()
  return shop
}

const redIn = async (shop: Shop) =>
  (await shop.status()).parts.filter(({ ci }) => ci === 'failed').map(({ name }) => name)

async function expectMended(sample: Sample, expectedRounds: number) {
  const shop = await openSample(sample)
  const { github } = shop
  const bystander = shop.pull('search').headSha
  runCi(github, sample.check)
  expect(await redIn(shop)).toContain('billing')
  expect(shop.dashboards()[0].body).toMatch(/the split is the likely cause: comment `\/split mend`/)

  let rounds = 0
  for (; (await redIn(shop)).length > 0 && rounds < 3; rounds++) {
    await shop.run(mend)
    runCi(github, sample.check)
  }
  expect(rounds).toBe(expectedRounds)
  expect(shop.notices()).toHaveLength(rounds)
  expect(shop.notices()[0].body).toMatch(/The CI of billing names .* cannot land before that to rates\//)
  expect(shop.pull('search').headSha).toBe(bystander)

  // A later plan keeps what was learnt.
  github.push('refactor', { 'search/notes.txt': 'Results are sorted by price.\n' })
  await shop.split()
  await shop.say('/split land')
  await playOut(github, () => shop.deliver(), sample.check)
  expectLanded(github, shop.number, sample.check)
}

test('mends from the output of tsc', () => expectMended(TSC, 1))
test('mends from the output of Jest', () => expectMended(JEST, 1))
describeWith('pytest')('pytest', () => test('mends from its output', () => expectMended(PYTEST, 1)))
describeWith('go')('go test', () => test('mends from its output', () => expectMended(GO, 1)))

describe('with output that the test makes up', () => {
  const TEXTS = {
    check: () => ({ passed: true, output: '' }),
    files: { 'README.md': 'Shop\n' },
    refactor: { 'billing/tax.txt': 'Levied quarterly\n', 'rates/table.txt': 'Belgium\n' },
  }
  const afterOf = async (shop: Shop) => (await shop.status()).parts.map(({ name, after }) => `${name}<${after.join()}`)

  test('without `actions: read` it says what it lacks, and reads annotations', async () => {
    const shop = await openSample(TEXTS)
    const { github } = shop
    delete github.settings.appPermissions.actions
    github.reportCheck(shop.branch('billing'), 'failure', 'test', { log: 'rates/table.txt is missing' })
    github.traffic.clear()
    await expect(shop.run(mend)).rejects.toThrow(/no clue.*nothing was changed.*actions: read/)
    expect(github.traffic.writes).toEqual([])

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
      expect((await shop.status()).mends).toHaveLength(2)
    }
  })
})
