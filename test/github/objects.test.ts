import { describe, expect, test } from '@jest/globals'
import { expectMergeAsGit, seeds } from '../git/agrees-with-git.js'
import { changesBetween, randomScenario } from '../support/random-trees.js'
import { createRepository } from '../support/repository.js'
import { commitFiles, connect, manyFiles, start } from './connect.js'

const BAD_STATE = { status: 422, message: 'GitRPC::BadObjectState' }

test.each(seeds(40))('random trees merge as in git: seed %i', async (seed) => {
  const { ancestor, base, head } = randomScenario(seed, { utf8NamesOnly: true })
  // Every other run has limits so low that listings and texts are cut short, and large writes time out.
  const limits = seed % 2 ? { listedTreeEntries: 7, graphqlTextBytes: 250, newTreeEntries: 2 } : {}
  const { standIn, store } = await start({ files: changesBetween(new Map(), ancestor), limits })
  const theirs = standIn.push('refactor', changesBetween(ancestor, head))
  const ours = standIn.push('main', changesBetween(ancestor, base))
  await expectMergeAsGit(store, standIn.gitDir, ours, theirs)
})

describe('reading', () => {
  test('gives exact bytes where GraphQL would not', async () => {
    const files = {
      binary: Buffer.of(0, 255),
      latin: Buffer.of(0xe9),
      long: Buffer.alloc(900, 97),
      bom: Buffer.from('\ufeffa'),
    }
    const { standIn, store } = await start({ files, limits: { graphqlTextBytes: 500 } })
    const listed = await store.listFiles(standIn.treeOf('main'))
    const read = await Promise.all(Array.from(listed, async ([path, { id }]) => [path, await store.readBlob(id)]))
    expect(Object.fromEntries(read)).toEqual(files)
  })

  test('halves a query that times out, and finds sizes without a listing', async () => {
    const { standIn, store } = await start({ files: manyFiles(40, (n) => [`f${n}`, `text ${n % 10}${n}`]) })
    const ids = Array.from((await store.listFiles(standIn.treeOf('main'))).values(), ({ id }) => id)
    expect(await (await connect(standIn)).store.blobSize(ids[0])).toBe('text 00'.length)
    standIn.traffic.fail(({ body }) => body?.query.includes('o10:'), { status: 504, times: Infinity })
    expect((await store.readBlobs(ids)).size).toBe(40)
    expect(standIn.traffic.reads.filter(({ path }) => path.includes('/blobs/'))).toEqual([])
  })

  test('lists more commits than fit on a page', async () => {
    const { standIn, store } = await start()
    const from = standIn.tip('main')!
    const pushed = Array.from({ length: 130 }, (_, n) => standIn.push('long', { file: String(n) }))
    expect((await store.repository.listCommits(from, pushed.at(-1)!)).map(({ id }) => id)).toEqual(pushed)
  })

  test('searches many files through the archive, and reads directly what it rewrites or lacks', async () => {
    const { standIn, store } = await start({
      files: {
        ...manyFiles(1500, (n) => [`${'long-name/'.repeat(n % 15)}f${n}`, n === 14 ? 'uses oldName' : `file ${n}`]),
        '.gitattributes': 'hidden export-ignore\nrewritten export-subst\n',
        hidden: 'oldName',
        rewritten: '$Format:%H$ oldName',
        link: { mode: '120000', content: 'to/oldName' },
      },
    })
    const files = new Map(await store.listFiles(standIn.treeOf(standIn.push('other', { later: 'oldName()' }))))
    standIn.traffic.clear()
    const expected = ['hidden', 'later', 'link', `${'long-name/'.repeat(14)}f14`, 'rewritten']
    expect(await store.filesContaining(standIn.tip('main')!, files, ['oldName'])).toEqual(expected)
    await store.readBlobs(expected.map((path) => files.get(path)!.id))
    expect(standIn.traffic.reads).toHaveLength(3)

    const again = await connect(standIn)
    standIn.traffic.fail(/tarball/, { status: 404, message: 'Not Found' })
    expect(await again.store.filesContaining(standIn.tip('main')!, files, ['oldName'])).toEqual(expected)
  })
})

test('searches a few files by query, unless many of them are binary', async () => {
  const files = {
    ...manyFiles(30, (n) => [`text/${n}`, `word${n}.`]),
    ...manyFiles(30, (n) => [`image/${n}`, `\0word${n}.`]),
  }
  const { standIn, store } = await start({ files })
  const listed = [...(await store.listFiles(standIn.treeOf('main')))]
  const search = async (folder) => {
    standIn.traffic.clear()
    const inside = new Map(listed.filter(([path]) => path.startsWith(folder)))
    return [await store.filesContaining(standIn.tip('main')!, inside, ['word7.']), standIn.traffic.reads.length]
  }
  expect(await search('text')).toEqual([['text/7'], 1])
  expect(await search('image')).toEqual([['image/7'], 3])
})

