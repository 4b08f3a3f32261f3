import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { killAtExit, remove, temporaryFolder } from './leftovers.js'

export interface TestRun {
  passed: boolean
  tests: number
  output: string
}

/** Runs `node --test` in a new folder that holds the files. */
export async function runTests(files: Record<string, string>): Promise<TestRun> {
  const cwd = temporaryFolder()
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true })
    writeFileSync(join(cwd, path), content)
  }
  const child = killAtExit(spawn(process.execPath, ['--test', '--test-reporter=tap'], { cwd, env: {} }))
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'close')])
  remove(cwd)
  const tests = Number(/^# pass (\d+)/m.exec(output)?.[1] ?? 0)
  // The runner reports what tests print as comments, in which it escapes `#`.
  const readable = output.replaceAll('\\#', '#').replaceAll(`file://${cwd}/`, '')
  return { passed: status === 0 && tests > 0, tests, output: readable }
}
