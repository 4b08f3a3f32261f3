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
      '# splitbot adds foundation and remove-stubs itself.',
      'groups:',
      '  - name: billing',
      '    title: Port billing',
      '    reviewers: [acme/payments]',
      '    paths:',
      '      - src/billing/',
      '',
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

test('a shared file goes by its path in the group that has most of it, and by piece in the others', () => {
  const parts = [
    partOf('add', { files: ['a.js'], pieces: ['a.js#one', 'a.js#two'] }),
    partOf('drop', { files: ['a.js', 'b.js'], pieces: ['a.js#Cart > old'], after: ['add'] }),
  ]
  expect(pasted(viewOf({ parts })).groups).toMatchObject([
    { name: 'add', paths: ['/a.js'] },
    { name: 'drop', paths: ['/b.js'], pieces: ['a.js#Cart > old'], after: ['add'] },
  ])
})

test('pasted back, a description is the same text', () => {
  const line = fc.string({
    unit: fc.constantFrom(...'a #1:-|"\t'.split(''), '```', '<!--', '/split', '\x1b'),
    maxLength: 5,
  })
  const check = (lines) => {
    const body = `Why\n${lines.join('\n')}\nEnd`
    const parts = [partOf('add', { recipe: { title: 'Add', body } })]
    expect(pasted(viewOf({ parts })).groups[0].body).toBe(body)
  }
  fc.assert(fc.property(fc.array(line, { maxLength: 4 }), check), { seed: 1, numRuns: 300 })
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
  const parts = [partOf('billing', { after: ['search'], reviewers: ['acme/payments'] }), partOf('search')]
  expect(pasted(viewOf({ config, parts }))).toEqual(config)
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
