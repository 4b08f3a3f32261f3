import { expect, test } from '@jest/globals'
import { parseConfig } from '../../src/config/parse.js'
import { abort, deprecate, listSplits, planLocal, port, restore, splitLocal, status } from '../../src/publish/index.js'
import type { LocalRequest, LocalSplit, SplitView } from '../../src/publish/index.js'
import { createRepository, type FileChanges } from '../support/repository.js'
import { AFTER, BEFORE, caller, changed, CONFIG, GROUPS, REFACTOR, runCheck } from './shop.js'

const config = parseConfig(CONFIG, 'the sample')
const branch = (name: string) => `split/feature/money/${name}`
const statesOf = (view: SplitView) => Object.fromEntries(view.parts.map(({ name, state }) => [name, state]))

function localShop() {
  const repository = createRepository()
  const { git } = repository
  const commit = (files: FileChanges, message?: string) => repository.commit(files, message)
  commit(BEFORE)
  git('switch', '-qc', 'feature/money')
  commit(REFACTOR, 'Move money to common\n\nFixes #77.')
  git('switch', '-q', 'main')

  const run = async <T>(operation: (split: LocalSplit) => Promise<T>) =>
    operation({
      store: await repository.openStore(),
      id: 'feature/money',
      baseBranch: 'main',
      base: git('rev-parse', 'main'),
      head: git('rev-parse', 'feature/money'),
      checkedOut: [git('branch', '--show-current')],
    })
  const files = (revision: string) =>
    Object.fromEntries(
      git('ls-tree', '-r', '--name-only', revision)
        .split('\n')
        .map((path) => [path, `${git('show', `${revision}:${path}`)}\n`]),
    )
  return {
    git,
    commit,
    run,
    files,
    refs: () => git('for-each-ref'),
    split: (more: Partial<LocalRequest> = {}) =>
      run((split) => splitLocal(split, { head: split.head!, config, ...more })),
    commitOn: (name: string, changes: Record<string, string>) => {
      git('switch', '-q', name)
      const id = commit(changes)
      git('switch', '-q', 'main')
      return id
    },
    land: (name: string, method = 'squash') => {
      if (method === 'merge') git('merge', '-q', '--no-ff', '--no-edit', branch(name))
      else if (method === 'rebase') git('cherry-pick', `main..${branch(name)}`)
      else {
        git('merge', '-q', '--squash', branch(name))
        git('commit', '-qm', `Land ${name}`)
        git('branch', '-D', branch(name))
      }
    },
  }
}

test('each part starts from the base plus its prerequisites, and a repeat writes nothing', async () => {
  const { git, split, refs, commit } = localShop()
  await split()
  const base = commit({ 'README.md': 'Shop\n' })
  const { parts } = await split()
  const [foundation, billing] = parts
  const removal = parts.at(-1)!
  expect([foundation.parent, billing.parent]).toEqual([base, foundation.commit])
  expect(git('diff', '--name-only', foundation.commit!, removal.parent!).split('\n')).toHaveLength(GROUPS.length)
  expect(git('rev-parse', `${removal.commit}^{tree}`)).toBe(git('merge-tree', '--write-tree', 'main', 'feature/money'))
  expect(git('log', '--format=%s', '--grep=#77', `main..${removal.branch}`).split('\n')).toHaveLength(1)
  const before = refs()
  await split()
  expect(refs()).toBe(before)
})

