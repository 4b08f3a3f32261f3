import { describe, expect, test } from '@jest/globals'
import { RefMoved } from '../../src/git/repository.js'
import type { ObjectStore } from '../../src/git/store.js'

/** What every back end must do. `open` gives a new repository with a commit on main. */
export function describeRepositoryContract(name: string, open: () => Promise<ObjectStore>) {
  async function setUp() {
    const store = await open()
    const { repository } = store
    const main = (await repository.readRef('refs/heads/main'))!
    const { tree } = await store.readCommit(main)
    const commit = (message: string, ...parents: string[]) => store.commit({ tree, parents, message })
    return { store, repository, main, tree, commit }
  }

  describe(`a repository ${name}`, () => {
    test("keeps a commit's message and its author's name and time", async () => {
      const { store, repository, main, tree } = await setUp()
      const author = { name: 'Réviewer', email: 'reviewer@example.com', date: '2024-03-01T09:30:00-03:30' }
      const id = await store.commit({ tree, parents: [main], message: 'Subject\n\nBody ☃\n', author })
      const read = await repository.readCommit(id)
      expect(read).toMatchObject({ id, tree, parents: [main], message: 'Subject\n\nBody ☃' })
      expect({ ...read.author, date: Date.parse(read.author.date) }).toEqual({
        ...author,
        date: Date.parse(author.date),
      })
    })

    test('finds merge bases, and lists commits oldest first', async () => {
      const { repository, main, commit } = await setUp()
      const [left, right, unrelated] = [await commit('left', main), await commit('right', main), await commit('root')]
      const further = await commit('further', left)
      const merge = await commit('merge', further, right)
      const messages = async (from, to) => (await repository.listCommits(from, to)).map(({ message }) => message)
      expect(await repository.mergeBase(further, right)).toBe(main)
      expect(await repository.mergeBase(further, unrelated)).toBeUndefined()
      expect(await messages(main, further)).toEqual(['left', 'further'])
      expect(await messages(right, merge)).toEqual(['left', 'further', 'merge'])
      expect(await messages(merge, left)).toEqual([])
      expect(await messages(main, unrelated)).toEqual(['root'])
    })

    test('creates, forces and deletes refs, and reads them by plain prefix', async () => {
      const { repository, main, commit } = await setUp()
      const [left, right] = [await commit('left', main), await commit('right', main)]
      const [a, b, record] = ['refs/heads/split/1/é#%', 'refs/heads/split/12/b', 'refs/splitbot/1/state']
      await repository.updateRefs([a, b, record].map((ref) => ({ name: ref, expected: undefined, next: left })))
      expect(new Set((await repository.readRefs('refs/heads/split/1')).keys())).toEqual(new Set([a, b]))
      await repository.updateRefs([
        { name: a, expected: left, next: right },
        { name: b, expected: left, next: undefined },
        { name: record, expected: left, next: left },
      ])
      expect([...(await repository.readRefs('refs/heads/split/'))]).toEqual([[a, right]])
      expect(await repository.readRef(record)).toBe(left)
      expect(await repository.readRef('refs/heads/split/1')).toBeUndefined()
    })

    test('changes no ref if one is not as expected', async () => {
      const { repository, main, commit } = await setUp()
      const [left, right] = [await commit('left', main), await commit('right', main)]
      const [taken, fresh, absent] = ['taken', 'fresh', 'absent'].map((part) => `refs/heads/split/1/${part}`)
      await repository.updateRefs([{ name: taken, expected: undefined, next: left }])
      for (const stale of [
        { name: taken, expected: undefined, next: right },
        { name: taken, expected: main, next: right },
        { name: taken, expected: main, next: undefined },
        { name: taken, expected: main, next: main },
        { name: absent, expected: main, next: right },
      ]) {
        const update = repository.updateRefs([{ name: fresh, expected: undefined, next: left }, stale])
        await expect(update).rejects.toEqual(new RefMoved(stale.name))
      }
      expect([...(await repository.readRefs('refs/heads/split/'))]).toEqual([[taken, left]])
    })
  })
}
