import { expect, jest, test } from '@jest/globals'
import { EventEmitter } from 'node:events'
import { PassThrough } from 'node:stream'

const child = Object.assign(new EventEmitter(), {
  pid: 2 ** 30,
  exitCode: null as number | null,
  signalCode: null,
  stdout: new PassThrough(),
  stderr: new PassThrough(),
  kill() {},
})
const spawn = jest.fn(() => child)
const spawnSync = jest.fn(() => {
  child.exitCode = 1
  child.emit('exit')
  child.emit('close', 1)
})
jest.unstable_mockModule('node:child_process', () => ({ spawn, spawnSync }))
const { runCommand } = await import('../../src/cli/verify/run-command.js')

test('on Windows a command keeps our console, and a late one is ended with its children', async () => {
  // Jest gives each test file a `process` of its own.
  Object.defineProperty(process, 'platform', { value: 'win32' })
  const interruption = new AbortController().signal
  const run = runCommand({ command: 'npm test', folder: '.', environment: {}, timeoutSeconds: 0.05, interruption })
  expect(spawn.mock.calls[0][1]).toMatchObject({ detached: false })
  child.stdout.write('so far')
  expect(await run).toEqual({ passed: false, output: expect.stringMatching(/^so far\nTimed out/) })
  expect(spawnSync.mock.calls).toEqual([['taskkill', ['/pid', String(child.pid), '/t', '/f'], expect.anything()]])
})
