// A stand-in for GitHub: one repository, served on loopback from a real bare one.
//
//   const github = await startStandIn({ files: { 'a.ts': '…' } })
//   github.push('refactor', { 'a.ts': null, 'b.ts': '…' })
//   const number = github.open('refactor')
//   github.webhooks.url = `${app}/api/github/webhooks`   // an App started with github.appEnvironment()
//   github.comment(number, '/split')
//   await github.stop()                                  // throws if anything broke GitHub's description
//
// See people.ts for actions, settings.ts for options, traffic.ts for the log and faults, webhooks.ts for deliveries.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { logListener, startWorkflows } from './actions.js'
import { appPrivateKey } from './credentials.js'
import { DiffRecord } from './diffs.js'
import { githubSchema } from './graphql/execute.js'
import { peopleOf, type Changes } from './people.js'
import { Replica } from './replica.js'
import { latestRuns, latestStatuses } from './routes/checks.js'
import { listener } from './server.js'
import { defaultSettings, type Settings } from './settings.js'
import { Traffic, type Match } from './traffic.js'
import { entryAt, listTree, typeOf } from './trees.js'
import { webUrl } from './views.js'
import { ACTIONS, APP, World } from './world.js'

export type { MergeMethod } from './merging.js'
export type { Changes } from './people.js'
export type { LoggedRequest, Match } from './traffic.js'
export type { Delivery } from './webhooks.js'
export type { Pull } from './world.js'
export type StandIn = Awaited<ReturnType<typeof startStandIn>>

export type StandInOptions = Partial<Omit<Settings, 'limits'>> & {
  /** The first commit of the default branch. Without it the repository is empty. */
  files?: Changes
  limits?: Partial<Settings['limits']>
}

function createBareRepository(defaultBranch: string) {
  const folder = mkdtempSync(join(tmpdir(), 'splitbot-stand-in-'))
  for (const name of ['objects', 'refs']) mkdirSync(join(folder, name))
  writeFileSync(join(folder, 'HEAD'), `ref: refs/heads/${defaultBranch}\n`)
  writeFileSync(join(folder, 'config'), '[core]\n\trepositoryformatversion = 0\n\tbare = true\n[gc]\n\tauto = 0\n')
  return folder
}

/** The same actions, each of them one change to the replica and to the record of diffs. */
function observed<T extends Record<string, (...args: any[]) => unknown>>(
  actions: T,
  before: () => void,
  after: (name: string) => void,
) {
  const entries = Object.entries(actions).map(([name, action]) => [
    name,
    (...args: unknown[]) => {
      before()
      const result = action(...args)
      after(name)
      return result
    },
  ])
  return Object.fromEntries(entries) as T
}

