import { describe, expect, test } from '@jest/globals'
import { planMendedSplit, planSplit, planVerifiedSplit } from '../../../src/plan/index.js'
import { caller, ESM, filesOf, LOAD_ALL } from '../planning.js'
import { type Commit, lines, planBranch, planCommits, startBranch } from './branch.js'
import { BASE, CASELESS, FEATURE, REDUCED, REFACTOR, SEARCH, TAX, TAXED, TITLES, UNRELATED } from './shop.js'

const TIDY = [REFACTOR, FEATURE, UNRELATED]
const afters = ({ parts }: { parts: { name: string; after: string[] }[] }) =>
  parts.map(({ after }) => after.map((name) => parts.findIndex((part) => part.name === name)))

test('deliberate commits become parts, and an independent one is a sibling', async () => {
  const plan = await planCommits({ ...BASE, CODEOWNERS: 'src/tax.js @acme/finance\n' }, TIDY, 'labels: [split]')
  expect(plan.parts).toMatchObject([
    { name: 'sum-prices-reduce', title: TITLES[0], body: 'The loop hid how simple it is.', after: [], lines: 3 },
    { name: 'charge-tax-totals', after: ['sum-prices-reduce'], reviewers: ['acme/finance'], labels: ['split'] },
    { name: 'ignore-case-searching', after: [], files: ['src/search.js'] },
  ])
  expect(plan.parts[1].body).toBe('Adds taxOn. Changes total.')
  expect(plan.states.map((files) => files['src/cart.js'])).toEqual([REDUCED, TAXED, TAXED])
})

describe('the configuration', () => {
  test('layout: stack makes one chain', async () => {
    expect(afters(await planCommits(BASE, TIDY, 'layout: stack'))).toEqual([[], [0], [1]])
  })

  test.each(['divide: false', 'maxParts: 2'])('%s joins steps, and keeps both messages', async (config) => {
    const { parts } = await planCommits(BASE, TIDY, config)
    expect(parts).toHaveLength(2)
    expect(parts.map(({ title, body }) => `${title} ${body}`).join()).toMatch(/Also: (Sum prices|Ignore case)/)
  })

  test.each(['history: ignore', 'rest: directory', 'groups: { find: src/search.js }', 'last: [src/search.js]'])(
    '%s sets the history aside',
    async (config) => {
      const { parts } = await planCommits(BASE, TIDY, config)
      expect(parts.map(({ step }) => step)).toEqual(parts.map(() => undefined))
    },
  )

  test('a group that matches nothing does not', async () => {
    expect((await planCommits(BASE, TIDY, 'groups: { ui: web/ }')).titles).toEqual(TITLES)
  })

  test('the change to split.yml goes with the first part', async () => {
    const plan = await planCommits(BASE, [...TIDY, ['Configure splitbot', { '.github/split.yml': 'draft: true\n' }]])
    expect(plan.titles).toEqual(TITLES)
    expect(plan.partOf('.github/split.yml')).toBe(plan.parts[0])
  })
})

test('a history of "wip" is no guide', async () => {
  const { parts } = await planCommits(BASE, [['wip', FEATURE[1]], UNRELATED])
  expect(parts.some(({ step }) => step)).toBe(false)
})

test('nor is one that rewrites its own drafts between repairs', async () => {
  const draft = (word: string) => ({
    'src/rates.js': lines('export const rates = [', ...Array.from({ length: 250 }, (_, n) => `  '${word} ${n}',`), ']'),
  })
  const rewrite: Commit[] = [
    ['List the rates by town', draft('town')],
    UNRELATED,
    ['List the rates by county', draft('county')],
  ]
  const repairs = ['a', 'b', 'c'].map((name): Commit => ['fix lint', { [`${name}.txt`]: `${name}\n` }])
  const hasSteps = async (commits: Commit[]) => (await planCommits(BASE, commits)).parts.some(({ step }) => step)
  expect([await hasSteps(rewrite), await hasSteps([...rewrite, ...repairs])]).toEqual([true, false])
})

test('but a file that a later commit only moves is no draft', async () => {
  const rates = lines('export const rates = [', ...Array.from({ length: 250 }, (_, n) => `  'town ${n}',`), ']')
  const { parts } = await planCommits(BASE, [
    ['List the rates by town', { 'src/rates.js': rates }],
    UNRELATED,
    ['Keep the rates with the other tables', { 'src/rates.js': null, 'tables/rates.js': rates }],
    ...['a', 'b', 'c'].map((name): Commit => ['fix lint', { [`${name}.txt`]: `${name}\n` }]),
  ])
  expect(parts.every(({ step }) => step)).toBe(true)
})

