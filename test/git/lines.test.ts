import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { countChangedLines, splitLines, withoutCommonEnds } from '../../src/git/lines.js'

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

test('the common ends of two texts are all the whole lines that they share there', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '\n'), maxLength: 12 })
  const property = fc.property(text, text, (a, b) => {
    const [old, next] = [splitLines(a), splitLines(b)]
    for (const [at, drop] of [
      [0, 'shift'],
      [-1, 'pop'],
    ] as const) {
      while (old.length && old.at(at) === next.at(at)) for (const lines of [old, next]) lines[drop]()
    }
    expect(withoutCommonEnds(a, b)).toEqual([old.join(''), next.join('')])
  })
  fc.assert(property, { seed: 1, numRuns: 2000 })
})
