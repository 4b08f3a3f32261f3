import { expect, test } from '@jest/globals'
import { mayUse } from '../../src/plan/changes/readings.js'
import { type Files, treeOf } from '../support/files.js'
import { plan } from './planning.js'

interface Sample {
  /** The two sources, of which only the first has a test, and whatever else the language needs. */
  files: (value: number) => Files
  sources: [string, string]
  user: [string, string]
  /** A test that uses neither source. */
  bystander: (index: number) => [string, string]
}

const SAMPLES: Record<string, Sample> = {
  Go: {
    files: (value) => ({
      'go.mod': 'module example.com/m\n',
      'shop/about.go': 'package shop\n\nfunc About() {}\n',
      'shop/price.go': `package shop\n\nfunc Price() int { return ${value} }\n`,
      'shop/tax.go': `package shop\n\nfunc Tax() int { return ${value} }\n`,
    }),
    sources: ['shop/price.go', 'shop/tax.go'],
    user: ['till/z_test.go', 'package till\n\nimport s "example.com/m/shop"\n\nvar _ = s.Price()\n'],
    bystander: (index) => [`shop/a${index}_test.go`, `package shop\n\nfunc TestPrices${index}() { About() }\n`],
  },
  C: {
    files: (value) => ({
      'include/price.h': 'int price(void);\n',
      'src/price.c': `int price(void)\n{\n\treturn ${value};\n}\n`,
      'src/tax.c': `int tax(void)\n{\n\treturn ${value};\n}\n`,
    }),
    sources: ['src/price.c', 'src/tax.c'],
    user: ['tests/z.c', '#include "price.h"\n\nvoid test_z(void) { price(); }\n'],
    bystander: (index) => [`tests/a${index}.c`, 'void test_a(void) { int price, tax; }\n'],
  },
  Kotlin: {
    files: (value) => ({
      'src/main/shop/Price.kt': `package shop\n\nclass Price {\n    val cents = ${value}\n}\n`,
      'src/main/shop/Tax.kt': `package shop\n\nclass Tax {\n    val cents = ${value}\n}\n`,
    }),
    sources: ['src/main/shop/Price.kt', 'src/main/shop/Tax.kt'],
    user: ['src/test/till/ZTest.kt', 'package till\n\nimport shop.Price as Cost\n\nval cost = Cost()\n'],
    bystander: (index) => [`src/test/till/A${index}Test.kt`, 'package till\n\nval list = PriceList()\n'],
  },
}

const testsOf = ({ bystander, user }: Sample): Files =>
  Object.fromEntries([...Array.from({ length: 6 }, (_, index) => bystander(index)), user])

test.each(Object.entries(SAMPLES))('one importer among many tests is found in %s', async (_, sample) => {
  const split = await plan({ base: { ...sample.files(1), ...testsOf(sample) }, head: sample.files(2) })
  expect(split.parts.flatMap(({ untested }) => untested)).toEqual([sample.sources[1]])
})

test.each(Object.entries(SAMPLES))('tests that cannot use a file are told by their text in %s', async (_, sample) => {
  const tests = testsOf(sample)
  const tree = treeOf({ ...sample.files(1), ...tests })
  expect(await mayUse(tree, Object.keys(tests), sample.sources)).toEqual([sample.user[0]])
})

test('the last of many importers counts as the first does', async () => {
  const source = (value: number): Files => ({
    'a.js': `export default ${value}\n`,
    'b.js': `export default -${value}\n`,
  })
  const tests = Array.from({ length: 30 }, (_, index) => [`test/t${index}.test.js`, "import '../a.js'\n"])
  const base = { ...source(1), ...Object.fromEntries(tests), 'test/z.test.js': "import '../b.js'\n" }
  const split = await plan({ base, head: source(2) })
  expect(split.parts.flatMap(({ untested }) => untested)).toEqual([])
})