test('nor are dozens of small commits, which a few parts can hold', async () => {
  const rate = (at: number, value: number) => ({ [`rates/town${at}.js`]: `export const rate = ${value}\n` })
  const towns = Array.from({ length: 32 }, (_, at) => at)
  const base = Object.assign({}, ...towns.map((at) => rate(at, 1)))
  const { parts } = await planCommits(
    base,
    towns.map((at): Commit => [`Raise the rate of town ${at}`, rate(at, 2)]),
  )
  expect(parts.length).toBeLessThan(5)
})

describe('a large step', () => {
  const module = (name: string) =>
    lines(
      `export function ${name}(value) {`,
      ...Array.from({ length: 8 }, (_, n) => `  value += ${n} // ${name}`),
      '  return value',
      '}',
    )
  const LARGE: Commit = [
    'feat(pay)!: add payment methods',
    { 'src/card/pay.js': module('byCard'), 'src/bank/wire.js': module('byWire') },
  ]

  test('is divided, and its parts keep its prefix and its words', async () => {
    const { parts, titles } = await planCommits(BASE, [UNRELATED, LARGE], 'maxLines: 15')
    expect(parts.map(({ lines: size }) => size)).toEqual([2, 11, 11])
    expect(titles.slice(1)).toEqual([
      'feat(pay): add payment methods: add byWire',
      'feat(pay)!: add payment methods: add byCard',
    ])
  })

  test('stays whole under history: keep', async () => {
    const { titles } = await planCommits(BASE, [UNRELATED, LARGE], 'maxLines: 15\nhistory: keep')
    expect(titles).toEqual([UNRELATED[0], LARGE[0]])
  })
})

