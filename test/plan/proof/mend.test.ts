import { beforeAll, expect, test } from '@jest/globals'
import { parseConfig } from '../../../src/config/parse.js'
import { planMendedSplit, type PlanRequest } from '../../../src/plan/index.js'
import { createRepository } from '../../support/repository.js'

const GROUPS = ['billing', 'config', 'routes', 'plugins', 'search']
const MONEY = 'export function format(cents) {\n  return `$${cents / 100}`\n}\n'
const caller = (module: string) => `import { format } from '../${module}.js'\n\nexport const price = format(1)\n`

let request: PlanRequest
beforeAll(async () => {
  const repository = createRepository()
  const base = repository.commit({
    'util.js': MONEY,
    'search/price.js': caller('util'),
    'billing/index.js': 'export const fee = 1\n',
    'config/limits.json': '{ "retries": 30, "currency": "USD" }\n',
    'routes/index.js': "export const routes = ['/api/carts']\n",
  })
  const head = repository.commit({
    'util.js': null,
    'common/money.js': MONEY,
    'search/price.js': caller('common/money'),
    'billing/index.js': 'export const fee = 2\n',
    'config/limits.json': '{ "retries": 45, "currency": "EUR" }\n',
    'routes/index.js': "export const routes = ['/api/carts', '/api/refunds']\n",
    'plugins/spain.py': 'RATE = 21\n',
  })
  const config = parseConfig(`groups:\n${GROUPS.map((name) => `  ${name}: ${name}/\n`).join('')}`, 'the test')
  request = { store: await repository.openStore(), base, head, config }
})

const mend = (part: string, output: string) => planMendedSplit(request, { failures: [{ parts: [part], output }] })

test.each([
  ['a value', 'Expected: \x1b[32m"EUR"\x1b[39m\nReceived: "USD"', ['config']],
  ['a number that is compared', 'fee_test.go:12: got 30, want 45', ['config']],
  ['the end of a route', 'Error: 404 for /api/refunds', ['routes']],
  ['a new module', "E   ModuleNotFoundError: No module named 'spain'", ['plugins']],
  ['a dotted module', 'ImportError: plugins.spain', ['plugins']],
  ['a path on Windows', '    at D:\\a\\shop\\shop\\routes\\index.js:1:9', ['routes']],
  ['two files', 'routes/index.js(1,1): error TS2322\nconfig/limits.json(1,1): error TS1005', ['config', 'routes']],
  ['the error, and not the code around it', "Error: no EUR\n  7 |   visit('refunds')", ['config']],
])('follows %s', async (_, output, expected) => {
  const mended = await mend('billing', output)
  expect(mended.plan.parts.find(({ name }) => name === 'billing')?.after.sort()).toEqual(expected)
})

test.each([
  ['an exit code', 'Error: Process completed with exit code 1.'],
  ['the number of a line', 'Error: expected true at fee.test.js:45:30'],
  ['what passed', 'PASS routes/index.js\nok  \texample.com/shop/routes\n ✓ pays in EUR'],
  ['an installed package', '    at /work/node_modules/express/routes/index.js:3:1'],
  ["the part's own file", 'Error at /work/billing/index.js:1:1'],
])('takes %s for no clue', async (_, output) => {
  expect((await mend('billing', output)).answers).toEqual([{ is: 'no-clue' }])
})

test('does without a stub that the failure names, where nothing else explains it', async () => {
  const mended = await mend('foundation', 'util.js(1,1): error TS1205')
  expect(mended.plan.lessons).toEqual({ links: [], unbridged: ['util.js'] })
  expect(mended.answers).toMatchObject([
    { told: expect.stringContaining('without the stub or the old copy in util.js') },
  ])
})
