import { Refusal } from '../refusal.js'

export type Environment = Readonly<Record<string, string | undefined>>

export const PUBLIC_API_URL = 'https://api.github.com'

/** How every mode reaches GitHub. */
export interface ApiSettings {
  apiUrl: string
  writeIntervalMs: number
}

export function apiSettings(environment: Environment): ApiSettings {
  const apiUrl = urlIn(environment, 'GITHUB_API_URL', ['https', 'http']) ?? PUBLIC_API_URL
  const writeIntervalMs = numberIn(environment, 'SPLITBOT_WRITE_INTERVAL_MS', 0, 60_000) ?? 1000
  return { apiUrl: apiUrl.replace(/\/+$/, ''), writeIntervalMs }
}

// In all of these, an empty variable counts as unset. A wrong value is never quoted, as it may be a secret.

export function numberIn(environment: Environment, name: string, least: number, most: number): number | undefined {
  const text = environment[name]?.trim()
  if (!text) return undefined
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
  throw new Refusal(`${name} is not valid.`, `Set it to a whole number from ${least} to ${most}.`)
}

export function urlIn(environment: Environment, name: string, schemes: string[]): string | undefined {
  const text = environment[name]?.trim()
  if (!text) return undefined
  const starts = schemes.map((scheme) => `${scheme}://`)
  if (URL.canParse(text) && starts.some((start) => text.startsWith(start))) return text
  throw new Refusal(`${name} is not valid.`, `Set it to a URL that starts with ${starts.join(' or ')}.`)
}

export function required(environment: Environment, name: string, fix: string): string {
  const text = environment[name]
  if (!text?.trim()) throw new Refusal(`${name} is not set.`, fix)
  return text
}

/** Octokit would print every failed request, and most of those are expected answers. */
export const SILENT = { debug() {}, info() {}, warn() {}, error() {} }
