import type { BridgeSample } from '../samples.js'

const util = (imports: string, parameters: string, result: string) => ({
  'lib/Util.pm': `package Util;\nuse strict;\nuse Exporter 'import';\n${imports}our @EXPORT_OK = qw(price);\n\nsub price {\n    my (${parameters}) = @_;\n    return ${result};\n}\n\n1;\n`,
})

export const samples: BridgeSample[] = [
  {
    title: 'an added parameter',
    before: util('use POSIX qw(floor);\n', '$cents', "'$' . floor($cents / 100)"),
    after: util('', '$sign, $cents', '$sign . $cents / 100'),
    caller: (name, ported) => ({
      [`${name}/main.pl`]: `use strict;\nuse Util qw(price);\n\nprint price(${ported ? "'$', " : ''}200), "\\n";\n`,
    }),
    uses: 'lib/Util.pm#price',
    isManual: true,
  },
]
