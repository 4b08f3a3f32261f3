import { describe, expect, test } from '@jest/globals'
import { planSplit, type PlanRequest } from '../../src/plan/index.js'
import { type Commit, lines, planCommits } from './history/branch.js'
import { BASE, REFACTOR, UNRELATED } from './history/shop.js'
import { ESM, inspect, requestFor, type Scenario } from './planning.js'

const routine = (name: string, count: number, word = name) =>
  lines(
    `export function ${name}(value) {`,
    ...Array.from({ length: count }, (_, line) => `  value += ${word}${line}()`),
    '  return value',
    '}',
  )

async function split(scenario: Scenario, words: Partial<PlanRequest> = {}) {
  const request = await requestFor({ config: '{}', ...scenario })
  return inspect(request.store, await planSplit({ ...request, ...words }))
}
const titleOfAll = async (base: Scenario['base'], head: Scenario['head']) =>
  (await split({ base: { ...ESM, ...base }, head, config: 'maxParts: 1' })).parts[0].title

describe('a title is true of the whole part', () => {
  test('that adds two things', async () => {
    const head = { 'src/card.js': routine('byCard', 30), 'src/wire.js': routine('byWire', 20) }
    expect(await titleOfAll({}, head)).toBe('Add byCard and byWire')
  })

  test('that adds something and takes it up', async () => {
    const pay = routine('pay', 2)
    const head = {
      'src/card.js': routine('byCard', 30),
      'src/pay.js': `import { byCard } from './card.js'\n\n${pay.replace('return value', 'return byCard(value)')}`,
    }
    expect(await titleOfAll({ 'src/pay.js': pay }, head)).toBe('Add byCard, used in pay')
  })

  test('that adds one method to several classes', async () => {
    const store = (name: string, method = '') => `export class ${name} {\n  close() {}\n${method}}\n`
    const files = (method: (name: string) => string) =>
      Object.fromEntries(
        ['Mysql', 'Postgres', 'Sqlite', 'Memory'].map((name) => [`${name}.js`, store(name, method(name))]),
      )
    const head = files((name) => routine('saveUser', 12, name).replace('export function ', ''))
    expect(
      await titleOfAll(
        files(() => ''),
        head,
      ),
    ).toMatch(/^Add \w+\.saveUser$/)
  })

  test('that takes up what an earlier part adds, whatever strings come with it', async () => {
    const head = {
      'src/select.js': routine('selectMany', 380),
      'src/search.js': `import { selectMany } from './select.js'\n\n${routine('search', 90, 'hit').replace('return value', 'return selectMany(value)')}`,
      'locales/en.json': `{\n${Array.from({ length: 40 }, (_, at) => `  "hit${at}": "Hit",\n`).join('')}  "ok": "OK"\n}\n`,
    }
    const base = { ...ESM, 'src/search.js': routine('search', 2), 'locales/en.json': '{\n  "ok": "OK"\n}\n' }
    expect((await split({ base, head })).partOf('src/search.js').title).toBe('Use selectMany in search')
  })

  test('that moves files from several folders of one module', async () => {
    const paths = ['app/core/sign.js', 'app/core/scale.js', 'app/web/serve.js']
    const moved = ['app/thumbs/sign.js', 'app/thumbs/scale.js', 'app/http/serve.js']
    const texts = [routine('sign', 30), routine('scale', 30), routine('serve', 5)]
    const base = Object.fromEntries(paths.map((path, at) => [path, texts[at]]))
    const head = Object.fromEntries([
      ...paths.map((path) => [path, null]),
      ...moved.map((path, at) => [path, texts[at]]),
    ])
    expect(await titleOfAll(base, head)).toBe('Move files within app')
  })

  test('that adds a Go type, whatever its longest method is', async () => {
    const calls = Array.from({ length: 20 }, (_, line) => `\tprintln(${line})\n`).join('')
    const head = { 'card.go': `package shop\n\ntype Card struct{}\n\nfunc (Card) Charge() {\n${calls}}\n` }
    expect(await titleOfAll({ 'go.mod': 'module shop\n' }, head)).toBe('Add Card')
  })

  test('whose docs come with a little code', async () => {
    const guide = `# Paying\n\n${'Pay by card.\n'.repeat(80)}`
    const head = { 'src/pay.js': routine('pay', 1, 'card'), 'docs/pay.md': guide }
    expect(await titleOfAll({ 'src/pay.js': routine('pay', 1) }, head)).toBe('Replace pay0 with card0 in pay')
  })

  test('that a squash lists a late touch-up of', async () => {
    const base = { ...ESM, 'src/table.js': routine('table', 2), 'src/mail.js': routine('mail', 2) }
    const head = {
      'src/table.js': routine('table', 90, 'selectedRow'),
      'src/mail.js': routine('mail', 45, 'retryBounce'),
    }
    const description =
      '* feat: Pick many users\n\n* fix: Round the selected row of a table\n\n* fix: Retry mail after a bounce\n'
    const planned = await split({ base, head, config: 'maxLines: 100' }, { title: 'Pick many users', description })
    expect(planned.partOf('src/table.js').title).not.toContain('Round')
    expect(planned.partOf('src/mail.js').title).toContain('Retry mail after a bounce')
  })

  test('that drops a key from every language', async () => {
    const files = (more: string) =>
      Object.fromEntries(
        ['de', 'en', 'fr'].map((code) => [`web/locales/${code}.json`, `{\n${more}  "save": "${code}"\n}\n`]),
      )
    expect(await titleOfAll(files('  "auto-expand": "x",\n'), files(''))).toMatch(/^Remove auto-expand/)
  })

  test('that edits many things', async () => {
    const files = (isNew: boolean) =>
      Object.fromEntries(
        ['ship', 'pack', 'bill', 'mail', 'rate', 'undo'].map((name, at) => [
          `shop/${name}.js`,
          routine(name, 9 - at, isNew ? `${name}x` : name),
        ]),
      )
    expect(await titleOfAll(files(false), files(true))).toBe('Change ship, pack and related code in shop')
  })
})