describe('a boundary that is not safe', () => {
  test('is dropped where a commit imports a file that the next adds', async () => {
    const plan = await planCommits(BASE, [
      ['Charge tax on totals', { 'src/cart.js': TAXED }],
      ['Define the tax rate', { 'src/tax.js': TAX }],
      UNRELATED,
    ])
    expect(plan.partOf('src/cart.js')).toBe(plan.partOf('src/tax.js'))
    expect(plan.parts).toHaveLength(2)
    await plan.expectGreen(LOAD_ALL)
  })

  test('is dropped where callers follow a new signature a commit later', async () => {
    const use = (call: string) => caller('matches', './search.js', call)
    const plan = await planCommits({ ...BASE, 'src/page.js': use("matches('ab', 'a')") }, [
      REFACTOR,
      ['Take a locale first', { 'src/search.js': SEARCH.replace('(name,', '(locale, name,') }],
      ['Pass English from the page', { 'src/page.js': use("matches('en', 'ab', 'a')") }],
    ])
    expect(plan.titles[0]).toBe(TITLES[0])
    await plan.expectGreen(LOAD_ALL)
  })

  test('is dropped where a test comes before its code', async () => {
    const spec = caller('taxOn', '../src/tax.js', 'taxOn(10) === 2')
    const plan = await planCommits(BASE, [['Specify the tax', { 'test/tax.test.js': spec }], FEATURE, UNRELATED])
    expect(plan.titles).toEqual(TITLES.slice(1))
    await plan.expectGreen(LOAD_ALL)
  })

  test('is dropped where a test comes to expect a new text only some commits later', async () => {
    const label = (word: string) => ({ 'src/label.js': `export const label = () => 'Linked from one ${word}'\n` })
    const spec = (word: string) => ({
      'test/label.test.js': caller('label', '../src/label.js', `label() === 'Linked from one ${word}'`),
    })
    const plan = await planCommits({ ...BASE, ...label('page'), ...spec('page') }, [
      ['Count links from any item', label('item')],
      REFACTOR,
      UNRELATED,
      ['Charge tax on totals', { ...FEATURE[1], ...spec('item') }],
    ])
    await plan.expectGreen(LOAD_ALL)
  })

  test('is dropped where a route loses its check before the router has one', async () => {
    const route = (...body: string[]) => lines(...body, '  return request.files', '}')
    const [opening, importing] = ['export function open(request) {', "import { requireAdmin } from './auth.js'"]
    const router = (...body: string[]) =>
      lines("import { open } from './route.js'", ...body, '  return open(request)', '}')
    const plan = await planCommits(
      {
        ...BASE,
        'src/auth.js': lines('export function requireAdmin({ user }) {', '  if (!user.admin) throw new Error()', '}'),
        'src/route.js': route(importing, opening, '  requireAdmin(request)'),
        'src/router.js': router('export function serve(request) {'),
      },
      [
        ['Slim down the route', { 'src/route.js': route(opening) }],
        REFACTOR,
        UNRELATED,
        [
          'Check access in the router',
          { 'src/router.js': router(importing, 'export function serve(request) {', '  requireAdmin(request)') },
        ],
      ],
    )
    expect(
      plan.states.filter((files) => !(files['src/route.js'] + files['src/router.js']).includes('requireAdmin(')),
    ).toEqual([])
    expect(plan.titles).toEqual(expect.arrayContaining([TITLES[0], TITLES[2]]))
  })

  test('is dropped where a new address comes before its guard', async () => {
    const routes = (...paths: string[]) => lines('export const routes = [', ...paths.map((path) => `  '${path}',`), ']')
    const guard = (test: string) => lines('export function needsLogin(path) {', `  return ${test}`, '}')
    const plan = await planCommits({ ...BASE, 'src/routes.js': routes('/home'), 'src/auth.js': guard('false') }, [
      ['Serve a dump of the database', { 'src/routes.js': routes('/home', '/internal/dump') }],
      REFACTOR,
      ['Close the internal pages', { 'src/auth.js': guard("path.startsWith('/internal')") }],
    ])
    expect(
      plan.states.filter(
        (files) => files['src/routes.js'].includes('dump') && !files['src/auth.js'].includes('internal'),
      ),
    ).toEqual([])
    expect(plan.titles).toContain(TITLES[0])
  })

  describe('in a step that would be too large', () => {
    const routine = (name: string, result = 'value') =>
      lines(
        `export function ${name}(value) {`,
        ...Array.from({ length: 16 }, (_, n) => `  value += ${n} // ${name}`),
        `  return ${result}`,
        '}',
      )
    const run = lines('export function importAll() {', '  return convertCard(fetchCard(1))', '}')
    const COMMITS: Commit[] = [
      [
        'Fetch cards from the server',
        { 'src/cards.js': `import { convertCard } from './convert.js'\n\n${routine('fetchCard')}\n${run}` },
      ],
      ['Convert cards to tasks', { 'src/convert.js': routine('convertCard') }],
    ]

    test('is moved: only the piece that comes too soon waits', async () => {
      const plan = await planCommits(BASE, COMMITS, 'maxLines: 30')
      expect(plan.titles).toEqual(COMMITS.map(([subject]) => subject))
      expect(plan.states[0]['src/cards.js']).toBe(routine('fetchCard'))
      await plan.expectGreen(LOAD_ALL)
    })

    test('stays dropped in a split that is under way with one part for both', async () => {
      const branch = startBranch(BASE)
      branch.add(...COMMITS, UNRELATED)
      const { parts: earlier } = await planBranch(branch)
      expect(earlier[0].title).toBe('Fetch cards from the server; convert cards to tasks')
      const { parts } = await planSplit({ ...(await branch.request('maxLines: 30')), earlier })
      expect(new Set(parts.map(({ step }) => step))).toEqual(new Set(earlier.map(({ step }) => step)))
    })
  })

  test('is not one where the author first adds a function and later gives it another caller', async () => {
    const { titles } = await planCommits(BASE, [
      FEATURE,
      [
        'Show the tax on receipts',
        {
          'src/receipt.js': lines(
            "import { taxOn } from './tax.js'",
            ...Array.from({ length: 15 }, (_, n) => `export const line${n} = taxOn(${n})`),
          ),
        },
      ],
    ])
    expect(titles).toHaveLength(2)
  })

  test('a move whose callers are ported over several commits is cut by caller, behind stubs', async () => {
    const teams = ['admin', 'billing', 'mail']
    const use = (path: string) => caller('taxOn', path, 'taxOn(10) === 2')
    const before = Object.fromEntries(teams.map((team) => [`${team}/main.js`, use('../src/tax.js')]))
    const plan = await planCommits(
      { ...BASE, ...before, 'src/tax.js': TAX, CODEOWNERS: lines(...teams.map((team) => `${team}/ @${team}`)) },
      [
        ['Move tax to common', { 'src/tax.js': null, 'common/tax.js': TAX }],
        ...teams.map((team): Commit => [`Port ${team}`, { [`${team}/main.js`]: use('../common/tax.js') }]),
        UNRELATED,
      ],
      'maxFiles: 1',
    )
    expect(plan.parts.map(({ kind }) => kind)).toEqual([
      'foundation',
      'group',
      'group',
      'group',
      'group',
      'remove-stubs',
    ])
    expect(plan.stubs).toMatchObject([{ path: 'src/tax.js' }])
    expect(plan.partOf('src/search.js')).toMatchObject({ title: UNRELATED[0], after: [] })
    await plan.expectGreen(LOAD_ALL)
  })
})

