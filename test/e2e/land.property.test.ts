// Random reviews, labels, pushes, runs, reverts and pauses, against a model that knows only the conditions for landing.
import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { land, pause, reconcile } from '../../src/publish/index.js'
import { openShop } from '../publish/hosted.js'

const NAMES = ['a', 'b', 'c'] as const
const WRITERS = ['author', 'reviewer', 'maintainer', 'outsider']
const CONFIG = 'groups:\n  - { name: a, paths: a/ }\n  - { name: b, paths: b/ }\n  - { name: c, paths: c/, after: a }\n'
/** Files of `a`. Only the first is of use to `c`. */
const REVERTIBLE = { 'a/rates.json': '[21]\n', 'a/spare.json': '[7]\n' }
const JOBLESS = ['queued', 'startup_failure', 'action_required'] as const
const USUAL_SEEDS = 12

type Name = (typeof NAMES)[number]

const only = <const T>(...values: T[]) => fc.constantFrom(...values)
const on = only('part', 'part', 'original')
const someone = only('reviewer', 'maintainer', 'author', 'reader')
const result = only('success', 'failure', 'pending', 'skipped', 'cancelled', ...JOBLESS)
const step = fc.oneof(
  fc.record({
    do: only('review'),
    on,
    by: someone,
    state: only('APPROVED', 'CHANGES_REQUESTED', 'COMMENTED', 'DISMISSED'),
  }),
  fc.record({ do: only('runs'), results: fc.array(result, { minLength: 1, maxLength: 3 }) }),
  fc.record({ do: only('label'), on, name: only('do-not-merge', 'wip', 'bug') }),
  fc.record({ do: only('thread'), by: someone }),
  fc.record({
    do: only('push'),
    by: only('reviewer', 'reviewer', 'author'),
    check: only('test', 'licence'),
    approves: fc.boolean(),
  }),
  fc.record({ do: only('undo'), path: only('a/rates.json', 'a/rates.json', 'a/spare.json'), resumes: fc.boolean() }),
  fc.record({ do: only('revise', 'revise', 'revise-and-split', 'ask-again', 'ask-again', 'draft') }),
  fc.record({ do: only('pause', 'close-original', 'push-to-base') }),
)
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never

/** What people have said and done on one pull request. */
const newRecord = () => ({
  /** Each person's last verdict, and whether the part has changed since. */
  verdicts: new Map<string, { state: string; isOld: boolean }>(),
  askedAgain: new Set<string>(),
  authors: new Set(['author']),
  labels: new Set<string>(),
  hasThread: false,
  isRevised: false,
})

