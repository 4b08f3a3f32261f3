import { expect, test } from '@jest/globals'
import { readChange } from '../../src/plan/changes/change.js'
import { findEffects } from '../../src/plan/moves/effects.js'
import { findMoves } from '../../src/plan/moves/moves.js'
import { plan, requestFor } from './planning.js'

const indented = (margin: string) => `import lib\n\nif lib.ready:\n    pass  # why\n${margin}lib.run()\n`

test.each([
  ['an import and a comment', 'a.js', "import 'a'\n// one\nrun(1)\n", "import 'b'\nimport 'c'\nrun(1) // two\n", false],
  ['layout and quotes', 'a.js', "run('a', [b])\n", 'run("a", [\n  b,\n]);\n', false],
  ['one word for another', 'a.js', 'run(a)\n', 'run(b)\n', true],
  ['one more word', 'a.js', 'run(a)\n', 'run(a, b)\n', true],
  ['an operator', 'a.js', 'run(a + b)\n', 'run(a - b)\n', true],
  ['space in a string', 'a.js', "run('a b')\n", "run('a  b')\n", true],
  ['indentation between a comment and a qualifier', 'a.py', indented('    '), indented(''), true],
])('whether a file really changes, where what differs is %s', async (_, path, before, after, isReal) => {
  const request = await requestFor({ base: { 'lib.py': 'ready = run = 1\n', [path]: before }, head: { [path]: after } })
  const change = await readChange(request, [])
  const { realChanges } = await findEffects(change, await findMoves(change, [], []))
  expect(realChanges.has(path)).toBe(isReal)
})

test('order that rests on a doubt within one file is inferred', async () => {
  const file = (n: number) =>
    `export function rate(a) {\n  return a * ${n}\n}\n\nexport function total(a) {\n  const r = rate(a)\n  return r + ${n * 10}\n}\n`
  const { parts } = await plan({ base: { 'a.js': file(1) }, head: { 'a.js': file(2) } })
  expect(parts.map(({ order }) => order)).toEqual(['inferred'])
})
