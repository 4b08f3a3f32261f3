import { describe, expect, test } from '@jest/globals'
import { RefMoved } from '../../src/git/repository.js'
import { describeRepositoryContract } from '../git/repository-contract.js'
import { start } from './connect.js'

describeRepositoryContract('on GitHub', async () => (await start()).store)
describeRepositoryContract(
  'on Enterprise Server, without updateRefs',
  async () => (await start({ updateRefs: false, apiPrefix: '/api/v3' })).store,
)

const isWrite = ({ kind }) => kind === 'write'

describe.each([true, false])('with updateRefs %s', (updateRefs) => {
  async function setUp(options = {}) {
    const { standIn, store } = await start({ updateRefs, ...options })
    const [old, next] = [standIn.push('split/1/a', { a: '1' }), standIn.push('other', { a: '2' })]
    const update = (name, expected, to) =>
      store.repository.updateRefs([{ name: `refs/heads/${name}`, expected, next: to }])
    return { standIn, old, next, update }
  }

  test.each(['before', 'after'] as const)('survives a 502 %s each write', async (when) => {
    const { standIn, old, next, update } = await setUp()
    for (const [name, from, to] of [
      ['split/1/b', undefined, old],
      ['split/1/a', old, next],
      ['split/1/b', old, undefined],
    ]) {
      standIn.traffic.fail(
        (request) => isWrite(request) && (updateRefs || (request.body?.force !== false && !request.body?.query)),
        { when },
      )
      await update(name, from, to)
      expect(standIn.tip(name!)).toBe(to)
    }
  })

  test('keeps a push that arrives during the update', async () => {
    const { standIn, old, next, update } = await setUp()
    let pushed
    const firstWrite = updateRefs ? isWrite : /^PATCH/
    standIn.traffic.at(firstWrite, () => (pushed = standIn.push('split/1/a', { b: 'fix' }, { by: 'reviewer' })))
    await expect(update('split/1/a', old, next)).rejects.toThrow(RefMoved)
    expect(standIn.tip('split/1/a')).toBe(pushed)
  })

  test('explains rulesets, and a branch in the way', async () => {
    const rules = [
      { type: 'non_fast_forward', branches: /^split/ },
      { type: 'creation', branches: /^split\/2/ },
    ]
    const { old, next, update } = await setUp({ rules })
    await expect(update('split/1/a', old, next)).rejects.toThrow(/rule of this repository.*force-push/s)
    await expect(update('split/2/a', undefined, next)).rejects.toThrow('a ruleset restricts new branches')
    await expect(update('other/a', undefined, next)).rejects.toThrow('named like one of its folders')
  })

  test('explains missing permissions', async () => {
    const { standIn, next, update } = await setUp()
    delete standIn.settings.appPermissions.workflows
    const withWorkflow = standIn.push('other', { '.github/workflows/ci.yml': 'on: push' })
    await expect(update('split/1/b', undefined, withWorkflow)).rejects.toThrow('`workflows` permission')
    standIn.settings.appPermissions.contents = 'read'
    await expect(update('split/1/b', undefined, next)).rejects.toThrow('contents=write')
  })
})

test('goes through REST where updateRefs keeps failing', async () => {
  const { standIn, store } = await start()
  standIn.traffic.fail(/graphql/, { times: Infinity })
  await store.repository.updateRefs([{ name: 'refs/heads/copy', expected: undefined, next: standIn.tip('main') }])
  expect(standIn.tip('copy')).toBe(standIn.tip('main'))
})
