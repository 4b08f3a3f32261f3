import { expect, test } from '@jest/globals'
import { mergeTrees } from '../../src/git/merge.js'
import { editLines, mergeWithGit, randomSource } from '../support/random-trees.js'
import { type Files } from '../support/files.js'
import { createRepository, importCommit, runGit } from '../support/repository.js'
import { seeds } from './agrees-with-git.js'

/** Merges through the store, and holds the result to git's own in a checkout of our side. Gives the conflicts. */
async function merge(ancestorFiles: Files, ourFiles: Files, theirFiles: Files) {
  const repository = createRepository()
  const { folder } = repository
  const ancestor = importCommit(folder, 'refs/heads/ancestor', undefined, ancestorFiles, 'Ancestor')
  const ours = importCommit(folder, 'refs/heads/ours', ancestor, ourFiles, 'Ours')
  const theirs = importCommit(folder, 'refs/heads/theirs', ancestor, theirFiles, 'Theirs')
  runGit(folder, ['checkout', '-qf', 'ours'])
  const store = await repository.openStore()
  const treeOf = async (commit: string) => (await store.readCommit(commit)).tree
  const trees = { ancestor: await treeOf(ancestor), ours: await treeOf(ours), theirs: await treeOf(theirs) }
  const merged = await mergeTrees(store, trees)
  const byGit = mergeWithGit(folder, ours, theirs)
  return { merged, byGit, differing: byGit.clean ? await store.diff(byGit.tree, merged.tree) : [] }
}

const PATHS = ['a.lock', 'a.txt', 'sub/a.lock', 'sub/a.txt', 'sub/deep/a b.txt']
const everywhere = (text: string) => Object.fromEntries(PATHS.map((path) => [path, text]))
const apart = (attributes: Files) =>
  merge({ ...attributes, ...everywhere('a\nb\nc\nd\n') }, everywhere('A\nb\nc\nd\n'), everywhere('a\nb\nc\nD\n'))

test.each([
  ['*.lock merge=binary', '', ['a.lock', 'sub/a.lock']],
  ['/a.lock -merge\r\n# a.txt -merge\r\n', '', ['a.lock']],
  ['\ufeff*.lock binary', '', ['a.lock', 'sub/a.lock']],
  ['*.lock binary merge', '', []],
  ['*.lock -merge\nsub/* merge=text', '', ['a.lock']],
  ['*.lock -merge', 'a.lock !merge\n/a.txt binary', ['a.lock', 'sub/a.txt']],
  ['[attr]sealed -diff merge=binary\nsub/** sealed', '*.lock merge', ['sub/a.txt', 'sub/deep/a b.txt']],
  ['sub -merge\nsub/ -merge\nsub/*/ -merge', '', []],
  ['"a b.txt" -merge', '', ['sub/deep/a b.txt']],
])('%j at the root and %j in a folder choose the drivers, as in git', async (root, inner, conflicts) => {
  const { merged, byGit } = await apart({ '.gitattributes': root, 'sub/.gitattributes': inner })
  expect([merged.conflicts, byGit.conflicts]).toEqual([conflicts, conflicts])
})

test('a driver that is not built into git is a conflict', async () => {
  const { merged } = await apart({ '.gitattributes': '*.lock merge=lockfile\n' })
  expect(merged.conflicts).toEqual(['a.lock', 'sub/a.lock'])
})

test.each(seeds(2))('merge=union keeps both sides, as in git: seed %i', async (seed) => {
  const random = randomSource(seed)
  const line = () => random.pick(['\n', `- ${random.below(9)}\n`, `- ${random.below(200)}\n`])
  const lists = Array.from({ length: 200 }, () => Array.from({ length: 3 + random.below(15) }, line))
  const version = (edit: (lines: string[]) => string[]) =>
    Object.fromEntries(
      lists.map((lines, at) => {
        const text = edit(lines).join('')
        return [`${at}.md`, at % 5 ? text : (at % 2 ? text : text.replaceAll('\n', '\r\n')).trimEnd()]
      }),
    )
  const edited = () => version((lines) => editLines(random, editLines(random, lines, line), line))
  const { merged, differing } = await merge(
    { '.gitattributes': '*.md merge=union\n', ...version((lines) => lines) },
    edited(),
    edited(),
  )
  expect([merged.conflicts, differing]).toEqual([[], []])
})
