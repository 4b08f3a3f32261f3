import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { PACKAGE_ROOT } from '../../package-root.js'
import { describeError } from './log.js'
import type { Assignment, FromThread, Report, Result, ToThread } from './messages.js'
import type { AppSettings } from './settings.js'

const SPARE_FOR_MS = 60_000

export interface Supervision {
  /** Ends the thread at once, even in the middle of parsing. */
  signal: AbortSignal
  turnToWrite: () => Promise<void>
  onReport: (report: Report) => void
}

/** Worker threads, started as they are needed. One stays ready, and the others end when they have long been idle. */
export class Threads {
  private readonly app: AppSettings
  private readonly idle = new Map<Worker, NodeJS.Timeout>()

  constructor(app: AppSettings) {
    this.app = app
    this.rest(this.start())
  }

  /** A thread that dies, as from lack of memory, gives an error as its result. It rejects only when told to stop. */
  async run(assignment: Assignment, { signal, turnToWrite, onReport }: Supervision): Promise<Result> {
    signal.throwIfAborted()
    const thread = [...this.idle.keys()].at(-1) ?? this.start()
    this.forget(thread)
    const send = (message: ToThread): void => thread.postMessage(message)
    const kill = (): void => void thread.terminate()
    let cause: unknown = 'The worker thread ended'
    const fail = (error: unknown): void => {
      cause = error
      kill()
    }
    let onMessage!: (message: FromThread) => void
    let onExit!: () => void
    const result = await new Promise<Result | undefined>((resolve) => {
      onExit = () => resolve(undefined)
      onMessage = (message) => {
        if ('result' in message) resolve(message.result)
        else if ('wantsToWrite' in message) turnToWrite().then(() => send({ mayWrite: true }), fail)
        else onReport(message)
      }
      thread.on('message', onMessage).on('error', fail).on('exit', onExit)
      signal.addEventListener('abort', kill)
      send({ assignment })
    })
    thread.off('message', onMessage).off('error', fail).off('exit', onExit)
    signal.removeEventListener('abort', kill)
    if (!result) signal.throwIfAborted()
    // After a fault of our own, the thread's state is not to be trusted.
    if (result && (!('error' in result) || result.isOutage) && !signal.aborted) this.rest(thread)
    else kill()
    return result ?? { error: describeError(cause) }
  }

  /** For when nothing runs any more. */
  async close(): Promise<void> {
    await Promise.all(Array.from(this.idle.keys(), (thread) => thread.terminate()))
  }

  private start(): Worker {
    const thread = new Worker(join(PACKAGE_ROOT, 'dist/app/server/thread.js'), { workerData: this.app })
    const forget = (): void => this.forget(thread)
    return thread.on('error', forget).on('exit', forget)
  }

  private rest(thread: Worker): void {
    const endIfSpare = (): void => {
      if (this.idle.size === 1) return void timer.refresh()
      this.forget(thread)
      void thread.terminate()
    }
    const timer = setTimeout(endIfSpare, SPARE_FOR_MS).unref()
    this.idle.set(thread, timer)
  }

  private forget(thread: Worker): void {
    clearTimeout(this.idle.get(thread))
    this.idle.delete(thread)
  }
}
