import { expect, test } from '@jest/globals'
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { scratchFolder } from '../support/files.js'
import { gitEnvironment } from '../support/repository.js'
import { describeWith } from '../support/tools.js'
import { MAIN, movedModule } from './splitbot.js'

/** Two files in different groups that must change together, for a reason that no import shows. */
const twins = (text) => ({ 'src/billing/rate.txt': text, 'src/search/rate.txt': text })
const TWINS_AGREE = 'cmp src/billing/rate.txt src/search/rate.txt'
const CONFIG = { '.github/split.yml': 'staged: true\ngroups: { billing: src/billing/, search: src/search/ }\n' }
const twinsInGroups = () => movedModule({ before: { ...twins('1\n'), ...CONFIG }, after: twins('2\n') })

test('mends a plan that fails, with progress on standard error', () => {
  const { run, git } = twinsInGroups()
  const result = run(['split', '--json', '--verify', TWINS_AGREE])
  expect(result.status).toBe(0)
  expect(result.stderr).toMatch(/^passed {2}base .*\npassed {2}head [^]*\nfailed {2}billing /)
  for (const { commit } of result.json().parts) {
    expect(git('show', `${commit}:src/billing/rate.txt`)).toBe(git('show', `${commit}:src/search/rate.txt`))
  }
  expect(git('worktree', 'list').split('\n')).toHaveLength(1)
})

test('progress counts the runs, and past --verify-runs the finest split that passed is written', () => {
  const { run, git } = twinsInGroups()
  const result = run(['split', '--json', '--verify', TWINS_AGREE, '--verify-runs', '3'])
  expect(result.stderr).toMatch(/^passed {2}base \([\d.]+ s; run 1 of at most 3, about \d+ s left\)\n/)
  expect(result.stderr.match(/^(passed|failed) /gm)).toHaveLength(3)
  const { parts, warnings } = result.json()
  expect(parts.map(({ kind }) => kind)).toEqual(['foundation', 'remove-stubs'])
  expect(git('rev-parse', `${parts[1].commit}^{tree}`)).toBe(git('rev-parse', 'HEAD^{tree}'))
  expect(warnings).toContainEqual(expect.stringContaining('this is the finest split that passed'))
})

test.each(['0', '-3', '2.5', 'many'])('--verify-runs %s is refused', (runs) => {
  const result = movedModule().run(['split', '--verify', 'true', '--verify-runs', runs])
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('--verify-runs') })
})

test('where it cannot, it prints the output, writes no ref and gives status 1', () => {
  const { run, git, commit } = movedModule()
  // With a conflict, files cannot simply be gathered until a part equals the head.
  git('checkout', '-q', 'main')
  commit({ 'src/search/price.js': 'changed meanwhile\n' })
  const refs = git('for-each-ref')
  const command = 'if [ -e src/util.js ] && [ -e src/common/money.js ]; then echo broken; exit 1; fi'
  const result = run(['split', '--head', 'refactor', '--verify', command])
  expect(result).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('broken\n\nerror: The part') })
  expect(git('for-each-ref')).toBe(refs)
})

test("installed packages are there, and lead to the checkout's code, not the work tree's", () => {
  const { run, folder } = movedModule({ before: { '.gitignore': 'node_modules\n' } })
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true })
  symlinkSync('../src', join(folder, 'node_modules/relative'))
  symlinkSync(join(folder, 'src'), join(folder, 'node_modules/absolute'))
  const script = ['#!/bin/sh -e', 'touch "$0.ran" src/mark', 'ls node_modules/relative/mark node_modules/absolute/mark']
  writeFileSync(join(folder, 'node_modules/.bin/check'), script.join('\n'), { mode: 0o755 })
  const env = { PATH: `${folder}/node_modules/.bin:${process.env.PATH}` }
  expect(run(['split', '--verify', 'test ! -e src/mark && check'], { env }).status).toBe(0)
  expect(readdirSync(join(folder, 'node_modules/.bin'))).toEqual(['check'])
  expect(existsSync(join(folder, 'src/mark'))).toBe(false)
})

describeWith('python3')('a virtual environment', () => {
  test("with an editable install imports the checkout's code", () => {
    const { run, folder } = movedModule({ before: { 'python/shop.py': '' } })
    execFileSync('python3', ['-m', 'venv', '--without-pip', join(folder, '.venv')])
    const [version] = readdirSync(join(folder, '.venv/lib'))
    writeFileSync(join(folder, '.venv/lib', version, 'site-packages/shop.pth'), `${folder}/python\n`)
    const command = 'python -c "import os, shop; assert shop.__file__.startswith(os.getcwd())"'
    expect(
      run(['split', '--verify', command], { env: { PATH: `${folder}/.venv/bin:${process.env.PATH}` } }).status,
    ).toBe(0)
  })
})

/** A command that starts a process and waits for it, and a way to tell whether that process has ended. */
function lingering() {
  const file = join(scratchFolder(), 'pid')
  const pid = () => (existsSync(file) ? readFileSync(file, 'utf8').trim() : '')
  const state = () => spawnSync('ps', ['-o', 'stat=', '-p', pid()], { encoding: 'utf8' }).stdout.trim()
  return { command: `sleep 600 & echo $! > ${file}; wait`, pid, hasEnded: () => /^(Z|$)/.test(state()) }
}

test('the time limit kills the whole process group', () => {
  const { command, pid, hasEnded } = lingering()
  const result = movedModule().run(['split', '--verify', command, '--verify-timeout', '2'])
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('Timed out after 2 s') })
  expect(pid() !== '' && hasEnded()).toBe(true)
})

test('an interrupt stops the command and removes the checkout', async () => {
  const { folder, git } = movedModule()
  const { command, pid, hasEnded } = lingering()
  const child = spawn(process.execPath, [MAIN, 'split', '--verify', command], { cwd: folder, env: gitEnvironment })
  const exited = once(child, 'exit')
  while (pid() === '' && child.exitCode === null) await setTimeout(50)
  child.kill('SIGINT')
  expect(await exited).toEqual([130, null])
  expect(hasEnded()).toBe(true)
  expect(git('worktree', 'list').split('\n')).toHaveLength(1)
})
