import { createPrivateKey } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { parseEnv } from 'node:util'
import { Refusal } from '../../refusal.js'
import { apiSettings, numberIn, required, urlIn, type ApiSettings, type Environment } from '../environment.js'
import type { Budget } from './budget.js'

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const

/** What it takes to act as the App. */
export interface AppSettings extends ApiSettings {
  appId: number
  privateKey: string
}

export interface Settings {
  app: AppSettings
  secret: string
  host: string
  port: number
  webhookProxy: string | undefined
  logLevel: (typeof LOG_LEVELS)[number]
  logFormat: 'json' | 'pretty'
  dataDir: string
  queueUrl: string | undefined
  workers: number
  leaseMs: number
  budget: Budget
}

/** Adds the `.env` file of the working directory. A real variable wins over it. */
export function withEnvFile(environment: Environment): Environment {
  return { ...(existsSync('.env') && parseEnv(readFileSync('.env', 'utf8'))), ...environment }
}

export function hasCredentials({ APP_ID, PRIVATE_KEY, PRIVATE_KEY_PATH }: Environment): boolean {
  return Boolean(APP_ID || PRIVATE_KEY || PRIVATE_KEY_PATH)
}

export function readSettings(environment: Environment): Settings {
  const appId = numberIn(environment, 'APP_ID', 1, Number.MAX_SAFE_INTEGER)
  if (!appId) throw new Refusal('APP_ID is not set.', "Copy it from the App's settings page.")
  const logLevel = LOG_LEVELS.find((level) => level === (environment.LOG_LEVEL || 'info').toLowerCase())
  if (!logLevel) throw new Refusal('LOG_LEVEL is not valid.', `Set it to one of ${LOG_LEVELS.join(', ')}.`)
  const usualFormat = environment.NODE_ENV === 'production' ? 'json' : 'pretty'
  return {
    app: { ...apiSettings(environment), appId, privateKey: readPrivateKey(environment) },
    secret: required(
      environment,
      'WEBHOOK_SECRET',
      "Set it to the App's webhook secret: without one, anyone could send commands.",
    ),
    host: environment.HOST || 'localhost',
    port: numberIn(environment, 'PORT', 1, 65_535) ?? 3000,
    webhookProxy: urlIn(environment, 'WEBHOOK_PROXY_URL', ['https', 'http']),
    logLevel,
    logFormat: (environment.LOG_FORMAT || usualFormat) === 'pretty' ? 'pretty' : 'json',
    dataDir: environment.SPLITBOT_DATA_DIR || '.data',
    queueUrl: urlIn(environment, 'SPLITBOT_QUEUE_URL', ['redis', 'rediss']),
    workers: numberIn(environment, 'SPLITBOT_WORKERS', 2, 64) ?? 4,
    leaseMs: numberIn(environment, 'SPLITBOT_LEASE_MS', 100, 3_600_000) ?? 15_000,
    budget: {
      seconds: numberIn(environment, 'SPLITBOT_JOB_SECONDS', 1, 86_400) ?? 300,
      megabytes: numberIn(environment, 'SPLITBOT_JOB_MEMORY_MB', 128, 65_536) ?? 2048,
    },
  }
}

/** As Probot takes it: PEM, with real, escaped or no line breaks, or all of it in base64. */
function readPrivateKey({ PRIVATE_KEY, PRIVATE_KEY_PATH }: Environment): string {
  const fix = "Set PRIVATE_KEY to the contents of the App's .pem file, or PRIVATE_KEY_PATH to its path."
  if (!PRIVATE_KEY && !PRIVATE_KEY_PATH) throw new Refusal('The App has no private key.', fix)
  try {
    const given = PRIVATE_KEY || readFileSync(PRIVATE_KEY_PATH ?? '', 'utf8')
    const text = given.includes('-----') ? given : Buffer.from(given, 'base64').toString()
    const [, begin, body = '', end] = /(-----BEGIN [A-Z ]+-----)([^-]+)(-----END [A-Z ]+-----)/.exec(text) ?? []
    const key = createPrivateKey([begin, body.replace(/\\[nr]|\s/g, ''), end].join('\n'))
    return key.export({ type: 'pkcs8', format: 'pem' }).toString()
  } catch {
    throw new Refusal(
      `${PRIVATE_KEY ? 'PRIVATE_KEY' : 'The file at PRIVATE_KEY_PATH'} cannot be read as a private key.`,
      fix,
    )
  }
}
