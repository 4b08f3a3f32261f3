import { expect, test } from '@jest/globals'
import { findConfig } from '../../src/config/index.js'

/** Commits and trees are named `base` and `head`, and a blob's id is its text. */
function find({ base = {}, head = {}, ...texts }) {
  const trees = { base, head }
  const store = {
    readCommit: async (id) => ({ tree: id }),
    entryAt: async (tree, path) => (path in trees[tree] ? { mode: '100644', id: trees[tree][path] } : undefined),
    readBlob: async (id) => Buffer.from(id),
  }
  return findConfig({ store, base: 'base', head: 'head', ...texts })
}

const block = (text) => `/split\r\n\r\n\`\`\`split\r\n${text}\r\n\`\`\`\r\nThanks`

test('the first source found wins whole', async () => {
  const sources = {
    comment: block('maxFiles: 1'),
    description: block('maxFiles: 2\r\ndraft: true'),
    head: { '.github/split.yaml': 'maxFiles: 3' },
    base: { '.github/split.yml': 'maxFiles: 4', '.github/split.yaml': 'maxFiles: 5' },
  }
  const found = []
  for (const name of [...Object.keys(sources), 'none']) {
    const { config, source } = await find(sources)
    found.push([source, config.maxFiles, config.draft])
    delete sources[name]
  }
  expect(found).toEqual([
    ['comment', 1, false],
    ['description', 2, true],
    ['head', 3, false],
    ['base', 4, false],
    ['none', 20, false],
  ])
})

test.each([
  ['quoted', '> ```split\n> maxFiles: 1\n> ```'],
  ["hidden in a template's comment", '<!--\n```split\nmaxFiles: 1\n```\n-->'],
  ['shown inside another block', '````md\n```split\nmaxFiles: 1\n```\n````'],
  ['of another language', '```yaml\nmaxFiles: 1\n```'],
])('a block that is %s is passed over', async (_, text) => {
  const { config } = await find({ description: `${text}\n\n ~~~ Split\n maxFiles: 2\n ~~~` })
  expect(config.maxFiles).toBe(2)
})

test('a mistake names its source', async () => {
  await expect(find({ comment: block('nope: 1') })).rejects.toThrow('the split block in the comment, line 1')
  await expect(find({ base: { '.github/split.yml': '\nnope: 1' } })).rejects.toThrow('on the base branch, line 2')
})
