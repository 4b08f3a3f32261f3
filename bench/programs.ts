import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { killAtExit, temporaryFolder } from '../demo/leftovers.js'

/** Shuts out the machine's own git settings. */
export const ENVIRONMENT = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'author',
  GIT_AUTHOR_EMAIL: 'author@example.com',
  GIT_COMMITTER_NAME: 'author',
  GIT_COMMITTER_EMAIL: 'author@example.com',
}

export function git(cwd: string, args: string[], input?: string): string {
  return execFileSync('git', args, { cwd, env: ENVIRONMENT, input, maxBuffer: Infinity, encoding: 'utf8' }).trimEnd()
}

/** Runs a program, which must succeed, and times it from before its start to after its end. */
export async function timed(
  cwd: string,
  [program = '', ...args]: string[],
  env: NodeJS.ProcessEnv = ENVIRONMENT,
): Promise<{ seconds: number; output: string }> {
  const started = performance.now()
  const child = killAtExit(spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] }))
  const [output, errors, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')])
  if (status !== 0) throw new Error(`${program} ended with status ${status}:\n${(output + errors).slice(-2000)}`)
  return { seconds: (performance.now() - started) / 1000, output }
}

/** Options that make a node process record its peak resident memory as it ends, and the way to read that. */
export function memoryProbe(): { nodeOptions: string[]; peakBytes: () => number } {
  const file = join(temporaryFolder(), 'peak')
  const probe = new URL('record-peak-memory.js', import.meta.url)
  probe.searchParams.set('file', file)
  return { nodeOptions: ['--import', probe.href], peakBytes: () => Number(readFileSync(file, 'utf8')) }
}
