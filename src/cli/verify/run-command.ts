import { type ChildProcess, spawn, spawnSync } from 'node:child_process'
import type { Environment } from '../../git/local/git.js'
import type { CheckResult } from '../../plan/index.js'

/** The end of the output is where a failure shows. */
const KEPT_BYTES = 64 * 1024
/** How long output may go on after the command, from a process that left its group. */
const LINGER_MS = 1000

export interface CommandRun {
  command: string
  folder: string
  environment: Environment
  timeoutSeconds: number
  interruption: AbortSignal
}

/** Ends a shell and what it started: by their group, or on Windows, which has none, by their parents. */
function killTree(child: ChildProcess, environment: Environment): void {
  if (child.pid === undefined) return
  if (process.platform === 'win32') {
    // Once the shell has ended, its id may be another program's.
    if (child.exitCode !== null || child.signalCode !== null) return
    spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'], { env: environment, windowsHide: true })
    return
  }
  try {
    process.kill(-child.pid, 'SIGKILL')
  } catch {
    // The group is gone already.
  }
}

/** Runs a shell command, and ends what it leaves running. */
export function runCommand({
  command,
  folder,
  environment,
  timeoutSeconds,
  interruption,
}: CommandRun): Promise<CheckResult> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, {
      shell: true,
      cwd: folder,
      env: environment,
      // On Windows this would give the command a console of its own, which takes its output.
      detached: process.platform !== 'win32',
      windowsHide: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    })
    let tail = Buffer.alloc(0)
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk: Buffer) => (tail = Buffer.concat([tail, chunk]).subarray(-KEPT_BYTES)))
    }
    const kill = (): void => killTree(child, environment)
    let ending = ''
    const timer = setTimeout(() => {
      ending = `\nTimed out after ${timeoutSeconds} s. Raise the limit with --verify-timeout.\n`
      kill()
    }, timeoutSeconds * 1000)
    interruption.addEventListener('abort', kill)

    child.on('error', reject)
    child.on('exit', () => {
      clearTimeout(timer)
      kill()
      setTimeout(() => [child.stdout, child.stderr].forEach((stream) => stream.destroy()), LINGER_MS).unref()
    })
    child.on('close', (status) => {
      clearTimeout(timer)
      interruption.removeEventListener('abort', kill)
      resolve({ passed: status === 0 && ending === '', output: tail.toString() + ending })
    })
  })
}
