import { expect, test } from '@jest/globals'
import { stopSignOn } from '../../src/publish/landing/stop-signs.js'

test.each([
  'do-not-merge',
  'DO NOT MERGE',
  'do-not-merge/hold',
  "don't merge",
  'do_not_land',
  'no-merge',
  'DoNotMerge',
  'WIP',
  '🚧 work in progress',
  'on-hold',
  'status: blocked',
  'S-blocked',
  'not ready',
])('the label %j says stop', (label) => {
  expect(stopSignOn({ labels: ['bug', label], title: 'Add notes' })).toBe(`the label "${label}"`)
})

test.each([
  '[Do not merge] Add notes',
  'do not merge: add notes',
  'Add notes (do-not-merge)',
  'DO NOT MERGE add notes',
  "Add notes - please don't merge this yet",
  'Do not merge until Friday',
  'WIP add notes',
  'wip: add notes',
  'refactor: [WIP] add notes',
  'Draft: add notes',
  '[hold] Add notes',
  'Add notes [DNM]',
  'HOLD: add notes',
])('the title %j says stop', (title) => {
  expect(stopSignOn({ labels: [], title })).toBe('the title')
})

test.each([
  'Do not merge adjacent text nodes',
  'Hold the lock longer',
  'Save a draft on blur',
  'Wipe the cache',
  'fix(draft): keep the title',
  'Retry while the server is not ready',
  'Show blocked users',
])('the title %j and ordinary labels do not', (title) => {
  expect(stopSignOn({ labels: ['release-blocker', 'threshold', 'automerge', 'unblocked'], title })).toBeUndefined()
})
