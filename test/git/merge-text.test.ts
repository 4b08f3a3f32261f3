import { expect, test } from '@jest/globals'
import { mergeText } from '../../src/git/merge-text.js'
import { editLines, mergeWithGit, randomSource } from '../support/random-trees.js'
import { createRepository, importCommit, runGit } from '../support/repository.js'
import { seeds } from './agrees-with-git.js'

test('keeps line ends, and a last line without one', () => {
  expect(mergeText('a\r\nb\r\nc', 'A\r\nb\r\nc', 'a\r\nb\r\nC')).toBe('A\r\nb\r\nC')
})

test('takes a change that both sides made once', () => {
  expect(mergeText('a\nb\nc\nd\n', 'a\nB\nc\nd\n', 'a\nB\nc\nD\n')).toBe('a\nB\nc\nD\n')
})

test('two insertions at one place conflict', () => {
  expect(mergeText('a\nb\n', 'a\nx\nb\n', 'a\ny\nb\n')).toBeUndefined()
})

test('merges thousands of changes in a long file', () => {
  const text = (changed) =>
    Array.from({ length: 30_000 }, (_, n) => `${changed(n % 20) ? 'new' : 'old'} ${n}\n`).join('')
  expect(
    mergeText(
      text(() => false),
      text((n) => n === 0),
      text((n) => n === 10),
    ),
  ).toBe(text((n) => n % 10 === 0))
})

// Text that repeats itself has many diffs of equal length, and they merge differently.
test.each(seeds(3))('repetitive texts merge as in git: seed %i', (seed) => {
  const random = randomSource(seed)
  const line = () => random.pick(['}\n', '}\n', '\n', '\n', 'return\n', `${random.below(12)}\n`])
  const ancestor = Array.from({ length: 300 }, () => Array.from({ length: 5 + random.below(40) }, line))
  const [original, ours, theirs] = [0, 1, 2].map((side) =>
    ancestor.map((lines) => (side ? editLines(random, lines, line) : lines).join('')),
  )

  const { folder } = createRepository('--bare')
  const commit = (name, texts, parent?) => importCommit(folder, `refs/heads/${name}`, parent, { ...texts }, name)
  const root = commit('ancestor', original)
  commit('ours', ours, root)
  commit('theirs', theirs, root)
  const { tree, conflicts } = mergeWithGit(folder, 'ours', 'theirs')
  const merged = original.map((text, n) => mergeText(text, ours[n], theirs[n]))

  expect(merged.flatMap((text, n) => (text === undefined ? [String(n)] : [])).sort()).toEqual(conflicts)
  const differing = runGit(folder, [
    'diff-tree',
    '--name-only',
    tree,
    commit(
      'merged',
      merged.map((text) => text ?? ''),
    ),
  ])
  expect(differing.split('\n')).toEqual(conflicts)
})
