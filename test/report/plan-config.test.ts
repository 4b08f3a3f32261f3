import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { splitBlockOf } from '../../src/config/block.js'
import { parseConfig, pathMatcher } from '../../src/config/index.js'
import { wording } from '../../src/report/index.js'
import { partOf, viewOf } from './views.js'

const pasted = (view) => parseConfig(splitBlockOf(wording.dashboard(view)), 'the preview')

test('the preview ends with the groups, by folder where that is exact', () => {
  expect(wording.dashboard(viewOf()).split('```split\n')[1]).toBe(
    [
      'groups:',
      '  - name: billing',
      '    title: Port billing',
      '    reviewers: [acme/payments]',
      '    paths:',
      '      - src/billing/',
      '  - name: search',
      '    title: Port search',
      '    paths:',
      '      - src/search/',
      '```',
      '',
      '</details>',
    ].join('\n'),
  )
})

test('groups that share a file are left to be formed again, and the block says so', () => {
  const parts = Object.entries({ add: ['a.js'], drop: ['a.js', 'b.js'], docs: ['README.md'] }).map(([name, files]) =>
    partOf(name, { files }),
  )
  const view = viewOf({ parts })
  expect(pasted(view).groups.map(({ name }) => name)).toEqual(['docs'])
  expect(wording.dashboard(view)).toContain('may come out differently')
})

test('other settings are carried over', () => {
  const config = parseConfig(
    `groups:
       - {name: billing, title: Port billing, paths: src/billing/, reviewers: acme/payments, labels: "a: b", after: search}
       - {name: search, title: Port search, paths: src/search/}
     stubs: false
     last: "*.md"
     commits: ["0012345"]
     moves: [{from: "a#b", to: "c#d"}]`.replace(/^ {5}/gm, ''),
    'test',
  )
  expect(pasted(viewOf({ config }))).toEqual(config)
})

test('pasted back, it puts each file in its own group, whatever the names', () => {
  const name = fc.string({
    unit: fc.constantFrom(...'ab*[]\\!#: "\'`<\n\r\x1b\udce9é-1'.split(''), 'null'),
    minLength: 1,
    maxLength: 3,
  })
  const path = fc.tuple(fc.array(fc.oneof(fc.constant('a'), name), { maxLength: 2 }), name)
  const paths = fc.uniqueArray(
    path.map(([folders, last]) => [...folders, `${last}.x`].join('/')),
    { minLength: 2, maxLength: 8 },
  )
  const check = (files) => {
    const parts = ['1', 'null'].map((group, at) =>
      partOf(group, { files: files.filter((_, index) => index % 2 === at) }),
    )
    const groups = pasted(viewOf({ parts })).groups.map((group) => [group.name, files.filter(pathMatcher(group.paths))])
    expect(groups).toEqual(parts.map((part) => [part.name, part.files]))
  }
  fc.assert(fc.property(paths, check), { seed: 1, numRuns: 300 })
})

test('a plan too long for a comment points to the command line', () => {
  const files = (from) => Array.from({ length: 5000 }, (_, n) => `src/file${from + 2 * n}.ts`)
  const markdown = wording.dashboard(
    viewOf({ parts: [partOf('a', { files: files(0) }), partOf('b', { files: files(1) })] }),
  )
  expect(markdown).toMatch(/`splitbot plan --explain` prints it\.$/)
})
