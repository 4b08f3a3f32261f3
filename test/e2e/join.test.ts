import { expect, test } from '@jest/globals'
import { join, type HostedSplit } from '../../src/publish/index.js'
import { callerOf, movedModule } from '../cli/splitbot.js'
import { landAll, openShop, statesOf, widenings, type Shop } from '../publish/hosted.js'
import { AFTER, CONFIG } from '../publish/shop.js'

const joining =
  (...names: string[]) =>
  (split: HostedSplit) =>
    join(split, names)
const authorsOn = ({ github, pull }: Shop, name: string) =>
  github
    .git('log', '--format=%an: %s', `${pull(name).base}..${pull(name).head}`)
    .split('\n')
    .filter((line) => !line.startsWith(github.bot))

async function reviewedShop(config = CONFIG) {
  const shop = await openShop({ config, recordDiffs: true })
  await shop.split()
  shop.github.push(
    shop.branch('billing'),
    { 'src/billing/note.txt': 'B\n' },
    { by: 'reviewer', message: 'Note billing' },
  )
  await shop.status()
  shop.github.push(
    shop.branch('search'),
    { 'src/search/note.txt': 'S\n' },
    { by: 'maintainer', message: 'Note search' },
  )
  return shop
}

function expectJoined(shop: Shop) {
  expect(shop.shown('billing')).toEqual(
    ['billing/note.txt', 'billing/page.js', 'search/note.txt', 'search/page.js'].map((path) => `src/${path}`),
  )
  expect(authorsOn(shop, 'billing')).toEqual(['maintainer: Note search', 'reviewer: Note billing'])
  expect(shop.pull('search')).toMatchObject({ state: 'closed', merged: false })
  expect(shop.github.pulls).toHaveLength(6)
}

test.each(['parallel', 'stack'])(
  "makes one part of two, with people's commits, and later plans keep it (%s)",
  async (layout) => {
    const shop = await reviewedShop(`${CONFIG}layout: ${layout}\n`)
    const { github } = shop
    await shop.say('/split join billing, Search')
    expectJoined(shop)
    expect(shop.pull('billing').title).toMatch(/billing.*\(with search\)/)
    expect(widenings(shop).filter(({ number }) => number !== shop.pull('billing').number)).toEqual([])
    expect(await shop.writesOf(() => shop.run(joining('billing', 'search')))).toEqual([])

    const edit = (text: string) => ({ 'src/search/page.js': `// ${text}\n${AFTER['src/search/page.js']}` })
    github.push('refactor', edit('Later.'))
    await shop.split()
    expectJoined(shop)
    expect(github.read(shop.branch('billing'), 'src/search/page.js')).toContain('Later.')

    await landAll(shop, 'remove-stubs')
    github.push('refactor', edit('Latest.'))
    expect(statesOf(await shop.split())).toMatchObject({ 'search-2': 'ready' })
    await landAll(shop)
    const notes = { 'src/billing/note.txt': 'B\n', 'src/search/note.txt': 'S\n' }
    expect(github.files('main')).toEqual({ ...AFTER, ...edit('Latest.'), ...notes })
    expect(github.pull(shop.number).state).toBe('closed')
  },
)

test('a join survives a kill at every write', async () => {
  const shop = await reviewedShop()
  for (let nth = 1; await shop.crashes(joining('billing', 'search'), 1 + (nth >> 2)); nth++)
    expect(nth).toBeLessThan(40)
  expectJoined(shop)
})

test('a group joins the foundation, by the number of its pull request', async () => {
  const shop = await openShop()
  await shop.split()
  await shop.run(joining(`#${shop.pull('admin').number}`, 'foundation'))
  expect(shop.shown('foundation')).toContain('src/admin/page.js')
  await landAll(shop)
  expect(shop.github.files('main')).toEqual(AFTER)
})

test('refuses what cannot be joined, and changes nothing', async () => {
  const shop = await openShop({ config: `${CONFIG}layout: stack\n` })
  await shop.split()
  shop.land('foundation')
  await shop.status()
  const before = new Map(shop.github.refs)
  const mistakes = [
    ['billing', 'two parts or more'],
    ['billing billing', 'two parts or more'],
    ['billing serach', 'no part "serach"'],
    ['billing foundation', 'foundation has landed'],
    ['admin remove-stubs', 'a step of its own'],
    ['billing admin', 'search must land between'],
  ]
  for (const [names, message] of mistakes) await expect(shop.run(joining(...names.split(' ')))).rejects.toThrow(message)
  expect(shop.github.refs).toEqual(before)
})

test("refuses where people's commits conflict", async () => {
  const shop = await openShop()
  await shop.split()
  for (const name of ['billing', 'search']) shop.github.push(shop.branch(name), { 'note.txt': `${name}\n` })
  await expect(shop.run(joining('billing', 'search'))).rejects.toThrow('conflict in note.txt')
  expect(shop.pull('search').state).toBe('open')
})

test('`splitbot join` works on a local split, without its configuration', () => {
  const { run, git, commit } = movedModule()
  const config = { input: 'groups:\n  billing: src/billing/\n  search: src/search/\n' }
  run(['split', '--config', '-'], config)
  git('switch', '-q', 'split/refactor/search')
  commit({ 'src/search/note.txt': 'Mine\n' })
  git('switch', '-q', 'refactor')
  const filesIn = ({ json }: ReturnType<typeof run>) => json().parts.map(({ name, files }) => [name, files.length])
  const expected = [
    ['foundation', 2],
    ['billing', 3],
    ['remove-stubs', 1],
  ]
  expect(filesIn(run(['join', 'billing', 'search', '--json']))).toEqual(expected)
  expect(git('show', 'split/refactor/billing:src/search/note.txt')).toBe('Mine')

  commit({ 'src/search/price.js': `${callerOf('common/money')}// More.\n` })
  expect(filesIn(run(['split', '--config', '-', '--json'], config))).toEqual(expected)
  expect(run(['join', 'billing'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('splitbot join billing search'),
  })
})
