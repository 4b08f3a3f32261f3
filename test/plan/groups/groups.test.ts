import { describe, expect, test } from '@jest/globals'
import fc from 'fast-check'
import { parseConfig } from '../../../src/config/index.js'
import { groupFiles } from '../../../src/plan/groups/index.js'
import { treeOf } from '../../support/files.js'

/** A change is a path, the paths of one cluster, or a whole cluster. */
function run(changes, { config = '', files = {}, ...others } = {}) {
  const clusters = changes.map((change) => (change.paths ? change : { paths: [change].flat(), lines: 2, ports: true }))
  const allPaths = clusters.flatMap(({ paths }) => paths)
  const tree = treeOf({ ...Object.fromEntries(allPaths.map((path) => [path, ''])), ...files })
  const homeOf = ({ paths }) => others.earlier?.find((group) => group.files.includes(paths[0]))?.name
  const candidates = clusters.map((cluster) => ({ ...cluster, home: homeOf(cluster) }))
  const request = { candidates, allPaths, base: tree, head: tree, destination: 'src/common/money.ts', reservedParts: 2 }
  return groupFiles({ ...request, config: parseConfig(config, 'test'), ...others })
}

async function filesByName(changes, options) {
  return Object.fromEntries((await run(changes, options)).groups.map(({ name, paths }) => [name, paths]))
}

const filesIn = (folder, count) =>
  Array.from({ length: count }, (_, n) => `${folder}/f${String(n).padStart(2, '0')}.ts`)

describe('named groups', () => {
  test('a file goes to the first match, and a cluster to the group with most of it', async () => {
    const changes = ['a/1.ts', 'a/2.md', ['a/3.ts', 'b/1.ts', 'b/2.ts']]
    expect(await filesByName(changes, { config: 'groups: {docs: "*.md", a: a/, b: b/}' })).toEqual({
      docs: ['a/2.md'],
      a: ['a/1.ts'],
      b: ['a/3.ts', 'b/1.ts', 'b/2.ts'],
    })
  })

  test('an empty group is dropped with a warning, and hands on its order', async () => {
    const config = 'groups: {a: a/, b: {paths: b/, after: a}, c: {paths: c/, after: b}}\nlast: [z/]\nfoundation: a/'
    const { groups, warnings } = await run(['a/1', 'c/1'], { config })
    expect(groups.map(({ name, after }) => [name, after])).toEqual([
      ['a', []],
      ['c', ['a']],
    ])
    expect(warnings).toEqual([
      'The pattern "b/" of the group b matches no changed file.',
      'The pattern "z/" of "last" matches no changed file.',
    ])
  })

  test('they stay whole, and more of them than maxParts are refused', async () => {
    const changes = [...filesIn('a', 5), 'b/1']
    expect((await filesByName(changes, { config: 'groups: {a: a/}\nmaxFiles: 2' })).a).toHaveLength(5)
    await expect(run(changes, { config: 'groups: {a: a/, b: b/}\nmaxParts: 1' })).rejects.toThrow('maxParts is 1')
  })
})