describe('parts are told apart', () => {
  test('by their folders, where they add the same name', async () => {
    const head = Object.fromEntries(
      ['license', 'ignore'].map((name) => [`cmd/${name}/list.js`, routine('list', 30, name)]),
    )
    const { parts } = await split({ base: ESM, head, config: 'maxLines: 40' })
    expect(parts.map(({ title }) => title)).toEqual(['Add list (cmd/ignore)', 'Add list (cmd/license)'])
  })

  test('as backend and frontend', async () => {
    const script = (word: string) => `def lock(recipe):\n${`    recipe.${word}()\n`.repeat(15)}`
    const planned = await split(
      {
        base: { ...ESM, 'server/lock.py': script('check'), 'web/form.js': routine('lockForm', 20) },
        head: { 'server/lock.py': script('hold'), 'web/form.js': routine('lockForm', 20, 'recipe') },
        config: 'maxLines: 45',
      },
      { title: 'Lock a recipe' },
    )
    expect(planned.partOf('server/lock.py').title).toBe('Lock a recipe: backend')
  })

  test('by their layers, where those say more than their folders', async () => {
    const paths = [
      'models/cart',
      'models/tax',
      'controllers/admin/carts',
      'controllers/shop/taxes',
      'views/cart/sum',
      'views/tax/rate',
    ]
    const files = (word: string) =>
      Object.fromEntries(paths.map((path, at) => [`app/${path}.js`, routine(`step${at}`, 4, `${word}${at}x`)]))
    expect(await titleOfAll(files('old'), files('new'))).toMatch(/ in controllers, models and views$/)
  })
})

