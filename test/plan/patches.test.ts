import { expect, test } from '@jest/globals'
import { describeWith } from '../support/tools.js'
import { plan, run } from './planning.js'

const CLOCK = 'import time\n\n\ndef now():\n    return time.time()\n\n\ndef stamp():\n    return int(now())\n'
const OTHER = 'def other():\n    return 1\n'
const CHECK = 'python3 -m unittest discover -q'

const usersOf = (module: string) => ({
  'billing/invoice.py': `from shop import ${module}\n\n\ndef date():\n    return ${module}.now()\n`,
  'search/query.py': `from shop.${module} import stamp\n\n\ndef age():\n    return stamp()\n`,
  ...Object.fromEntries(
    [
      ['billing.invoice', 'date'],
      ['search.query', 'age'],
    ].map(([from, name]) => [
      `test_${name}.py`,
      `import unittest\nfrom unittest import mock\nfrom ${from} import ${name}\n\n\nclass Test(unittest.TestCase):\n    @mock.patch("shop.${module}.now", return_value=5)\n    def test(self, _):\n        self.assertEqual(${name}(), 5)\n`,
    ]),
  ),
})

describeWith('python3')('a test that patches a moved name', () => {
  test('lands, and is committed, with the code that looks the name up', async () => {
    const split = await plan({
      base: { 'shop/__init__.py': '', 'shop/util.py': `${CLOCK}\n\n${OTHER}`, ...usersOf('util') },
      head: { 'shop/util.py': OTHER, 'shop/clock.py': CLOCK, ...usersOf('clock') },
    })
    await split.expectGreen(CHECK)
    expect(split.partOf('search/query.py').kind).toBe('group')
    const { commits } = split.part('foundation')
    expect(commits[0].edits.map(({ path }) => path)).toEqual(['shop/clock.py'])
    expect(run(CHECK, await split.filesAfter(commits.slice(0, 1))).passed).toBe(true)
    expect((await split.filesAfter(commits))['shop/util.py']).toMatch(/import now, stamp.*\n\n\ndef other/)
  })
})
