import { Probot, type Logger } from 'probot'
import type { Settings } from './settings.js'

/** Headers, payloads and the arguments of Redis commands, which Probot would log in full. */
const BULKY_OR_SECRET = ['req', 'res', 'event', 'err.event', 'err.errors', 'err.aggregateErrors', 'err.command']
const CREDENTIAL =
  /\b(gh[a-z]_|github_pat_|eyJ)[\w.-]{8,}|(?<=[?&]token=|:\/\/[^\s/:@]*:)[^\s&@/]+(?=[@&\s]|$)|-----BEGIN[^]*?-----END[^-]*-----/g

export async function openLog({ app: { appId, privateKey }, logLevel, logFormat }: Settings): Promise<Logger> {
  const { log } = await new Probot({ appId, privateKey, logFormat }).ready()
  return log.child({}, { level: logLevel, redact: { paths: BULKY_OR_SECRET, remove: true } })
}

/** An error as text for the log. Its other fields, which hold requests and their headers, are left behind. */
export function describeError(error: unknown): string {
  return String((error as Error | undefined)?.stack ?? error).replace(CREDENTIAL, '[secret]')
}
