// The commands after `/split`, each with every kind of write refused at first, and then allowed one kind at a time.
import { expect, test } from '@jest/globals'
import { expectReadyPartsSafe, landAll, openShop, type Shop, type ShopOptions } from '../publish/hosted.js'
import { caller } from '../publish/shop.js'
import { approveAll, runCi } from '../publish/team.js'
import type { LoggedRequest } from '../stand-in/index.js'
import { defaultSettings } from '../stand-in/settings.js'

const CAUSE = 'The sweep says no'
const CONFIG = 'groups:\n  pages: [src/billing/, src/search/, src/admin/]\n'

interface Case {
  command: string
  options?: ShopOptions
  before?: (shop: Shop) => unknown
  /** Writes that must be among those refused. */
  writes: RegExp[]
  expectDone: (shop: Shop) => void
}

const approved = ({ github }: Shop) => (runCi(github), approveAll(github))
const CASES: Case[] = [
  {
    command: '/split deprecate',
    options: {
      config: `${CONFIG}layout: stack\n`,
      stacks: true,
      appPermissions: { ...defaultSettings().appPermissions, checks: 'read', statuses: 'write' },
    },
    writes: [/unstack/, /stacks$/, /statuses/],
    expectDone: ({ github, pull }) =>
      expect(github.stacks.at(-1)!.pulls).toEqual(
        ['foundation', 'pages', 'deprecate', 'remove-stubs'].map((name) => pull(name).number),
      ),
  },
  {
    command: '/split port',
    before: ({ github }) => github.push('main', { 'src/late/page.js': caller('late', 'old') }),
    writes: [/updateRefs/, /pulls$/],
    expectDone: (shop) => expect(shop.shown('port')).toEqual(['src/late/page.js']),
  },
  {
    command: '/split restore',
    before: (shop) => landAll(shop),
    writes: [/updateRefs/, /pulls$/],
    expectDone: ({ pull }) => expect([pull('restore').draft, pull('remove-stubs-2').draft]).toEqual([false, true]),
  },
  {
    command: '/split abort',
    writes: [/updateRefs/, /pull_number}$/],
    expectDone: (shop) => expect([shop.partBranches(), shop.pull('pages').state]).toEqual([[], 'closed']),
  },
  {
    command: '/split land',
    before: approved,
    writes: [/merge-async/],
    expectDone: ({ pull }) => expect([pull('foundation').merged, pull('pages').base]).toEqual([true, 'main']),
  },
  {
    command: '/split land',
    options: { mergeQueue: true, asyncMerges: 'none' },
    before: approved,
    writes: [/enqueuePullRequest/],
    expectDone: ({ github, pull }) => expect(github.mergeQueue).toEqual([pull('foundation').number]),
  },
]

test.each(CASES)(
  '$command says what is refused, and finishes once nothing is ($writes)',
  async ({ command, options, before, writes, expectDone }) => {
    const shop = await openShop({ config: CONFIG, ...options })
    const { github } = shop
    await shop.split()
    await before?.(shop)
    const allowed: string[] = []
    // Comments are how a refusal is told, and objects are harmless by themselves.
    const isRefused = ({ kind, name }: LoggedRequest) =>
      kind === 'write' && !/comments|git\//.test(name) && !allowed.includes(name)
    github.traffic.refuse(isRefused, 422, { message: CAUSE })
    for (;;) {
      const older = github.comments(shop.number).length
      github.traffic.clear()
      await shop.say(command)
      if (!github.traffic.writes.some(isRefused)) await shop.say('/split status')
      const refused = github.traffic.writes.find(isRefused)
      if (!refused) break
      const told = [...shop.dashboards(), ...github.comments(shop.number).slice(older)].map(({ body }) => body).join()
      expect([refused.name, told]).toEqual([refused.name, expect.stringContaining(CAUSE)])
      expectReadyPartsSafe(shop)
      allowed.push(refused.name)
    }
    expect(allowed).toEqual(expect.arrayContaining(writes.map((write) => expect.stringMatching(write))))
    expectDone(shop)
  },
)
