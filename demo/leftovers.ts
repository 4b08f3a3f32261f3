// However the program ends, what was registered here goes with it.
import type { ChildProcess } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { constants, tmpdir } from 'node:os'
import { join } from 'node:path'

const children = new Set<ChildProcess>()
const folders = new Set<string>()

process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL')
  for (const folder of folders) remove(folder)
})
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]))
}
// A reader such as `head` has seen enough.
process.stdout.on('error', () => process.exit(128 + constants.signals.SIGPIPE))

export function killAtExit<Child extends ChildProcess>(child: Child): Child {
  children.add(child)
  return child.on('exit', () => children.delete(child))
}

export function removeAtExit(folder: string): string {
  folders.add(folder)
  return folder
}

export function temporaryFolder(): string {
  return removeAtExit(realpathSync(mkdtempSync(join(tmpdir(), 'splitbot-'))))
}

export function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  folders.delete(folder)
}
