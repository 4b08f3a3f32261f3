import { afterEach, expect } from '@jest/globals'
import { Octokit } from '@octokit/rest'
import { SILENT } from '../../src/app/environment.js'
import { handle } from '../../src/app/events/handle.js'
import { openSession } from '../../src/app/events/session.js'
import type { Task } from '../../src/app/events/task.js'
import { tasksOf } from '../../src/app/events/webhook.js'
import { splitHosted, status, type HostedSplit, type SplitView } from '../../src/publish/index.js'
import { startStandIn, type Changes, type Delivery, type MergeMethod, type StandIn } from '../stand-in/index.js'
import type { StandInOptions } from '../stand-in/index.js'
import { BEFORE, CONFIG, REFACTOR, runCheck } from './shop.js'

const running: StandIn[] = []
afterEach(async () => {
  await Promise.all(running.splice(0).map((github) => github.stop()))
})

export interface ShopOptions extends StandInOptions {
  config?: string
  refactor?: Changes
  /** `owner:branch` for a fork. */
  head?: string
}

export const block = (config: string) => `\`\`\`split\n${config}\`\`\``

/** The sample on a stand-in, with its refactor open as pull request 1. Each operation starts with empty caches. */
export async function openShop({
  config = CONFIG,
  refactor = REFACTOR,
  head = 'refactor',
  ...options
}: ShopOptions = {}) {
  const github = await startStandIn({ files: BEFORE, ...options })
  running.push(github)
  github.push(head, refactor, { message: 'Move money to common' })
  const number = github.open(head, { body: `Fixes #77.\n\n${config && block(config)}` })
  const botToken = github.tokenFor(github.bot)
  let delivered = 0
  let aheadMs = 0

  function connect({ token = botToken, signal }: { token?: string; signal?: AbortSignal } = {}) {
    const octokit = new Octokit({ baseUrl: github.url, auth: token, log: SILENT })
    return openSession({ octokit, owner: github.owner, repo: github.repo, writeIntervalMs: 0, signal })
  }

  async function run<T>(operation: (split: HostedSplit) => Promise<T>, as?: Parameters<typeof connect>[0]) {
    const now = () => new Date(Date.now() + aheadMs)
    return (await connect(as)).onSplit(number, (split) => operation({ ...split, now }))
  }

  const branch = (name: string) => `split/${number}/${name}`
  const pull = (name: string) => github.pullFrom(branch(name))!
  const comments = (on = number) => github.comments(on).filter(({ body }) => body.startsWith('<!-- splitbot:'))

  return {
    github,
    number,
    run,
    branch,
    pull,
    /** Moves the clock of `run`, `split` and `status`. */
    wait: (minutes: number) => void (aheadMs += minutes * 60_000),
    split: (comment?: string) => run((split) => splitHosted(split, { comment })),
    status: () => run(status),
    dashboards: () => comments().filter(({ body }) => body.startsWith('<!-- splitbot:dashboard')),
    notices: (on = number) => comments(on).filter(({ body }) => body.startsWith('<!-- splitbot:notice')),
    partBranches: () => github.branches().filter((name) => name.startsWith('split/')),
    shown: (name: string) => github.changedFiles(pull(name).number),

    /** Merges a part into the base, and checks that the base still works. */
    land(name: string, method: MergeMethod = 'squash') {
      expect(pull(name).base).toBe('main')
      github.merge(pull(name).number, method)
      expect(runCheck(github.files('main'))).toMatchObject({ passed: true })
    },

    /** Runs the operation, but dies at its nth write, objects aside, once that has taken effect. False if it ended. */
    async crashes(operation: (split: HostedSplit) => Promise<unknown>, nth: number) {
      const life = new AbortController()
      const counts = ({ kind, path }: { kind: string; path: string }) =>
        kind === 'write' && !/git\/(blobs|trees|commits)$/.test(path)
      github.traffic.at(counts, () => life.abort(), 'after', nth - 1)
      try {
        await run(operation, { signal: life.signal })
      } catch (error) {
        if (!life.signal.aborted) throw error
      } finally {
        github.traffic.heal()
      }
      return life.signal.aborted
    },

    /** The requests that change something while `work` runs. */
    async writesOf(work: () => Promise<unknown>) {
      github.traffic.clear()
      await work()
      return github.traffic.writes.map(({ operation }) => operation)
    },

    /** Has the App's handlers answer a comment, and none of the events that follow. */
    async say(text: string) {
      const { id } = github.comment(number, text)
      const tasks: Task[] = [{ kind: 'comment', number, comment: { id, body: text, author: 'author' } }]
      for (const task of tasks) tasks.push(...(await handle(await connect(), task)).next)
    },

    /** Has the App's handlers work off what `arrange` makes of the new webhooks, and then those that this causes. */
    async deliver(arrange = (deliveries: Delivery[]) => deliveries) {
      for (let round = 0; delivered < github.webhooks.all.length; round++) {
        if (round === 10) throw new Error('The App keeps answering its own events')
        const fresh = github.webhooks.all.slice(delivered)
        delivered = github.webhooks.all.length
        const events = (round === 0 ? arrange(fresh) : fresh).map(({ event, guid, payload }) => ({
          id: guid,
          name: event,
          payload,
        }))
        // As in the queue, equal tasks that are waiting together run once.
        const queue = new Map<string, Task>()
        const enqueue = (tasks: Task[]) => tasks.forEach((task) => queue.set(JSON.stringify(task), task))
        enqueue(events.flatMap((event) => tasksOf(event as Parameters<typeof tasksOf>[0])))
        const session = await connect()
        for (const [key, task] of queue) {
          if (task.kind === 'reconcile') queue.delete(key)
          const isWork = task.kind === 'reconcile' || task.kind === 'command'
          enqueue((await handle(isWork ? await connect() : session, task)).next)
        }
      }
    },
  }
}