export async function startStandIn({ files, limits, ...options }: StandInOptions = {}) {
  const defaults = defaultSettings()
  const settings = { ...defaults, ...options, limits: { ...defaults.limits, ...limits } }
  const world = new World(settings, createBareRepository(settings.defaultBranch))
  const { store, history, webhooks } = world
  const traffic = new Traffic()
  const violations: string[] = []
  const replica = new Replica()
  const diffs = new DiffRecord(world)
  const people = observed(
    peopleOf(world),
    () => replica.remember(world),
    (name) => diffs.note(name),
  )
  world.onPullEvent = (pull, sender, action) => startWorkflows(world, pull, sender, action)
  // Built now, so that no request is slow for it.
  githubSchema()
  const server = createServer({ keepAliveTimeout: 600_000 }, listener(world, traffic, replica, diffs, violations))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  world.origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  const logServer = createServer(logListener(world, violations))
  await once(logServer.listen(0, '127.0.0.1'), 'listening')
  world.logOrigin = `http://127.0.0.1:${(logServer.address() as AddressInfo).port}`
  if (files) people.push(settings.defaultBranch, files, { by: 'maintainer', message: 'Start' })

  function treeOf(revision: string) {
    const tree = world.resolveTree(revision)
    if (!tree) throw new Error(`No revision ${revision}`)
    return tree
  }

  function tokenFor(login: string) {
    const token = `ghp_${randomUUID()}`
    world.tokens.set(token, { login, expires: Infinity })
    return token
  }

  return {
    ...people,
    /** The REST root, for GITHUB_API_URL. */
    url: world.apiUrl,
    owner: settings.owner,
    repo: settings.repo,
    /** The App's account. */
    bot: APP.login,
    installationId: APP.installation,
    /** The bare repository, to read or clone. Write to it only through the actions. */
    gitDir: store.folder,
    settings,
    webhooks,
    traffic,
    violations,

    /**
     * Answers a matching read, once unless told, as it was one change earlier. Only changes from now on count, and only
     * reads to which they make a difference. Gives the list to which each read so answered is added.
     */
    serveStale: (match: Match, timing?: { skip?: number; times?: number }) => replica.lag(match, timing),
    /** Ends every `serveStale`. */
    catchUp: () => replica.catchUp(),
    /** Each new set of files that a pull request has shown, oldest first. It needs the setting `recordDiffs`. */
    diffs: diffs.all,
    workflowRuns: world.workflowRuns,

    /** What an App needs to work with this stand-in, unpaced. */
    appEnvironment: () => ({
      APP_ID: String(APP.id),
      PRIVATE_KEY: appPrivateKey(),
      WEBHOOK_SECRET: webhooks.secret,
      GITHUB_API_URL: world.apiUrl,
      SPLITBOT_WRITE_INTERVAL_MS: '0',
    }),
    /** A token that acts as a person or, given `github.bot`, as the installation. */
    tokenFor,
    /** The GITHUB_TOKEN of a workflow run. */
    actionsToken: () => tokenFor(ACTIONS.login),
    expireInstallationTokens() {
      for (const holder of world.tokens.values()) if (holder.login === APP.login) holder.expires = 0
    },

    /** Live records, oldest first. */
    pulls: world.pulls,
    stacks: world.stacks,
    mergeQueue: world.mergeQueue as readonly number[],
    refs: world.refs as ReadonlyMap<string, string>,
    pull: (number: number) => world.pull(number),
    /** The newest pull request from a branch. */
    pullFrom: (branch: string) => world.pulls.findLast(({ head }) => head === branch),
    pullUrl: (number: number) => webUrl(world, `pull/${number}`),
    /** The paths that a pull request's page shows. */
    changedFiles: (number: number) => world.changedFiles(world.pull(number)),
    /** The tree that merging would give, or nothing on a conflict. */
    mergedTree: (ours: string, theirs: string) =>
      history.merge(world.resolveCommit(ours)!, world.resolveCommit(theirs)!),
    comments: (number: number) => world.comments.filter((comment) => comment.number === number),
    /** The latest run of each check. */
    checks: (revision: string) => latestRuns(world, world.resolveCommit(revision)!),
    statuses: (revision: string) => latestStatuses(world, world.resolveCommit(revision)!),
    branches: () => [...world.refs.keys()].flatMap((ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? []).sort(),
    tip: (branch: string) => world.tip(branch),
    treeOf,
    commit(revision: string) {
      const id = world.resolveCommit(revision)!
      return { ...history.read(id), signed: history.signed.has(id) }
    },
    read(revision: string, path: string) {
      const entry = entryAt(store, treeOf(revision), path)
      return entry && store.read(entry.id).toString()
    },
    /** Every file's text, by path. */
    files(revision: string) {
      const blobs = listTree(store, treeOf(revision), true).filter(({ mode }) => typeOf(mode) === 'blob')
      store.preload(blobs.map(({ id }) => id))
      return Object.fromEntries(blobs.map(({ path, id }) => [path, store.read(id).toString()]))
    },
    /** Runs git, to read the bare repository. */
    git: (...args: string[]) => store.git(args).toString().trimEnd(),

    /** Removes everything, and throws if there was a violation. */
    async stop() {
      webhooks.url = undefined
      logServer.close().closeAllConnections()
      server.close()
      server.closeAllConnections()
      await once(server, 'close')
      rmSync(store.folder, { recursive: true, force: true })
      if (violations.length > 0)
        throw new Error(`Not as GitHub describes its API:\n${[...new Set(violations)].join('\n')}`)
    },
  }
}
