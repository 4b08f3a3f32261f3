import { describe, expect, jest, test } from '@jest/globals'
import { PathClash } from '../../src/git/tree-cache.js'
import { createRepository } from '../support/repository.js'

async function setUp(files, ...initOptions) {
  const repo = createRepository(...initOptions)
  const commit = repo.commit(files)
  const store = await repo.openStore()
  const { tree } = await store.readCommit(commit)
  const file = (text) => ({ mode: '100644' as const, id: store.addBlob(Buffer.from(text)) })
  return { repo, commit, store, tree, file }
}

describe.each(['sha1', 'sha256'])('in a %s repository', (format) => {
  test('edits give the tree that git gives, and nothing is written before the commit', async () => {
    const { repo, commit, store, tree, file } = await setUp(
      { swap: 'file', 'folder/only': 'x', 'a.b': '1', 'kept/deep/file': 'k' },
      `--object-format=${format}`,
    )
    const changes = {
      'swap/inner': 'i',
      swap: null,
      folder: 'now a file',
      'folder/only': null,
      'a/b': '2',
      'a-': '3',
      '\u{1f600}': 'astral',
      '\uff21': 'sorts first by bytes, last by UTF-16',
      'caf\udce9': 'Latin-1',
      'line\nend "quoted"': 'q',
    }
    const objectsBefore = repo.git('count-objects')
    const edits = Object.entries(changes).map(([path, text]) => ({
      path,
      after: text === null ? undefined : file(text),
    }))
    const edited = await store.editTree(tree, edits)
    expect(repo.git('count-objects')).toBe(objectsBefore)

    const written = await store.commit({ tree: edited, parents: [commit], message: 'Edit' })
    await store.repository.updateRefs([{ name: 'refs/written', expected: undefined, next: written }])
    repo.git('fsck', '--strict', written)
    expect(edited).toBe(repo.git('rev-parse', `${repo.commit(changes)}^{tree}`))
    const fresh = await repo.openStore()
    expect((await fresh.diff(tree, edited)).map(({ path }) => path)).toEqual(Object.keys(changes).sort())
  })

  test('writes many objects as one pack', async () => {
    const { repo, store, file } = await setUp({ a: 'a' }, `--object-format=${format}`)
    const edits = Array.from({ length: 120 }, (_, n) => ({ path: `d${n}/f`, after: file('x'.repeat(n * 40)) }))
    const id = await store.commit({ tree: await store.editTree(store.emptyTree, edits), parents: [], message: 'Many' })
    await store.repository.updateRefs([{ name: 'refs/written', expected: undefined, next: id }])
    repo.git('fsck', '--strict', id)
    expect(repo.git('show', `${id}:d119/f`)).toHaveLength(119 * 40)
  })
})

test('refuses a path that would be a file and a folder, or that git cannot check out', async () => {
  const { store, tree, file } = await setUp({ file: 'f', 'folder/a': 'a' })
  await expect(store.editTree(tree, [{ path: 'file/a', after: file('') }])).rejects.toThrow(PathClash)
  await expect(store.editTree(tree, [{ path: 'folder', after: file('') }])).rejects.toThrow(PathClash)
  for (const path of ['../a', 'a//b', '.git/config', '/a']) {
    await expect(store.editTree(tree, [{ path, after: file('') }])).rejects.toThrow('cannot check out')
  }
})

test('removing what is not a file changes nothing, and the later of two edits counts', async () => {
  const { store, tree, file } = await setUp({ file: 'f', 'folder/a': 'a' })
  const edits = [{ path: 'folder' }, { path: 'file/a' }, { path: 'new', after: file('') }, { path: 'new' }]
  expect(await store.editTree(tree, edits)).toBe(tree)
  expect(await store.entryAt(tree, 'folder')).toBeUndefined()
  expect(await store.entryAt(tree, 'file/a')).toBeUndefined()
})

test('a diff reads no subtree that is the same on both sides', async () => {
  const { repo, store, tree } = await setUp({ 'same/a': 'a', 'other/b': 'b' })
  const next = await store.readCommit(repo.commit({ 'other/b': { mode: '100755', content: 'b' } }))
  const readTrees = jest.spyOn(store.repository, 'readTrees')
  expect(await store.diff(tree, next.tree)).toMatchObject([{ path: 'other/b', after: { mode: '100755' } }])
  expect(readTrees.mock.calls.flat(2)).not.toContain(repo.git('rev-parse', 'HEAD:same'))
})

test('reads made together become one batch, and are not repeated', async () => {
  const { store, tree } = await setUp({ a: '1', b: '2', c: '2', empty: '', large: 'x'.repeat(300_000) })
  const ids = [...(await store.listFiles(tree)).values()].map(({ id }) => id)
  const readBlobs = jest.spyOn(store.repository, 'readBlobs')
  expect(await Promise.all(ids.map((id) => store.blobSize(id)))).toEqual([1, 1, 1, 0, 300_000])
  const blobs = await Promise.all(ids.map((id) => store.readBlob(id)))
  await store.readBlobs(ids)
  expect(blobs.map(String)).toEqual(['1', '2', '2', '', 'x'.repeat(300_000)])
  expect(readBlobs.mock.calls).toEqual([[[...new Set(ids)]]])
})

test('a commit fails if the repository stored another tree', async () => {
  const { store, tree, commit } = await setUp({ a: '1' })
  jest.spyOn(store.repository, 'writeCommit').mockResolvedValue({ ...(await store.readCommit(commit)), tree: 'other' })
  await expect(store.commit({ tree, parents: [], message: 'x' })).rejects.toThrow('was planned')
})

test.each([0, 30])('finds files by term, with %i more terms, and keeps the matches', async (more) => {
  const { store, tree, commit, file } = await setUp({
    a: 'uses f(é)',
    copy: 'uses f(é)',
    b: 'fé',
    module: { mode: '160000', content: '1'.repeat(40) },
  })
  const files = new Map(await store.listFiles(tree)).set('unwritten', file('old.name'))
  const terms = ['f(é)', 'old.name', ...Array.from({ length: more }, (_, n) => `[${n}`)]
  expect(await store.filesContaining(commit, files, terms)).toEqual(['a', 'copy', 'unwritten'])
  const readBlobs = jest.spyOn(store.repository, 'readBlobs')
  await store.readBlob(files.get('a')!.id)
  expect(readBlobs).not.toHaveBeenCalled()
})
