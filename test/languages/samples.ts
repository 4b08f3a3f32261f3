import { describe } from '@jest/globals'
import type { Files } from '../support/files.js'
import { describeWith } from '../support/tools.js'

/** The same refactor in each language: `fmt` leaves a module that survives, and becomes `format`. */
export interface Sample {
  describe: (name: string, body: () => void) => void
  project: Files
  oldPath: string
  newPath: string
  oldName: string
  newName: string
  before: string
  after: string
  moved: string
  caller: (name: string, ported: boolean) => Files
  /** Runs every caller. */
  check: string
  /** Prints what a caller of the old name is told, where running it does not. */
  showWarnings?: string
  unparsable: string
}

export const SAMPLES: Record<string, Sample> = {
  typescript: {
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
  },
  python: {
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
  },
  perl: {
    describe: describeWith('perl'),
    project: {},
    oldPath: 'lib/Util.pm',
    newPath: 'lib/Money.pm',
    oldName: 'fmt',
    newName: 'format_money',
    before:
      "package Util;\nuse strict;\nuse Exporter 'import';\nour @EXPORT_OK = qw(fmt one);\n\nsub fmt {\n    my ($cents) = @_;\n    return '$' . $cents / 100;\n}\n\nsub one { 1 }\n\n1;\n",
    after: "package Util;\nuse strict;\nuse Exporter 'import';\nour @EXPORT_OK = qw(one);\n\nsub one { 1 }\n\n1;\n",
    moved:
      "package Money;\nuse strict;\nuse Exporter 'import';\nour @EXPORT_OK = qw(format_money);\n\nsub format_money {\n    my ($cents) = @_;\n    return '$' . $cents / 100;\n}\n\n1;\n",
    caller: (name, ported) => ({
      [`${name}/main.pl`]: ported
        ? 'use strict;\nuse Money qw(format_money);\n\nprint format_money(200), "\\n";\n'
        : 'use strict;\nuse Util qw(fmt);\n\nprint fmt(200), "\\n";\n',
    }),
    check: 'for file in */main.pl; do perl -w -Ilib $file || exit 1; done',
    unparsable: 'package Util;\nsub fmt { return "never closed;\n',
  },
  go: {
    describe: describeWith('go'),
    project: { 'go.mod': 'module example.com/shop\n\ngo 1.19\n' },
    oldPath: 'util/util.go',
    newPath: 'money/money.go',
    oldName: 'Fmt',
    newName: 'Format',
    before:
      'package util\n\nimport "strconv"\n\nfunc Fmt(cents int) string {\n\treturn "$" + strconv.Itoa(cents/100)\n}\n\nconst One = 1\n',
    after: 'package util\n\nconst One = 1\n',
    moved:
      'package money\n\nimport "strconv"\n\nfunc Format(cents int) string {\n\treturn "$" + strconv.Itoa(cents/100)\n}\n',
    caller: (name, ported) => ({
      [`${name}/main.go`]: `package main\n\nimport (\n\t"fmt"\n\n\t"example.com/shop/${ported ? 'money' : 'util'}"\n)\n\nfunc main() {\n\tfmt.Println(${ported ? 'money.Format' : 'util.Fmt'}(200))\n}\n`,
    }),
    check: 'for file in */main.go; do go run $file || exit 1; done',
    showWarnings: "go doc ./util Fmt | tr -s ' \\n' ' '",
    unparsable: 'package util\n\nfunc Fmt( {\n',
  },
}
