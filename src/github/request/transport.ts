import type { Endpoints } from '@octokit/types'
import { buffer } from 'node:stream/consumers'
import { detailOf, type Answer } from './errors.js'

/** The part of Octokit that is used. Probot's has it, and so has @octokit/rest's. */
export interface Octokit {
  request: {
    (
      route: string,
      parameters: Record<string, unknown>,
    ): Promise<{ status: number; headers: Answer['headers']; data: unknown }>
    endpoint: { DEFAULTS: { baseUrl: string } }
  }
}

/** A REST route of GitHub's, with the types that Octokit publishes for it. */
export type Route = keyof Endpoints
export type ParametersOf<R extends Route> = Endpoints[R]['parameters']
export type DataOf<R extends Route> = Endpoints[R]['response']['data']

export const GRAPHQL = 'POST /graphql'

export interface Request {
  route: Route | typeof GRAPHQL
  /** Octokit puts each in the path, the query or the body. */
  parameters: object
  /** Gives the body as a stream of bytes. */
  stream?: boolean
}

export interface Reply extends Answer {
  ok: boolean
  data: unknown
}

/** The last version whose pull requests have `merge_commit_sha`. */
const API_VERSION = '2022-11-28'
const TIMEOUT_MS = 120_000
const STREAM_TIMEOUT_MS = 1_200_000

/** Sends one request once. A failure of any kind, the network's included, comes back as a reply. */
export class Transport {
  readonly apiUrl: string
  private readonly octokit: Octokit
  private readonly installationId: number | undefined
  private renewedToken: string | undefined

  constructor(octokit: Octokit, installationId: number | undefined) {
    this.octokit = octokit
    this.installationId = installationId
    this.apiUrl = octokit.request.endpoint.DEFAULTS.baseUrl.replace(/\/+$/, '')
  }

  async send(request: Request): Promise<Reply> {
    const reply = await this.sendAs(request, this.renewedToken)
    if (reply.status !== 401 || this.installationId === undefined || isAppRoute(request)) return reply
    // Octokit would go on using the dead token, and Probot sends `auth({ refresh })` to github.com whatever the host.
    const renewal = await this.sendAs({
      route: 'POST /app/installations/{installation_id}/access_tokens',
      parameters: { installation_id: this.installationId },
    })
    if (!renewal.ok) return renewal
    this.renewedToken = (renewal.data as { token: string }).token
    return this.sendAs(request, this.renewedToken)
  }

  private async sendAs(request: Request, token?: string): Promise<Reply> {
    const { route, parameters, stream = false } = request
    const useToken = token !== undefined && !isAppRoute(request)
    // On Enterprise Server, GraphQL is beside the REST root and not under it.
    const target = route === GRAPHQL ? `POST ${this.apiUrl.replace(/\/api\/v3$/, '/api')}/graphql` : route
    try {
      const { status, headers, data } = await this.octokit.request(target, {
        ...wellFormed(parameters),
        headers: { 'x-github-api-version': API_VERSION, ...(useToken && { authorization: `token ${token}` }) },
        request: {
          retries: 0,
          signal: AbortSignal.timeout(stream ? STREAM_TIMEOUT_MS : TIMEOUT_MS),
          parseSuccessResponseBody: false,
          ...(useToken && { hook: null }),
        },
      })
      const reply = { ok: true, status, detail: '', headers, data }
      return stream ? reply : await withParsedBody(reply)
    } catch (error) {
      const { status, message, response } = error as { status?: number; message: string; response?: Partial<Reply> }
      if (status === undefined && !response) throw error
      const detail = detailOf(response?.data) || message || `status ${status}`
      return { ok: false, status: status ?? 200, detail, headers: response?.headers ?? {}, data: undefined }
    }
  }
}

/** Octokit's own parser is several times slower on a large listing, and passes off a body that broke off as text. */
async function withParsedBody(reply: Reply): Promise<Reply> {
  try {
    const text = reply.data ? (await buffer(reply.data as AsyncIterable<Uint8Array>)).toString() : ''
    if (text === '' && reply.status > 201) return { ...reply, data: {} }
    // The id of a webhook delivery can pass what a number holds exactly.
    return { ...reply, data: JSON.parse(text.replace(/([{,]\s*"id":\s*)(\d{16,})/g, '$1"$2"')) }
  } catch {
    return { ...reply, ok: false, status: 502, detail: 'the answer broke off', data: undefined }
  }
}

function isAppRoute({ route }: Request): boolean {
  return /^\w+ \/app(\/|$)/.test(route)
}

/** Text with a lone surrogate cannot be put in a URL. */
function wellFormed(parameters: object): object {
  return Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => [name, typeof value === 'string' ? value.toWellFormed() : value]),
  )
}
