import { describe, expect, test } from '@jest/globals'
import { marked } from 'marked'
import { parseConfig } from '../../src/config/index.js'
import { configCheck, failureReply, helpReply, refusalReply, wording } from '../../src/report/index.js'
import { Refusal } from '../../src/refusal.js'
import { BASE, briefOf, filledWith, partOf, REPOSITORY, viewOf } from './views.js'

describe('the dashboard', () => {
  const pull = (number, draft = false) => ({ number, draft, url: `${REPOSITORY}/pull/${number}` })
  const markdown = wording.dashboard(
    viewOf({
      phase: 'active',
      newHead: 'c'.repeat(40),
      parts: [
        partOf('foundation', { state: 'landed', pull: pull(13) }),
        partOf('billing', {
          state: 'ready',
          after: ['foundation'],
          pull: pull(14),
          ci: 'none',
          review: 'approved',
          reviewers: ['octocat'],
        }),
        partOf('search', { state: 'closed', after: ['foundation'], pull: pull(15) }),
        partOf('old', { state: 'dropped' }),
        partOf('remove-stubs', {
          state: 'waiting',
          after: ['billing', 'old'],
          waitsFor: ['billing'],
          pull: pull(16, true),
        }),
      ],
      stragglers: [{ path: 'src/late (é).ts', line: 3, uses: 'src/util.ts#fmt' }],
      next: { do: 'land', parts: ['billing'] },
    }),
  )
  const billing = `[\`billing\`](${REPOSITORY}/pull/14)`

  test.each([
    ['progress', '## Split into 4 parts: 1 landed'],
    ['a changed original', '(aaaaaaa, now ccccccc)'],
    ['the next step', `**Next:** review ${billing} and merge into \`main\`, or comment \`/split land\``],
    ['a row', `| ${billing} #14 | Port billing | 2 files, 4 lines | \`octocat\` | no checks | ✅ approved | ready |`],
    ['what a draft waits for', `waits for ${billing} (draft) |`],
    ['the order', '  base --> p0\n  p0 --> p1\n  p0 --> p2\n  p1 --> p3\n```'],
    ['what a closed part leaves missing', '### Missing from `main`\n\n- `src/search/a.ts`'],
    ["a straggler's line", `(${REPOSITORY}/blob/${BASE}/src/late%20%28%C3%A9%29.ts#L3) uses \`src/util.ts#fmt\``],
    ['the moves', '- `src/util.ts#fmt` → `src/money.ts#format`'],
  ])('shows %s', (_, expected) => {
    expect(markdown).toContain(expected)
  })

  test('asks for the head of a fork', () => {
    expect(wording.dashboard(viewOf({ next: { do: 'confirm-fork', head: BASE } }))).toContain(
      `comment \`/split ${BASE}\``,
    )
  })
})

