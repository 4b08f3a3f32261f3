import { expect, test } from '@jest/globals'
import { scratchFolder } from '../support/files.js'
import { callerOf, movedModule } from './splitbot.js'

test('shows each diff, takes an edited message, stops, and resumes where it stopped', () => {
  const { run, git, partBranches } = movedModule()
  const first = run(['split', '--interactive'], { input: 'y\nwhat\ne\nUse money in billing\ny\nq\n' })
  expect(first.status).toBe(0)
  expect(first.stdout).toContain("-import { format } from '../util.js'\n+import { format } from '../common/money.js'")
  expect(first.stdout).toContain('Answer y, e, m, j, d or q.')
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

test('moves a piece to a new part, joins two parts, and a later split keeps both', () => {
  const { run, git, partBranches } = movedModule({
    before: { 'src/billing/refund.js': callerOf('util') },
    after: { 'src/billing/refund.js': callerOf('common/money') },
  })
  const config = scratchFolder({ 'split.yml': 'groups:\n  billing: src/billing/\n  search: src/search/\n' })
  const options = ['--config', `${config}/split.yml`, '--json']
  const answers = ['y', 'm', 'src/nowhere.js', 'refunds', 'm', '2', 'refunds', 'j', 'search', 'y', 'y', 'y']
  const { json, stderr } = run(['split', '--interactive', ...options], { input: answers.join('\n') })
  expect(stderr).toContain('"src/nowhere.js" (in refunds) matches nothing')
  const filesOf = ({ parts }) =>
    Object.fromEntries(parts.filter(({ kind }) => kind === 'group').map(({ name, files }) => [name, files]))
  expect(filesOf(json())).toEqual({
    billing: ['src/billing/invoice.js', 'src/search/price.js'],
    refunds: ['src/billing/refund.js'],
  })
  expect(partBranches()).toEqual(['billing', 'foundation', 'refunds', 'remove-stubs'])
  expect(git('diff', 'split/refactor/remove-stubs', 'refactor')).toBe('')
  expect(filesOf(run(['plan', ...options]).json())).toEqual(filesOf(json()))
})
