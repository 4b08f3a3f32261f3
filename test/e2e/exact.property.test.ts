import { expect, test } from '@jest/globals'
import { DEFAULT_CONFIG } from '../../src/config/index.js'
import { planLocal, splitLocal } from '../../src/publish/index.js'
import { Refusal } from '../../src/refusal.js'
import { seeds } from '../git/agrees-with-git.js'
import { commitScenario, mergeWithGit, randomScenario, randomSource } from '../support/random-trees.js'
import { createRepository } from '../support/repository.js'

test('the parts of a random change, merged by git in a random order, give the tree of merging the original', async () => {
  const { folder, git, openStore } = createRepository('--bare')
  const outcomes = { landed: 0, heldBack: 0 }
  for (const seed of seeds(25)) {
    const { base, head } = commitScenario(folder, randomScenario(seed), `${seed}-`)
    const byGit = mergeWithGit(folder, base, head)
    const split = { store: await openStore(), id: String(seed), baseBranch: `${seed}-base`, base, head }
    const request = { head, config: { ...DEFAULT_CONFIG, maxFiles: 2 } }
    if (byGit.tree === git('rev-parse', `${base}^{tree}`) && byGit.clean) {
      await expect(planLocal(split, request)).rejects.toThrow(Refusal)
      continue
    }

    const { parts } = await splitLocal(split, request)
    expect([seed, parts.every(({ commit }) => commit)]).toEqual([seed, byGit.clean])
    outcomes[byGit.clean ? 'landed' : 'heldBack']++
    if (!byGit.clean) continue

    const random = randomSource(seed)
    const landed = new Set<string>()
    let tip = base
    while (landed.size < parts.length) {
      const part = random.pick(
        parts.filter(({ name, after }) => !landed.has(name) && after.every((other) => landed.has(other))),
      )
      const { tree, clean } = mergeWithGit(folder, tip, part.branch)
      expect([seed, part.name, clean]).toEqual([seed, part.name, true])
      tip = git('commit-tree', tree, '-p', tip, '-p', part.branch, '-m', 'Land')
      landed.add(part.name)
    }
    expect([seed, git('rev-parse', `${tip}^{tree}`)]).toEqual([seed, byGit.tree])
  }
  expect(outcomes.landed).toBeGreaterThan(0)
  expect(outcomes.heldBack).toBeGreaterThan(0)
})
