import { setTimeout as sleep } from 'node:timers/promises'
import type { LookAgain } from '../publish/index.js'

/** Nearly three minutes in all. */
const PAUSES_S = [1, 2, 4, 8, 15, 15, 15, 30, 30, 45]

/** With no server to set a timer, what settles soon is waited for. Anything longer is left to the next run. */
export class Patience {
  private waits = 0

  /** For when the work has got further. */
  renew(): void {
    this.waits = 0
  }

  /** Whether to run again, which is said once the time for that has come. */
  async awaits(lookAgain: Pick<LookAgain, 'when'> | undefined): Promise<boolean> {
    if (lookAgain?.when === 'now') {
      this.renew()
      return true
    }
    const pause = lookAgain?.when === 'soon' ? PAUSES_S[this.waits++] : undefined
    if (pause !== undefined) await sleep(pause * 1000)
    return pause !== undefined
  }
}
