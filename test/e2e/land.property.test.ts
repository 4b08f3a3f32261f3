// Random reviews, pushes, checks and pauses, against a model that knows only the conditions for landing.
import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { land, pause, reconcile } from '../../src/publish/index.js'
import { openShop } from '../publish/hosted.js'

const NAMES = ['a', 'b', 'c'] as const
const WRITERS = ['author', 'reviewer', 'maintainer']
const CONFIG = 'groups:\n  - { name: a, paths: a/ }\n  - { name: b, paths: b/ }\n  - { name: c, paths: c/, after: a }\n'

const part = fc.constantFrom(...NAMES)
const only = <const T>(...values: T[]) => fc.constantFrom(...values)
const step = fc.oneof(
  fc.record({
    do: only('review'),
    part,
    by: only('reviewer', 'maintainer', 'author', 'reader', 'stranger'),
    state: only('APPROVED', 'APPROVED', 'CHANGES_REQUESTED', 'COMMENTED', 'DISMISSED'),
  }),
  fc.record({
    do: only('check'),
    part,
    name: only('test', 'lint'),
    result: only('success', 'failure', 'pending', 'skipped', 'cancelled'),
  }),
  fc.record({ do: only('push', 'push-to-original', 'draft'), part }),
  fc.record({ do: only('pause', 'land', 'land', 'push-to-base') }),
)
/** A part is made fit to land, and then something happens before splitbot looks. So most rounds are near the line. */
const round = fc.record({ part, steps: fc.array(step, { minLength: 1, maxLength: 3 }) })
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never

async function openGame(requiresTest: boolean) {
  const shop = await openShop({
    files: { 'README.md': 'Shop\n' },
    refactor: Object.fromEntries(NAMES.map((name) => [`${name}/notes.txt`, `${name}\n`])),
    config: CONFIG,
    rules: requiresTest ? [{ type: 'required_status_checks', branches: /^main$/, checks: ['test'] }] : [],
  })
  const { github, pull, branch } = shop
  await shop.split()
  await shop.run(land)

  let [isOn, edits] = [true, 0]
  /** For each part, each person's last verdict, and whether the part has changed since. */
  const verdicts = new Map(NAMES.map((name) => [name, new Map<string, { state: string; isOld: boolean }>()]))
  const checks = new Map<string, Map<string, string>>()
  const seen = { landed: 0, withheld: 0 }

  function mayLand(name: (typeof NAMES)[number]) {
    const { state, draft, base, headSha } = pull(name)
    const results = checks.get(headSha) ?? new Map<string, string>()
    const ran = [...results.values()].filter((result) => result !== 'skipped')
    const said = [...verdicts.get(name)!].filter(([by]) => WRITERS.includes(by))
    return (
      isOn &&
      state === 'open' &&
      !draft &&
      base === 'main' &&
      (name !== 'c' || pull('a').merged) &&
      ran.length > 0 &&
      ran.every((result) => result === 'success') &&
      (!requiresTest || results.has('test')) &&
      said.some(([by, verdict]) => by !== 'author' && verdict.state === 'APPROVED' && !verdict.isOld) &&
      !said.some(([, verdict]) => verdict.state === 'CHANGES_REQUESTED')
    )
  }

  /** Each run must merge exactly one of the parts that may land, or none where there is none. */
  async function run(operation: typeof reconcile = reconcile) {
    const [open, fit] = [NAMES.filter((name) => !pull(name).merged), NAMES.filter(mayLand)]
    const heads = new Map(open.map((name) => [name, pull(name).headSha]))
    await shop.run(operation)
    const merged = open.filter((name) => pull(name).merged)
    expect({ fit, merged }).toEqual({
      fit: expect.arrayContaining(merged),
      merged: fit.slice(0, 1).map(() => expect.any(String)),
    })
    for (const name of merged) expect(pull(name).headSha).toBe(heads.get(name))
    seen[merged.length > 0 ? 'landed' : 'withheld']++
    if (merged.length > 0) await run()
  }

  async function take(action: Step) {
    if ('part' in action && pull(action.part).merged) return
    const text = `${++edits}\n`
    switch (action.do) {
      case 'review':
        github.review(pull(action.part).number, action.state, { by: action.by })
        if (action.state !== 'COMMENTED')
          verdicts.get(action.part)!.set(action.by, { state: action.state, isOld: false })
        return
      case 'check': {
        const { headSha } = pull(action.part)
        github.reportCheck(headSha, action.result, action.name)
        return void checks.set(headSha, new Map(checks.get(headSha)).set(action.name, action.result))
      }
      case 'push':
      case 'push-to-original':
        for (const verdict of verdicts.get(action.part)!.values()) verdict.isOld = true
        if (action.do === 'push') return void github.push(branch(action.part), { [`${action.part}/fix.txt`]: text })
        github.push('refactor', { [`${action.part}/notes.txt`]: text })
        // What may land is judged before a run, and this one moves branches. So it is kept from landing anything.
        await shop.run(pause)
        await shop.split()
        return isOn ? run(land) : undefined
      case 'draft':
        return void (pull(action.part).draft = true)
      case 'push-to-base':
        return void github.push('main', { 'other.txt': text })
      default:
        isOn = action.do === 'land'
        return run(isOn ? land : pause)
    }
  }

  async function makeFit(name: (typeof NAMES)[number], approves = true) {
    pull(name).draft = false
    for (const check of ['test', 'lint']) {
      if (check === 'test' || checks.get(pull(name).headSha)?.has(check))
        await take({ do: 'check', part: name, name: check as 'test', result: 'success' })
    }
    for (const [by, { state }] of verdicts.get(name)!) {
      if (state === 'CHANGES_REQUESTED')
        await take({ do: 'review', part: name, by: by as 'author', state: 'DISMISSED' })
    }
    if (approves) await take({ do: 'review', part: name, by: 'reviewer', state: 'APPROVED' })
  }

  return { shop, seen, run, take, makeFit }
}

test('a part lands exactly when it meets every condition', async () => {
  const totals = { landed: 0, withheld: 0 }
  const numRuns = Number(process.env.SPLITBOT_TEST_SEEDS ?? 8)
  const rounds = fc.array(fc.tuple(round, fc.boolean()), { minLength: 8, maxLength: 8 })
  const property = fc.asyncProperty(fc.boolean(), rounds, async (requiresTest, all) => {
    const game = await openGame(requiresTest)
    for (const [{ part: name, steps }, approves] of all) {
      await game.makeFit(name, approves)
      for (const [index, action] of steps.entries())
        await game.take(index === 0 && 'part' in action ? { ...action, part: name } : action)
      await game.run()
    }
    await game.take({ do: 'land' })
    for (const name of NAMES) {
      await game.makeFit(name)
      await game.run()
    }
    expect(NAMES.filter((name) => !game.shop.pull(name).merged)).toEqual([])
    totals.landed += game.seen.landed
    totals.withheld += game.seen.withheld
  })
  await fc.assert(property, { seed: 20261221, numRuns, endOnFailure: true })
  expect(totals.landed).toBe(numRuns * NAMES.length)
  expect(totals.withheld).toBeGreaterThan(totals.landed)
}, 1_800_000)
