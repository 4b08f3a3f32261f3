import { expect, test } from '@jest/globals'
import { go } from '../../../src/languages/go/index.js'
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
