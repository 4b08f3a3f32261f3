import type { Client } from './client.js'
import { path } from './transport.js'

/** What `GET /repos/{owner}/{repo}` gives. */
export interface RepositoryDetails {
  node_id: string
  name: string
  html_url: string
  owner: { login: string }
}

interface QueryOptions {
  /** Variables, so that no user's text enters the query itself. */
  strings?: Record<string, string>
  fragment?: string
  attempts?: number
}

/** A client, and the repository that its requests are about. */
export class RepositoryApi {
  readonly client: Client
  readonly details: RepositoryDetails

  constructor(client: Client, details: RepositoryDetails) {
    this.client = client
    this.details = details
  }

  /** A tagged template for a path under the repository's own. */
  path(pieces: TemplateStringsArray, ...values: (string | number)[]): string {
    return path`/repos/${this.details.owner.login}/${this.details.name}/` + path(pieces, ...values)
  }

  /** Queries these fields of the repository. */
  async query<T>(fields: string, { strings, fragment = '', attempts }: QueryOptions): Promise<T> {
    const variables = { ...strings, owner: this.details.owner.login, name: this.details.name }
    const declared = Object.keys(variables).map((name) => `$${name}: String!`)
    const query = `query(${declared.join(', ')}) { repository(owner: $owner, name: $name) { ${fields} } } ${fragment}`
    return (await this.client.graphql<{ repository: T }>(query, variables, { attempts })).repository
  }
}
