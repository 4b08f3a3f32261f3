import { expect, test } from '@jest/globals'
import { go } from '../../../src/languages/go/index.js'
import type { Stub } from '../../../src/languages/language.js'
import { treeOf, type Files } from '../../support/files.js'
import { inModule, source, stubOf } from './support.js'

/** Each file as it is before and after; a lone text does not change. */
type Change = Record<string, string | [string | undefined, string | undefined]>

async function order(change: Change, stubs: Stub[] = []) {
  const side = (index: 0 | 1): Files =>
    Object.fromEntries(
      Object.entries(change).flatMap(([path, texts]) => {
        const text = typeof texts === 'string' ? texts : texts[index]
        return text === undefined ? [] : [[path, text]]
      }),
    )
  const changed = Object.keys(change).filter((path) => go.owns(path) && typeof change[path] !== 'string')
  const context = { before: treeOf(inModule(side(0))), after: treeOf(inModule(side(1))), changed, stubs }
  return (await go.precedences(context)).map(({ first, next }) => `${first} < ${next}`)
}

const a = (...code: string[]) => source('a', [], ...code)
const tied = (x: string, y: string) => [`${x} < ${y}`, `${y} < ${x}`]

test('plain ports within one package stay apart', async () => {
  const caller = (name: string, from: string, type: string) =>
    source(
      'a',
      [`~${from}`],
      `type ${name} struct{ P ${from}.${type} }`,
      `func (x ${name}) Pos() ${from}.${type} { return x.P }`,
    )
  const change: Change = {
    'old/old.go': [source('old', [], 'type Pos int'), undefined],
    'next/next.go': [undefined, source('next', [], 'type At int')],
    'a/x.go': [caller('X', 'old', 'Pos'), caller('X', 'next', 'At')],
    'a/y.go': [caller('Y', 'old', 'Pos'), caller('Y', 'next', 'At')],
  }
  expect(await order(change, [stubOf('old/old.go', { Pos: 'next/next.go#At' }, { whole: true })])).toEqual([])
})

test("code that reaches into a moved type lands with the type's stub", async () => {
  const change: Change = {
    'a/t.go': [a('type T struct{ n int }'), undefined],
    'b/t.go': [undefined, source('b', [], 'type T struct{ n int }')],
    'a/field.go': [a('func f(t T) int { return t.n }'), a()],
    'a/literal.go': [a('var _ = []T{{1}}'), a()],
    'a/other.go': [a('var _ T'), a()],
  }
  expect(await order(change, [stubOf('a/t.go', { T: 'b/t.go' }, { whole: true })])).toEqual([
    'a/field.go < a/t.go',
    'a/literal.go < a/t.go',
  ])
})

test('a renamed package lands at once, with the importers that do not name it themselves', async () => {
  const change: Change = {
    'a/x.go': [a('const X = 1'), source('z', [], 'const X = 1')],
    'a/y.go': [a(), source('z', [])],
    'b/b.go': [source('b', ['~a'], 'const B = a.X'), source('b', ['~a'], 'const B = z.X')],
    'c/c.go': [source('c', ['p ~a'], 'const C = p.X'), source('c', ['q ~a'], 'const C = q.X')],
  }
  expect(await order(change)).toEqual([...tied('a/x.go', 'a/y.go'), ...tied('a/x.go', 'b/b.go')].sort())
})

test('a new module path lands with its importers', async () => {
  const change: Change = {
    'go.mod': ['module example.com/m\n', 'module example.com/m/v2\n'],
    'a/a.go': a(),
    'b/b.go': [source('b', ['_ ~a']), source('b', ['_ ~v2/a'])],
  }
  expect(await order(change)).toEqual(tied('b/b.go', 'go.mod'))
})

test.each(['b/b.go', 'b/b_test.go'])('an import is dropped before %s reverses it', async (path) => {
  const change: Change = {
    'a/a.go': [source('a', ['_ ~mid']), a()],
    'mid/mid.go': source('mid', ['_ ~b']),
    [path]: [source('b', []), source('b', ['_ ~a'])],
  }
  expect(await order(change)).toEqual([`a/a.go < ${path}`])
})

test("a caller that the new package imports is ported before the stub's import closes a cycle", async () => {
  const change: Change = {
    'a/a.go': [a('func F() {}', 'const K = 1'), a('const K = 1')],
    'next/next.go': [undefined, source('next', ['_ ~c'], 'func F() {}')],
    'c/c.go': [source('c', ['~a'], 'const C = a.K'), source('c', [], 'const C = 1')],
  }
  expect(await order(change, [stubOf('a/a.go', { F: 'next/next.go' })])).toContain('c/c.go < a/a.go')
})

test('a name of the package is gone before another file imports under it', async () => {
  const change: Change = {
    'a/x.go': [a('var log int'), a()],
    'a/y.go': [a(), source('a', ['log'], 'var _ log.Logger')],
  }
  expect(await order(change)).toEqual(['a/x.go < a/y.go'])
})

test('embedded files, assembly and test data come and go with the code that needs them', async () => {
  const embed = (patterns: string) => source('a', ['embed'], `//go:embed ${patterns}\nvar files embed.FS`)
  const change: Change = {
    'a/a.go': [embed('old.txt'), embed('"pages/*.html" all:static')],
    'a/old.txt': ['x', undefined],
    'a/pages/new.html': [undefined, 'x'],
    'a/pages/notes.md': [undefined, 'x'],
    'a/static/app.js': [undefined, 'x'],
    'b/b.go': [undefined, source('b', [], 'func Add()')],
    'b/add.s': [undefined, 'x'],
    'b/b_test.go': [undefined, source('b', [])],
    'b/testdata/in': [undefined, 'x'],
  }
  expect(await order(change)).toEqual([
    'a/a.go < a/old.txt',
    'a/pages/new.html < a/a.go',
    'a/static/app.js < a/a.go',
    ...tied('b/add.s', 'b/b.go'),
    'b/testdata/in < b/b_test.go',
  ])
})

test('a new program starts with its main function', async () => {
  const change: Change = {
    'cmd/flags.go': [undefined, source('main', [])],
    'cmd/main.go': [undefined, source('main', [], 'func main() {}')],
  }
  expect(await order(change)).toEqual(['cmd/main.go < cmd/flags.go'])
})