async function openGame({ requiresTest, testsBase }: { requiresTest: boolean; testsBase: boolean }) {
  const notes = (name: Name, edit = 0) => ({
    [`${name}/notes.txt`]: `${name === 'c' ? 'See rates.json' : name} ${name}${edit}\n`,
  })
  const shop = await openShop({
    files: { 'README.md': 'Shop\n' },
    refactor: Object.assign({}, REVERTIBLE, ...NAMES.map((name) => notes(name))),
    config: CONFIG,
    collaborators: { author: 'write', reviewer: 'write', maintainer: 'admin', outsider: 'write', reader: 'read' },
    rules: requiresTest ? [{ type: 'required_status_checks', branches: /^main$/, checks: ['test'] }] : [],
  })
  const { github, pull, branch } = shop
  await shop.split()
  await shop.run(land)

  const records = { a: newRecord(), b: newRecord(), c: newRecord(), original: newRecord() }
  const runs = new Map<string, { id: number; result: string }[]>()
  const licensed = new Set<string>()
  const undone = new Set<string>()
  /** What landing would pause at, and what of that it has seen already. */
  const alarms = () => [...undone, ...(github.pull(shop.number).state === 'closed' ? ['closed'] : [])]
  let [isOn, known, edits] = [true, [] as string[], 0]
  /** The conditions that were, at some time, all that held a part. */
  const deciding = new Set<string>()

  function brokenConditions(name: Name) {
    const { draft, base, headSha } = pull(name)
    const { verdicts, askedAgain, authors, labels, hasThread, isRevised } = records[name]
    const results = (runs.get(headSha) ?? []).map((run) => run.result)
    const last = results.findLast((ended) => ended !== 'skipped')
    const approvers = [...verdicts].flatMap(([by, { state, isOld }]) => (state === 'APPROVED' && !isOld ? by : []))
    const others = approvers.filter((by) => !authors.has(by))
    const objects = (said: typeof verdicts) => [...said.values()].some(({ state }) => state === 'CHANGES_REQUESTED')
    const conditions = {
      paused: !isOn,
      draft,
      waiting: base !== 'main' || (name === 'c' && !pull('a').merged),
      label: [...labels, ...records.original.labels].some((label) => label !== 'bug'),
      revised: isRevised,
      objection: objects(verdicts) || objects(records.original.verdicts),
      thread: hasThread,
      unapproved: approvers.length === 0,
      'own approval': approvers.length > 0 && others.length === 0,
      'asked again': others.length > 0 && others.every((by) => askedAgain.has(by)),
      running: results.includes('pending') || results.includes('queued'),
      red: last !== undefined && !['success', 'pending', 'queued'].includes(last),
      untested: !last && (!licensed.has(headSha) || testsBase || (requiresTest && results.length === 0)),
      lacking: name === 'c' && undone.has('a/rates.json'),
    }
    return Object.entries(conditions).flatMap(([condition, isBroken]) => (isBroken ? condition : []))
  }

  /** Each run must merge exactly one of the parts that may land, or none where there is none. */
  async function run(operation: typeof reconcile = reconcile) {
    const untested = ['main', 'refactor'].filter((tip) => testsBase && github.checks(tip).length === 0)
    for (const tip of untested) github.reportCheck(tip, 'success')
    if (operation === land && !isOn) isOn = true
    else if (operation === pause || alarms().some((alarm) => !known.includes(alarm))) isOn = false
    known = alarms()

    const open = NAMES.filter((name) => !pull(name).merged)
    const broken = Object.fromEntries(open.map((name) => [name, brokenConditions(name)]))
    const fit = open.filter((name) => broken[name].length === 0)
    const heads = new Map(open.map((name) => [name, pull(name).headSha]))
    await shop.run(operation)
    const merged = open.filter((name) => pull(name).merged)
    expect({ broken, merged }).toEqual({ broken, merged: fit.slice(0, 1) })
    for (const name of merged) expect(pull(name).headSha).toBe(heads.get(name))
    for (const name of open) if (broken[name].length === 1) deciding.add(broken[name][0])
    if (merged.length > 0) await run()
  }

  function review(
    where: Name | 'original',
    by: string,
    state: 'APPROVED' | 'CHANGES_REQUESTED' | 'COMMENTED' | 'DISMISSED',
  ) {
    github.review(where === 'original' ? shop.number : pull(where).number, state, { by })
    records[where].askedAgain.delete(by)
    if (state !== 'COMMENTED' && WRITERS.includes(by)) records[where].verdicts.set(by, { state, isOld: false })
  }

  function startRun(name: Name, ending: typeof result extends fc.Arbitrary<infer Value> ? Value : never) {
    const { headSha } = pull(name)
    const id = github.reportRun(
      headSha,
      JOBLESS.find((jobless) => jobless === ending),
    )
    const job = ending === 'cancelled' ? 'test (${{ matrix.os }})' : 'test'
    if (!JOBLESS.some((jobless) => jobless === ending))
      github.reportCheck(headSha, ending as 'success', job, { inRun: id })
    runs.set(headSha, [...(runs.get(headSha) ?? []), { id, result: ending }])
  }

  function outdate(name: Name) {
    for (const verdict of records[name].verdicts.values()) verdict.isOld = true
  }

  /** What may land is judged before a run, and this one moves branches. So it is kept from landing anything. */
  async function splitAgain() {
    await run(pause)
    await shop.split()
    for (const name of NAMES.filter((other) => records[other].isRevised)) {
      outdate(name)
      records[name].isRevised = false
    }
  }

  async function take(name: Name, action: Step) {
    if (pull(name).merged) return
    const where = 'on' in action && action.on === 'original' ? 'original' : name
    const record = records[where]
    const { number } = where === 'original' ? shop : pull(name)
    switch (action.do) {
      case 'review':
        return review(where, action.by, action.state)
      case 'runs':
        return action.results.forEach((ending) => startRun(name, ending))
      case 'label':
        record.labels.add(action.name)
        return github.label(number, action.name)
      case 'thread':
        record.hasThread ||= WRITERS.includes(action.by)
        return github.startThread(number, `${name}/notes.txt`, { by: action.by })
      case 'ask-again':
        for (const by of record.verdicts.keys()) {
          record.askedAgain.add(by)
          github.askForReview(number, by)
        }
        return
      case 'push': {
        const head = github.push(branch(name), { [`${name}/fix.txt`]: `${++edits}\n` }, { by: action.by })
        record.authors.add(action.by)
        outdate(name)
        if (action.approves) review(name, 'reviewer', 'APPROVED')
        if (action.check === 'test') return startRun(name, 'success')
        licensed.add(head)
        return github.reportStatus(head, 'success', 'license/cla')
      }
      case 'revise':
      case 'revise-and-split':
        github.push('refactor', notes(name, ++edits))
        record.isRevised = true
        return action.do === 'revise' ? undefined : splitAgain()
      case 'undo':
        if (!pull('a').merged || undone.has(action.path)) return
        undone.add(action.path)
        github.push('main', { [action.path]: null }, { by: 'maintainer' })
        await run()
        return action.resumes ? run(land) : undefined
      case 'draft':
        return void (pull(name).draft = true)
      case 'push-to-base':
        return void github.push('main', { 'other.txt': `${++edits}\n` })
      case 'close-original':
        return github.close(shop.number)
      case 'pause':
        return run(pause)
    }
  }

  /** Lifts all that holds the part. */
  async function makeFit(name: Name) {
    if (pull(name).merged) return
    // Any run from here on must find the part still held.
    pull(name).draft = true
    github.reopen(shop.number)
    if (records[name].isRevised) await splitAgain()
    for (const path of undone) github.push('main', { [path]: REVERTIBLE[path as keyof typeof REVERTIBLE] })
    undone.clear()
    for (const where of [name, 'original'] as const) {
      const { labels, verdicts } = records[where]
      for (const label of labels) github.label(where === name ? pull(name).number : shop.number, label, false)
      labels.clear()
      for (const [by, { state }] of verdicts) if (state === 'CHANGES_REQUESTED') review(where, by, 'DISMISSED')
    }
    await run(land)

    pull(name).draft = false
    github.resolveThreads(pull(name).number)
    records[name].hasThread = false
    for (const started of runs.get(pull(name).headSha) ?? []) {
      if (!['pending', 'queued'].includes(started.result)) continue
      github.reportCheck(pull(name).headSha, 'success', 'test', { inRun: started.id })
      started.result = 'success'
    }
    startRun(name, 'success')
    review(name, records[name].authors.has('reviewer') ? 'outsider' : 'reviewer', 'APPROVED')
  }

  return { shop, deciding, run, take, makeFit }
}