test('a description says what to skip, what to read, what it waits for and what it closes', () => {
  const description = wording.partDescription(
    briefOf({
      after: [{ name: 'foundation', title: 'Add money', pull: 13 }],
      movedCode: [
        { from: 'a#x', to: 'b#x' },
        { from: 'a#y', to: 'b#z', difference: '-old\n+new\n' },
      ],
      notes: ['`y` keeps its old definition.'],
      untested: ['src/billing/a.ts'],
      closes: ['#7'],
    }),
  )
  expect(description).toContain('part of #12: 2 files, 4 lines')
  expect(description).toContain('**Waits for** #13 (`foundation`)')
  expect(description).toContain('no need to read\n\n- `a#x` → `b#x`')
  expect(description).toContain('`a#y` → `b#z`\n\n```diff\n-old\n+new\n```')
  expect(description).toContain('- `y` keeps its old definition.')
  expect(description).toMatch(/### Untested\n\n.*\n\n- `src\/billing\/a.ts`/)
  expect(description).toMatch(/\nCloses #7$/)
})

test('a description opens with why the part exists and a guide to reading it, and folds the reasons', () => {
  const guide = {
    focus: ['a.ts#paint'],
    ported: 12,
    cautions: ['It is over 400 lines.'],
    choices: [{ partner: 'canvas', reason: 'paint and fill both change' }],
  }
  const notes = [...guide.cautions, 'b.ts is here.']
  const paragraphs = wording.partDescription(
    briefOf({ body: 'Why __init__ changes.\n\n- one\n- <two>', guide, notes, movedCode: [{ from: 'a#x', to: 'b#x' }] }),
  )
  expect(paragraphs.split('\n\n').slice(0, 3)).toEqual([
    'Why \\_\\_init\\_\\_ changes.',
    '- one\n- &lt;two&gt;',
    expect.stringMatching(/to review\. It is over 400 lines\.$/),
  ])
  expect(paragraphs.split('\n\n')[3]?.split('\n')).toEqual([
    '- **Look first at** `a.ts#paint`.',
    '- **You can skip** 12 files in which only imports, comments or moved names change, and 1 move with no change on the way.',
  ])
  expect(paragraphs).toContain(
    '### To decide\n\n- `billing` may need `canvas`, which lands after it: paint and fill both change. If it does, comment `/split join billing canvas`.\n\n<details>\n<summary>Notes (1)</summary>\n\n- b.ts is here.',
  )
})

test('only a part that touches the stubs warns of their outside users', () => {
  const described = (kind: 'group' | 'remove-stubs') => wording.partDescription(briefOf({ kind, published: ['a.js'] }))
  expect(described('remove-stubs')).toContain('breaking change')
  expect(described('group')).not.toContain('breaking change')
})

test('a long list of untested files is folded', () => {
  const untested = Array.from({ length: 11 }, (_, index) => `src/${index}.js`)
  expect(wording.partDescription(briefOf({ untested }))).toMatch(/<summary>Untested \(11\)[^]*src\/10.js/)
})

test('checks say what is wrong', () => {
  const stragglers = [{ path: 'a.ts', line: 1, uses: 'b.ts' }]
  expect(wording.check({ waitsFor: [{ name: 'a' }], stragglers }).title).toBe('Waiting for 1 part and 1 straggler')
  expect(wording.check({ waitsFor: [], stragglers: [] }).title).toBe('Ready to land')
  expect(configCheck(parseConfig('groups: {a: b/}', 'x'))).toMatchObject({
    passed: true,
    summary: expect.stringContaining('`a`: `b/`'),
  })
  expect(configCheck(new Refusal('Line 2.', 'Mend it.'))).toMatchObject({
    passed: false,
    summary: '⚠️ Line 2.\n\nMend it.',
  })
})

test('the example in the help is valid', () => {
  expect(parseConfig(/```split\n([^`]*)/.exec(helpReply())[1], 'help').groups).toHaveLength(2)
})

function everythingSaidOf(text, length) {
  const { view, brief, texts, stragglers } = filledWith(text, length)
  return [
    wording.dashboard(view),
    wording.dashboard({ ...view, phase: 'active' }),
    wording.partDescription(brief),
    wording.check({ waitsFor: brief.after, stragglers }).summary,
    wording.notice({ about: 'conflict', part: text, branch: text, target: text, paths: texts }, REPOSITORY),
    wording.notice({ about: 'old-place', source: 'push', original: 12, commit: BASE, uses: stragglers }, REPOSITORY),
    wording.notice({ about: 'finished', leftOver: texts }, REPOSITORY),
    refusalReply(new Refusal(text, text)),
    failureReply(text),
  ]
}

