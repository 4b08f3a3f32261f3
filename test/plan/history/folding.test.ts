import { describe, expect, test } from '@jest/globals'
import { intentOf } from '../../../src/plan/history/messages.js'
import { caller, LOAD_ALL } from '../planning.js'
import { type Commit, lines, planCommits } from './branch.js'
import { BASE, CASELESS, FEATURE, REDUCED, REFACTOR, TAX, TAXED, TITLES, UNRELATED } from './shop.js'

const planAfter = (...later: Commit[]) => planCommits(BASE, [REFACTOR, FEATURE, UNRELATED, ...later])
const everything = ({ states }: { states: object[] }) => JSON.stringify(states)

test.each([
  ['WIP: checkout', 'unfinished'],
  ['fixup! Add the review screen', 'vague'],
  ['Address review comments from Ann', 'vague'],
  ['chore: fix lint errors', 'vague'],
  ['Update cart.ts', 'vague'],
  ['Additional fixes', 'vague'],
  ['start on the ruleset list', 'unfinished'],
  ['fix(cart): round totals', 'repair'],
  ['Add the review screen', 'deliberate'],
  ['Исправить округление', 'deliberate'],
])('"%s" is %s', (message, intent) => {
  expect(intentOf({ message })).toBe(intent)
})

describe('a repair', () => {
  test('of several steps is folded into each', async () => {
    const plan = await planAfter([
      'address review',
      {
        'src/cart.js': TAXED.replace('(a, b) => a + b', '(b, a) => b + a'),
        'src/search.js': CASELESS.replace('Lower', 'LocaleLower'),
      },
    ])
    expect(plan.titles).toEqual(TITLES)
    expect(plan.states[0]['src/cart.js']).toBe(REDUCED.replace('(a, b) => a + b', '(b, a) => b + a'))
    expect(plan.parts[2].commits[0].origins).toHaveLength(2)
  })

  test('goes no earlier than the step that brings a name which it uses', async () => {
    const plan = await planAfter(['fix', { 'src/cart.js': TAXED.replace('a + b, 0)', 'a + b, taxOn(0))') }])
    expect(plan.titles).toEqual(TITLES)
    expect(plan.states[0]['src/cart.js']).toBe(REDUCED)
  })

  test('takes the import that it adds along', async () => {
    const rounded = `import { round } from 'node:util'\n${TAXED.replace('a + b, 0)', 'a + round(b), 0)')}`
    const { states } = await planAfter(['fix', { 'src/cart.js': rounded }])
    expect(states.map((files) => files['src/cart.js'].match(/round/g)?.length ?? 0)).not.toContain(1)
  })

  test('keeps together the hunks that open and close a block', async () => {
    const script = (...body: string[]) => ({ 'run.rb': lines(...body) })
    const { states } = await planCommits(BASE, [
      ['Greet users', script('puts first', '', 'puts middle', '')],
      ['Part from users', script('puts first', '', 'puts middle', '', 'puts last')],
      UNRELATED,
      ['fix', script('lock {', 'puts first', '', 'puts middle', '', 'puts last', '}')],
    ])
    expect(states.map((files) => files['run.rb'].match(/[{}]/g)?.length ?? 0)).not.toContain(1)
  })

  test('is known by its lines, whatever its subject', async () => {
    const plan = await planAfter(['Lower the rate to a tenth', { 'src/tax.js': TAX.replace('0.2', '0.1') }])
    expect(plan.titles).toEqual(TITLES)
    expect(plan.parts[1].notes.join()).toContain('Lower the rate to a tenth')
  })

  test('is the code in a commit whose subject speaks only of tests', async () => {
    const plan = await planAfter([
      'Add tests for the sums',
      {
        'src/cart.js': TAXED.replace('return sum + taxOn(sum)', 'return sum && sum + taxOn(sum)'),
        'test/cart.test.js': caller('total', '../src/cart.js', 'total([]) === 0'),
      },
    ])
    expect(plan.titles).toEqual(TITLES)
    await plan.expectGreen(LOAD_ALL)
  })

  test('is not a change to code that the branch has only moved', async () => {
    const { titles } = await planCommits({ ...BASE, 'lib/tax.js': TAX }, [
      ['Move tax to src', { 'lib/tax.js': null, 'src/tax.js': TAX }],
      ['Lower the rate to a tenth', { 'src/tax.js': TAX.replace('0.2', '0.1') }],
    ])
    expect(titles).toHaveLength(2)
  })

  test('of the base stays a part, however small', async () => {
    const { titles } = await planCommits(BASE, [REFACTOR, ['fix: search without case', UNRELATED[1]]])
    expect(titles).toEqual([TITLES[0], 'fix: search without case'])
  })
})

test('tests and docs go with the code that they are about', async () => {
  const plan = await planAfter(
    ['Cover the tax', { 'test/rates.test.js': caller('taxOn', '../src/tax.js', 'taxOn(10) === 2') }],
    ['Explain the tax', { 'README.md': 'Call `taxOn` for the tax.\n' }],
  )
  expect(plan.titles).toEqual(TITLES)
  expect(plan.parts[1].files).toEqual(['README.md', 'src/cart.js', 'src/tax.js', 'test/rates.test.js'])
  await plan.expectGreen(LOAD_ALL)
})

test('"wip" joins the commit that finishes it, and a lone helper its first user', async () => {
  for (const subject of ['wip', 'Define the tax rate']) {
    const { titles } = await planCommits(BASE, [
      UNRELATED,
      [subject, { 'src/tax.js': TAX }],
      ['Charge tax on totals', { 'src/cart.js': TAXED }],
    ])
    expect(titles).toHaveLength(2)
  }
})

