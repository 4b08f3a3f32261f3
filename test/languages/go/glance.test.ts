import { expect, test } from '@jest/globals'
import { go } from '../../../src/languages/go/index.js'
import { loadReader } from '../../../src/languages/go/syntax/readings.js'
import { treeOf } from '../../support/files.js'
import { inModule, source } from './support.js'

test.each([
  ['after a raw string with a brace', 'var text = `\n}\nfunc other() {\n`\n\nfunc Wanted() {}'],
  ['after a brace in a character and in comments', "var open = '{' // {\n\n/* { */\nfunc Wanted() {}"],
  ['in a group', 'const (\n\tFirst = iota\n\tSecond, Wanted = 1, 2\n)'],
  ['on the line of another', 'func other() {}; var Wanted = 1'],
  ['with its name on the next line', 'func\nWanted() {}'],
  ['with type parameters', 'func Wanted[T interface{ ~int }](x T) {}'],
])('a name is found in a file that nothing else needs: %s', async (_, code) => {
  const files = inModule({ 'a/a.go': source('a', [], 'func First0() { Wanted() }'), 'a/z.go': source('a', [], code) })
  const project = await go.open(treeOf(files))
  expect(await project.trace({ path: 'a/a.go', name: 'Wanted' })).toEqual([{ path: 'a/z.go', name: 'Wanted' }])
})

test('imports are read past a comment that shows code', async () => {
  const documented = `/*\nfunc Example() {}\n*/\n${source('a', ['~b'], 'var _ = b.B')}`
  const files = inModule({ 'a/a.go': documented, 'a/z.go': source('a', []), 'b/b.go': source('b', [], 'var B int') })
  const project = await go.open(treeOf(files))
  expect(await project.loads?.('a/a.go')).toEqual(['a/a.go', 'a/z.go', 'b/b.go'])
})

test.each([
  ['a wrapper', 'func Old(a int) int { return b.New(a) }'],
  ['a struct with a nested one', 'type T struct {\n\tInner struct{ A int }\n\tB string `json:"}"`\n}'],
  ['an interface', 'type I interface {\n\tDo(struct{}) interface{ Done() }\n}'],
  ['a table', 'var Table = []struct{ A int }{{1}, {2}}\n\nvar F = func() { var inner int }'],
  ['a literal in a signature', 'func F[T interface{ ~int }](x T) struct{ A T } {\n\tpanic("{")\n}'],
  ['a method and an init', "func (t *T) Do() { _ = '}' }\n\nfunc init() { /* } */ }"],
])('a file without its bodies declares the same: %s', async (_, code) => {
  const read = await loadReader()
  const text = source('a', ['~b'], code)
  const [surface, whole] = [read(text, 'a.go').surface(), read(text, 'a.go').file()]
  expect(surface).not.toHaveProperty('references')
  expect(surface.declarations.length + surface.members.length).toBeGreaterThan(0)
  expect(whole).toMatchObject({ ...surface, unsure: undefined })
})

test('what a file declares does not depend on whether its broken body was read', async () => {
  const read = await loadReader()
  const text = source('a', [], 'func F() {\n\tswitch (\n}', 'func G() {}')
  const readWhole = read(text, 'a.go')
  expect(readWhole.file().unsure).toMatch(/syntax error/)
  expect(readWhole.surface()).toEqual(read(text, 'a.go').surface())
  expect(readWhole.surface().declarations.map(({ name }) => name)).toEqual(['F', 'G'])
})
