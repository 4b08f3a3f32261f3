import { constants } from 'node:os'
import { series } from '../../series.js'
import type { Config } from '../../config/config.js'
import { planVerifiedSplit, type Check, type VerifiedPlan } from '../../plan/index.js'
import { planRequestLocal } from '../../publish/index.js'
import { printable } from '../../report/words.js'
import type { Branch } from '../locate.js'
import { DEFAULT_VERIFY_TIMEOUT, type Options } from '../options.js'
import { withProgress } from '../output.js'
import { Dependencies } from './dependencies.js'
import { runCommand } from './run-command.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Plans the split, and runs the command on each tree that the planner asks about, in one scratch checkout. */
export async function verifiedPlan(
  branch: Branch,
  config: Config,
  command: string,
  options: Options,
): Promise<VerifiedPlan> {
  const { store, base } = branch.split
  const request = await planRequestLocal(branch.split, { head: branch.head, config })
  return cleaningUpOnSignal(async (interruption) => {
    const scratch = await branch.repository.openScratchTree(base)
    try {
      const dependencies = await Dependencies.find(options.directory ?? '.', scratch.folder, process.env)
      if (dependencies.folders.length > 0) tell(`Copying ${series(dependencies.folders)} to a scratch checkout`)
      await dependencies.copy()

      let spentMs = 0
      const check: Check = async (tree, label, { run, mostRuns, expectedRuns }) => {
        const commit = await store.commit({ tree, parents: [base], message: 'Verify a part\n' })
        await dependencies.around(() => scratch.checkOut(commit))
        interruption.throwIfAborted()
        const started = Date.now()
        const result = await withProgress(`Verifying ${label} (run ${run} of at most ${mostRuns})`, () =>
          runCommand({
            command,
            folder: scratch.folder,
            environment: dependencies.redirect(scratch.environment),
            timeoutSeconds: options.verifyTimeout ?? DEFAULT_VERIFY_TIMEOUT,
            interruption,
          }),
        )
        interruption.throwIfAborted()
        const tookMs = Date.now() - started
        spentMs += tookMs
        const left = expectedRuns > 0 ? `, about ${duration((spentMs / run) * expectedRuns)} left` : ''
        const progress = `run ${run} of at most ${mostRuns}${left}`
        tell(`${result.passed ? 'passed' : 'failed'}  ${label} (${(tookMs / 1000).toFixed(1)} s; ${progress})`)
        return result
      }
      return await planVerifiedSplit(request, check, options.verifyRuns)
    } finally {
      await scratch.remove()
    }
  })
}

/** Lets the work stop its command and remove its checkout before a signal ends the program. */
async function cleaningUpOnSignal<T>(work: (interruption: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController()
  const interrupt = (signal: NodeJS.Signals): void => controller.abort(128 + constants.signals[signal])
  for (const signal of SIGNALS) process.once(signal, interrupt)
  try {
    return await work(controller.signal)
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt)
    if (controller.signal.aborted) process.exit(controller.signal.reason as number)
  }
}

function duration(ms: number): string {
  return ms < 90_000 ? `${Math.ceil(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`
}

function tell(line: string): void {
  process.stderr.write(`${printable(line)}\n`)
}
