import { expect, test } from '@jest/globals'
import { jsonReport } from '../../src/report/json.js'
import { terminalDiff, terminalFailure, terminalReport } from '../../src/report/terminal.js'
import { BASE, filledWith, partOf, viewOf } from './views.js'

const options = { colour: false, command: (step) => `splitbot ${step}` }

test('draws the parts as a tree, and names the next command', () => {
  const report = terminalReport(viewOf({ hosted: undefined }), options)
  expect(report).toContain(
    [
      'main',
      '├─ foundation    2 files, 1,200 lines  Add money',
      '│  ├─ billing    2 files, 4 lines      Port billing',
      '│  └─ search     2 files, 4 lines      Port search',
      '└─ remove-stubs  1 file, 4 lines       Remove stubs  (after billing and search)',
    ].join('\n'),
  )
  expect(report).toContain('Next: run `splitbot split` to write these parts.')
  expect(report).not.toContain('\x1b')
  expect(terminalReport(viewOf(), { ...options, colour: true })).toContain('\x1b[1mPlan: 4 parts\x1b[0m')
})

test('shows what needs a decision, and keeps the reasons for --explain', () => {
  const [reason, caution] = ['No forwarder can stand in for a.', 'This part is over 400 lines.']
  const notes = [caution, reason, ...Array.from({ length: 30 }, (_, index) => `f${index} is here.`)]
  const parts = [
    partOf('a', { lines: 450, notes, cautions: [caution], choices: [{ partner: 'b', reason: 'both change' }] }),
    partOf('b'),
  ]
  const view = viewOf({ parts, lines: 1667, warnings: [reason, 'No CODEOWNERS.'] })
  const [short, long] = [false, true].map((explain) => terminalReport(view, { ...options, explain }))

  expect(short).toContain('The largest part has 450 lines to review, against 1,667 lines in the original.')
  expect(short).toMatch(
    /To decide\n {2}a may need b, which lands after it: both change\. If it does, run `.*join a b`\.\n/,
  )
  expect(short).toContain(`Over the limit\n  a: ${caution}\n\nWarnings\n  No CODEOWNERS.\n\n`)
  expect(short).toContain('--explain adds 1 move, 32 notes and the plan as configuration.')
  expect(short.split('\n').length).toBeLessThan(27)
  for (const hidden of [reason, 'f29 is here.', 'src/util.ts#fmt →', 'groups:']) {
    expect([short, long].map((report) => report.split(hidden).length - 1)).toEqual([0, 1])
  }
  expect(JSON.parse(jsonReport(view))).toMatchObject({ lines: 1667, warnings: view.warnings, parts: [{ notes }, {}] })
})

test('user text cannot drive the terminal', () => {
  const text = 'a\x1b]0;title\x07\x9b2J\r\u202e\udce9'
  const { view } = filledWith(text)
  const outputs = [
    terminalReport(view, options),
    terminalReport(view, { ...options, explain: true }),
    terminalFailure({ message: text, fix: text, output: text }, false),
    terminalDiff(text, false),
  ]
  for (const output of outputs) expect(output).toContain('a\\x1b]0;title\\x07\\x9b2J\\r\\u202e\\xe9')
  for (const output of [...outputs, jsonReport(view)]) expect(output).not.toMatch(/[^\P{C}\n]/u)
  expect(JSON.parse(jsonReport(view)).warnings).toEqual([text])
})

test('JSON has commit and parent only for a part that is written', () => {
  const parts = [
    partOf('a', { state: 'ready', commit: 'c', parent: BASE }),
    partOf('b'),
    partOf('c', { state: 'dropped' }),
  ]
  const report = JSON.parse(jsonReport(viewOf({ parts })))
  expect(report).toMatchObject({ version: 1, base: BASE, stragglers: [], warnings: [] })
  expect(report.parts.map(({ branch, commit, parent }) => [branch, commit, parent])).toEqual([
    ['split/12/a', 'c', BASE],
    ['split/12/b', undefined, undefined],
  ])
})