describe('by packages and folders', () => {
  test('tests, snapshots and types go with their source, and titles say where code went', async () => {
    const billing = [
      'src/billing/tax.d.ts',
      'src/billing/tax.js',
      'test/__snapshots__/tax.test.js.snap',
      'test/tax.test.js',
    ]
    const search = ['src/search/index.js', 'test/search/ranking.test.js']
    const { groups } = await run([...search, ...billing])
    expect(groups.map(({ name, title, paths }) => [name, title, paths])).toEqual([
      ['billing', 'Port billing to common/money', billing],
      ['search', 'Port search to common/money', search],
    ])
  })

  test('a package is one group, and the lock file goes with the manifest', async () => {
    const web = ['apps/web/package.json', 'apps/web/pages/a.ts', 'apps/web/ui/b.ts', 'pnpm-lock.yaml']
    const api = ['services/api/db/a.go', 'services/api/http/b.go']
    expect(await filesByName([...web, ...api], { files: { 'services/api/go.mod': '' } })).toEqual({ web, api })
  })

  test('what passes maxFiles is divided along folders, then evenly', async () => {
    const { groups } = await run([
      ...filesIn('shop/cart/ui', 21),
      ...filesIn('shop/cart/db', 8),
      ...filesIn('shop/mail', 4),
    ])
    expect(groups.map(({ name, paths }) => [name, paths.length])).toEqual([
      ['db', 8],
      ['ui-f00-and-more', 11],
      ['ui-f11-and-more', 10],
      ['mail', 4],
    ])
  })

  test('what passes maxLines is divided', async () => {
    const changes = ['a/x.ts', 'a/y.ts'].map((path) => ({ paths: [path], lines: 300, ports: false }))
    expect((await run(changes)).groups.map(({ title }) => title)).toEqual(['Update a/x.ts', 'Update a/y.ts'])
  })

  test('crumbs are merged, except under rest: directory', async () => {
    const changes = [...filesIn('src/billing', 6), 'src/auth/a.ts', 'src/mail/a.ts', 'src/sms/a.ts']
    expect(Object.keys(await filesByName(changes))).toEqual(['billing', 'auth-mail-and-sms'])
    expect(Object.keys(await filesByName(changes, { config: 'rest: directory' }))).toEqual([
      'auth',
      'billing',
      'mail',
      'sms',
    ])
  })

  test('rest: single makes one group of any size', async () => {
    const groups = await filesByName(['a/1', ...filesIn('b', 30), 'c/1'], { config: 'rest: single\ngroups: {a: a/}' })
    expect(groups.rest).toHaveLength(31)
  })

  test("a folder does not take the name of one of the bot's parts", async () => {
    expect(Object.keys(await filesByName([...filesIn('port', 2), ...filesIn('ship', 2)]))).toEqual([
      'port-code',
      'ship',
    ])
  })

  test('a title says when files are only removed', async () => {
    const changes = filesIn('legacy', 2).map((path) => ({ paths: [path], lines: 9, ports: false }))
    expect((await run(changes, { head: treeOf({}) })).groups[0].title).toBe('Remove legacy')
  })

  test('a title names the folder where many modules moved to a new one', async () => {
    const head = treeOf({ 'src/common/money.ts': '', 'src/common/tax.ts': '', 'src/common/time.ts': '' })
    expect((await run(filesIn('billing', 2), { head })).groups[0].title).toBe('Port billing to common')
  })

  test('groups grow to fit maxParts, with a warning', async () => {
    const changes = Array.from({ length: 400 }, (_, n) => filesIn(`src/area${n}`, 50)).flat()
    const { groups, warnings } = await run(changes)
    expect(groups.length).toBeLessThanOrEqual(28)
    expect(Math.max(...groups.map(({ paths }) => paths.length))).toBeLessThan(1500)
    expect(warnings).toEqual([expect.stringContaining('maxParts')])
  })
})

test('by CODEOWNERS, with the owners as reviewers', async () => {
  const files = { CODEOWNERS: '/a/ @acme/payments\n/b/ @acme/payments\n/c/ @octocat dev@example.com\n' }
  const { groups } = await run(['a/1.ts', 'b/1.ts', 'c/1.ts', 'd/1.ts'], { files })
  expect(groups.map(({ name, paths, reviewers }) => [name, paths, reviewers])).toEqual([
    ['payments', ['a/1.ts', 'b/1.ts'], ['acme/payments']],
    ['c', ['c/1.ts'], ['octocat']],
    ['d', ['d/1.ts'], []],
  ])
  expect((await run(['a/1.ts'], { config: 'rest: codeowners' })).warnings).toEqual([
    expect.stringContaining('no CODEOWNERS'),
  ])
})

test('earlier groups keep their names and files', async () => {
  const earlier = [
    { name: 'first', title: 'First', files: ['a/1.ts', 'b/1.ts'] },
    { name: 'c', title: 'C', files: ['c/1.ts'] },
    { name: 'd', title: 'Gone', files: ['d/old.ts'] },
  ]
  expect(await filesByName(['a/1.ts', 'a/1.test.ts', 'b/1.ts', 'c/1.ts', 'c/2.ts', 'd/new.ts'], { earlier })).toEqual({
    first: ['a/1.test.ts', 'a/1.ts', 'b/1.ts'],
    c: ['c/1.ts', 'c/2.ts'],
    'd-code': ['d/new.ts'],
  })
})

test('each file is in one group, names are distinct, maxParts holds, and the order of input does not matter', async () => {
  const folder = fc.constantFrom('src', 'test', 'a', 'A', 'port', 'b c', '..x', 'docs')
  const name = fc.constantFrom('x.ts', 'x.test.ts', 'y.py', 'index.js', 'package.json', 'yarn.lock', 'README.md', '+')
  const path = fc.tuple(fc.array(folder, { maxLength: 3 }), name).map(([folders, last]) => [...folders, last].join('/'))
  const check = async (paths, maxFiles, maxParts) => {
    const config = `maxFiles: ${maxFiles}\nmaxParts: ${maxParts}`
    const { groups } = await run(paths, { config })
    expect(groups.flatMap((group) => group.paths).sort()).toEqual(paths.toSorted())
    expect(new Set(groups.map((group) => group.name.toLowerCase())).size).toBe(groups.length)
    expect(groups.length + 2).toBeLessThanOrEqual(maxParts)
    const withoutMembers = (list) => list.map((group) => ({ ...group, members: undefined }))
    expect(withoutMembers((await run(paths.toReversed(), { config })).groups)).toEqual(withoutMembers(groups))
  }
  const paths = fc.uniqueArray(path, { maxLength: 60, size: 'max' })
  await fc.assert(fc.asyncProperty(paths, fc.integer({ min: 1, max: 9 }), fc.integer({ min: 3, max: 30 }), check), {
    seed: 1,
  })
})
