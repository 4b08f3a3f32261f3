import { describe, expect, jest, test } from '@jest/globals'
import { mergeTrees } from '../../src/git/merge.js'
import { commitScenario, randomScenario } from '../support/random-trees.js'
import { createRepository, importCommit } from '../support/repository.js'
import { expectMergeAsGit, seeds } from './agrees-with-git.js'

const repo = createRepository('--bare')
const lines = (changes = {}, word = 'line') =>
  Array.from({ length: 20 }, (_, n) => `${changes[n] ?? `${word} ${n}`}\n`).join('')
const link = (content) => ({ mode: '120000', content })
const submodule = (digit) => ({ mode: '160000', content: digit.repeat(40) })
let count = 0

async function diverge(ancestorFiles, ourChanges, theirChanges) {
  const commit = (parent, files) =>
    importCommit(repo.folder, `refs/heads/case-${count++}`, parent, files, `Case ${count}`)
  const ancestor = commit(undefined, { kept: 'kept', ...ancestorFiles })
  const commits = [ancestor, commit(ancestor, ourChanges), commit(ancestor, theirChanges)]
  const store = await repo.openStore()
  const [first, ours, theirs] = await Promise.all(commits.map(async (id) => (await store.readCommit(id)).tree))
  return { store, base: commits[1], head: commits[2], trees: { ancestor: first, ours, theirs } }
}

describe('as git does, whichever side is ours', () => {
  test.each([
    ['edits far apart', { a: lines() }, { a: lines({ 1: 'x' }) }, { a: lines({ 9: 'y' }) }, []],
    ['adjacent edits', { a: lines() }, { a: lines({ 1: 'x' }) }, { a: lines({ 2: 'y' }) }, ['a']],
    ['an edit and a mode', { a: 'a' }, { a: 'b' }, { a: { mode: '100755', content: 'a' } }, []],
    ['an edit and a deletion', { a: 'a' }, { a: 'b' }, { a: null }, ['a']],
    ['two additions', {}, { a: 'one\n' }, { a: 'two\n' }, ['a']],
    ['two additions, one empty', {}, { a: '' }, { a: 'two\n' }, []],
    ['binary edits', { a: `\0${lines()}` }, { a: `\0${lines({ 1: 'x' })}` }, { a: `\0${lines({ 9: 'y' })}` }, ['a']],
    ['two links', { a: link('a') }, { a: link('b') }, { a: link('c') }, ['a']],
    ['two submodule updates', { a: submodule('1') }, { a: submodule('2') }, { a: submodule('3') }, ['a']],
    ['a rename and an edit', { a: lines() }, { a: null, b: lines({ 1: 'x' }) }, { a: lines({ 9: 'y' }) }, []],
    [
      'a rename and a clashing edit',
      { a: lines() },
      { a: null, b: lines({ 1: 'x' }) },
      { a: lines({ 1: 'y' }) },
      ['a', 'b'],
    ],
    ['a rename and a deletion', { a: lines() }, { a: null, b: lines() }, { a: null }, ['a', 'b']],
    ['the same rename', { a: lines() }, { a: null, b: lines({ 1: 'x' }) }, { a: null, b: lines({ 9: 'y' }) }, []],
    ['two different renames', { a: lines() }, { a: null, b: lines() }, { a: null, c: lines() }, ['a', 'b', 'c']],
    [
      'a rename onto an addition',
      { a: lines() },
      { a: null, b: lines() },
      { a: lines({ 1: 'x' }), b: 'b' },
      ['a', 'b'],
    ],
    ['a renamed folder and a new file in it', { 'a/x': 'x' }, { 'a/x': null, 'b/x': 'x' }, { 'a/y': 'y' }, []],
    ['a renamed empty file and an edit', { a: '' }, { a: null, b: '' }, { a: 'text' }, ['a']],
    ['a file moved into its own name', { a: lines() }, { a: null, 'a/b': lines() }, { a: lines({ 1: 'x' }) }, []],
  ])('%s', async (_name, ancestor, one, other, conflicts) => {
    for (const [ours, theirs] of [
      [one, other],
      [other, one],
    ]) {
      const { store, base, head } = await diverge(ancestor, ours, theirs)
      expect(await expectMergeAsGit(store, repo.folder, base, head)).toEqual(conflicts)
    }
  })
})

test('a file in the way of a rename keeps the old path too, and the rest is merged', async () => {
  const { store, trees } = await diverge(
    { a: lines() },
    { a: lines({ 1: 'x' }), b: 'b' },
    { a: null, 'b/c': lines(), d: 'd' },
  )
  const { tree, conflicts } = await mergeTrees(store, trees)
  expect(conflicts).toEqual(['a', 'b', 'b/c'])
  expect([...(await store.listFiles(tree)).keys()]).toEqual(['a', 'b', 'd', 'kept'])
})

test('reads nothing when two trees are equal, and no blob unless both sides touched a path', async () => {
  const { store, trees } = await diverge(
    { a: lines(), b: lines({}, 'other') },
    { a: null, moved: lines({ 1: 'x' }) },
    { b: null, elsewhere: lines({ 1: 'y' }, 'other') },
  )
  const [readTrees, readBlobs] = [jest.spyOn(store.repository, 'readTrees'), jest.spyOn(store.repository, 'readBlobs')]
  expect((await mergeTrees(store, { ...trees, ours: trees.ancestor })).tree).toBe(trees.theirs)
  expect(readTrees).not.toHaveBeenCalled()
  expect((await mergeTrees(store, trees)).conflicts).toEqual([])
  expect(readBlobs).not.toHaveBeenCalled()
})

test.each(seeds(60))('random trees merge as in git: seed %i', async (seed) => {
  const { base, head } = commitScenario(repo.folder, randomScenario(seed), `${seed}-`)
  const store = await repo.openStore()
  await expectMergeAsGit(store, repo.folder, base, head)
  store.repository.close()
})
