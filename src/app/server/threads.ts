import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { PACKAGE_ROOT } from '../../package-root.js'
import { type Budget, Stopwatch } from './budget.js'
import { describeError } from './log.js'
import type { Assignment, FromThread, Report, Result, ToThread } from './messages.js'
import type { AppSettings } from './settings.js'

const SPARE_FOR_MS = 60_000
const BUDGET_CHECK_MS = 500

export interface Supervision {
  /** Ends the thread at once, even in the middle of parsing. */
  signal: AbortSignal
  turnToWrite: () => Promise<void>
  onReport: (report: Report) => void
}

/** Worker threads, started as they are needed. One stays ready, and the others end when they have long been idle. */
export class Threads {
  private readonly app: AppSettings
  private readonly budget: Budget
  private readonly idle = new Map<Worker, NodeJS.Timeout>()

  constructor(app: AppSettings, budget: Budget) {
    this.app = app
    this.budget = budget
    this.rest(this.start())
  }

  /** A thread that dies or passes its budget gives a result that says so. It rejects only when told to stop. */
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
    const stopwatch = new Stopwatch(() => thread.performance.eventLoopUtilization().active)
    let waitsForTurn = 0
    const grantTurn = async (): Promise<void> => {
      waitsForTurn++
      await turnToWrite()
      waitsForTurn--
      send({ mayWrite: true })
    }
    let budgetCheck: NodeJS.Timeout | undefined
    let onMessage!: (message: FromThread) => void
    let onExit!: () => void
    const result = await new Promise<Result | undefined>((resolve) => {
      onExit = () => resolve(undefined)
      budgetCheck = setInterval(() => {
        if (waitsForTurn > 0) stopwatch.expectNewsAfter(Date.now())
        if (stopwatch.seconds() > this.budget.seconds) resolve({ exceeded: 'seconds' })
      }, BUDGET_CHECK_MS)
      onMessage = (message) => {
        stopwatch.expectNewsAfter('waitingUntil' in message ? message.waitingUntil : Date.now())
        if ('result' in message) resolve(message.result)
        else if ('wantsToWrite' in message) grantTurn().catch(fail)
        else onReport(message)
      }
      thread.on('message', onMessage).on('error', fail).on('exit', onExit)
      signal.addEventListener('abort', kill)
      send({ assignment })
    })
    clearInterval(budgetCheck)
    thread.off('message', onMessage).off('error', fail).off('exit', onExit)
    signal.removeEventListener('abort', kill)
    if (!result) signal.throwIfAborted()
    // After a fault of our own, the thread's state is not to be trusted.
    if (result && 'exceeded' in result) await thread.terminate()
    else if (result && (!('error' in result) || result.isOutage) && !signal.aborted) this.rest(thread)
    else kill()
    const isOutOfMemory = (cause as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY'
    return result ?? (isOutOfMemory ? { exceeded: 'megabytes' } : { error: describeError(cause) })
  }

  /** For when nothing runs any more. */
  async close(): Promise<void> {
    await Promise.all(Array.from(this.idle.keys(), (thread) => thread.terminate()))
  }

  private start(): Worker {
    const thread = new Worker(join(PACKAGE_ROOT, 'dist/app/server/thread.js'), {
      workerData: this.app,
      resourceLimits: { maxOldGenerationSizeMb: this.budget.megabytes },
    })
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
