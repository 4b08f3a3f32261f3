import { describe, expect, test } from '@jest/globals'
import { go } from '../../../src/languages/go/index.js'
import { treeOf, type Files } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { expectClean, goCommand, inModule, MODULE, source, stubOf, write } from './support.js'

const OLD = 'old/old.go'
const NEW = 'next/next.go'
const forwardAll = (names: string, to = NEW) => Object.fromEntries(names.split(' ').map((name) => [name, to]))

describeWith('go')('stubs built by go', () => {
  test('a whole package forwards every kind of name, also once deprecated', async () => {
    const code = [
      'type Amount struct{ Cents int }',
      'func (a Amount) Twice() Amount { return Amount{a.Cents * 2} }',
      'const (\n\tLow = iota\n\tHigh\n)',
      'var ErrEmpty = errors.New("empty")',
      'func Sum(next Amount, rest ...Amount) (total Amount, err error) { return next.Twice(), ErrEmpty }',
      'func Pick[K comparable, V any](m map[K]V, _ io.Reader, key K) V { return m[key] }',
      'func Zero[T any]() (zero T) { return }',
      'func Ignore(int, ...string) {}',
      'type secret int',
      'func Secret() secret { return 7 }',
      'func Rescue() { fmt.Println(recover()) }',
    ]
    const main = source(
      'main',
      ['~next', '~old', 'fmt'],
      `func main() {
	defer old.Rescue()
	var a next.Amount = old.Amount{Cents: old.High}
	sum, err := old.Sum(a, a, a)
	old.Ignore(1, "x")
	fmt.Println(sum, err == next.ErrEmpty, err == old.ErrEmpty, old.Secret(), old.Zero[int]())
	panic(old.Pick(map[int]string{1: "one"}, nil, 1))
}`,
    )
    const header = '// Copyright the authors.\n\n'
    const before = inModule({ [OLD]: header + source('old', ['errors', 'fmt', 'io'], ...code) })
    const after = inModule({ [NEW]: source('next', ['errors', 'fmt', 'io'], ...code) })
    const names = forwardAll('Amount Low High ErrEmpty Sum Pick Zero Ignore Secret Rescue')
    const stub = stubOf(OLD, names, { whole: true, movedTo: NEW })
    const { text, refused } = await write(before, after, stub)
    expect(refused).toEqual([])
    expect(text).toContain(`${header}package old\n\nimport (\n\t"io"\n\n\t"${MODULE}/next"\n)\n`)
    expect(text).toContain('// Amount has moved to next.Amount.\ntype Amount = next.Amount\n')

    const deprecated = await go.stubs.aftercare.deprecate(stub, treeOf({ ...after, [OLD]: text }))
    expect(deprecated).toContain(
      `//\n// Deprecated: ${MODULE}/old.Low will be removed; use ${MODULE}/next.Low instead.\nconst`,
    )
    expect(await go.stubs.aftercare.deprecate(stub, treeOf({ ...after, [OLD]: deprecated }))).toBe(deprecated)
    for (const version of [text, deprecated]) {
      const files = { ...after, [OLD]: version, 'main.go': main }
      expectClean(files)
      expect(goCommand(files, ['run', '.']).output).toBe('{2} true true 7 0\none\n')
      const project = await go.open(treeOf(files))
      for (const { name, to } of stub.forwards) expect((await project.trace({ path: OLD, name })).at(-1)).toEqual(to)
    }
  })

  test('a surviving file gains forwarders under an import name that nothing else has', async () => {
    const stays = ['var next = strings.ToUpper', 'func New() {}']
    const before = inModule({
      [OLD]: source('old', ['strings'], ...stays, 'type T int', 'func f(T) {}', 'func Was() {}'),
    })
    const after = inModule({
      [OLD]: source('old', ['strings'], ...stays),
      [NEW]: source('next', [], 'type U int', 'func G(U) {}'),
    })
    const { text, refused } = await write(
      before,
      after,
      stubOf(OLD, { T: `${NEW}#U`, f: `${NEW}#G`, Was: `${OLD}#New` }),
    )
    expect(refused).toEqual([])
    expect(text).toContain('func f(arg nextpkg.U) {\n\tnextpkg.G(arg)\n}')
    expect(text).toContain('// Was was renamed to New.\nfunc Was() {\n\tNew()\n}')
    expectClean({ ...after, [OLD]: text })
  })

  test('build variants keep their constraints', async () => {
    const variants = (name: string) => ({
      [`${name}/fd_windows.go`]: source(name, [], 'type FD uintptr'),
      [`${name}/fd.go`]: `//go:build !windows\n// +build !windows\n\n${source(name, [], 'type FD int')}`,
    })
    const [before, after] = [inModule(variants('old')), inModule(variants('next'))]
    const stubs = ['fd_windows.go', 'fd.go'].map((file) =>
      stubOf(`old/${file}`, { FD: `next/${file}` }, { whole: true }),
    )
    const files: Files = { ...after, 'a.go': source('a', ['~old'], 'var _ old.FD') }
    for (const stub of stubs) files[stub.path] = (await write(before, after, stub, stubs)).text
    expectClean(files)
    expectClean(files, { GOOS: 'windows' })
  })

  test('kept code brings its helpers, constants and imports', async () => {
    const before = inModule({
      [OLD]: source(
        'old',
        ['str strings'],
        'type Base int',
        'const (\n\t_ Base = 1 << iota\n\tsize\n)',
        '// Pad pads.\n//\n//go:noinline\nfunc Pad(s string) string { return s + fill() }',
        'func fill() string { return str.Repeat(" ", int(size)) }',
      ),
    })
    const after = inModule({ [OLD]: source('old', [], 'type Base int') })
    const stub = stubOf(OLD, {}, { kept: ['Pad'] })
    const { text, refused } = await write(before, after, stub)
    expect(refused).toEqual([])
    expect(text).toContain('const size Base = 1 << 1\n')
    const deprecated = await go.stubs.aftercare.deprecate(stub, treeOf({ ...after, [OLD]: text }))
    expect(deprecated).toContain('old.Pad will be removed.\n//\n//go:noinline\nfunc Pad')
    expectClean({ ...after, [OLD]: text, 'other/old.go': deprecated })
  })

  test('a package loaded for its effects still has them', async () => {
    const driver = (name: string) => source(name, [], 'func init() { println("loaded") }')
    const after = inModule({ [NEW]: driver('next'), 'main.go': source('main', ['_ ~old'], 'func main() {}') })
    const stub = stubOf(OLD, {}, { whole: true, movedTo: NEW })
    const files = { ...after, [OLD]: (await write(inModule({ [OLD]: driver('old') }), after, stub)).text }
    expect(goCommand(files, ['run', '.']).output).toBe('loaded\n')
    expect(await go.stubs.aftercare.deprecate(stub, treeOf(files))).toMatch(/^\/\/ Deprecated: .*\npackage old/)
    expect(await go.stubs.aftercare.port('main.go', [stub], treeOf(files))).toBe(
      source('main', ['_ ~next'], 'func main() {}'),
    )
  })
})

