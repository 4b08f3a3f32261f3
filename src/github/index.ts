import type { Repository } from '../git/repository.js'
import type { Forge } from '../publish/forge.js'
import { GitHubForge } from './forge/index.js'
import { readIdentity, type Identity } from './identity.js'
import { GitHubRepository } from './repository/index.js'
import { Client, type ClientOptions } from './request/client.js'
import { ifRejected, isRejected, Rejected } from './request/errors.js'
import { RepositoryApi, type RepositoryDetails } from './request/repository-api.js'

export { connectDeliveries, type Deliveries, type Delivery } from './deliveries.js'
export { GitHubUnavailable, RateLimited } from './request/errors.js'
export type { Wait } from './request/lane.js'
export type { Octokit } from './request/transport.js'

export interface GitHubOptions extends ClientOptions {
  owner: string
  repo: string
}

/** One repository, for the length of one job. */
export interface GitHub {
  /** Wrap it in an `ObjectStore`. */
  repository: Repository
  /** For looking up a path or two. It lists only the folders on the way, where `repository` reads ahead. */
  sparseRepository: Repository
  forge: Forge
  /**
   * For telling people of a rate limit while it lasts. Each request is tried once without waiting, and throws
   * `RateLimited` if GitHub refuses it too. A few requests of the hourly budget are always kept for this.
   */
  duringWait: { repository: Repository; forge: Forge }
  identity(): Promise<Identity>
  /** Whether the person may push. The `author_association` of a comment does not say. */
  canWrite(login: string): Promise<boolean>
  /** A courtesy: where the comment is gone or reactions are not allowed, nothing happens. */
  react(commentId: number, reaction: 'eyes'): Promise<void>
}

/**
 * The entry point for the App, a token and Actions alike. Its calls throw `Refusal` for what a user can mend, and
 * `RateLimited` or `GitHubUnavailable` for what should be run again later.
 */
export async function connectGitHub(options: GitHubOptions): Promise<GitHub> {
  const client = new Client(options)
  const details = await readDetails(client, options)
  const api = new RepositoryApi(client, details)
  const impatient = client.impatientTwin()

  let known: Identity | undefined
  const identityThrough = async (asker: Client): Promise<Identity> =>
    (known ??= await readIdentity(asker, options.installationId !== undefined))
  const forgeOn = (asker: Client): Forge =>
    new GitHubForge(new RepositoryApi(asker, details), async () => (await identityThrough(asker)).login)

  return {
    repository: new GitHubRepository(api),
    sparseRepository: new GitHubRepository(api, { sparse: true }),
    forge: forgeOn(client),
    duringWait: { repository: new GitHubRepository(new RepositoryApi(impatient, details)), forge: forgeOn(impatient) },
    identity: () => identityThrough(client),
    async canWrite(login) {
      const { permission } = await api
        .call('GET /repos/{owner}/{repo}/collaborators/{username}/permission', { username: login })
        .catch(ifRejected({ permission: 'none' }, 404))
      return permission === 'admin' || permission === 'write'
    },
    async react(commentId, content) {
      await api
        .call('POST /repos/{owner}/{repo}/issues/comments/{comment_id}/reactions', { comment_id: commentId, content })
        .catch(ifRejected(undefined, 403, 404, 422))
    },
  }
}

/**
 * Pass this function to `ProbotOctokit.defaults`. Probot's own throttling queues every GraphQL read behind the writes
 * and sleeps through rate limits unseen, and only the function form can turn it off.
 */
export function withoutOctokitPacing(options: object): object {
  return { ...options, throttle: { enabled: false }, retry: { enabled: false } }
}

async function readDetails(client: Client, { owner, repo }: GitHubOptions): Promise<RepositoryDetails> {
  try {
    return await client.call('GET /repos/{owner}/{repo}', { owner, repo })
  } catch (error) {
    if (!isRejected(error, 404)) throw error
    throw new Rejected(error.answer, [
      `GitHub has no repository ${owner}/${repo} that splitbot may see.`,
      'Check the name, and that the App is installed there or the token covers it.',
    ])
  }
}
