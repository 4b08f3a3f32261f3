import { expect, jest, test } from '@jest/globals'
import { findRenames } from '../../src/git/renames.js'
import { createRepository } from '../support/repository.js'

const lines = (word, count = 10) => Array.from({ length: count }, (_, n) => `${word} line ${n}\n`).join('')

/** All of `deleted` goes, and all of `added` comes. */
async function replace(deleted, added) {
  const repo = createRepository('--bare')
  const gone = Object.fromEntries(Object.keys(deleted).map((path) => [path, null]))
  const commits = [repo.commit(deleted), repo.commit({ ...gone, ...added })]
  const store = await repo.openStore()
  const [before, after] = await Promise.all(commits.map((id) => store.readCommit(id)))
  const readBlobs = jest.spyOn(store.repository, 'readBlobs')
  const renames = await findRenames(store, await store.diff(before.tree, after.tree))
  return { repo, readBlobs, renames, pairs: renames.map(({ from, to }) => `${from} ${to}`) }
}

test('pairs and scores files as git does', async () => {
  const { repo, renames } = await replace(
    {
      same: lines('a'),
      edited: lines('b'),
      crlf: lines('c'),
      rewritten: lines('d'),
      link: { mode: '120000', content: 'x' },
    },
    {
      n1: { mode: '100755', content: lines('a') },
      n2: lines('b', 7) + lines('x', 2),
      n3: lines('c').replaceAll('\n', '\r\n'),
      n4: lines('d', 4) + lines('y', 6),
      n5: 'x',
    },
  )
  const byGit = repo.git('diff-tree', '-M', '--name-status', '--diff-filter=R', 'HEAD~', 'HEAD').split('\n')
  const scored = renames.map(
    ({ from, to, similarity }) => `R${String(Math.floor(similarity * 100)).padStart(3, '0')}\t${from}\t${to}`,
  )
  expect(scored).toEqual(byGit)
  expect(scored).toHaveLength(3)
})

test('among equals, pairs the paths that end most alike', async () => {
  const { pairs } = await replace(
    { 'old/a/__init__.py': '', 'old/b/__init__.py': '', 'old/x': lines('s'), 'old/y': lines('s') },
    { 'm/b/__init__.py': '', 'n/a/__init__.py': '', 'p/y': `${lines('s')}+`, 'q/x': `${lines('s')}+` },
  )
  expect(pairs).toEqual([
    'old/b/__init__.py m/b/__init__.py',
    'old/a/__init__.py n/a/__init__.py',
    'old/y p/y',
    'old/x q/x',
  ])
})

test('never reads a huge file', async () => {
  const huge = (byte) => Buffer.alloc(5_000_000, byte)
  const { pairs, readBlobs } = await replace({ moved: huge(1), gone: huge(2) }, { here: huge(1), other: huge(3) })
  expect(pairs).toEqual(['moved here'])
  expect(readBlobs).not.toHaveBeenCalled()
})

test('pairs thousands of edited files that share boilerplate and changed their names', async () => {
  const files = (name, tail) =>
    Object.fromEntries(
      Array.from({ length: 3000 }, (_, n) => [name(n), lines('licence') + lines(`file ${n}`, 3) + tail]),
    )
  const { pairs } = await replace(
    files((n) => `old/${n}.js`, ''),
    files((n) => `new/${n}.ts`, 'more\n'),
  )
  expect(pairs.filter((pair) => /^old\/(\d+)\.js new\/\1\.ts$/.test(pair))).toHaveLength(3000)
})
