import { describeWith } from '../../support/tools.js'
import type { Sample } from '../samples.js'
import { JAVA, JAVAC, pathOf, sources, type } from './support.js'

const ONE = 'public static final int ONE = 1;'
const formatter = (name: string) => `public static String ${name}(int cents) {\n    return "$" + cents / 100;\n}`
const file = (name: string, ...members: string[]) =>
  `package shop.${name.toLowerCase()};\n\n${type(`public class ${name}`, ...members)}\n`

export const sample: Sample = {
  describe: describeWith('javac'),
  project: { 'pom.xml': '<project><artifactId>shop</artifactId></project>\n' },
  oldPath: pathOf('shop.util.Util'),
  newPath: pathOf('shop.money.Money'),
  oldName: 'fmt',
  newName: 'format',
  before: file('Util', formatter('fmt'), ONE),
  after: file('Util', ONE),
  moved: file('Money', formatter('format')),
  caller(name, ported) {
    const [imported, call] = ported ? ['money.Money', 'Money.format'] : ['util.Util', 'Util.fmt']
    const main = `public static void main(String[] args) {\n    System.out.println(${call}(200));\n}`
    return sources({ [`${name}.Main`]: `import shop.${imported};\n\n${type('public class Main', main)}` })
  },
  check: `${JAVAC} && for file in out/*/Main.class; do ${JAVA} $(basename $(dirname $file)).Main || exit 1; done`,
  showWarnings: `${JAVAC} -Xlint:deprecation 2>&1 | grep -q 'late/Main.java.*fmt' && grep @deprecated ${pathOf('shop.util.Util')}`,
  unparsable: 'package shop.util;\n\nclass Util {\n    static void fmt( {\n',
}
