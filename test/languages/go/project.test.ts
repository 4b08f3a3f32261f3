import { describe, expect, test } from '@jest/globals'
import { go } from '../../../src/languages/go/index.js'
import { replaceSpans } from '../../../src/languages/spans.js'
import { treeOf, type Files } from '../../support/files.js'
import { inModule, MODULE, source, stubOf } from './support.js'

const open = (files: Files) => go.open(treeOf(files))
const outline = async (files: Files, path: string) => (await (await open(files)).outline(path))!
const uses = async (files: Files, path: string) =>
  (await (await open(files)).uses(path)).map((use) => `${use.path ?? use.specifier}#${use.name ?? ''}`)

describe('outline', () => {
  test('gives kinds, and signatures free of qualifiers, comments and parameter names', async () => {
    const text = source(
      'a',
      ['io'],
      'const (\n\tA Mode = iota\n\tb\n\t_\n)',
      'var V, w int',
      'type S struct {\n\tio.Reader\n\tN int `json:"n"`\n}',
      'func (s *S) Close(force bool) (err error) { return }',
      'type I interface{ Do(w io.Writer) }',
      'func F[T any](a, b T, /* why */ rest ...interface{}) (n int, r io.Reader) { return }',
      'func init() {}',
    )
    const { definitions, unsure } = await outline(inModule({ 'a/a.go': text }), 'a/a.go')
    expect(unsure).toBeUndefined()
    expect(definitions.map(({ name, kind, exported, signature }) => [name, kind, exported, signature])).toEqual([
      ['A', 'constant', true, 'Mode'],
      ['b', 'constant', false, 'Mode'],
      ['V', 'variable', true, 'int'],
      ['w', 'variable', false, 'int'],
      ['S', 'class', true, 'struct'],
      ['I', 'type', true, 'interface{Do(Writer)}'],
      ['F', 'function', true, '[T any](T, T, ...any) int, Reader'],
    ])
    expect(definitions[4]!.members).toEqual([
      { name: 'Reader', signature: 'Reader' },
      { name: 'N', signature: 'int' },
      { name: 'Close', signature: '(bool) error' },
    ])
  })

  test('marks imports, comments and qualifiers as inert, but no directive or field access', async () => {
    const text = source('a', ['~old'], '// Doc é😀.\n//go:noinline\nfunc F(x old.T) { old := old.New(); old.Run() }')
    const { inert } = await outline(inModule({ 'a/a.go': text }), 'a/a.go')
    const rest = replaceSpans(
      text,
      inert.map((span) => ({ ...span, text: '' })),
    )
    expect(rest.trim()).toBe('//go:noinline\nfunc F(x T) { old := New(); old.Run() }')
  })

  test('gives the files of a package one module, apart from external tests and generators', async () => {
    const files = {
      'a/a.go': 'package a\n',
      'a/a_test.go': 'package a\n',
      'a/x_test.go': 'package a_test\n',
      'a/gen.go': '//go:build ignore\n\npackage main\n',
    }
    const modules = await Promise.all(Object.keys(files).map(async (path) => (await outline(files, path)).module))
    expect(modules.map((module) => modules.indexOf(module))).toEqual([0, 0, 2, 3])
  })

  test.each([
    'package a\nfunc (',
    'func F() {}',
    '',
    'package a\nx := 1\n',
    `package a\nvar x = 1${'+1'.repeat(30_000)}\n`,
  ])('is unsure of a file that it cannot read (%#)', async (text) =>
    expect((await outline({ 'a.go': text }, 'a.go')).unsure).toEqual(expect.any(String)),
  )

  test.each(['package a\nvar p = new(1 + 2)\n', 'package a\nconst ( A = 1; B )', '\uFEFFpackage a\r\ntype T int'])(
    'is sure of valid code that the grammar stumbles on (%#)',
    async (text) => expect((await outline({ 'a.go': text }, 'a.go')).unsure).toBeUndefined(),
  )
})

