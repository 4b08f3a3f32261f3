import type { Commit, NewCommit, Oid, Person } from '../../git/objects.js'
import { ifRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'

const PER_PAGE = 100

interface CommitContent {
  tree: { sha: Oid }
  message: string
  author: Partial<Person> | null
}

interface CommitLinks {
  sha: Oid
  parents: { sha: Oid }[]
}

type ListedCommit = CommitLinks & { commit: CommitContent }

interface Comparison {
  base_commit: ListedCommit
  merge_base_commit: ListedCommit
  total_commits: number
  commits: ListedCommit[]
}

/** Commits and their ancestry. Neither can change, so whatever an answer tells of them is kept. */
export class History {
  private readonly api: RepositoryApi
  private readonly commits = new Map<Oid, Commit>()
  private readonly mergeBases = new Map<string, Oid | undefined>()

  constructor(api: RepositoryApi) {
    this.api = api
  }

  async read(id: Oid): Promise<Commit> {
    const known = this.commits.get(id)
    if (known) return known
    const commit = await this.api.client.get<CommitLinks & CommitContent>(this.api.path`git/commits/${id}`)
    return this.keep(commit, commit)
  }

  async write({ tree, parents, message, author }: NewCommit): Promise<Commit> {
    const body = { tree, parents, message: message.toWellFormed(), author }
    // A repeat leaves at worst a commit that nothing points to.
    const commit = await this.api.client.write<CommitLinks & CommitContent>('POST', this.api.path`git/commits`, body)
    return this.keep(commit, commit)
  }

  async mergeBase(a: Oid, b: Oid): Promise<Oid | undefined> {
    if (a === b) return a
    // Only the first page carries the diff, which is slow to make and not wanted.
    if (!this.mergeBases.has(`${a} ${b}`)) await this.compare(a, b, { perPage: 1, page: 2 })
    return this.mergeBases.get(`${a} ${b}`)
  }

  async list(from: Oid, to: Oid): Promise<Commit[]> {
    const known = this.knownLine(from, to)
    if (known) return known
    const listed: ListedCommit[][] = []
    for (let page = 1, total = 1; (page - 1) * PER_PAGE < total; page++) {
      const comparison = await this.compare(from, to, { perPage: PER_PAGE, page })
      listed.push(
        comparison?.commits ?? (await this.api.client.list(this.api.path`commits?sha=${to}&per_page=${PER_PAGE}`)),
      )
      total = comparison?.total_commits ?? 0
    }
    return parentsFirst(listed.flat().map((item) => this.keep(item, item.commit)))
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
    { perPage, page }: { perPage: number; page: number },
  ): Promise<Comparison | undefined> {
    const comparison = await this.api.client
      .get<Comparison>(this.api.path`compare/${a}...${b}?per_page=${perPage}&page=${page}`)
      .catch(ifRejected(undefined, /No common ancestor/i))
    this.mergeBases.set(`${a} ${b}`, comparison?.merge_base_commit.sha)
    for (const item of comparison ? [comparison.base_commit, comparison.merge_base_commit] : [])
      this.keep(item, item.commit)
    return comparison
  }

  private keep({ sha, parents }: CommitLinks, { tree, message, author }: CommitContent): Commit {
    const commit = {
      id: sha,
      tree: tree.sha,
      parents: parents.map((parent) => parent.sha),
      message: message.replace(/\n$/, ''),
      author: { name: author?.name ?? '', email: author?.email ?? '', date: author?.date ?? new Date(0).toISOString() },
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