describe("the author's words", () => {
  const TWO = {
    base: { ...ESM, 'src/search.js': routine('search', 3) },
    head: { 'src/vouchers.js': routine('redeemVoucher', 60), 'src/search.js': routine('search', 20, 'stemming') },
    config: 'maxLines: 70',
  }

  test('do not title work that they are not about', async () => {
    const planned = await split(TWO, { title: 'Search by stemming' })
    expect(planned.partOf('src/vouchers.js').title).toBe('Add redeemVoucher')
  })

  test("in a squash's message open the description with their paragraph", async () => {
    const description = '* Redeem vouchers\n\nMarketing asked.\n\n* Search by stemming\n\nPlurals were missed.\n'
    expect((await split(TWO, { description })).partOf('src/search.js')).toMatchObject({
      title: 'Search by stemming',
      body: expect.stringMatching(/^Plurals were missed\.\n\nChanges search/),
    })
  })

  test('lose a trailer that only tracks the commit', async () => {
    const description = '* Search by stemming\n\nPlurals were missed.\n\nReviewed-On: https://example.com/1\n'
    expect((await split(TWO, { description })).partOf('src/search.js').body).toMatch(
      /^Plurals were missed\.\n\nChanges/,
    )
  })

  test('that only touch up a new file do not title it', async () => {
    const head = { 'src/vouchers.js': routine('parseExpiry', 60), 'src/checkout.js': routine('checkout', 60) }
    const words = { title: 'Redeem vouchers at checkout', description: '* Parse the expiry more strictly\n' }
    const planned = await split({ base: ESM, head, config: 'maxLines: 70' }, words)
    expect(planned.partOf('src/vouchers.js').title).toMatch(/^Redeem vouchers at checkout/)
  })

  test('lose their last clause to make room for the share', async () => {
    const head = { 'src/card/pay.js': routine('byCard', 20), 'src/bank/wire.js': routine('byWire', 20) }
    const title = 'Offer more ways to pay, so that those who have no cash at hand can order from us too (#12)'
    const planned = await split({ base: ESM, head, config: 'maxLines: 25' }, { title })
    expect(planned.partOf('src/card/pay.js')).toMatchObject({
      name: 'add-card',
      title: 'Offer more ways to pay: add byCard',
    })
  })

  test('for new code are those of the commit that began it, where the parts are inferred', async () => {
    const draft = routine('rank', 300)
    const { partOf } = await planCommits(
      BASE,
      [
        ['Rank what is found', { 'rank/rank.js': draft }],
        ['Call the weights by their names', { 'rank/rank.js': draft.replace(/rank([12]\d\d)/g, 'weight$1') }],
        UNRELATED,
      ],
      'rest: directory',
    )
    expect(partOf('rank/rank.js').title).toBe('Rank what is found')
  })

  test('do not title a step that is nearly all "wip"', async () => {
    const commits: Commit[] = [
      ['wip', { 'src/rank.js': routine('rankAll', 120) }],
      [
        'Export a default order',
        {
          'src/order.js': lines("import { rankAll } from './rank.js'", routine('order', 16, 'rankAll')).replace(
            'return value',
            'return rankAll(value)',
          ),
        },
      ],
      ['Page through what is found', { 'src/page.js': routine('page', 200) }],
    ]
    expect((await planCommits(BASE, commits)).partOf('src/rank.js').title).toMatch(/^Add /)
  })

  test('are no steps where every other commit is "wip"', async () => {
    const commits = ['ship', 'pack', 'bill'].flatMap((name): Commit[] => [
      ['wip', { [`src/${name}.js`]: routine(name, 1) }],
      [`Get ${name} mostly working`, { [`src/${name}.js`]: routine(name, 1) + routine(`${name}All`, 120) }],
    ])
    expect((await planCommits(BASE, commits)).parts.flatMap(({ step }) => step ?? [])).toEqual([])
  })

  test('in a changelog are not those of an old entry that is reworded', async () => {
    const log = (name: string) => ({ 'CHANGELOG.md': `# 1.0\n\n- Search by stemming, through ${name}\n` })
    const planned = await split({
      ...TWO,
      base: { ...TWO.base, ...log('Stemmer') },
      head: { ...TWO.head, ...log('stem') },
    })
    expect(planned.partOf('src/search.js').title).not.toMatch(/^Search by stemming/)
  })

  test('run on where a subject breaks off', async () => {
    const { titles } = await planCommits(BASE, [['Sum prices with reduce,\nnot a loop', REFACTOR[1]], UNRELATED])
    expect(titles[0]).toBe('Sum prices with reduce, not a loop')
  })

  test('of a step leave out a helper that came and went within it', async () => {
    const commits: Commit[] = [
      ['Rank what is found', { 'src/rank.js': routine('rank', 8) + routine('old_helper', 8) }],
      ['Drop old_helper for sorting', { 'src/rank.js': routine('rank', 8), 'src/sort.js': routine('sort', 120) }],
      REFACTOR,
    ]
    const { parts } = await planCommits(BASE, commits, 'divide: false')
    expect(parts[0].files).toEqual(['src/rank.js', 'src/sort.js'])
    expect([parts[0].title, parts[0].body]).toEqual(['Rank what is found', 'Adds sort and rank.'])
  })
})
