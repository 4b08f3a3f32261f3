import { mkdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { crc32 } from 'node:zlib'
import { found } from './errors.js'
import { History } from './history.js'
import { isOid, ObjectStore } from './object-store.js'
import type { Settings } from './settings.js'
import { Webhooks } from './webhooks.js'

export const APP = { id: 4242, slug: 'splitbot', login: 'splitbot[bot]', installation: 77 }
export const ACTIONS = { id: 15368, slug: 'github-actions', login: 'github-actions[bot]' }
export const REPOSITORY = { id: 1001, node_id: 'R_standin' }

export interface Review {
  id: number
  user: string
  state: 'APPROVED' | 'CHANGES_REQUESTED' | 'COMMENTED' | 'DISMISSED'
  commit: string
  at: string
}

/** A conversation about a file of a pull request. */
export interface Thread {
  path: string
  /** Who has commented, in order. */
  users: string[]
  resolved: boolean
}

export interface Pull {
  number: number
  user: string
  title: string
  body: string
  /** A branch name; for a fork, `owner:branch`. */
  head: string
  headSha: string
  base: string
  /** A snapshot, as on GitHub: not the tip of the base branch. */
  baseSha: string
  state: 'open' | 'closed'
  draft: boolean
  merged: boolean
  /** In the merge queue. */
  queued: boolean
  /** How often it has left the merge queue. */
  dequeues: number
  locked: boolean
  mergeCommit?: string
  mergedBy?: string
  labels: string[]
  /** Those whose review is awaited. */
  reviewers: string[]
  teamReviewers: string[]
  /** Everyone ever asked, once for each time. */
  reviewRequests: string[]
  /** The code owners whom GitHub itself has asked. */
  ownersAsked: string[]
  reviews: Review[]
  threads: Thread[]
  createdAt: string
  updatedAt: string
  closedAt?: string
}

export interface Comment {
  id: number
  number: number
  user: string
  body: string
  reactions: { id: number; user: string; content: string }[]
  createdAt: string
  updatedAt: string
}

export interface CheckRun {
  id: number
  user: string
  name: string
  head_sha: string
  status: string
  conclusion: string | null
  external_id?: string
  details_url?: string
  /** For a job of Actions. */
  workflow?: { file: string; run: number }
  log?: string
  /** Its workflow has further jobs, which have no check run yet. */
  hasMoreJobs?: boolean
  output?: { title?: string; summary?: string; text?: string; annotations?: object[] }
}

/** A run of a workflow. Its jobs are the check runs that name it. */
export interface WorkflowRun {
  id: number
  file: string
  head_sha: string
  event: string
  /** What it shows for as long as it has no job. */
  jobless?: 'queued' | 'action_required' | 'startup_failure' | 'cancelled'
}

/** A request to merge in the background. */
export interface MergeRequest {
  uuid: string
  login: string
  pull: number
  sha: string
  method: 'merge' | 'squash' | 'rebase'
  /** In place of the message that the repository's settings would give. */
  commitMessage?: string
  status: 'pending' | 'merged' | 'enqueued' | 'failed'
  message: string
}

export interface Stack {
  number: number
  base: string
  pulls: number[]
  createdAt: string
}

const SCOPE_FOR: Record<string, string> = { members: 'read:org', workflows: 'workflow' }

export const userId = (login: string) => crc32(login) % 100_000_000

export function signatureOf(login: string) {
  const email = login.endsWith('[bot]') ? `${userId(login)}+${login}@users.noreply.github.com` : `${login}@example.com`
  return { name: login, email }
}

/** Everything that the stand-in knows. Changes are synchronous, so each request and action is atomic. */
export class World {
  readonly settings: Settings
  readonly store: ObjectStore
  readonly history: History
  readonly webhooks = new Webhooks()
  readonly refs = new Map<string, string>()
  /** By `owner:branch`. */
  readonly forkBranches = new Map<string, string>()
  readonly pulls: Pull[] = []
  readonly comments: Comment[] = []
  readonly checkRuns: CheckRun[] = []
  readonly runs: WorkflowRun[] = []
  /** Every move of a branch, oldest first. */
  readonly pushes: { ref: string; before: string; after: string; user: string; forced: boolean }[] = []
  readonly statuses: { id: number; sha: string; context: string; state: string }[] = []
  readonly stacks: Stack[] = []
  readonly tokens = new Map<string, { login: string; expires: number }>()
  readonly workflowRuns: { file: string; pull: number; head: string; base: string }[] = []
  /** The numbers of the pull requests in the merge queue, first in first. */
  readonly mergeQueue: number[] = []
  /** How often each branch has been refused as a head that is not there yet. */
  readonly headRefusals = new Map<string, number>()
  readonly mergeRequests: MergeRequest[] = []
  /** How often the merge state has been asked for, by head and base. */
  readonly mergeStateReads = new Map<string, number>()
  onPullEvent = (_pull: Pull, _sender: string, _action: string) => {}
  origin = ''
  /** Another host, from which logs are downloaded. */
  logOrigin = ''
  private lastId = 5000

  constructor(settings: Settings, folder: string) {
    this.settings = settings
    this.store = new ObjectStore(folder)
    this.history = new History(this.store)
  }

  get fullName() {
    return `${this.settings.owner}/${this.settings.repo}`
  }

  get apiUrl() {
    return this.origin + this.settings.apiPrefix
  }

  /** A world to read, that stays as this one is now. Objects never change, so it shares them. */
  snapshot(): World {
    const { pulls, comments, checkRuns, runs, statuses, stacks } = this
    const records = JSON.parse(JSON.stringify({ pulls, comments, checkRuns, runs, statuses, stacks }))
    return Object.assign(Object.create(this), records, {
      refs: new Map(this.refs),
      forkBranches: new Map(this.forkBranches),
    })
  }

  nextId() {
    return ++this.lastId
  }

  tip(branch: string) {
    return branch.includes(':') ? this.forkBranches.get(branch) : this.refs.get(`refs/heads/${branch}`)
  }

  /** Sets or deletes a ref, with no consequence for anything else. */
  writeRef(ref: string, id: string | undefined) {
    const file = join(this.store.folder, ref)
    if (id) {
      this.store.save()
      this.refs.set(ref, id)
      mkdirSync(dirname(file), { recursive: true })
      return writeFileSync(file, `${id}\n`)
    }
    this.refs.delete(ref)
    rmSync(file)
    const isEmpty = (folder: string) => ![...this.refs.keys()].some((other) => other.startsWith(`${folder}/`))
    for (let folder = dirname(ref); folder !== 'refs' && isEmpty(folder); folder = dirname(folder)) {
      rmdirSync(join(this.store.folder, folder))
    }
  }

  /** The object that an id, a branch or a ref names. */
  resolve(name: string) {
    if (isOid(name)) return this.store.header(name) && name
    if (name === 'HEAD') return this.tip(this.settings.defaultBranch)
    const named = this.refs.get(name) ?? this.refs.get(`refs/${name}`)
    const tip = named ?? this.tip(name.replace(`${this.settings.owner}:`, ''))
    if (tip || !/^[0-9a-f]{7,39}$/.test(name)) return tip
    return this.store.tryGit(['rev-parse', '--verify', '--quiet', name]).stdout.toString().trim() || undefined
  }

  resolveCommit(name: string) {
    const id = this.resolve(name)
    return id && this.store.header(id)?.type === 'commit' ? id : undefined
  }

  resolveTree(name: string) {
    const id = this.resolve(name)
    const type = id && this.store.header(id)?.type
    return type === 'commit' ? this.history.read(id!).tree : type === 'tree' ? id : undefined
  }

  pull(number: number | string) {
    return found(this.pulls[Number(number) - 1])
  }

  openPulls() {
    return this.pulls.filter((pull) => pull.state === 'open')
  }

  stackOf(pull: Pull) {
    return this.stacks.find((stack) => stack.pulls.includes(pull.number))
  }

  /** The two commits whose difference a pull request shows. */
  rangeOf(pull: Pull) {
    const base = pull.state === 'open' ? this.tip(pull.base)! : pull.baseSha
    return { base, from: this.history.mergeBase(base, pull.headSha) ?? base, to: pull.headSha }
  }

  changedFiles(pull: Pull) {
    const { from, to } = this.rangeOf(pull)
    return this.history.diff(from, to).map(({ filename }) => filename)
  }

  permissionOf(login: string) {
    const { collaborators } = this.settings
    return Object.hasOwn(collaborators, login) ? collaborators[login] : this.settings.private ? 'none' : 'read'
  }

  /** Whether the holder of a token has a permission. */
  allows(login: string, permission: string, level: 'read' | 'write') {
    if (!login.endsWith('[bot]')) {
      if (permission === 'checks' && this.settings.fineGrainedTokens) return false
      const scope = SCOPE_FOR[permission]
      if (scope && !this.settings.tokenScopes.includes(scope)) return false
      return ['admin', 'write', level].includes(this.permissionOf(login))
    }
    const granted = this.settings[login === APP.login ? 'appPermissions' : 'actionsPermissions'][permission]
    return granted === 'write' || granted === level
  }
}
