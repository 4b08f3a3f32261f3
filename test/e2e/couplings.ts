// Each sample has two folders with a coupling that reading does not show, and its own tool for a check.
import { spawnSync } from 'node:child_process'
import { resolve } from 'node:path'
import { scratchFolder, type Files } from '../support/files.js'

export const NOTES = { 'search/notes.txt': 'Results are sorted by relevance.\n' }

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

export interface Sample {
  check: ReturnType<typeof tool>
  files: Files
  refactor: Files
}

/** A global type is used with no import, and through a computed key. */
export const TSC: Sample = {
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
export const JEST: Sample = {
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
export const PYTEST: Sample = {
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
export const GO: Sample = {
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

/** The linter learns of a built-in name from a file that its settings extend. */
export const RUFF: Sample = {
  check: tool('ruff', 'check', '--no-cache'),
  files: {
    'ruff.toml': 'extend = "rates/shared.toml"\n\n[lint]\nselect = ["F821"]\n',
    'rates/shared.toml': 'builtins = ["vat_france"]\n',
    'billing/tax.py': 'def total():\n    return 1\n',
  },
  refactor: {
    'rates/shared.toml': 'builtins = ["vat_france", "vat_sp\\u0061in"]\n',
    'billing/tax.py': 'def total():\n    return vat_spain\n',
  },
}

/** An export that nothing uses is an error, so it cannot land before its first user. */
export const KNIP: Sample = {
  check: tool(process.execPath, resolve('node_modules/knip/bin/knip.js'), '--no-progress'),
  files: {
    'package.json': '{ "name": "shop", "type": "module", "main": "billing/tax.js" }\n',
    'rates/table.js': 'export const france = 20\n',
    'billing/tax.js': "import { france } from '../rates/table.js'\n\nconsole.log(france)\n",
  },
  refactor: {
    'rates/table.js': 'export const france = 20\n\nexport const spain = 21\n',
    'billing/tax.js': "import { france, spain } from '../rates/table.js'\n\nconsole.log(france, spain)\n",
  },
}

/** A file is made from another, and CI makes it again and compares. */
export const GENERATED: Sample = {
  check: tool('sh', 'check.sh'),
  files: {
    'check.sh': 'cat r*/*.txt | tr a-zA-Z n-za-mN-ZA-M | diff -u billing/mirror.out -\n',
    'rates/countries.txt': 'France\n',
    'billing/mirror.out': 'Senapr\n',
  },
  refactor: { 'rates/countries.txt': 'France\nPortugal\n', 'billing/mirror.out': 'Senapr\nCbeghtny\n' },
}
