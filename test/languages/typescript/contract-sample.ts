import { describe } from '@jest/globals'
import type { Sample } from '../samples.js'

export const sample: Sample = {
  describe,
  project: { 'package.json': '{ "type": "module" }\n' },
  oldPath: 'lib/util.js',
  newPath: 'lib/money.js',
  oldName: 'fmt',
  newName: 'format',
  before: "export function fmt(cents) {\n  return '$' + String(cents / 100)\n}\n\nexport const one = 1\n",
  after: 'export const one = 1\n',
  moved: "export function format(cents) {\n  return '$' + String(cents / 100)\n}\n",
  caller: (name, ported) => ({
    [`${name}/main.js`]: ported
      ? "import { format } from '../lib/money.js'\n\nconsole.log(format(200))\n"
      : "import { fmt } from '../lib/util.js'\n\nconsole.log(fmt(200))\n",
  }),
  check: 'for file in */main.js; do node $file || exit 1; done',
  unparsable: 'export function fmt( {\n',
}
