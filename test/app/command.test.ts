import { expect, test } from '@jest/globals'
import { findCommand, mayHoldCommand } from '../../src/app/events/command.js'

test.each([
  ['/split', { name: 'split' }],
  [' /Split \r\n', { name: 'split' }],
  ['\u00a0/split\u00a0 PLAN', { name: 'plan' }],
  ['Too big for me.\r\n/split status\r\nThanks', { name: 'status' }],
  ['/split 1A2B3C4', { name: 'split', sha: '1a2b3c4' }],
  ['/split\n```split\n/split abort\n```', { name: 'split' }],
  ['```split\nrest: single\n```\n/split plan', { name: 'plan' }],
  ['> /split abort\n\n/split port', { name: 'port' }],
  ['<!-- note -->\n/split restore', { name: 'restore' }],
  ['A `<pre>`, and one ` alone\n/split help', { name: 'help' }],
  ['/spilt\n/split deprecate', { name: 'deprecate' }],
  ['/split Move src/Cart.ts#total a,b Tax', { name: 'move', words: ['src/Cart.ts#total', 'a,b', 'Tax'] }],
  ['/split move "a.py#Cart > total" \'b c\' tax', { name: 'move', words: ['a.py#Cart > total', 'b c', 'tax'] }],
  ['/split move `a.js#says "hi"` `b.js` tax', { name: 'move', words: ['a.js#says "hi"', 'b.js', 'tax'] }],
  ['/split stauts', { name: 'help', nearMiss: '/split stauts' }],
  ['/split abort later', { name: 'help', nearMiss: '/split abort later' }],
  ['/spilt', { name: 'help', nearMiss: '/spilt' }],
  ['/split-plan', { name: 'help', nearMiss: '/split-plan' }],
])('%j is a command', (comment, command) => {
  expect(mayHoldCommand(comment)).toBe(true)
  expect(findCommand(comment)).toEqual(command)
})

test.each([
  'Try /split',
  '`/split`',
  '``a\n/split\nb``',
  '> /split',
  '> They wrote:\n/split',
  '    /split',
  '\t/split',
  '```\n/split\n```',
  '~~~\n```\n/split',
  '````\n```\n/split\n````',
  '- ```\n  /split\n  ```',
  'Note <!--\n\n/split\n-->',
  '<pre>\n/split\n</pre>',
  '/split/index.ts is the file',
  '/sprint 12',
])('%j is not', (comment) => {
  expect(findCommand(comment)).toBeUndefined()
})
