import type { Oid } from '../../git/objects.js'
import type { AuthoredCommit, OpenThread, Push } from '../../publish/forge.js'
import { ifRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { allNodes, loginOf, nodesOf, PAGE_INFO, type Actor, type Nodes, type Page } from './graph.js'

interface GraphThread {
  isResolved: boolean
  path: string
  comments: Nodes<{ author: Actor; pullRequestReview: { authorCanPushToRepository: boolean } | null }>
}

interface GraphCommit {
  commit: { oid: Oid; authors: Nodes<{ user: { login: string } | null }> }
}

/** Every node of one list of a pull request. */
async function listOf<T>(api: RepositoryApi, number: number, list: string, fields: string): Promise<T[]> {
  const read = async (cursor?: string): Promise<Page<T>> => {
    const page = `list: ${list}(first: 100${cursor ? ', after: $cursor' : ''}) { ${PAGE_INFO} nodes { ${fields} } }`
    const options = { strings: { ...(cursor && { cursor }) } }
    const selection = `pullRequest(number: ${number}) { ${page} }`
    return (await api.query<{ pullRequest: { list: Page<T> } }>(selection, options)).pullRequest.list
  }
  return nodesOf({ nodes: await allNodes(await read(), read) })
}

export async function readOpenThreads(api: RepositoryApi, number: number): Promise<OpenThread[]> {
  const comment = 'author { __typename login } pullRequestReview { authorCanPushToRepository }'
  const fields = `isResolved path comments(first: 100) { nodes { ${comment} } }`
  const threads = await listOf<GraphThread>(api, number, 'reviewThreads', fields)
  return threads
    .filter(({ isResolved }) => !isResolved)
    .map(({ path, comments }) => ({
      path,
      writers: nodesOf(comments).flatMap(({ author, pullRequestReview: review }) =>
        review?.authorCanPushToRepository ? loginOf(author) : [],
      ),
    }))
}

export async function readCommits(api: RepositoryApi, number: number): Promise<AuthoredCommit[]> {
  const fields = 'commit { oid authors(first: 100) { nodes { user { login } } } }'
  return (await listOf<GraphCommit>(api, number, 'commits', fields)).map(({ commit }) => ({
    commit: commit.oid,
    authors: nodesOf(commit.authors).map(({ user }) => user?.login ?? 'ghost'),
  }))
}

export async function readPushes(api: RepositoryApi, branch: string): Promise<Push[]> {
  const activities = await api
    .list('GET /repos/{owner}/{repo}/activity', { ref: `refs/heads/${branch}`, per_page: 100 })
    .catch(ifRejected([], 403, 404))
  return activities.flatMap(({ activity_type: type, before, after, actor }) =>
    actor && (type === 'push' || type === 'force_push') ? { before, after, pusher: actor.login } : [],
  )
}

export async function readMembers(api: RepositoryApi, team: string): Promise<string[] | undefined> {
  const [org = '', slug = ''] = team.split('/')
  const read = async (): Promise<string[]> => {
    const members: string[] = []
    const asked = { org, team_slug: slug, per_page: 100 }
    for await (const page of api.client.pages('GET /orgs/{org}/teams/{team_slug}/members', asked))
      members.push(...page.map(({ login }) => login))
    return members
  }
  return read().catch(ifRejected(undefined, 403, 404))
}
