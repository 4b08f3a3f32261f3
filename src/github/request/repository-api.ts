import type { Client, Retrying } from './client.js'
import type { DataOf, ParametersOf, Route } from './transport.js'

export type RepositoryDetails = DataOf<'GET /repos/{owner}/{repo}'>

type RepositoryRoute = Extract<Route, `${string} /repos/{owner}/{repo}/${string}`>
type OwnParameters<R extends Route> = Omit<ParametersOf<R>, 'owner' | 'repo'>
type ItemOf<R extends Route> = DataOf<R> extends (infer Item)[] ? Item : never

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

  call<R extends RepositoryRoute>(
    route: R,
    parameters: OwnParameters<R>,
    retrying?: Retrying<DataOf<R>>,
  ): Promise<DataOf<R>> {
    return this.client.call(route, this.here(parameters), retrying)
  }

  /** A write whose answer is not wanted, so that `recover` need only say whether it took effect. */
  async ensure<R extends RepositoryRoute>(
    route: R,
    parameters: OwnParameters<R>,
    retrying: Retrying<unknown>,
  ): Promise<void> {
    await this.call(route, parameters, retrying as Retrying<DataOf<R>>)
  }

  /** The items of every page. */
  async list<R extends RepositoryRoute>(route: R, parameters: OwnParameters<R>): Promise<ItemOf<R>[]> {
    const pages: ItemOf<R>[][] = []
    for await (const page of this.client.pages(route, this.here(parameters))) pages.push(page as ItemOf<R>[])
    return pages.flatMap((page) => page)
  }

  stream<R extends RepositoryRoute>(route: R, parameters: OwnParameters<R>): Promise<AsyncIterable<Uint8Array>> {
    return this.client.stream(route, this.here(parameters))
  }

  /** Queries these fields of the repository. */
  async query<T>(fields: string, { strings, fragment = '', attempts }: QueryOptions): Promise<T> {
    const variables = { ...strings, owner: this.details.owner.login, name: this.details.name }
    const declared = Object.keys(variables).map((name) => `$${name}: String!`)
    const query = `query(${declared.join(', ')}) { repository(owner: $owner, name: $name) { ${fields} } } ${fragment}`
    return (await this.client.graphql<{ repository: T }>(query, variables, { attempts })).repository
  }

  private here<R extends RepositoryRoute>(parameters: OwnParameters<R>): ParametersOf<R> {
    return { ...parameters, owner: this.details.owner.login, repo: this.details.name } as ParametersOf<R>
  }
}
