import { ApiError, Refused } from './errors.js'

export interface LoggedRequest {
  /** As in GitHub's description, such as `POST /repos/{owner}/{repo}/pulls`; or `POST /graphql`. */
  operation: string
  /** The kind of request: its operation, or for GraphQL such as `mutation updateRefs` or `query pullRequests`. */
  name: string
  /** Decoded, with the query. */
  path: string
  /** A GraphQL query is a read. What is sent with the App's JWT is neither read nor write. */
  kind: 'read' | 'write' | 'app'
  login: string
  body: any
  at: number
  /** 0 until it is answered, or if it never is. */
  status: number
}

/** A text is a request's name. A pattern is tried on `METHOD path`, such as `POST /repos/acme/shop/pulls`. */
export type Match = string | RegExp | ((request: LoggedRequest) => boolean)
type Moment = 'before' | 'after'

export function matches(match: Match, request: LoggedRequest) {
  if (typeof match === 'string') return match === request.name
  return typeof match === 'function' ? match(request) : match.test(`${request.operation.split(' ')[0]} ${request.path}`)
}

interface Interception {
  match: Match
  when: Moment
  /** How many matching requests to let by first. */
  skip: number
  times: number
  act: (request: LoggedRequest) => unknown
}

export interface Fault extends Partial<Pick<Interception, 'when' | 'skip' | 'times'>> {
  /** 502 unless told. 0 drops the connection. */
  status?: number
  message?: string
  headers?: Record<string, string>
}

const REFUSALS = { 403: 'Resource not accessible by integration', 422: 'Validation Failed' }

/** The log of requests, and faults to inject into them. */
export class Traffic {
  readonly log: LoggedRequest[] = []
  private interceptions: Interception[] = []

  get reads() {
    return this.log.filter(({ kind }) => kind === 'read')
  }

  get writes() {
    return this.log.filter(({ kind }) => kind === 'write')
  }

  clear() {
    this.log.length = 0
  }

  /** Fails a request once, unless told: `before` it takes effect (the default) or `after`. */
  fail(match: Match, { status = 502, message = 'Server Error', headers, ...timing }: Fault = {}) {
    const act = () => Promise.reject(new ApiError(status, message, undefined, headers))
    this.interceptions.push({ match, when: 'before', skip: 0, times: 1, ...timing, act })
  }

  /** Refuses every matching request until `heal`, unless told, as a missing permission or a failed validation does. */
  refuse(match: Match, status: 403 | 422, { skip = 0, times = Infinity, message = REFUSALS[status] } = {}) {
    this.interceptions.push({
      match,
      when: 'before',
      skip,
      times,
      act: () => Promise.reject(new Refused(status, message)),
    })
  }

  /** Runs `act` at the next matching request, which waits for it. */
  at(match: Match, act: Interception['act'], when: Moment = 'before', skip = 0) {
    this.interceptions.push({ match, when, skip, times: 1, act })
  }

  /** Runs `act` at the nth write from now, counting from 1: by default once it has taken effect, before the answer. */
  atWrite(nth: number, act: Interception['act'], when: Moment = 'after') {
    this.at(({ kind }) => kind === 'write', act, when, nth - 1)
  }

  /** From the next matching request, refuses every matching request for that long. */
  rateLimit(limit: 'primary' | 'secondary', seconds: number, match: Match = ({ kind }) => kind !== 'app') {
    let until: number | undefined
    const act = () => {
      until ??= Date.now() + seconds * 1000
      if (Date.now() >= until) return
      if (limit === 'primary') {
        const headers = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.ceil(until / 1000)) }
        throw new ApiError(403, 'API rate limit exceeded for installation.', undefined, headers)
      }
      const headers = { 'retry-after': String(Math.ceil((until - Date.now()) / 1000)) }
      throw new ApiError(403, 'You have exceeded a secondary rate limit. Please wait.', undefined, headers)
    }
    this.interceptions.push({ match, when: 'before', skip: 0, times: Infinity, act })
  }

  /** Ends every fault, hook and limit. */
  heal() {
    this.interceptions = []
  }

  /** For the server. */
  async intercept(request: LoggedRequest, moment: Moment) {
    for (const interception of this.interceptions.filter(({ when }) => when === moment)) {
      if (!matches(interception.match, request)) continue
      if (interception.skip-- <= 0 && interception.times-- > 0) await interception.act(request)
    }
  }
}
