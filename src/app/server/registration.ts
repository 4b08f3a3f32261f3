import { randomUUID } from 'node:crypto'
import { appendFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { run } from 'probot'
import { PACKAGE_ROOT } from '../../package-root.js'
import { Refusal } from '../../refusal.js'
import { apiSettings, PUBLIC_API_URL, type Environment } from '../environment.js'

/** Serves Probot's page that registers the App from app.yml, and saves its credentials in `.env`. */
export async function offerRegistration(environment: Environment, stopped: Promise<void>): Promise<void> {
  if (environment.NODE_ENV === 'production') {
    throw new Refusal(
      'APP_ID and PRIVATE_KEY are not set.',
      'Set them and WEBHOOK_SECRET. To register a new App, run `splitbot serve` without NODE_ENV=production.',
    )
  }
  const envFile = resolve('.env')
  const { apiUrl } = apiSettings(environment)
  const { host, protocol } = new URL(apiUrl)
  // Probot's registration reads these itself, and app.yml from the working directory.
  Object.assign(
    process.env,
    environment,
    apiUrl !== PUBLIC_API_URL && { GHE_HOST: host, GHE_PROTOCOL: protocol.slice(0, -1) },
  )
  // Left alone, it would send every webhook through a public relay that nobody asked for.
  process.env.NO_SMEE_SETUP = 'true'
  process.chdir(PACKAGE_ROOT)
  if (!environment.WEBHOOK_PROXY_URL) {
    console.error(
      'Open the page at an address that GitHub can reach, or first set WEBHOOK_PROXY_URL to a smee.io channel.',
    )
  }

  const server = await run(() => {}, {
    // No webhook can match this secret. With none, Probot would accept its well-known default.
    env: { ...process.env, APP_ID: '', WEBHOOK_SECRET: randomUUID() },
    updateEnv(values) {
      const lines = Object.entries(values).map(([name, value = '']) => `${name}=${value.replace(/\r?\n/g, '\\n')}\n`)
      appendFileSync(envFile, `\n${lines.join('')}`, { mode: 0o600 })
      return values
    },
  })
  await stopped
  await server.stop()
}
