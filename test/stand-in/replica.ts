import { ApiError } from './errors.js'
import type { Answer } from './routes/route.js'
import { matches, type LoggedRequest, type Match } from './traffic.js'
import type { World } from './world.js'

interface Lag {
  match: Match
  skip: number
  times: number
  /** The world before each change since the lag began, oldest first. */
  past: World[]
  served: LoggedRequest[]
}

/** A reader of GitHub's data that can be one change behind. */
export class Replica {
  private lags: Lag[] = []

  /** Gives the list to which each read that is answered stale is added. */
  lag(match: Match, { skip = 0, times = 1 } = {}) {
    const served: LoggedRequest[] = []
    this.lags.push({ match, skip, times, past: [], served })
    return served
  }

  catchUp() {
    this.lags = []
  }

  /** To be called before each change. */
  remember(world: World) {
    const snapshot = this.lags.length > 0 && world.snapshot()
    if (snapshot) for (const { past } of this.lags) past.push(snapshot)
  }

  /** The answer now or, during a lag, the latest earlier one that differs from it. */
  read(request: LoggedRequest, world: World, answerIn: (world: World) => Answer) {
    const lag = this.lags.find(({ match }) => matches(match, request))
    if (!lag) return answerIn(world)
    const textIn = (moment: World) => {
      try {
        return JSON.stringify(answerIn(moment))
      } catch (error) {
        if (error instanceof ApiError) return error.message
        throw error
      }
    }
    const now = textIn(world)
    const earlier = lag.past.findLast((moment) => textIn(moment) !== now)
    if (!earlier || lag.skip-- > 0) return answerIn(world)
    if (lag.served.push(request) >= lag.times) this.lags = this.lags.filter((other) => other !== lag)
    return answerIn(earlier)
  }
}