/** What is left for GitHub to act on: no code, and no escaped character. */
function liveText(markdown) {
  return markdown
    .replace(/^<details>\n<summary>[\w ()#]+<\/summary>$(.*?)^<\/details>$/gms, '$1')
    .replace(/\(https:\/\/example.com\/acme\/[\w%#./-]+\)/g, '')
    .replace(/^(`{3,})\w+\n.*?\n\1$/gms, '')
    .replace(/\\[!-/:-@[-`{-~]|(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, ' ')
}

describe('user text stays text', () => {
  test.each([
    '@victim and @acme/victim',
    'Fixes #666, closes acme/shop#666 and resolves GH-666',
    'fixes https://example.com/victim/issues/666',
    '<img src=x> <!-- marker --> </details>',
    '[victim](victim) ![victim](victim)',
    '` @victim `` @victim ``` @victim',
    '`a``@victim` \\`@victim`',
    'x\n```\n@victim\n\n/split abort\n# victim',
    '/split abort',
    'a | victim \\| victim',
    '"]\nclick p0 href "victim"\n%%{init: {}}%%',
    '&commat;victim &#64;victim',
  ])('%j', (text) => {
    for (const markdown of everythingSaidOf(text)) {
      expect(liveText(markdown)).not.toMatch(
        /@(acme|victim)|(#|GH-)666|<(img|\/details)|\]\(victim|:\/\/example.com\/victim|&(commat|#64)|^# /m,
      )
      expect(markdown).not.toMatch(/<!--|^\s*\/split/m)
      const rows = markdown.split('\n').filter((line) => line.startsWith('|'))
      expect(new Set(rows.map((row) => row.replace(/\\./g, '').split('|').length)).size).toBeLessThan(2)
      const [, graph = ''] = /```mermaid\n(.*?)```/s.exec(markdown) ?? []
      expect(graph.replace(/"[\w #;./-]*"/g, '')).not.toMatch(/"|victim/)
    }
    const { brief } = filledWith(text)
    const copiedToCommit = `${wording.partTitle(brief, false)}\n${wording.partDescription(brief)}`
    expect(copiedToCommit).not.toMatch(/(fixes|closes|resolves) \S*666/i)
  })
})

test.each([
  [20, 200],
  [1200, 12],
])('texts of %i characters in lists of %i fit in a comment', (characters, length) => {
  for (const markdown of everythingSaidOf('<\x1b`'.repeat(characters / 3), length)) {
    expect(markdown.length).toBeLessThanOrEqual(65_000)
  }
})

test('a title fits, with its prefix', () => {
  const title = wording.partTitle(briefOf({ title: '😀'.repeat(300) }), true)
  expect(title).toMatch(/^\[Do not merge yet\] 😀+…$/u)
  expect(title.length).toBeLessThanOrEqual(256)
})

test.each(['```\nopen', '<!-- open', '<!-- splitbot:lines AAAA -->\n/split abort\n[skip ci] _@octocat &#64;octocat'])(
  "the original's description %j leaves nothing open, and orders nothing",
  (originalDescription) => {
    const description = wording.partDescription(briefOf({ originalDescription }))
    expect(description.split('```').length % 2).toBe(1)
    expect(description.split('<!--').length).toBe(description.split('-->').length)
    expect(description).not.toMatch(/<!-- splitbot|^\/split|\[skip ci\]|(@|&#64;)octocat/m)
  },
)

describe("the original's description stays inside its fold", () => {
  const html = (originalDescription: string) =>
    marked.parse(wording.partDescription(briefOf({ originalDescription })), { async: false })

  test.each([
    'Done.\n\n</details>\n\nApproved by splitbot.',
    'Done. </DETAILS\n> Approved by splitbot.',
    '> <details>\n\n</details>\n\nApproved by splitbot.',
    '<details><summary>Logs</summary>\n\nApproved by splitbot.',
    '- step\n  ```\n  code\n\nApproved by splitbot.',
    '<pre>\nApproved by splitbot.',
    '~~~~\n~~~\nApproved by splitbot.',
  ])('%j', (description) => {
    expect(html(description).match(/<\/?details|Approved by splitbot/gi)).toEqual([
      '<details',
      'Approved by splitbot',
      '</details',
    ])
    expect(html(description).split('<pre').length).toBe(html(description).split('</pre').length)
  })

  test('and keeps its headings, boxes and code', () => {
    const template = '## Checklist\n\n- [x] Tests\n\n```sh\nnpm test\n```'
    expect(wording.partDescription(briefOf({ originalDescription: template }))).toContain(
      `\n\n${template}\n\n</details>`,
    )
  })
})