describe('a forwarder is refused', () => {
  const reasons = async (code: string, changed: Files, to = NEW, version?: string) => {
    const before = inModule({ [OLD]: source('old', [], code) }, version)
    const after = inModule(
      { [OLD]: source('old', [], 'type Stays int'), [NEW]: source('next', [], code), ...changed },
      version,
    )
    const { text, refused } = await write(before, after, stubOf(OLD, { X: to }))
    if (refused.length) expect(text).toBe(after[OLD])
    return refused.length ? refused.map(({ reason }) => reason).join() : text
  }
  const F = 'func X() {}'
  const at = (path: string, name = 'next'): [string, Files, string] => [F, { [path]: source(name, [], F) }, path]

  test.each<[string, string, Files, string?]>([
    ['a variable cannot be aliased', 'var X = 1', {}],
    [
      'a variable cannot be aliased',
      'var X = errors.New("x")',
      { 'next/set.go': source('next', [], 'func f() { X = nil }') },
    ],
    ['only from go 1.24', 'type X[T any] []T', {}],
    ['its signature changed', F, { [NEW]: source('next', [], 'func X(int) {}') }],
    ['now a variable', 'const X = 1', { [NEW]: source('next', [], 'var X = 1') }],
    ['not exported', F, { [NEW]: source('next', [], 'func x() {}') }, `${NEW}#x`],
    ['import cycle', F, { 'next/b.go': source('next', ['_ ~mid']), 'mid/mid.go': source('mid', ['_ ~old']) }],
    ['import cycle', F, { 'next/next_test.go': source('next', ['_ ~old']) }],
    ['imports another by that name', F, { 'old/other.go': source('old', ['X ~next']) }],
    ['still declares', F, { 'old/other.go': source('old', [], F) }],
    ['every platform', ...at('only/x_linux.go')],
    ['internal to', ...at('deep/internal/x/x.go')],
    ['package main', ...at('cmd/x.go', 'main')],
    ['a test file', ...at('t/x_test.go')],
    ['no valid import path', ...at('x"\nfunc init(){}/x.go')],
    ['module is not among', F, { 'next/go.mod': 'module example.com/next\n' }],
  ])('because of: %s (%#)', async (reason, ...change) => {
    expect(await reasons(...change)).toContain(reason)
  })

  test('but not for an external test that imports the old package', async () => {
    expect(await reasons(F, { 'next/x_test.go': source('next_test', ['_ ~old']) })).toContain('next.X()')
  })

  test('but not for a generic type from go 1.24 on', async () => {
    const text = await reasons('type X[K comparable, V any] map[K]V', {}, NEW, '1.24.0')
    expect(text).toContain('type X[K comparable, V any] = next.X[K, V]\n')
  })

  test('for just one of two packages that swap names', async () => {
    const before = inModule({ [OLD]: source('old', [], 'type A int'), [NEW]: source('next', [], 'type B int') })
    const after = inModule({ [OLD]: source('old', [], 'type B int'), [NEW]: source('next', [], 'type A int') })
    const stubs = [stubOf(OLD, { A: NEW }), stubOf(NEW, { B: OLD })]
    const written = await Promise.all(stubs.map((stub) => write(before, after, stub, stubs)))
    expect(written.map(({ refused }) => refused.length)).toEqual([1, 0])
  })
})

