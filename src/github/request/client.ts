import { setTimeout } from 'node:timers/promises'
import { detailOf, GitHubUnavailable, RateLimited, Rejected } from './errors.js'
import { Lane, laneOfInstallation, type Budget, type Wait } from './lane.js'
import { GRAPHQL, Transport } from './transport.js'
import type { DataOf, Octokit, ParametersOf, Reply, Request, Route } from './transport.js'

export interface ClientOptions {
  octokit: Octokit
  /** Where Octokit acts as an installation of the App. Its connections then share one pace, and tokens are renewed. */
  installationId?: number | undefined
  /** The least time between writes. 0 turns all pacing off, though not the waits that GitHub asks for. */
  writeIntervalMs: number
  /** Resolves when the next write may start. For a pace that is shared beyond this thread. */
  turnToWrite?: (() => Promise<void>) | undefined
  /** A rate limit that lasts longer throws `RateLimited`. 90 seconds unless given. */
  maxWaitMs?: number | undefined
  /** Told once of each rate limit that is waited out. It is not awaited, and its failure is ignored. */
  onWait?: ((wait: Wait) => unknown) | undefined
  /** Told of each answer, for logs and metrics. */
  onRequest?: ((request: { route: string; isWrite: boolean; status: number }) => void) | undefined
  /** Ends any wait, and stops further requests. */
  signal?: AbortSignal | undefined
}

export interface Retrying<T> {
  /**
   * For a write that must not happen twice. After a failure that leaves it unknown whether the write took effect, this
   * looks, and gives the result if it did.
   */
  recover?: () => Promise<T | undefined>
  /** Runs once the write's turn has come, just before each attempt. It throws to call the write off. */
  lastCheck?: () => Promise<void>
  attempts?: number
  /** A status that, for this request, means "try again". */
  busyStatus?: number
  /** The words of a rejection that GitHub also gives while it lags behind a write. It stands if it outlasts the attempts. */
  passing?: RegExp
}

type Success = Pick<Reply, 'data' | 'headers'>

interface GraphBody {
  data?: unknown
  errors?: { type?: string; path?: unknown[] }[]
}

const ATTEMPTS = 4
const MAX_LIMITS_IN_A_ROW = 6
const DEFAULT_MAX_WAIT_MS = 90_000

/** The one way to GitHub: it paces writes, waits out rate limits, and repeats what is safe to repeat. */
export class Client {
  private readonly options: ClientOptions
  private readonly transport: Transport
  private readonly lane: Lane
  /** Whether this client makes one attempt, even while a rate limit holds the others back. */
  private readonly impatient: boolean
  private reported: Wait | undefined

  constructor(options: ClientOptions, patientTwin?: Client) {
    const { octokit, installationId } = options
    this.options = options
    this.impatient = patientTwin !== undefined
    this.transport = patientTwin?.transport ?? new Transport(octokit, installationId)
    this.lane =
      patientTwin?.lane ?? (installationId ? laneOfInstallation(this.transport.apiUrl, installationId) : new Lane())
  }

  impatientTwin(): Client {
    return new Client(this.options, this)
  }

  async call<R extends Route>(
    route: R,
    parameters: ParametersOf<R>,
    retrying?: Retrying<DataOf<R>>,
  ): Promise<DataOf<R>> {
    return (await this.perform({ route, parameters }, !route.startsWith('GET '), retrying)).data as DataOf<R>
  }

  async *pages<R extends Route>(route: R, parameters: ParametersOf<R>): AsyncGenerator<DataOf<R>> {
    for (let next: object | undefined = {}; next;) {
      const page: Success = await this.perform({ route, parameters: Object.assign({}, parameters, next) }, false)
      yield page.data as DataOf<R>
      next = nextPageOf(page.headers)
    }
  }

  async stream<R extends Route>(route: R, parameters: ParametersOf<R>): Promise<AsyncIterable<Uint8Array>> {
    return (await this.perform({ route, parameters, stream: true }, false)).data as AsyncIterable<Uint8Array>
  }

  /** A GraphQL query or mutation. In a query, a nested field that the token may not see comes back null. */
  async graphql<T>(query: string, variables: object, retrying?: Retrying<T>): Promise<T> {
    const request: Request = { route: GRAPHQL, parameters: { query, variables } }
    return (await this.perform(request, query.startsWith('mutation'), retrying)).data as T
  }

