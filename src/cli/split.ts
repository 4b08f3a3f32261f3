import { writeFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { hasPins } from '../config/config.js'
import type { Plan } from '../plan/plan.js'
import { planLocal, splitLocal, type LocalRequest, type SplitView } from '../publish/index.js'
import { Refusal } from '../refusal.js'
import { planAsConfig, showsConfig } from '../report/plan-config.js'
import { locateBranch } from './locate.js'
import { commandLine, EXIT, type Options } from './options.js'
import { printFailure, printView, withProgress } from './output.js'
import { readConfig } from './read-config.js'

const SAVED_HEADING = '# Edit this, and pass it with --config. `splitbot pieces` lists the ids.'

export async function plan(options: Options): Promise<number> {
  const branch = await locateBranch(options)
  const config = await readConfig(branch, options)
  const { view } = await withProgress('Planning', () => planLocal(branch.split, { head: branch.head, config }))
  if (options.save !== undefined) await save(view, options.save, options)
  return printView(view, {
    hasFile: options.save !== undefined || hasPins(config),
    json: options.json,
    explain: options.explain,
    warnings: branch.warnings,
    command: (step) => commandLine(step, options),
  })
}

async function save(view: SplitView, file: string, { directory = '.' }: Options): Promise<void> {
  if (!showsConfig(view)) {
    throw new Refusal(
      'Some parts have landed, so this is not a plan of the whole change.',
      'Change it with `splitbot move` or `splitbot join`.',
    )
  }
  await writeFile(resolve(directory, file), `${SAVED_HEADING}\n${planAsConfig(view)}\n`).catch((cause: Error) => {
    throw new Refusal(`${file} cannot be written: ${cause.message}`, 'Check the path given to --save.', { cause })
  })
}

export async function split(options: Options): Promise<number> {
  if (options.verifyTimeout !== undefined && options.verify === undefined) {
    throw new Refusal('--verify-timeout has no command to time.', 'Give one with --verify.')
  }
  if (options.verifyRuns !== undefined && options.verify === undefined) {
    throw new Refusal('--verify-runs has no command to run.', 'Give one with --verify.')
  }
  if (options.interactive && options.config === '-') {
    throw new Refusal('--interactive and --config - both need standard input.', 'Put the configuration in a file.')
  }
  const branch = await locateBranch(options)
  const config = await readConfig(branch, options)

  let verified: Plan | undefined
  if (options.verify !== undefined) {
    const { verifiedPlan } = await import('./verify/index.js')
    const outcome = await verifiedPlan(branch, config, options.verify, options)
    if (outcome.failure) {
      const message = `The part ${outcome.failure.label} fails verification, and moving pieces between parts did not mend it.`
      const fix = 'No branch was written. Put the files that belong together in one group, or under "foundation".'
      printFailure({ message, fix, output: outcome.failure.output }, options.json)
      return EXIT.failed
    }
    verified = outcome.plan
  }

  const request: LocalRequest = { head: branch.head, config, plan: verified }
  const view = options.interactive
    ? await (await import('./interactive.js')).splitInteractively(branch.split, request, options)
    : await withProgress('Splitting', () => splitLocal(branch.split, request))
  // Later steps are often run from another branch, so they name this one.
  const later = { ...options, head: view.id }
  return printView(view, {
    json: options.json,
    explain: options.explain,
    warnings: branch.warnings,
    command: (step) => commandLine(step, later),
  })
}
