import { expect, test } from '@jest/globals'
import { planSplit } from '../../../src/plan/index.js'
import { seeds } from '../../git/agrees-with-git.js'
import {
  changesBetween,
  editLines,
  mergeWithGit,
  type Random,
  randomScenario,
  randomSource,
} from '../../support/random-trees.js'
import { filesOf, landedSets } from '../planning.js'
import { lines, startBranch } from './branch.js'

const SUBJECTS = ['wip', 'fix lint', 'address review', 'Fix the', 'Add the', 'Add the', 'Speed up the', 'Rework the']
const PATHS = ['a/one.txt', 'a/two.txt', 'b/three.txt', 'test/four.txt', 'five.md']
const subjectFor = (random: Random, index: number) => random.pick(SUBJECTS).replace(/the$/, `the gadget ${index}`)

/** Lands the parts in every allowed order, and gives the files of each state. */
async function expectExact(branch: ReturnType<typeof startBranch>, seed: number) {
  const request = await branch.request()
  const { store } = request
  const byGit = mergeWithGit(branch.repository.folder, request.base, request.head)
  const baseTree = (await store.readCommit(request.base)).tree
  if (byGit.tree === baseTree) return undefined
  const { parts } = await planSplit(request)
  expect([seed, parts.some(({ conflicts }) => conflicts.length)]).toEqual([seed, !byGit.clean])
  if (!byGit.clean) return undefined

  const treeOf = (landed: typeof parts) =>
    store.editTree(
      baseTree,
      landed.flatMap(({ commits }) => commits.flatMap(({ edits }) => edits)),
    )
  const trees = new Set<string>()
  for (const landed of landedSets(parts)) {
    const tree = await treeOf(landed)
    trees.add(tree)
    const ready = parts.filter(
      (part) => !landed.includes(part) && part.after.every((name) => landed.some((other) => other.name === name)),
    )
    for (const { path, before } of ready.flatMap(({ commits }) => commits[0].edits)) {
      expect([seed, path, await store.entryAt(tree, path)]).toEqual([seed, path, before])
    }
  }
  expect([seed, await treeOf(parts)]).toEqual([seed, byGit.tree])
  return {
    isBySteps: parts.some(({ step }) => step),
    states: () => Promise.all([...trees].map((tree) => filesOf(store, tree))),
  }
}

test('a random history lands exactly in every order, and shows nothing that was taken back', async () => {
  let bySteps = 0
  for (const seed of seeds(40)) {
    const random = randomSource(seed)
    let count = 0
    const newLine = () => `entry${count++} follows entry${random.below(count)}`
    const files = new Map(PATHS.map((path) => [path, Array.from({ length: 12 }, newLine)]))
    const texts = () => Object.fromEntries([...files].map(([path, own]) => [path, lines(...own)]))
    const branch = startBranch(texts())
    const onBase = { ...texts() }
    let hasScrap = false

    for (let index = 0, length = 3 + random.below(6); index < length; index++) {
      for (const path of new Set([random.pick(PATHS), random.pick(PATHS)])) {
        const own = files.get(path)!
        // Work leaves the first lines to the base, and the lines that will be taken back as they are.
        const edited = [...own.slice(0, 2), ...editLines(random, own.slice(2), newLine)]
        if (own.every((line) => !line.includes('junk') || edited.includes(line))) files.set(path, edited)
        const junk = random.pick([`password = "junk-${count++}"`, `junk${count++} is only a trial`])
        if (!random.below(4)) files.get(path)!.splice(2 + random.below(own.length), 0, junk)
      }
      const addsScrap = !random.below(6)
      hasScrap ||= addsScrap
      branch.add([subjectFor(random, index), { ...texts(), ...(addsScrap && { 'scrap.bin': `junk\0${index}` }) }])

      if (!random.below(5)) {
        const path = random.pick(PATHS)
        const [old, next] = [files.get(path)![0], newLine()]
        onBase[path] = onBase[path].replace(old, next)
        files.get(path)![0] = next
        branch.addToBase(onBase)
        branch.mergeBase(texts())
      }
      if (index < length - 1 && random.below(3)) continue
      for (const [path, own] of files)
        files.set(
          path,
          own.filter((line) => !line.includes('junk')),
        )
      branch.add([
        random.pick(['Remove debug output', 'oops', 'Revert the trial']),
        { ...texts(), ...(hasScrap && { 'scrap.bin': null }) },
      ])
      hasScrap = false
    }

    const outcome = await expectExact(branch, seed)
    expect([seed, JSON.stringify((await outcome?.states()) ?? []).match(/junk[^"]{0,9}/)?.[0]]).toEqual([
      seed,
      undefined,
    ])
    bySteps += Number(outcome?.isBySteps ?? false)
  }
  expect(bySteps).toBeGreaterThan(5)
})

test('a history with every kind of file and change lands exactly in every order', async () => {
  let bySteps = 0
  for (const seed of seeds(30)) {
    const random = randomSource(seed)
    const { ancestor, base, head } = randomScenario(seed)
    const branch = startBranch(changesBetween(new Map(), ancestor))
    // Each of these trees differs from the others by modes, links, renames, and files that become folders.
    const trees = [ancestor, randomScenario(seed + 1000).head, head, ancestor, base, head].filter(
      (_, at) => at % 5 === 0 || random.below(2),
    )
    trees.slice(1).forEach((tree, at) => branch.add([subjectFor(random, at), changesBetween(trees[at], tree)]))
    branch.add(['List the gadget', { 'gadget.csv': 'gadget,1\n' }])
    if (random.below(2)) branch.addToBase(changesBetween(ancestor, base))
    bySteps += Number((await expectExact(branch, seed))?.isBySteps ?? false)
  }
  expect(bySteps).toBeGreaterThan(3)
})
