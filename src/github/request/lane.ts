import { remembered } from '../../caches.js'
import type { Answer } from './errors.js'

/** GitHub counts REST and GraphQL requests apart. */
export type Budget = 'rest' | 'graphql'

export interface Wait {
  resumeAt: Date
  limit: 'primary' | 'secondary'
}

/** Requests left unspent, so that the wait for more can still be reported. */
const RESERVE = 5
const SECONDARY_WAIT_MS = 60_000
const MAX_SECONDARY_WAIT_MS = 3_600_000
const MAX_IN_FLIGHT = 8

/** The limits that one installation or token is under. All its connections share them. */
export class Lane {
  private readonly pauses = new Map<Budget, Wait>()
  private nextWriteAt = 0
  private secondaryWaitMs = SECONDARY_WAIT_MS
  private inFlight = 0
  private readonly queued: (() => void)[] = []

  pauseOf(budget: Budget): Wait | undefined {
    const pause = this.pauses.get(budget)
    return pause && pause.resumeAt.getTime() > Date.now() ? pause : undefined
  }

  /** Books the next turn to write, and says in how many milliseconds it comes. */
  bookWrite(intervalMs: number): number {
    const delay = Math.max(this.nextWriteAt - performance.now(), 0)
    this.nextWriteAt = performance.now() + delay + intervalMs
    return delay
  }

  async whenFree<T>(send: () => Promise<T>): Promise<T> {
    if (this.inFlight < MAX_IN_FLIGHT) this.inFlight++
    else await new Promise<void>((start) => this.queued.push(start))
    try {
      return await send()
    } finally {
      const next = this.queued.shift()
      if (next) next()
      else this.inFlight--
    }
  }

  noteSuccess(budget: Budget, headers: Answer['headers'], isWrite: boolean): void {
    if (isWrite) this.secondaryWaitMs = SECONDARY_WAIT_MS
    if (Number(headers['x-ratelimit-remaining']) <= RESERVE) this.pause([budget], 'primary', msUntilReset(headers))
  }

  /** If the answer is a rate limit, pauses as GitHub asks and says until when. */
  noteLimit(budget: Budget, { status, detail, headers }: Answer): Wait | undefined {
    const retryAfter = Number(headers['retry-after'] ?? NaN) * 1000
    const spent = String(headers['x-ratelimit-remaining']) === '0'
    const saysLimit = [200, 403].includes(status) && /rate limit|abuse detection|submitted too quickly/i.test(detail)
    const tooQuick = status === 422 && /submitted too quickly/i.test(detail)
    if (!(saysLimit || tooQuick || status === 429 || (status === 403 && (spent || retryAfter >= 0)))) return undefined

    if (retryAfter >= 0) return this.pause(['rest', 'graphql'], 'secondary', retryAfter)
    if (spent) return this.pause([budget], 'primary', msUntilReset(headers))
    // Requests that were already under way meet the same limit, and must not lengthen it.
    const current = this.pauseOf(budget)
    if (current) return current
    const waitMs = this.secondaryWaitMs
    this.secondaryWaitMs = Math.min(waitMs * 2, MAX_SECONDARY_WAIT_MS)
    return this.pause(['rest', 'graphql'], 'secondary', waitMs)
  }

  private pause(budgets: Budget[], limit: Wait['limit'], waitMs: number): Wait {
    const wait = { limit, resumeAt: new Date(Date.now() + waitMs) }
    for (const budget of budgets) {
      if (wait.resumeAt > (this.pauses.get(budget)?.resumeAt ?? 0)) this.pauses.set(budget, wait)
    }
    return wait
  }
}

/** Measured on GitHub's clock, which need not agree with ours. */
function msUntilReset(headers: Answer['headers']): number {
  const now = Date.parse(String(headers.date)) || Date.now()
  const wait = Number(headers['x-ratelimit-reset']) * 1000 - now
  return Number.isNaN(wait) ? SECONDARY_WAIT_MS : Math.max(wait, 1000)
}

const installationLanes = new Map<string, Lane>()

export function laneOfInstallation(apiUrl: string, installationId: number): Lane {
  const key = `${apiUrl} ${installationId}`
  return remembered(installationLanes, key, () => new Lane())
}
