import type { Commit, NewCommit, Oid, Person } from '../../git/objects.js'
import { GitHubUnavailable, ifRejected, isRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'

const PER_PAGE = 100
const COMPARE = 'GET /repos/{owner}/{repo}/compare/{basehead}'
const DIFF_TOO_HEAVY = /diff is (taking too long|too large)/i

interface CommitContent {
  tree: { sha: Oid }
  message: string
  author: Partial<Person> | null
  verification?: { verified: boolean }
}

interface CommitLinks {
  sha: Oid
  parents: { sha: Oid }[]
}

interface Page {
  commits: Commit[]
  /** Of all pages. */
  total: number
}

/** Commits and their ancestry. Neither can change, so whatever an answer tells of them is kept. */
export class History {
  private readonly api: RepositoryApi
  private readonly commits = new Map<Oid, Commit>()
  private readonly lists = new Map<string, Commit[]>()
  private readonly mergeBases = new Map<string, Oid | undefined>()

  constructor(api: RepositoryApi) {
    this.api = api
  }

  async read(id: Oid): Promise<Commit> {
    const known = this.commits.get(id)
    if (known) return known
    const commit = await this.api.call('GET /repos/{owner}/{repo}/git/commits/{commit_sha}', { commit_sha: id })
    return this.keep(commit, commit)
  }

  async write({ tree, parents, message, author }: NewCommit): Promise<Commit> {
    const body = { tree, parents, message, author }
    // A repeat leaves at worst a commit that nothing points to.
    const commit = await this.api.call('POST /repos/{owner}/{repo}/git/commits', body)
    return this.keep(commit, commit)
  }

  async mergeBase(a: Oid, b: Oid): Promise<Oid | undefined> {
    if (a === b) return a
    // Only the first page carries the diff, which is slow to make and not wanted.
    if (!this.mergeBases.has(`${a} ${b}`)) await this.compare(a, b, { perPage: 1, page: 2 })
    return this.mergeBases.get(`${a} ${b}`)
  }

  async list(from: Oid, to: Oid): Promise<Commit[]> {
    const commits = this.lists.get(`${from} ${to}`) ?? this.knownLine(from, to) ?? (await this.fetchList(from, to))
    this.lists.set(`${from} ${to}`, commits)
    return [...commits]
  }

  private async fetchList(from: Oid, to: Oid): Promise<Commit[]> {
    const compared = await this.listCompared(from, to)
    if (compared) return parentsFirst(compared)
    const all = await this.api.list('GET /repos/{owner}/{repo}/commits', { sha: to, per_page: PER_PAGE })
    return parentsFirst(all.map((item) => this.keep(item, item.commit)))
  }

  /** Missing where the two have no history in common. */
  private async listCompared(from: Oid, to: Oid): Promise<Commit[] | undefined> {
    const start = await this.compare(from, to, { perPage: PER_PAGE, page: 1, attempts: 1 }).catch((error: unknown) => {
      if (!(error instanceof GitHubUnavailable || isRejected(error, DIFF_TOO_HEAVY))) throw error
      return this.startWithoutDiff(from, to)
    })
    if (!start) return undefined
    const commits = new Map(start.commits.map((commit) => [commit.id, commit]))
    for (let page = 2; (page - 1) * PER_PAGE < start.total; page++) {
      const later = await this.compare(from, to, { perPage: PER_PAGE, page })
      for (const commit of later?.commits ?? []) commits.set(commit.id, commit)
    }
    // A commit that no page gave is the tip or a parent of a listed one, and is not yet on `from`.
    for (const id of new Set([to, ...[...commits.values()].flatMap(({ parents }) => parents)])) {
      if (commits.size >= start.total) break
      if (!commits.has(id) && (await this.mergeBase(from, id)) !== id) commits.set(id, await this.read(id))
    }
    return [...commits.values()]
  }

  /**
   * A first page comes with the whole diff, on which GitHub can give up. Second pages of 1, 2, 4… commits come without
   * it, and between them hold all of the first page but one commit.
   */
  private async startWithoutDiff(from: Oid, to: Oid): Promise<Page | undefined> {
    const start: Page = { commits: [], total: PER_PAGE }
    for (let perPage = 1; perPage < Math.min(start.total, PER_PAGE); perPage *= 2) {
      const page = await this.compare(from, to, { perPage, page: 2 })
      if (!page) return undefined
      start.commits.push(...page.commits)
      start.total = page.total
    }
    return start
  }

  /** The commits from one to the other, if they form a plain line and all have been seen. */
  private knownLine(from: Oid, to: Oid): Commit[] | undefined {
    const line: Commit[] = []
    for (let id: Oid | undefined = to; id !== from; id = line.at(-1)?.parents[0]) {
      const commit = this.commits.get(id ?? '')
      if (commit?.parents.length !== 1) return undefined
      line.push(commit)
    }
    return line.reverse()
  }

  private async compare(
    a: Oid,
    b: Oid,
    { perPage, page, attempts }: { perPage: number; page: number; attempts?: number },
  ): Promise<Page | undefined> {
    const comparison = await this.api
      .call(COMPARE, { basehead: `${a}...${b}`, per_page: perPage, page }, { attempts })
      .catch(ifRejected(undefined, /No common ancestor/i))
    this.mergeBases.set(`${a} ${b}`, comparison?.merge_base_commit.sha)
    if (!comparison) return undefined
    for (const item of [comparison.base_commit, comparison.merge_base_commit]) this.keep(item, item.commit)
    return { commits: comparison.commits.map((item) => this.keep(item, item.commit)), total: comparison.total_commits }
  }

  private keep({ sha, parents }: CommitLinks, { tree, message, author, verification }: CommitContent): Commit {
    const commit = {
      id: sha,
      tree: tree.sha,
      parents: parents.map((parent) => parent.sha),
      message: message.replace(/\n$/, ''),
      author: { name: author?.name ?? '', email: author?.email ?? '', date: author?.date ?? new Date(0).toISOString() },
      ...(verification?.verified && { signed: true }),
    }
    this.commits.set(sha, commit)
    return commit
  }
}

/** GitHub orders by date, and dates can run against ancestry. */
function parentsFirst(commits: Commit[]): Commit[] {
  const waiting = new Map(commits.map((commit) => [commit.id, commit]))
  const ordered: Commit[] = []
  const stack = commits.toReversed()
  for (let commit = stack.pop(); commit; commit = stack.pop()) {
    const parent = commit.parents.map((id) => waiting.get(id)).find(Boolean)
    if (parent) stack.push(commit, parent)
    else if (waiting.delete(commit.id)) ordered.push(commit)
  }
  return ordered
}
