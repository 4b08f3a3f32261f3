import { expect, test } from '@jest/globals'
import { movedModule } from './splitbot.js'

test('shows each diff, takes an edited message, stops, and resumes where it stopped', () => {
  const { run, git, partBranches } = movedModule()
  const first = run(['split', '--interactive'], { input: 'y\nwhat\ne\nUse money in billing\ny\nq\n' })
  expect(first.status).toBe(0)
  expect(first.stdout).toContain("-import { format } from '../util.js'\n+import { format } from '../common/money.js'")
  expect(first.stdout).toContain('Answer y, e, d or q.')
  expect(first.stdout).toContain('--interactive` to write the remaining parts')
  expect(partBranches()).toEqual(['billing', 'foundation'])

  const second = run(['split', '--interactive', '--json'], { input: 'y\r\ny' })
  expect(second.stderr).toContain('Part 1 of 2: search')
  expect(second.json().parts.every(({ commit }) => commit)).toBe(true)
  expect(second.json().parts[1].title).toBe('Use money in billing')
  expect(git('log', '-1', '--format=%s', 'split/refactor/billing')).toBe('Use money in billing')
  expect(git('diff', 'split/refactor/remove-stubs', 'refactor')).toBe('')
})

test('closed input accepts nothing, and a plain split then writes the rest', () => {
  const { run, partBranches } = movedModule()
  expect(run(['split', '--interactive', '--verify', 'true'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--verify true --interactive`'),
  })
  expect(partBranches()).toEqual([])
  run(['split'])
  expect(partBranches()).toHaveLength(4)
})
