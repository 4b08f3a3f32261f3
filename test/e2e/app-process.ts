import { afterEach } from '@jest/globals'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { eventually } from '../app/eventually.js'
import { freePort } from '../app/ports.js'
import { startStandIn, type StandIn, type StandInOptions } from '../stand-in/index.js'
import { scratchFolder } from '../support/files.js'

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

const cleanUps: (() => Promise<unknown>)[] = []
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp()
})

/** A stand-in that is stopped, and checked for violations, when the test ends. */
export async function standIn(options?: StandInOptions) {
  const github = await startStandIn(options)
  cleanUps.push(() => github.stop())
  return github
}

interface Launch {
  cwd?: string
  /** What to give to node. */
  args?: string[]
}

/** The built program, with no variables but these. It is killed when the test ends. */
export function launch(
  environment: Record<string, string>,
  { cwd = scratchFolder(), args = [MAIN, 'serve'] }: Launch = {},
) {
  const child = spawn(process.execPath, args, { cwd, env: { PATH: process.env.PATH, ...environment } })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  const exited = once(child, 'close').then(([status]) => status as number | null)
  const kill = (signal: NodeJS.Signals = 'SIGKILL') => (child.kill(signal), exited)
  cleanUps.push(kill)
  return {
    cwd,
    exited,
    kill,
    output: () => output,
    listening: () =>
      eventually(() => {
        if (child.exitCode !== null) throw new Error(`The server ended:\n${output}`)
        return output.includes('Listening on')
      }),
  }
}

export function splitbot(args: string[], environment: Record<string, string>) {
  return launch(environment, { args: [MAIN, ...args] })
}

export type App = Awaited<ReturnType<typeof startApp>>

/** The real server, receiving the stand-in's webhooks. Give it the `cwd` of an earlier one to restart that. */
export async function startApp(github: StandIn, environment: Record<string, string> = {}, options: Launch = {}) {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const settings = { HOST: '127.0.0.1', PORT: String(port), LOG_FORMAT: 'json' }
  const server = launch({ ...github.appEnvironment(), ...settings, ...environment }, options)
  const webhookUrl = `${url}/api/github/webhooks`
  github.webhooks.url = webhookUrl
  await server.listening()

  const metrics = async () => (await fetch(`${url}/metrics`)).text()
  async function isIdle() {
    const events = github.webhooks.all.length
    await github.webhooks.delivered()
    const sizes = (await metrics()).match(/(?<=^splitbot_jobs\{.*\} ).*/gm)!
    return sizes.every((size) => size === '0') && events === github.webhooks.all.length
  }

  return {
    ...server,
    url,
    webhookUrl,
    metrics,
    /** Waits until every webhook is delivered and every job is over. */
    async idle() {
      await eventually(isIdle).catch((error: Error) =>
        Promise.reject(new Error(`${error.message}\n${server.output()}`)),
      )
    },
  }
}