describe('uses', () => {
  const library = {
    'lib/one.go': source('lib', [], 'func One() {}', 'const Key = 1', 'type T struct{ Key int }'),
    'lib/two.go': source('lib', [], 'func Two() {}', 'func init() {}', 'func max() {}'),
  }

  test('lead to the file that defines each name, or to any file of the package', async () => {
    const app = source(
      'app',
      ['fmt', 'l ~lib', '~gone'],
      'func f() { l.Two(); l.One(); l.One(); l.No(); fmt.Print(gone.X) }',
    )
    expect(await uses(inModule({ ...library, 'app/app.go': app }), 'app/app.go')).toEqual([
      'lib/two.go#Two',
      'lib/one.go#One',
      'lib/two.go#No',
      'fmt#Print',
      `${MODULE}/gone#X`,
    ])
  })

  test('follow scopes within a package', async () => {
    const three = source(
      'lib',
      [],
      'func f[T any](One T) { _ = One; for Two := range x() { _ = Two }; max(); print() }',
      'func g() { switch Key := any(1).(type) { case int: _ = Key }; if Two := 1; Two > 0 {}; Two() }',
    )
    expect(await uses(inModule({ ...library, 'lib/three.go': three }), 'lib/three.go')).toEqual([
      'lib/two.go#x',
      'lib/two.go#max',
      'lib/two.go#Two',
    ])
  })

  test('tell a map key from a field', async () => {
    const three = source('lib', [], 'var a = map[int]int{Key: 1}', 'var b = struct{ One int }{One: 1}')
    expect(await uses(inModule({ ...library, 'lib/three.go': three }), 'lib/three.go')).toEqual(['lib/one.go#Key'])
  })

  test('see dot imports, blank imports, and packages named unlike their path', async () => {
    const files = inModule({
      ...library,
      'odd/odd.go': source('even', [], 'const N = 2'),
      'a/a.go': source('a', ['. ~lib', '~odd', 'example.org/client-go'], 'var _ = []any{One, even.N, kube.New}'),
      'b/b.go': source('b', ['_ ~lib']),
    })
    expect(await uses(files, 'a/a.go')).toEqual(['lib/one.go#One', 'odd/odd.go#N', 'example.org/client-go#New'])
    expect(await uses(files, 'b/b.go')).toEqual(['lib/two.go#'])
  })

  test('lead to each build variant that can be built with the file', async () => {
    const variant = source('os', [], 'func open() {}')
    const files = inModule({
      'os/open_linux.go': variant,
      'os/open_windows.go': variant,
      'os/open_other.go': `// +build !linux,!windows\n\n${variant}`,
      'os/all.go': source('os', [], 'var _ = open'),
      'os/posix.go': `//go:build unix\n\n${source('os', [], 'var _ = open')}`,
    })
    expect(await uses(files, 'os/all.go')).toHaveLength(3)
    expect(await uses(files, 'os/posix.go')).toEqual(['os/open_linux.go#open', 'os/open_other.go#open'])
  })

  test('reach what a package exports to its own external tests', async () => {
    const files = inModule({
      ...library,
      'lib/export_test.go': source('lib', [], 'var Max = max'),
      'lib/x_test.go': source('lib_test', ['~lib'], 'var _ = lib.Max'),
    })
    expect(await uses(files, 'lib/x_test.go')).toEqual(['lib/export_test.go#Max'])
  })

  test('cross modules through replace or go.work, and not to a published version', async () => {
    const files = {
      'core/go.mod': 'module "example.com/core/v2" // current\n',
      'core/core.go': source('core', [], 'func F() {}'),
      'app/app.go': source('app', ['example.com/core/v2'], 'var _ = core.F'),
      'app/go.mod': 'module example.com/app\nrequire (\n\texample.com/core/v2 v2.0.0\n)\n',
    }
    const replaced = { ...files, 'app/go.mod': `${files['app/go.mod']}replace example.com/core/v2 => ../core\n` }
    expect(await uses(files, 'app/app.go')).toEqual(['example.com/core/v2#F'])
    expect(await uses(replaced, 'app/app.go')).toEqual(['core/core.go#F'])
    expect(await uses({ ...files, 'go.work': 'use (\n./app\n./core\n)\n' }, 'app/app.go')).toEqual(['core/core.go#F'])
  })

  test('infer the import path of a repository without go.mod', async () => {
    const main = source('main', ['github.com/acme/x/lib', 'e github.com/pkg/lib'], 'var _ = []any{lib.One, e.Two}')
    expect(await uses({ ...library, 'cmd/main.go': main }, 'cmd/main.go')).toEqual([
      'lib/one.go#One',
      'github.com/pkg/lib#Two',
    ])
  })
})

test('trace finds a name anywhere in the package, follows aliases and survives a cycle of them', async () => {
  const project = await open(
    inModule({
      'a/a.go': source('a', ['~b'], 'type T = b.U', 'type Loop = b.Loop', 'func Own() { b.Other() }'),
      'b/b.go': source('b', ['~a'], 'type U int', 'type Loop = a.Loop', 'func Other() {}'),
    }),
  )
  expect(await project.trace({ path: 'a/absent.go', name: 'T' })).toEqual([
    { path: 'a/a.go', name: 'T' },
    { path: 'b/b.go', name: 'U' },
  ])
  expect(await project.trace({ path: 'a/a.go', name: 'Loop' })).toHaveLength(2)
  expect(await project.trace({ path: 'a/a.go', name: 'Own' })).toHaveLength(1)
  expect(await project.trace({ path: 'a/a.go', name: 'U' })).toEqual([])
})

test('a stub is searched for by import path, and is published unless internal or a program', async () => {
  const tree = treeOf(
    inModule({ 'a/a.go': 'package a\n', 'internal/b/b.go': 'package b\n', 'c/c.go': 'package main\n' }),
  )
  const published = (path: string, name = 'F') => go.stubs.isPublished(stubOf(path, { [name]: 'n/n.go' }), tree)
  expect(await go.stubs.searchTerms(stubOf('a/a.go', {}), tree)).toEqual([`${MODULE}/a`])
  expect(
    await Promise.all([
      published('a/a.go'),
      published('a/a.go', 'f'),
      published('internal/b/b.go'),
      published('c/c.go'),
    ]),
  ).toEqual([true, false, false, false])
})

test('bridged settings keep the modules that the change drops', () => {
  const before = 'module m\n\nrequire (\n\ta.org/a v1.0.0 // indirect\n\tb.org/b v1.0.0\n)\n'
  const after = 'module m\n\nrequire b.org/b v1.1.0\n'
  expect(go.stubs.bridgeSettings('go.mod', before, after)).toBe(`${after}\nrequire a.org/a v1.0.0 // indirect\n`)
  expect(go.stubs.bridgeSettings('go.mod', after, before)).toBe(before)
  expect(go.stubs.bridgeSettings('x/go.sum', 'a v1 h1:x\n', 'b v1 h1:y\n')).toBe('a v1 h1:x\nb v1 h1:y\n')
})