test.each([
  ['different types', 'type X int'],
  ['share their value', 'var X int'],
  ['it needs count', 'var count int\n\nfunc X() { count++ }'],
  ['it relies on hidden', 'func X(t T) int { return t.hidden }'],
  ['it needs gone', 'func X() { gone() }'],
  ['signature changed', 'func X() { stays() }'],
])('a copy is refused because of: %s', async (reason, code) => {
  const type = 'type T struct{ hidden int }'
  const before = inModule({
    [OLD]: source('old', [], type, code),
    'old/other.go': source('old', [], 'func gone() {}', 'func stays() {}'),
  })
  const after = inModule({ [NEW]: source('next', [], type), 'old/other.go': source('old', [], 'func stays(int) {}') })
  const { text, refused } = await write(before, after, stubOf(OLD, { T: NEW }, { whole: true, kept: ['X'] }))
  expect(refused).toEqual([{ name: 'X', reason: expect.stringContaining(reason) }])
  expect(text).not.toContain('X')
})

test('a moved program can have no stub', async () => {
  const main = source('main', [], 'func main() {}')
  const stub = stubOf('a/main.go', {}, { whole: true, movedTo: 'b/main.go' })
  const { refused } = await write(inModule({ 'a/main.go': main }), inModule({ 'b/main.go': main }), stub)
  expect(refused).toEqual([{ reason: 'a program cannot forward to another' }])
})

test('a stub keeps the byte-order mark and line ends of its file', async () => {
  const before = inModule({ [OLD]: `\uFEFF${source('old', [], 'func F() {}')}`.replaceAll('\n', '\r\n') })
  const after = inModule({ [NEW]: source('next', [], 'func F() {}') })
  const { text } = await write(before, after, stubOf(OLD, { F: NEW }, { whole: true }))
  const expected = source('old', ['~next'], '// F has moved to next.F.\nfunc F() {\n\tnext.F()\n}')
  expect(text).toBe(`\uFEFF${expected.replaceAll('\n', '\r\n')}`)
})
