import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { reach } from '../../../src/collections.js'
import { parseConfig } from '../../../src/config/index.js'
import { listPieces, type PinChange, PinRefusal } from '../../../src/plan/index.js'
import { seeds } from '../../git/agrees-with-git.js'
import type { Files } from '../../support/files.js'
import { type Random, randomSource } from '../../support/random-trees.js'
import { startBranch } from '../history/branch.js'
import { difference } from '../pieces/local-split.js'
import { changedBy, historyDraw, modulesOf, type Program, programOf } from '../pieces/programs/model.js'
import { commonJs } from '../pieces/programs/typescript.js'
import { inspect } from '../planning.js'
import { expectSameWhenSaved } from './saving.js'

interface Group {
  name: string
  pieces: string[]
  after: string[]
}

const print = (program: Program): Files =>
  Object.assign({}, commonJs.scaffold, ...modulesOf(program).map((module) => commonJs.print(module)))

/** A branch with a random change to a random program, in one commit or in two. */
function randomBranch(seed: number, isInSteps: boolean) {
  const [{ routines, change, laterChange }] = fc.sample(historyDraw, { seed, numRuns: 1, unbiased: true })
  const start = programOf(routines)
  const [base, first] = [print(start), print(changedBy(start, change))]
  const second = print(changedBy(changedBy(start, change), laterChange))
  const branch = startBranch(base)
  branch.add(['Rework the totals of the shop', difference(base, first)])
  if (isInSteps) branch.add(['Extend the totals for gifts', difference(first, second)])
  return { branch, head: isInSteps ? second : first }
}

test.each(seeds(16))('random plan %i gives the same parts once saved', async (seed) => {
  const random = randomSource(seed)
  const settings = [
    `maxLines: ${10 + random.below(40)}`,
    random.pick(['', '', 'layout: stack', 'rest: directory', 'divide: false', 'staged: true']),
  ]
  const { plan } = await expectSameWhenSaved(
    await randomBranch(seed, seed % 3 === 0).branch.request(settings.join('\n')),
  )
  expect(plan.parts.length).toBeGreaterThan(0)
})

function randomGroups(random: Random, ids: string[]): Group[] {
  const names = ['red', 'green', 'blue', 'grey'].slice(0, 2 + random.below(3))
  const odds = random.pick([1, 3, 10])
  const homes = ids.map(() => (random.below(odds) ? undefined : random.pick(names)))
  return names.map((name, at) => ({
    name,
    pieces: ids.filter((_, index) => homes[index] === name),
    after: names.slice(0, at).filter(() => !random.below(3)),
  }))
}

function changed(groups: Group[], change: PinChange): Group[] {
  if (change.do === 'join') throw new Error('Only groups of commits are joined')
  return groups.map(({ name, pieces, after }) =>
    change.do === 'move'
      ? {
          name,
          after,
          pieces: [...pieces.filter((id) => !change.pieces.includes(id)), ...(name === change.to ? change.pieces : [])],
        }
      : { name, pieces, after: after.filter((other) => name !== change.group || other !== change.after) },
  )
}

const outcomes = { obeyed: 0, refused: 0 }

test.each(seeds(16))('random pins %i are obeyed, or refused with a change that then works', async (seed) => {
  const random = randomSource(seed)
  const { branch, head } = randomBranch(seed, false)
  const request = await branch.request('maxLines: 30')
  const listWith = (groups: Group[]) =>
    listPieces({ ...request, config: parseConfig(JSON.stringify({ groups, maxLines: 30 }), 'plan.yml') })
  let groups = randomGroups(
    random,
    (await listPieces(request)).pieces.map(({ id }) => id),
  )
  const outcome = await listWith(groups).catch((error: unknown) => {
    if (error instanceof PinRefusal) return error
    throw error
  })
  if (outcome instanceof PinRefusal) groups = outcome.changes.reduce(changed, groups)
  outcomes[outcome instanceof PinRefusal ? 'refused' : 'obeyed']++
  const { plan, pieces } = outcome instanceof PinRefusal ? await listWith(groups) : outcome

  const { parts, part, filesAfter } = inspect(request.store, plan)
  const upTo = (name: string) => reach([name], (other) => part(other).after)
  const partOf = new Map(pieces.map((piece) => [piece.id, piece.part]))
  for (const { name, pieces: pinned, after } of groups.filter((group) => part(group.name))) {
    expect(pinned.map((id) => [id, partOf.get(id)])).toEqual(pinned.map((id) => [id, name]))
    expect([...upTo(name)]).toEqual(expect.arrayContaining(after.filter(part)))
  }
  expect(groups.filter((group) => group.pieces.length && !part(group.name))).toEqual([])
  const stateOf = (landed: typeof parts) => filesAfter(landed.flatMap(({ commits }) => commits))
  const states: Record<string, Files> = {}
  for (const [at, { name }] of parts.entries()) {
    states[`branch-${at}`] = await stateOf(parts.filter((other) => upTo(name).has(other.name)))
    states[`landed-${at}`] = await stateOf(parts.slice(0, at + 1))
  }
  expect(await stateOf(parts)).toEqual(head)
  expect(commonJs.check(states)).toBe('')
})

test('some of those pins were obeyed, and some refused', () => {
  expect(Math.min(outcomes.obeyed, outcomes.refused)).toBeGreaterThan(0)
})
