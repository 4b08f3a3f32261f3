import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { freePort } from '../test/app/ports.js'
import { startStandIn, type StandIn, type StandInOptions } from '../test/stand-in/index.js'
import { killAtExit, removeAtExit, temporaryFolder } from './leftovers.js'

export const SPLITBOT = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))

const PATIENCE_MS = 20 * 60_000
const POLL_MS = 50

export interface App {
  /** Its log so far: one JSON object a line. */
  output: () => string
  until: (isSo: () => unknown) => Promise<void>
  /** Waits until every webhook is delivered and every job is over. */
  idle: () => Promise<void>
  stop: () => Promise<void>
}

export async function startGitHub(options?: StandInOptions): Promise<StandIn> {
  const github = await startStandIn(options)
  removeAtExit(github.gitDir)
  return github
}

/** Runs the built `splitbot serve`, with an empty data folder, on the stand-in's webhooks from now on. */
export async function installApp(github: StandIn, nodeOptions: string[] = []): Promise<App> {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const settings = { HOST: '127.0.0.1', PORT: String(port), LOG_FORMAT: 'json' }
  const env = { PATH: process.env.PATH, ...github.appEnvironment(), ...settings }
  const server = spawn(process.execPath, [...nodeOptions, SPLITBOT, 'serve'], { cwd: temporaryFolder(), env })
  const ended = once(killAtExit(server), 'close')
  let output = ''
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (output += chunk))

  async function until(isSo: () => unknown): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS
    while (!(await isSo())) {
      const hasEnded = (server.exitCode ?? server.signalCode) !== null
      if (hasEnded || Date.now() > deadline) {
        throw new Error(`The App ${hasEnded ? 'ended' : 'is stuck'}. The end of its log:\n${output.slice(-4000)}`)
      }
      await sleep(POLL_MS)
    }
  }

  async function isIdle(): Promise<boolean> {
    const events = github.webhooks.all.length
    await github.webhooks.delivered()
    // The stand-in blocks this thread for long enough that a kept connection can be closed under a request.
    const metrics = await fetch(`${url}/metrics`).then(
      (answer) => answer.text(),
      () => '',
    )
    const queued = metrics.match(/(?<=^splitbot_jobs\{.*\} ).*/gm)
    return queued !== null && queued.every((jobs) => jobs === '0') && events === github.webhooks.all.length
  }

  await until(() => output.includes('Listening on'))
  github.webhooks.url = `${url}/api/github/webhooks`
  return {
    output: () => output,
    until,
    idle: () => until(isIdle),
    async stop() {
      server.kill('SIGTERM')
      await ended
    },
  }
}

export function dashboardOn(github: StandIn, number: number): string {
  return github.comments(number).find(({ body }) => body.startsWith('<!-- splitbot:dashboard'))?.body ?? ''
}
