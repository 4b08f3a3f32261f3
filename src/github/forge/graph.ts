export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }'

export type Nodes<T> = { nodes: (T | null)[] | null } | null
export type Page<T> = Nodes<T> & { pageInfo: { hasNextPage: boolean; endCursor: string } }
export type Actor = { __typename: string; login: string } | null

export function nodesOf<T>(connection: Nodes<T> | undefined): T[] {
  return connection?.nodes?.filter((node) => node !== null) ?? []
}

/** The nodes of `first` and of every page after it, with null for each that the token may not see. */
export async function allNodes<T>(
  first: Page<T> | null | undefined,
  pageAfter: (cursor: string) => Promise<Page<T> | null | undefined>,
): Promise<(T | null)[]> {
  const nodes = [...(first?.nodes ?? [])]
  for (let page = first; page?.pageInfo.hasNextPage;) {
    page = await pageAfter(page.pageInfo.endCursor)
    nodes.push(...(page?.nodes ?? []))
  }
  return nodes
}

/** As REST spells it: GraphQL leaves the suffix off a bot's name. */
export function loginOf(actor: Actor): string {
  if (!actor) return 'ghost'
  return actor.__typename === 'Bot' && !actor.login.endsWith('[bot]') ? `${actor.login}[bot]` : actor.login
}
