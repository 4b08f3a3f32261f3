import type { HostedSplit, InTurn } from '../inputs.js'
import { StateFile } from '../state/file.js'
import { keepComment } from './comments.js'

const END = '<!-- splitbot:waiting -->'

/**
 * Says above the dashboard that an operation waits for a rate limit. It never fails: the same limit may well refuse
 * the notice, and the work matters more.
 */
export class WaitNotice {
  private readonly split: HostedSplit
  private edits: Promise<unknown> = Promise.resolve()
  /** The dashboard, once a notice has been put on it. */
  private shownOn: number | undefined

  constructor(split: HostedSplit) {
    this.split = split
  }

  /** The operation's own edits go through this, or each side could make a dashboard, or undo the other's edit. */
  readonly inTurn: InTurn = (edit) => {
    const result = this.edits.then(edit)
    this.edits = result.catch(() => {})
    return result
  }

  show(until: Date): Promise<void> {
    const { store, forge, wording, number } = this.split
    return this.inTurn(async () => {
      if (until.getTime() <= Date.now()) return
      const { file, state } = await StateFile.open(store, String(number))
      // No later event would take the notice off a split that is over.
      if (state && !file.isActive) return
      const notice = wording.notice({ about: 'rate-limit', until: until.toISOString() }, forge.url)
      this.shownOn = await this.edit(state?.dashboard, (dashboard) => `${notice}\n\n${END}\n\n${dashboard}`)
    }).catch(() => {})
  }

  /** For when the operation has ended, perhaps without writing the dashboard since. */
  clear(): Promise<void> {
    const { forge, wording } = this.split
    return this.inTurn(async () => {
      if (this.shownOn === undefined) return
      await this.edit(this.shownOn, (dashboard) => dashboard || wording.notice({ about: 'rate-limit-over' }, forge.url))
    }).catch(() => {})
  }

  /** `text` is given the dashboard without any notice. */
  private edit(known: number | undefined, text: (dashboard: string) => string): Promise<number> {
    const { forge, number } = this.split
    return keepComment(forge, number, { topic: 'dashboard', known }, (present) => {
      const end = present.indexOf(END)
      return text(end < 0 ? present : present.slice(end + END.length).trim())
    })
  }
}