test('a part lands exactly when it meets every condition', async () => {
  const deciding = new Set<string>()
  const numRuns = Number(process.env.SPLITBOT_TEST_SEEDS ?? USUAL_SEEDS)
  // A part is made fit to land, and then something happens before splitbot looks. So most rounds are near the line.
  const rounds = fc.array(fc.array(step, { minLength: 1, maxLength: 2 }), { minLength: 3, maxLength: 3 })
  const settings = fc.record({ requiresTest: fc.boolean(), testsBase: fc.boolean() })
  const property = fc.asyncProperty(settings, fc.tuple(rounds, rounds, rounds), async (chosen, roundsOfParts) => {
    const game = await openGame(chosen)
    for (const [index, name] of NAMES.entries()) {
      // The last round is the control: nothing happens, so the part must land.
      for (const steps of [...roundsOfParts[index], []]) {
        if (game.shop.pull(name).merged) break
        await game.makeFit(name)
        for (const action of steps) await game.take(name, action)
        await game.run()
      }
      expect(game.shop.pull(name).merged).toBe(true)
    }
    for (const condition of game.deciding) deciding.add(condition)
  })
  await fc.assert(property, { seed: 20261221, numRuns, endOnFailure: true, unbiased: true })
  if (numRuns < USUAL_SEEDS) return
  expect([...deciding]).toEqual(
    expect.arrayContaining([
      'paused',
      'label',
      'revised',
      'objection',
      'thread',
      'unapproved',
      'own approval',
      'asked again',
      'running',
      'red',
      'untested',
      'lacking',
    ]),
  )
}, 1_800_000)