test.each(['merge', 'squash', 'rebase'])('sees a landing by %s from the base alone', async (method) => {
  const { git, split, run, land, files } = localShop()
  await split()
  land('foundation', method)
  expect(statesOf(await run(status))).toMatchObject({ foundation: 'landed', billing: 'ready' })
  for (const group of GROUPS) land(group, method)
  expect((await run(status)).next).toEqual({ do: 'land', parts: ['remove-stubs'] })
  land('remove-stubs', method)
  expect(await run(status)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(files('main')).toEqual(AFTER)
  expect(git('branch', '--list', 'split/*')).toBe('')
})

test('sees a landing although later work has rewritten the same lines', async () => {
  const { split, run, land, commit } = localShop()
  await split()
  land('foundation', 'merge')
  land('billing', 'rebase')
  commit({ 'src/billing/page.js': caller('billing', 'new').replaceAll("'", '"') })
  expect(statesOf(await run(status))).toMatchObject({ foundation: 'landed', billing: 'landed', search: 'ready' })
})

test('squashing the last branch lands every part', async () => {
  const { split, run, land } = localShop()
  await split()
  land('remove-stubs')
  expect(await run(status)).toMatchObject({ phase: 'finished', leftOver: [] })
})

test('goes through deprecation, a port, removal and restoring, even after garbage collection', async () => {
  const { git, split, run, land, commit, files } = localShop()
  await split()
  for (const name of ['foundation', ...GROUPS]) {
    land(name)
    await run(status)
  }
  await run(deprecate)
  land('deprecate')
  await run(status)
  land('remove-stubs')
  commit({ 'src/late/page.js': caller('late', 'old') })
  expect((await run(status)).next).toEqual({ do: 'restore' })

  git('reflog', 'expire', '--expire=now', '--all')
  git('gc', '--quiet', '--prune=now')
  await run(restore)
  land('restore')
  expect(runCheck(files('main'))).toMatchObject({ passed: true })
  expect(statesOf(await run(port))).toMatchObject({ restore: 'landed', port: 'ready', 'remove-stubs-2': 'waiting' })
  land('port')
  await run(status)
  land('remove-stubs-2')
  expect((await run(status)).phase).toBe('finished')
  expect(files('main')).toEqual(changed(AFTER, { 'src/late/page.js': caller('late', 'new') }))
})

test('takes a ready plan, writes some parts now and the rest later', async () => {
  const { git, split, run, refs } = localShop()
  const before = refs()
  const { plan } = await run((local) => planLocal(local, { head: local.head!, config }))
  expect(refs()).toBe(before)
  plan.parts[1].commits[0].subject = 'My own words\n\nAnd a body.'
  const view = await split({ plan, only: ['foundation', 'billing'] })
  expect(statesOf(view)).toMatchObject({ billing: 'waiting', search: 'planned', 'remove-stubs': 'planned' })
  expect(statesOf(await run(status)).search).toBe('planned')

  expect((await split()).parts.every(({ commit }) => commit)).toBe(true)
  expect(git('log', '-1', '--format=%B', branch('billing'))).toMatch(/^My own words\n\nAnd a body\.\n/)
  expect(git('rev-parse', branch('billing'))).toBe(view.parts[1].commit)
})

test('writes no ref for a plan that is not exact in every order', async () => {
  const { split, run, refs } = localShop()
  const { plan } = await run((local) => planLocal(local, { head: local.head!, config }))
  const [foundation, billing, search, ...rest] = plan.parts
  const before = refs()
  await expect(split({ plan: { ...plan, parts: [foundation, search, ...rest] } })).rejects.toThrow('do not add up')
  const twice = { ...search, commits: [...search.commits, ...billing.commits] }
  await expect(split({ plan: { ...plan, parts: [foundation, billing, twice, ...rest] } })).rejects.toThrow(
    'in no order',
  )
  expect(refs()).toBe(before)
})

test('brings back a deleted branch, and leaves one that is checked out', async () => {
  const { git, split, run, commitOn } = localShop()
  const { parts } = await split()
  git('branch', '-D', branch('search'))
  commitOn(branch('foundation'), { 'NOTES.md': 'Money\n' })
  git('switch', '-q', branch('billing'))
  expect((await run(status)).warnings).toEqual([expect.stringContaining('checked out')])
  expect(git('rev-parse', 'HEAD')).toBe(parts[1].commit)
  expect(git('show', `${branch('search')}:NOTES.md`)).toBe('Money')
})

test("abort keeps only a branch with a person's commit", async () => {
  const { git, split, run, commitOn } = localShop()
  await split()
  const mine = commitOn(branch('search'), { 'SEARCH.md': 'Mine\n' })
  await run(abort)
  expect(git('for-each-ref', '--format=%(objectname)', 'refs/heads/split/')).toBe(mine)
  expect(await run(({ store }) => listSplits(store))).toMatchObject([{ id: 'feature/money', aborted: true }])
  await expect(run(deprecate)).rejects.toThrow('aborted')
})

test('a reset of the base takes a landing back', async () => {
  const { git, split, run, land } = localShop()
  const first = await split()
  land('foundation')
  await run(status)
  git('reset', '-q', '--hard', first.base)
  const view = await run(status)
  expect(statesOf(view)).toEqual(statesOf(first))
  expect(view.parts[1].parent).toBe(git('rev-parse', branch('foundation')))
})

test('new work under the name of a finished split is a new split', async () => {
  const { git, split, run, land, commitOn } = localShop()
  await split()
  land('remove-stubs')
  await run(status)
  git('branch', '-f', 'feature/money', 'main')
  commitOn('feature/money', { 'src/billing/notes.md': 'New\n' })
  expect(await split()).toMatchObject({ parts: [{ name: 'billing', state: 'ready' }], moves: [] })
})

test.each([
  ['elsewhere', `${caller('billing', 'old')}// Later.\n`, 'ready'],
  ['in the same lines', caller('billing', 'old').replaceAll("'", '"'), 'held'],
  ['as the part does, and beside that', `// Billing.\n${caller('billing', 'new')}`, 'landed'],
])('a part whose branch is deleted after the base changed its file %s', async (_, text, state) => {
  const { git, split, run, land, commit } = localShop()
  await split()
  land('foundation')
  await run(status)
  commit({ 'src/billing/page.js': text })
  git('branch', '-D', branch('billing'))
  expect(statesOf(await run(status)).billing).toBe(state)
})

test("commits keep the ticket id of the original's commits, and their sign-off", async () => {
  const { git, split, commit } = localShop()
  const signOff = `Signed-off-by: ${git('log', '-1', '--format=%an <%ae>')}`
  git('switch', '-q', 'feature/money')
  commit({ 'src/billing/notes.md': 'Notes\n' }, `SHOP-481: Add notes\n\n${signOff}`)
  git('switch', '-q', 'main')
  for (const { commit: id } of (await split()).parts) {
    expect(git('log', '-1', '--format=%s%n%(trailers:key=Signed-off-by)', id!).trim().split('\n')).toEqual([
      expect.stringMatching(/^SHOP-481: [A-Z]/),
      signOff,
    ])
  }
})

test('a reverted part holds what needs it, and is written again by the next split', async () => {
  const { git, split, run, land, files } = localShop()
  await split()
  land('foundation')
  await run(status)
  git('revert', '--no-edit', 'HEAD')
  const view = await run(status)
  expect(statesOf(view)).toMatchObject({ foundation: 'reverted', billing: 'held' })
  expect(view.next).toEqual({ do: 'open-again', parts: ['foundation'] })

  expect(statesOf(await split())).toMatchObject({ 'foundation-2': 'ready', billing: 'waiting' })
  for (const name of ['foundation-2', ...GROUPS, 'remove-stubs']) {
    land(name)
    expect(runCheck(files('main'))).toMatchObject({ passed: true })
    await run(status)
  }
  expect(files('main')).toEqual(AFTER)
})

test('new work under the name of a finished split does not bring back a part that was reverted since', async () => {
  const { git, split, run, land, commit, commitOn } = localShop()
  await split()
  land('remove-stubs')
  await run(status)
  commit({ 'src/search/page.js': BEFORE['src/search/page.js'] })
  git('branch', '-f', 'feature/money', 'main')
  commitOn('feature/money', { 'src/billing/notes.md': 'New\n' })
  expect(statesOf(await split())).toEqual({ billing: 'ready' })
})