export type Shop = Awaited<ReturnType<typeof openShop>>

export const statesOf = (view: SplitView) => Object.fromEntries(view.parts.map(({ name, state }) => [name, state]))

/** Lands whatever is ready, but for the parts named, until nothing more is. */
export async function landAll(shop: Shop, ...except: string[]) {
  for (;;) {
    let view = await shop.status()
    // The look may have started CI, whose verdict the next one sees.
    if (view.next.do === 'await-proof') view = await shop.status()
    const ready = view.parts.filter(({ name, state }) => state === 'ready' && !except.includes(name))
    if (ready.length === 0) return view
    for (const { name } of ready) shop.land(name)
  }
}

/** The author merges the base into the original, and ends up with the original's files and these. */
export function mergeBaseInto({ github }: Shop, resolution: Record<string, string>) {
  github.push('scratch', resolution, { from: 'refactor' })
  const identity = ['-c', 'user.name=author', '-c', 'user.email=author@example.com']
  const parents = ['-p', github.tip('refactor')!, '-p', github.tip('main')!]
  const merge = github.git(...identity, 'commit-tree', github.treeOf('scratch'), ...parents, '-m', 'Merge')
  github.setBranch('refactor', merge)
}

/** The times that a request made a pull request show a further file. It needs the setting `recordDiffs`. */
export const widenings = ({ github }: Shop) =>
  github.diffs.filter(({ added, by }) => added.length > 0 && /^(mutation|[A-Z]+) /.test(by))

/** Each part that the dashboard calls ready can be merged now, and leaves the base working. */
export function expectReadyPartsSafe(shop: Shop) {
  const { github } = shop
  for (const [, name] of shop.dashboards()[0]?.body.matchAll(/^\| \[?`([\w-]+)`.*\| ready \|$/gm) ?? []) {
    const { state, base, draft, head } = shop.pull(name)
    expect({ name, state, base, draft }).toEqual({ name, state: 'open', base: 'main', draft: false })
    expect(runCheck(github.files(github.mergedTree('main', head)!))).toMatchObject({ passed: true })
  }
}
