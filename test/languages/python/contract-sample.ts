import { describeWith } from '../../support/tools.js'
import type { Sample } from '../samples.js'

export const sample: Sample = {
  describe: describeWith('python3'),
  project: { 'lib/__init__.py': '' },
  oldPath: 'lib/util.py',
  newPath: 'lib/money.py',
  oldName: 'fmt',
  newName: 'format_money',
  before: 'def fmt(cents):\n    return "$" + str(cents // 100)\n\n\nONE = 1\n',
  after: 'ONE = 1\n',
  moved: 'def format_money(cents):\n    return "$" + str(cents // 100)\n',
  caller: (name, ported) => ({
    [`${name}/main.py`]: ported
      ? 'from lib.money import format_money\n\nprint(format_money(200))\n'
      : 'from lib.util import fmt\n\nprint(fmt(200))\n',
  }),
  check: 'for file in */main.py; do PYTHONPATH=. python3 -Wdefault $file || exit 1; done',
  unparsable: 'def fmt(cents:\n    return ]\n',
}
