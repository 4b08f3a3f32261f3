import { clip } from '../../clip.js'
import type { Comment } from '../../publish/forge.js'
import { ifRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import type { DataOf } from '../request/transport.js'
import { MAX_BODY } from './limits.js'

type RestComment = DataOf<'GET /repos/{owner}/{repo}/issues/{issue_number}/comments'>[number]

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
    const [comments, login] = await Promise.all([this.read(number), this.ownLogin()])
    for (const { id } of comments) this.seen.add(Number(id))
    return comments.map(({ id, body = '', user }) => ({
      id: Number(id),
      body,
      author: user?.login ?? 'ghost',
      mine: user?.login === login,
    }))
  }

  async create(number: number, text: string): Promise<number> {
    const body = clip(text, MAX_BODY)
    const older = new Set(this.seen)
    const recover = async (): Promise<RestComment | undefined> => {
      const login = await this.ownLogin()
      return (await this.read(number)).findLast(
        (comment) =>
          comment.user?.login === login && !older.has(Number(comment.id)) && comment.body?.trim() === body.trim(),
      )
    }
    const comment = { issue_number: number, body }
    const id = Number(
      (await this.api.call('POST /repos/{owner}/{repo}/issues/{issue_number}/comments', comment, { recover })).id,
    )
    this.seen.add(id)
    return id
  }

  update(id: number, text: string): Promise<boolean> {
    return this.api
      .call('PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}', { comment_id: id, body: clip(text, MAX_BODY) })
      .then(() => true, ifRejected(false, 403, 404))
  }

  private read(number: number): Promise<RestComment[]> {
    return this.api.list('GET /repos/{owner}/{repo}/issues/{issue_number}/comments', {
      issue_number: number,
      per_page: 100,
    })
  }
}