describe('the base', () => {
  test('a merge from it is seen through, with its resolution', async () => {
    const branch = startBranch(BASE)
    branch.add(REFACTOR, UNRELATED)
    const theirs = { 'src/search.js': SEARCH.replace('name.includes', 'name.trim().includes'), 'NOTES.md': 'New\n' }
    branch.addToBase(theirs)
    const resolved = CASELESS.replace('name.toLowerCase', 'name.trim().toLowerCase')
    branch.mergeBase({ ...theirs, 'src/search.js': resolved })
    branch.add(FEATURE)
    const plan = await planBranch(branch)
    expect(plan.titles).toEqual([TITLES[0], TITLES[2], TITLES[1]])
    expect(plan.states[1]['src/search.js']).toBe(resolved)
  })

  test('a step that removes a method waits for the one that drops the caller which a merge has brought', async () => {
    const method = (name: string) => lines(`  ${name}() {`, '    return 1', '  }')
    const remote = (...names: string[]) => `export class Remote {\n${names.map(method).join('\n')}}\n`
    const main = (call: string) => lines("import { Remote } from './remote.js'", '', `new Remote().${call}()`)
    const branch = startBranch({ ...ESM, 'remote.js': remote('host', 'project'), 'main.js': main('host') })
    branch.add(['Remove dead code', { 'remote.js': remote('host') }])
    branch.addToBase({ 'main.js': main('project') })
    branch.mergeBase({ 'main.js': main('project') })
    branch.add(['Ask for the host in the main program', { 'main.js': main('host') }])
    const plan = await planBranch(branch, 'history: keep')
    await plan.expectGreen('node main.js')
  })

  test('a conflict with it holds back only the steps that change that file', async () => {
    const branch = startBranch(BASE)
    branch.add(...TIDY)
    branch.addToBase({ 'src/cart.js': BASE['src/cart.js'].replace('sum = 0', 'sum = 1') })
    const { parts } = await planBranch(branch)
    expect(parts.map(({ conflicts }) => conflicts)).toEqual([['src/cart.js'], ['src/cart.js'], []])
  })
})

describe('a red step', () => {
  const requestFor = () => {
    const branch = startBranch(BASE)
    branch.add(...TIDY)
    return branch.request()
  }

  test.each([
    ['is put after a sibling that it needs', 'toLowerCase', 'reduce', [[], [0], [0]]],
    ['joins a later step that it needs', 'reduce', 'taxOn', [[], []]],
  ])('%s, by --verify', async (_, present, needed, expected) => {
    const request = await requestFor()
    const { plan, failure } = await planVerifiedSplit(request, async (tree) => {
      const text = Object.values(await filesOf(request.store, tree)).join()
      return { passed: !text.includes(present) || text.includes(needed), output: `Error: ${needed} is missing` }
    })
    expect(failure).toBeUndefined()
    expect(afters(plan)).toEqual(expected)
    expect(plan.parts.every(({ order }) => order === 'verified')).toBe(true)
  })

  test('is mended from what its CI names, and not without a clue', async () => {
    const request = await requestFor()
    const mend = (output: string) =>
      planMendedSplit(request, { failures: [{ parts: ['ignore-case-searching'], output }] })
    expect(afters((await mend('Error: cannot find src/tax.js')).plan)).toEqual([[], [0], [1]])
    expect((await mend('Killed')).answers).toEqual([{ is: 'no-clue' }])
  })
})