describe('writing', () => {
  test('moves files and folders by id, without reading or sending them, in a commit that GitHub signs', async () => {
    const { standIn, store } = await start({
      files: { ...manyFiles(400, (n) => [`old/f${n}`, `${n}`]), a: 'a', b: 'b' },
    })
    const main = standIn.tip('main')!
    const moves = [...(await store.listFiles(standIn.treeOf('main')))].filter(([path]) => path.startsWith('old/'))
    const edits = moves.flatMap(([path, after]) => [{ path }, { path: `new/${path}`, after }])
    const tree = await store.editTree(standIn.treeOf('main'), edits)
    const commit = await store.commit({ tree, parents: [main], message: 'Move' })
    expect(standIn.commit(commit)).toMatchObject({ tree, signed: true })
    expect(standIn.traffic.writes.map(({ body }) => body.tree.length)).toEqual([2, tree.length])
    expect(standIn.traffic.reads).toHaveLength(2)
  })

  test('uploads binary and empty files, and can empty the tree', async () => {
    const { standIn, store } = await start()
    const filled = await commitFiles(store, standIn.tip('main')!, { 'README.md': null, 'README.md/a': '\0', b: '' })
    expect(standIn.files(filled)).toEqual({ 'README.md/a': '\0', b: '' })
    expect(standIn.files(await commitFiles(store, filled, { 'README.md/a': null, b: null }))).toEqual({})
  })

  test('builds the tree afresh where GitHub will not patch it', async () => {
    const { standIn, store } = await start({ files: { a: 'a', b: 'b', 'gone/c': 'c' } })
    standIn.traffic.fail(({ body }) => body?.base_tree, BAD_STATE)
    expect(standIn.files(await commitFiles(store, standIn.tip('main')!, { 'gone/c': null }))).toEqual({
      a: 'a',
      b: 'b',
    })
  })

  test("uploads a fork's blobs where GitHub will not take their ids", async () => {
    const { standIn, store } = await start()
    const head = standIn.push('outsider:work', {
      'new/a': 'a',
      'new/b': Buffer.of(0),
      moved: 'Shop\n',
      'README.md': null,
    })
    standIn.traffic.fail(/POST .*commits/, { status: 422, message: 'Tree SHA does not exist' })
    const { tree } = await store.readCommit(head)
    await store.commit({ tree, parents: [standIn.tip('main')!], message: 'Copy' })
    const sent = standIn.traffic.writes.map(({ body }) => body)
    expect(sent[1]).toEqual({ content: 'AA==', encoding: 'base64' })
    expect(sent[2].tree.map(({ path, content }) => [path, content])).toEqual([
      ['moved', undefined],
      ['new/a', 'a'],
      ['new/b', undefined],
      ['README.md', undefined],
    ])
  })

  test('names the workflows permission, and a file too large to store', async () => {
    const { standIn, store } = await start({ limits: { blobBytes: 10 } })
    delete standIn.settings.appPermissions.workflows
    const commit = (files) => commitFiles(store, standIn.tip('main')!, files)
    await expect(commit({ '.github/workflows/ci.yml': 'on: push' })).rejects.toThrow('lacks the `workflows` permission')
    await expect(commit({ big: '\0'.repeat(11) })).rejects.toThrow('big is too large')
  })

  test('needs no workflows permission where the workflows stay as they are', async () => {
    const { standIn, store } = await start({ files: { '.github/workflows/ci.yml': 'on: push', swap: 'file' } })
    delete standIn.settings.appPermissions.workflows
    const commit = await commitFiles(store, standIn.tip('main')!, { swap: null, 'swap/a': 'a' })
    expect(standIn.read(commit, 'swap/a')).toBe('a')
  })

  test('refuses to touch a folder with a name that is not UTF-8, and works beside it', async () => {
    const repo = createRepository('--bare')
    repo.commit({ 'odd/caf\udce9': '1', 'odd/caf\udce8': '2', 'fine/\ufffd': '3' })
    const { standIn, store } = await start()
    const parent = standIn.pushFrom(repo.folder, 'main', 'odd')
    expect((await store.listFiles(standIn.treeOf(parent))).size).toBe(3)
    expect(standIn.read(await commitFiles(store, parent, { 'fine/\ufffd': 'new' }), 'fine/\ufffd')).toBe('new')
    await expect(commitFiles(store, parent, { 'odd/new': 'new' })).rejects.toMatchObject({
      message: expect.stringContaining('not UTF-8'),
      fix: expect.stringContaining('splitbot split'),
    })
  })
})

describe('requests', () => {
  test('2,000 callers in 20 groups are read in batches, and take two writes a group', async () => {
    const callers = (name) =>
      manyFiles(2000, (n) => [`src/g${n % 20}/f${n}.ts`, `${name}(${n})\n${'// text\n'.repeat(125)}`])
    const { standIn, store } = await start({ files: callers('old') })
    const [main, head] = [standIn.tip('main')!, standIn.push('refactor', callers('new'))]
    const [from, to] = await Promise.all([main, head].map((id) => store.readCommit(id)))
    const edits = await store.diff(from.tree, to.tree)
    await store.readBlobs(edits.flatMap(({ before, after }) => [before!.id, after!.id]))
    for (let group = 0; group < 20; group++) {
      const tree = await store.editTree(
        from.tree,
        edits.filter(({ path }) => path.startsWith(`src/g${group}/`)),
      )
      await store.commit({ tree, parents: [main], message: `Port ${group}` })
    }
    expect([standIn.traffic.reads.length, standIn.traffic.writes.length]).toEqual([44, 40])
  })

  test('do not grow with the files of a repository whose listing is truncated', async () => {
    const path = (n) => `p${n % 50}/d${n % 400}/f${n}`
    const { standIn, store } = await start({
      files: manyFiles(4000, (n) => [path(n), `${n}`]),
      limits: { listedTreeEntries: 1000 },
    })
    const head = standIn.push(
      'refactor',
      manyFiles(50, (n) => [path(n), 'changed']),
    )
    expect(await store.diff(standIn.treeOf('main'), standIn.treeOf(head))).toHaveLength(50)
    expect((await store.listFiles(standIn.treeOf('main'))).size).toBe(4000)
    expect(standIn.traffic.reads.length).toBeLessThan(12)
  })
})
