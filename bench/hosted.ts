import assert from 'node:assert/strict'
import { installApp, startGitHub, type App } from '../demo/installation.js'
import { temporaryFolder } from '../demo/leftovers.js'
import type { Changes, StandIn } from '../test/stand-in/index.js'
import { checkParts } from './check.js'
import { memoryProbe } from './programs.js'
import { createWorkload, type Size } from './workload.js'

export interface Hosted {
  github: StandIn
  app: App
  /** Of the original. */
  number: number
}

/**
 * Opens the workload as a pull request on a stand-in with a new server, and lets `measure` split it. Then checks the
 * split, and adds the server's peak memory to the figures. `later` reaches the base branch after the pull request.
 */
export async function onGitHub<T>(
  size: Size,
  measure: (hosted: Hosted) => Promise<T>,
  later?: Changes,
): Promise<T & { peakBytes: number }> {
  const workload = createWorkload(temporaryFolder(), size)
  const github = await startGitHub()
  for (const branch of ['main', 'refactor']) github.pushFrom(workload.folder, branch, branch)
  const number = github.open('refactor', { title: 'Move money to common' })
  if (later) github.push('main', later)
  const { nodeOptions, peakBytes } = memoryProbe()
  const app = await installApp(github, nodeOptions)
  let figures: T
  try {
    figures = await measure({ github, app, number })
    const opened = github.pulls.filter(({ head, state }) => head.startsWith('split/') && state === 'open')
    const said = github.comments(number).map(({ body }) => body.slice(0, 1000))
    assert.equal(opened.length, workload.groups.length + 2, `Parts are missing. The comments:\n${said.join('\n')}`)
    checkParts(github.gitDir, workload, `split/${number}/`, github.mergedTree('main', 'refactor'))
  } finally {
    await app.stop()
    await github.stop()
  }
  return { ...figures, peakBytes: peakBytes() }
}
