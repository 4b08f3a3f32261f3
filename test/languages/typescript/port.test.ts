import { expect, test } from '@jest/globals'
import { typescript } from '../../../src/languages/typescript/index.js'
import { treeOf } from '../../support/files.js'
import { stubOf } from './support.js'

const files = {
  'tsconfig.json': '{"compilerOptions":{"paths":{"@/*":["./*"]}}}',
  'package.json': '{}',
  'util.ts': '',
  'gone.ts': '',
  'lib/money.ts': 'export const format = 1, same = 2; export type Price = 1; export class Purse {}',
  'lib/moved.ts': 'export const a = 1',
}
const stubs = [
  stubOf(
    'util.ts',
    {
      fmt: 'lib/money.ts#format',
      same: 'lib/money.ts#same',
      Price: 'lib/money.ts#Price',
      default: 'lib/money.ts#Purse',
    },
    { kept: ['kept'] },
  ),
  stubOf('gone.ts', { a: 'lib/moved.ts#a' }, { movedTo: 'lib/moved.ts' }),
]
const port = (text: string, path = 'a.ts') =>
  typescript.stubs.aftercare.port(path, stubs, treeOf({ ...files, [path]: text }))

test.each([
  ['import {\n  same, // why\n} from "./util.js";', 'import {\n  same, // why\n} from "./lib/money.js";'],
  ["import { same } from '@/util'", "import { same } from '@/lib/money'"],
  ["import P, { fmt } from './util'", "import { Purse as P, format as fmt } from './lib/money'"],
  [
    "import { kept, fmt as f, type Price } from './util';\r\n",
    "import { kept } from './util';\r\nimport { format as f, type Price } from './lib/money';\r\n",
  ],
  [
    "export { fmt, stays } from './util'",
    "export { format as fmt } from './lib/money'\nexport { stays } from './util'",
  ],
  [
    "import * as u from './util'\nu.fmt(u['fmt'] as u.Price)",
    "import * as u from './lib/money'\nu.format(u['format'] as u.Price)",
  ],
  [
    "import * as u from './util'\nu.fmt(u.stays, (u) => u.fmt)",
    "import * as u from './util'\nimport * as moneyModule from './lib/money'\nmoneyModule.format(u.stays, (u) => u.fmt)",
  ],
  ["const { fmt = 1, same: s } = require('./util')", "const { format: fmt = 1, same: s } = require('./lib/money')"],
  [
    "if (a) {\n  const { fmt, stays } = await import('./util')\n}",
    "if (a) {\n  const { format: fmt } = await import('./lib/money')\n  const { stays } = await import('./util')\n}",
  ],
  ["require('./util').fmt()", "require('./lib/money').format()"],
  [
    "import * as all from './gone'\nuse(all)\njest.mock('./gone')\nexport * from './gone'",
    "import * as all from './lib/moved'\nuse(all)\njest.mock('./lib/moved')\nexport * from './lib/moved'",
  ],
])('ports %j', async (text, expected) => {
  expect(await port(text)).toBe(expected)
  expect(await port(expected)).toBe(expected)
})

test('ports a JSDoc type', async () => {
  expect(await port("/** @type {import('./util').Price} */", 'a.js')).toBe("/** @type {import('./lib/money').Price} */")
})

test.each([
  "import { kept, stays } from './util'",
  "import * as u from './util'\nuse(u)",
  "export * from './util'",
  "jest.mock('./util')",
  "import { fmt } from './dist/util.js'",
  "import * as u from './util'\njest.spyOn(u, 'fmt')",
  "import { fmt } from './util'\nconst broken = ;",
])('leaves %j to a person', async (text) => {
  expect(await port(text)).toBe(text)
})
