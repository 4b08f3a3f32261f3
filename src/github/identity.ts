import type { Client } from './request/client.js'
import { ifRejected } from './request/errors.js'

export interface Identity {
  /** As it appears on comments: `name[bot]` for an App and for Actions. */
  login: string
  kind: 'app' | 'user' | 'actions'
}

export const ACTIONS_LOGIN = 'github-actions[bot]'

export async function readIdentity(client: Client, isInstallation: boolean): Promise<Identity> {
  if (isInstallation) return { kind: 'app', login: `${(await client.call('GET /app', {}))?.slug}[bot]` }

  const user = await client.call('GET /user', {}).catch(ifRejected(undefined, 403))
  if (user) return { kind: 'user', login: user.login }

  // An installation's token, which is what GITHUB_TOKEN is, has no user. GraphQL still names it.
  const { viewer } = await client
    .graphql<{ viewer: { login: string } }>('query { viewer { login } }', {})
    .catch(ifRejected({ viewer: { login: ACTIONS_LOGIN } }, 200, 403))
  const login = viewer.login.replace(/(\[bot\])?$/, '[bot]')
  return { kind: login === ACTIONS_LOGIN ? 'actions' : 'app', login }
}