  private async perform<T>(request: Request, isWrite: boolean, retrying: Retrying<T> = {}): Promise<Success> {
    const { recover, lastCheck, attempts = ATTEMPTS, busyStatus, passing } = retrying
    const budget = request.route === GRAPHQL ? 'graphql' : 'rest'
    for (let failures = 0, limits = 0; ;) {
      await this.awaitTurn(budget, isWrite)
      await lastCheck?.()
      const sent = await this.lane.whenFree(() => {
        this.options.signal?.throwIfAborted()
        return this.transport.send(request)
      })
      this.options.onRequest?.({ route: request.route, isWrite, status: sent.status })
      const reply = budget === 'graphql' && sent.ok ? unwrapGraphReply(sent, isWrite) : sent
      if (reply.ok) {
        this.lane.noteSuccess(budget, reply.headers, isWrite)
        return reply
      }

      const limit = this.lane.noteLimit(budget, reply)
      if (limit) {
        if (this.impatient || ++limits > MAX_LIMITS_IN_A_ROW) throw new RateLimited(limit.resumeAt)
        continue
      }
      const isOutage = reply.status >= 500 || reply.status === 408 || reply.status === busyStatus
      const mayPass = isOutage || (!this.impatient && failures + 1 < attempts && passing?.test(reply.detail))
      if (mayPass) await this.sleep(Math.max(this.options.writeIntervalMs, 10) * 2 ** failures++)
      // A repeat can be rejected because the first attempt took effect late.
      const data = failures > 0 ? await recover?.() : undefined
      if (data !== undefined) return { data, headers: {} }
      if (!mayPass) throw new Rejected(reply)
      if (this.impatient || failures >= attempts) throw new GitHubUnavailable(reply)
    }
  }

  private async awaitTurn(budget: Budget, isWrite: boolean): Promise<void> {
    const { writeIntervalMs, maxWaitMs = DEFAULT_MAX_WAIT_MS, turnToWrite } = this.options
    const pause = (): Wait | undefined => (this.impatient ? undefined : this.lane.pauseOf(budget))
    do {
      const wait = pause()
      if (wait) {
        const waitMs = wait.resumeAt.getTime() - Date.now()
        if (waitMs > maxWaitMs) throw new RateLimited(wait.resumeAt)
        this.report(wait)
        await this.sleep(waitMs)
      }
      if (isWrite && writeIntervalMs > 0) await (turnToWrite?.() ?? this.sleep(this.lane.bookWrite(writeIntervalMs)))
    } while (pause())
  }

  private report(wait: Wait): void {
    if (this.reported === wait) return
    this.reported = wait
    Promise.resolve(wait)
      .then(this.options.onWait)
      .catch(() => {})
  }

  sleep(ms: number): Promise<void> {
    return setTimeout(Math.ceil(ms), undefined, { signal: this.options.signal })
  }
}

/** GraphQL answers 200 whatever happened. */
function unwrapGraphReply(reply: Reply, isWrite: boolean): Reply {
  const { data, errors = [] } = reply.data as GraphBody
  const isHiddenField = ({ type, path = [] }: NonNullable<GraphBody['errors']>[number]): boolean =>
    !isWrite && type === 'FORBIDDEN' && (path.length > 4 || path.at(-1) === 'checkSuites')
  if (data && errors.every(isHiddenField)) return { ...reply, data }
  const detail = detailOf({ errors })
  if (errors.some(({ type }) => type?.startsWith('RATE_LIMIT'))) return { ...reply, ok: false, status: 429, detail }
  const gaveUp =
    errors.length === 0 || /Something went wrong|timed? ?out|Resource limits|exceeds the maximum/i.test(detail)
  return { ...reply, ok: false, status: gaveUp ? 502 : 200, detail }
}

/** Only the query is taken from the link, so that no request can leave the configured host. */
function nextPageOf(headers: Reply['headers']): object | undefined {
  const query = /<[^<>?]*(\?[^<>]*)>;\s*rel="next"/.exec(String(headers.link))?.[1]
  return query ? Object.fromEntries(new URLSearchParams(query)) : undefined
}
