import type { Comment } from '../../publish/forge.js'
import { ifRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { clip, MAX_BODY } from './clip.js'

interface RestComment {
  id: number
  body?: string
  user: { login: string } | null
}

export class Comments {
  private readonly api: RepositoryApi
  private readonly ownLogin: () => Promise<string>
  /** Comments known to be older than any write that is under way. */
  private readonly seen = new Set<number>()

  constructor(api: RepositoryApi, ownLogin: () => Promise<string>) {
    this.api = api
    this.ownLogin = ownLogin
  }

  async list(number: number): Promise<Comment[]> {
    const comments = await this.read(number)
    for (const { id } of comments) this.seen.add(id)
    return comments
  }

  async create(number: number, text: string): Promise<number> {
    const body = clip(text, MAX_BODY)
    const older = new Set(this.seen)
    const recover = async (): Promise<{ id: number } | undefined> =>
      (await this.read(number)).findLast(
        (comment) => comment.mine && !older.has(comment.id) && comment.body.trim() === body.trim(),
      )
    const { id } = await this.api.client.write('POST', this.api.path`issues/${number}/comments`, { body }, { recover })
    this.seen.add(id)
    return id
  }

  update(id: number, text: string): Promise<boolean> {
    return this.api.client
      .write('PATCH', this.api.path`issues/comments/${id}`, { body: clip(text, MAX_BODY) })
      .then(() => true, ifRejected(false, 403, 404))
  }

  private async read(number: number): Promise<Comment[]> {
    const [comments, login] = await Promise.all([
      this.api.client.list<RestComment>(this.api.path`issues/${number}/comments?per_page=100`),
      this.ownLogin(),
    ])
    return comments.map(({ id, body = '', user }) => ({ id, body, mine: user?.login === login }))
  }
}
