import { describeWith } from '../../support/tools.js'
import type { Sample } from '../samples.js'

export const sample: Sample = {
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
}