test('a new dependency and unused types join the step that first uses them', async () => {
  const type = (name: string) =>
    lines(`export const ${name} = {`, ...Array.from({ length: 20 }, (_, n) => `  ${name}${n}: 0,`), '}')
  const user = "import { taxRates } from './rates.js'\nimport { taxZones } from './zones.js'\n"
  const { titles } = await planCommits(BASE, [
    REFACTOR,
    ['Depend on a money library', { 'pyproject.toml': 'dependencies = ["money"]\n' }],
    ['Define the rates of tax', { 'src/rates.js': type('taxRates') }],
    ['Define the zones of tax', { 'src/zones.js': type('taxZones') }],
    ['Charge tax on totals', { 'src/cart.js': TAXED, 'src/tax.js': user + TAX.replace('0.2', 'taxRates[taxZones]') }],
  ])
  expect(titles).toHaveLength(2)
})

test('a commit that tidies the tests that were there is a step of its own', async () => {
  const spec = (truth: string) => ({ 'test/cart.test.js': caller('total', '../src/cart.js', truth) })
  const { titles } = await planCommits({ ...BASE, ...spec('total([1]) - 1 === 0') }, [
    ['Name an empty cart', { 'src/cart.js': `${BASE['src/cart.js']}\nexport const EMPTY = []\n` }],
    ['Simplify the arithmetic of a check', spec('total([1]) === 1')],
  ])
  expect(titles).toEqual(['Name an empty cart', 'Simplify the arithmetic of a check'])
})

describe('what was taken back reaches no branch', () => {
  const KEY = "const apiKey = 'hunter2-for-tax'\n"
  const keyed = (key: string) => `${key}${TAX.replace('0.2', 'apiKey ? 0.2 : 0')}`

  test('a reverted commit', async () => {
    const plan = await planCommits(BASE, [
      REFACTOR,
      ['Match only prefixes', { 'src/search.js': BASE['src/search.js'].replace('includes', 'startsWith') }],
      FEATURE,
      ['Revert "Match only prefixes"', { 'src/search.js': BASE['src/search.js'] }],
      UNRELATED,
    ])
    expect(plan.titles).toEqual(TITLES)
    expect(everything(plan)).not.toContain('startsWith')
  })

  test('a file, and a line of debugging, that deliberate commits drop in passing', async () => {
    const plan = await planCommits(BASE, [
      [REFACTOR[0], { '.env': 'DB=local\n', 'src/cart.js': REDUCED.replace('{\n', "{\n  console.log('here')\n") }],
      FEATURE,
      [UNRELATED[0], { ...UNRELATED[1], '.env': null }],
    ])
    expect(plan.titles).toEqual(TITLES)
    expect(everything(plan)).not.toMatch(/DB=local|here/)
  })

  test('a secret that a deliberate commit replaces', async () => {
    const plan = await planCommits(BASE, [
      REFACTOR,
      [FEATURE[0], { ...FEATURE[1], 'src/tax.js': keyed(KEY) }],
      [
        UNRELATED[0],
        {
          'src/search.js': CASELESS + CASELESS.replace('matches', 'finds'),
          'src/tax.js': keyed('const apiKey = process.env.TAX\n'),
        },
      ],
    ])
    expect(plan.titles).toEqual(TITLES)
    expect(everything(plan)).not.toContain('hunter2')
  })

  test('but a pinned commit is no secret, and joins no steps', async () => {
    const pin = (id: string, ...more: string[]) => ({ 'build.env': lines(`TOOL_COMMIT="${id.repeat(10)}"`, ...more) })
    const { titles } = await planCommits({ ...BASE, ...pin('0a1b') }, [
      ['Take the faster linker', pin('2c3d')],
      REFACTOR,
      ['Build for ARM', pin('4e5f', ...Array.from({ length: 20 }, (_, n) => `ARM_FLAG_${n}=1`))],
    ])
    expect(titles).toEqual(['Take the faster linker', TITLES[0], 'Build for ARM'])
  })

  test('but a check that a later step moves elsewhere stays until then', async () => {
    const route = (...body: string[]) => lines('export function open(user) {', ...body, '  return user.files', '}')
    const { states } = await planCommits(BASE, [
      ['Let users open their files', { 'src/route.js': route('  if (!user.isMember) throw new Error()') }],
      ['Guard every route at once', { 'src/route.js': route(), 'src/guard.js': TAX.replace('taxOn', 'guard') }],
    ])
    expect(states.filter((files) => !files['src/route.js'].includes('isMember') && !files['src/guard.js'])).toEqual([])
  })
})

test.each([
  ['Test searching from the command line', ['Ignore case when searching']],
  ['Test the exit status of the program', ['Ignore case when searching', 'Test the exit status of the program']],
])('a long suite that names no code, as "%s", goes by its subject', async (subject, titles) => {
  const checks = Array.from({ length: 60 }, (_, at) => `  expect(run('find', 'word${at}')).toBe(0)`)
  const suite = lines("import { run } from '../src/program.js'", '', "test('finds words', () => {", ...checks, '})')
  const program = lines("import { matches } from './search.js'", '', 'export const run = (a, b) => matches(a, b)')
  const plan = await planCommits({ ...BASE, 'src/program.js': program }, [
    UNRELATED,
    [subject, { 'test/program.test.js': suite }],
  ])
  expect(plan.titles).toEqual(titles)
})

test('a few lines that adapt the tests join the step before them, though they name none of its code', async () => {
  const check = (status: number) => lines("test('exits', () => {", `  expect(spawn('shop')).toBe(${status})`, '})')
  const plan = await planCommits({ ...BASE, 'itest/exit.test.js': check(1) }, [
    REFACTOR,
    FEATURE,
    ['Adapt the itests to the new behaviour', { 'itest/exit.test.js': check(2) }],
  ])
  expect(plan.titles).toEqual(TITLES.slice(0, 2))
})
