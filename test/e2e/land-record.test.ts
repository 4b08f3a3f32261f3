// What a landing leaves in the history, and what is said where GitHub will not merge.
import { describe, expect, test } from '@jest/globals'
import { land, mend, reconcile } from '../../src/publish/index.js'
import { block, openShop, type Shop } from '../publish/hosted.js'
import { CONFIG } from '../publish/shop.js'
import { approveAll, playOut, runCi } from '../publish/team.js'
import { threeParts } from '../publish/three-parts.js'

const FOOTER = 'BREAKING CHANGE: fmt has left util.js'
const commitsOf = ({ github, pull }: Pick<Shop, 'github' | 'pull'>, name: string) =>
  github.git('log', '--format=%B', `${pull(name).base}..${pull(name).head}`)

describe('a breaking change is marked once', () => {
  /** For each part that says so anywhere: its title's prefix, and how many marks and footers it has. */
  function marks(shop: Pick<Shop, 'github' | 'pull'>, names: string[]) {
    const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0
    const found = names.map((name) => {
      const [{ title, body }, log] = [shop.pull(name), commitsOf(shop, name)]
      const counts = [count(log, /!:/g), count(log, /BREAKING CHANGE/g), count(body, /BREAKING CHANGE/g)]
      return `${name} ${title.split(' ')[0]} ${counts.join(' ')}`
    })
    return found.filter((line) => !line.endsWith(' refactor: 0 0 0'))
  }

  test.each(['COMMIT_MESSAGES', 'PR_BODY', 'BLANK'] as const)(
    'on the removal of the stubs (%s)',
    async (squashMessage) => {
      const shop = await openShop({ squashMessage })
      const { github } = shop
      github.edit(shop.number, { title: 'refactor!: move money', body: `${block(CONFIG)}\n\n${FOOTER}` })
      const names = (await shop.split()).parts.map(({ name }) => name)
      expect(marks(shop, names)).toEqual(['remove-stubs refactor!: 1 1 1'])
      expect(await shop.writesOf(shop.split)).toEqual([])

      await shop.run(land)
      await playOut(github, () => shop.run(reconcile))
      expect(github.git('log', '--format=%s', 'main').match(/!:/g)).toHaveLength(1)
      expect(github.git('log', '--format=%B', 'main').match(/BREAKING CHANGE.*/g)).toEqual([FOOTER])
      expect(github.commit('main').message).toContain(FOOTER)
    },
  )

  test.each([
    ['the last part', {}, 'c refactor!: 1 1 1'],
    ["the part with the original's title", { a: 'drop the notes' }, 'a refactor!: 1 1 1'],
    ['a part whose own title has the mark', { a: 'drop the notes', b: 'feat(api)!: drop v1' }, 'b feat(api)!: 1 1 1'],
  ])('without stubs, on %s', async (_, titles: Record<string, string>, marked) => {
    const names = ['a', 'b', 'c']
    const shop = await threeParts({}, ({ github, number }) => {
      const groups = names.map((name) => `  - { name: ${name}, paths: ${name}/, title: "${titles[name] ?? name}" }\n`)
      github.edit(number, { title: 'refactor!: drop the notes', body: block(`groups:\n${groups.join('')}`) })
      github.push('refactor', { 'a/notes.txt': 'none\n' }, { message: `Drop them\n\n${FOOTER}` })
    })
    expect(marks(shop, names)).toEqual([marked])
  })
})

describe('a squash keeps the authors and their sign-offs', () => {
  const AUTHOR = ['Co-authored-by: author <author@example.com>', 'Signed-off-by: author <author@example.com>']
  const signed = (options: object) =>
    threeParts(options, ({ github }) => {
      const message = `Add notes\n\n${AUTHOR[1]}`
      github.push('refactor', { 'a/notes.txt': 'signed\n' }, { message })
    })
  const trailersOf = ({ github, pull }: Pick<Shop, 'github' | 'pull'>) =>
    github.git('log', '-1', '--format=%(trailers)', pull('a').mergeCommit!).split('\n').sort()

  test.each([
    ['PR_BODY', 'quick'],
    ['BLANK', 'quick'],
    ['BLANK', 'none'],
  ])('where its message is %s (background merges: %s)', async (squashMessage, asyncMerges) => {
    const shop = await signed({ squashMessage, asyncMerges })
    shop.github.push(shop.branch('a'), { 'a/fix.txt': 'fix\n' }, { by: 'maintainer' })
    shop.ready()
    await shop.run(land)
    expect(trailersOf(shop)).toEqual([...AUTHOR, 'Co-authored-by: maintainer <maintainer@example.com>'].sort())
  })

  test('where a merge queue takes the description for its message', async () => {
    const shop = await signed({ squashMessage: 'PR_BODY', mergeQueue: true })
    expect(await shop.writesOf(shop.status)).toEqual([])
    shop.ready()
    await shop.run(land)
    shop.github.landQueued()
    expect(trailersOf(shop)).toEqual(AUTHOR)
  })
})

