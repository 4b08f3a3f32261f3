import { describeWith } from '../../support/tools.js'
import type { Sample } from '../samples.js'

export const sample: Sample = {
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
}
