import { expect, test } from '@jest/globals'
import { go } from '../../../src/languages/go/index.js'
import { treeOf, type Files } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { expectClean, inModule, MODULE, source, stubOf } from './support.js'

const NEW = 'currency/currency.go'
const stubs = [stubOf('old/old.go', { Sum: `${NEW}#Amount`, Zero: NEW, Add: NEW }, { kept: ['Kept'] })]
const project = inModule({
  [NEW]: source('currency', [], 'type Amount int', 'const Zero = 0', 'func Add() {}'),
  'old/old.go': source(
    'old',
    ['~currency'],
    'type Sum = currency.Amount',
    'const Zero = currency.Zero',
    'func Add() { currency.Add() }',
    'func Kept() {}',
  ),
})
const port = (path: string, text: string, more: Files = {}) =>
  go.stubs.aftercare.port(path, stubs, treeOf({ ...project, ...more, [path]: text }))

const COLUMNS = `type Row struct {
	Sums old.Sum \`json:"total"\` // in cents
	Name string  \`json:"name"\`  // unique
	Tax  int8    \`json:"tax"\`   // percent
}`

describeWith('go')('port', () => {
  test('leaves callers that build, are formatted and no longer need the stub', async () => {
    const callers: Files = {
      'a/a.go': source('a', ['~old'], 'var A old.Sum = old.Zero'),
      'b/b.go': source('b', ['legacy ~old', 'fmt'], 'func B() { fmt.Print(legacy.Zero) }'),
      'c/c.go': source('c', ['. ~old'], 'func C(s Sum) { Add() }'),
      'd/d.go': source('d', ['~old'], 'func D(currency int) { old.Add() }'),
      'e/e.go': source('e', ['~currency', '~old'], 'var E old.Sum = currency.Zero'),
      'f/f.go': source(
        'f',
        ['~old'],
        COLUMNS,
        'const (\n\tA old.Sum = 1 // one\n\tB int     = 2 // two\n)',
        'var M = map[int]int{\n\told.Zero: 1,\n\t7:        2,\n}',
        'func X() old.Sum { return 0 }\nfunc Y() int     { return 0 }',
      ),
      'g/g.go': `package g\n\nimport (\n\t"fmt" // prints\n\n\t// Ours.\n\t"${MODULE}/a"   // first\n\t"${MODULE}/old" // last\n)\n\nvar G = fmt.Sprint(a.A, old.Zero)\n`,
      'h/h.go': `package h\n\nimport "${MODULE}/currency"\n\nimport "${MODULE}/old"\n\nvar H old.Sum = currency.Zero\n`,
      'old/user.go': source('old', [], 'func User() Sum { return Zero }'),
      'currency/x_test.go': source('currency_test', ['~old'], 'var _ old.Sum'),
    }
    expectClean({ ...project, ...callers })
    const ported: Files = {}
    for (const [path, text] of Object.entries(callers)) ported[path] = await port(path, text, callers)
    expectClean({ ...project, ...ported, 'old/old.go': 'package old\n' })
    expect(ported['a/a.go']).toBe(source('a', ['~currency'], 'var A currency.Amount = currency.Zero'))
    expect(ported['d/d.go']).toContain('currencypkg.Add()')
  })
})

test('keeps the old import for a name that has no forwarder', async () => {
  expect(await port('a/a.go', source('a', ['~old'], 'func A() { old.Add(); old.Kept() }'))).toBe(
    source('a', ['~currency', '~old'], 'func A() { currency.Add(); old.Kept() }'),
  )
})

test.each<[string, string, Files?]>([
  ['an embedded type, whose field would change its name', source('a', ['~old'], 'type A struct{ old.Sum }')],
  ['a local that is named like the package', source('a', [], 'func A(old T) { old.Add() }')],
  [
    'an import that a local hides',
    source('a', ['~currency', '~old'], 'func A(currency currency.Amount) { old.Add() }'),
  ],
  [
    'an import that would close a cycle',
    source('a', ['~old'], 'var A old.Sum'),
    { 'currency/b.go': source('currency', ['_ ~a']) },
  ],
  ['a file that does not parse', source('a', ['~old'], 'var A old.Sum = (')],
])('leaves to a person %s', async (_, ...[text, more]) => {
  expect(await port('a/a.go', text, more)).toBe(text)
})

test('leaves the stub itself alone', async () => {
  expect(await port('old/old.go', project['old/old.go']!)).toBe(project['old/old.go'])
})