test.each(['write', 'read'] as const)('an issue is closed, or the original is told (issues: %s)', async (level) => {
  const { github, ...shop } = await threeParts({ issues: { 77: 'open' } })
  github.settings.appPermissions.issues = level
  shop.ready()
  await shop.settle(land)
  expect([github.settings.issues[77], /#77.*issues: write/.test(shop.notices()[0].body)]).toEqual(
    level === 'write' ? ['closed', false] : ['open', true],
  )
})

describe('the true cause is given', () => {
  const main = /^main$/
  const STACK = { stacks: true, strictStacks: true, config: 'layout: stack\n' }

  test('for "Restrict updates"', async () => {
    const shop = await threeParts({ rules: [{ type: 'update', branches: main }] })
    shop.ready()
    expect((await shop.settle(land)).a).toMatch(/^blocked: .*Restrict updates/)
    shop.github.settings.rules = []
    expect(await shop.settle()).toEqual({})
  })

  test('for an approval that a ruleset has made stale, and for too few', async () => {
    const rule = { type: 'pull_request' as const, branches: main, approvals: 1, lastPush: true }
    const { github, pull, ...shop } = await threeParts({ rules: [rule], config: 'layout: stack\n' })
    shop.ready()
    await shop.settle(land)
    runCi(github)
    expect((await shop.settle()).b).toMatch(/^blocked: .*stale.*approve it again/)
    rule.approvals = 2
    expect((await shop.settle()).b).toBe('blocked: a ruleset wants 2 approvals')
    github.review(pull('b').number, 'APPROVED', { by: 'maintainer' })
    await shop.settle()
    expect(shop.merged()).toEqual(['a', 'b'])
  })

  test('for a native stack that needs a rebase, which it then gets', async () => {
    const { github, ...shop } = await threeParts(STACK)
    github.push('main', { 'other.txt': 'other\n' })
    shop.ready()
    expect((await shop.settle(land)).a).toMatch(/^behind: .*needs a rebase/)
    await playOut(github, () => shop.deliver())
    expect(shop.merged()).toEqual(['a', 'b', 'c'])
  })

  test.each(['quick', 'none'] as const)('for a native stack that a queue refuses (%s)', async (asyncMerges) => {
    const { github, ...shop } = await threeParts({ ...STACK, mergeQueue: true, asyncMerges })
    shop.ready()
    expect((await shop.run(land)).parts[0].mergeRefusal?.fix).toMatch(/merge queue.*native stack/)
    github.settings.strictStacks = false
    await shop.status()
    expect(github.mergeQueue).toHaveLength(1)
  })

  test('for a merge that is refused at once', async () => {
    const { github, pull, ...shop } = await threeParts()
    shop.ready()
    github.traffic.at(/PUT .*merge-async/, () => (pull('a').draft = true))
    const { mergeRefusal } = (await shop.run(land)).parts[0]
    expect(mergeRefusal?.message).toBe('GitHub did not merge it: The pull request is not ready to be merged.')
    pull('a').draft = false
    await shop.status()
    expect(shop.merged()).toEqual(['a'])
  })

  test('for a log that is too large to read', async () => {
    const { github, branch, ...shop } = await threeParts()
    approveAll(github)
    github.reportCheck(branch('a'), 'failure', 'test', { log: `${'x'.repeat(2 ** 20)}\n`.repeat(65) })
    expect((await shop.run(mend)).mends).toContain("A job's log is over 64 MiB, and was not read.")
  })

  test('by the log of a job, to a fine-grained token', async () => {
    const { github, branch, ...shop } = await threeParts({ fineGrainedTokens: true })
    github.reportCheck(branch('a'), 'failure', 'test', { log: 'Error: c/notes.txt is missing' })
    const view = await shop.run(mend, { token: github.tokenFor('maintainer') })
    expect(view.parts.find(({ name }) => name === 'a')?.after).toEqual(['c'])
  })
})
