import { expect, test } from '@jest/globals'
import { countChangedLines } from '../../src/git/lines.js'

test.each([
  ['a\nb\n', 'a\nb\n', 0],
  ['', 'a\nb\n', 2],
  ['a\nb\nc\n', 'a\nB\nc\n', 2],
  ['a\n', 'a', 2],
  ['a\n', 'a\r\n', 2],
  ['a\na\n', 'a\n', 1],
  ['a\nb\nc\nd\n', 'b\nc\nd\na\n', 2],
])('%j to %j changes %i lines', (before, after, count) => {
  expect(countChangedLines(before, after)).toBe(count)
})

test('counts a huge rewrite, and a huge reordering', () => {
  const lines = (word) => Array.from({ length: 100_000 }, (_, n) => `${word} ${n}\n`)
  expect(countChangedLines(lines('old').join(''), lines('new').join(''))).toBe(200_000)
  expect(countChangedLines(lines('old').join(''), lines('old').reverse().join(''))).toBeGreaterThanOrEqual(400)
})
