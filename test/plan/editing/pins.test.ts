import { describe, expect, test } from '@jest/globals'
import { listPieces, PinRefusal, planSplit } from '../../../src/plan/index.js'
import { type Commit, lines, startBranch } from '../history/branch.js'
import { BASE, FEATURE, REFACTOR, TAX, TAXED, UNRELATED } from '../history/shop.js'
import { caller, ESM, requestFor } from '../planning.js'
import { expectSameWhenSaved } from './saving.js'

function branchOf(...commits: Commit[]) {
  const branch = startBranch(BASE)
  const ids = commits.map((commit) => (branch.add(commit), branch.tips.work.slice(0, 8)))
  const planWith = async (...groups: object[]) => planSplit(await branch.request(JSON.stringify({ groups })))
  const refusalOf = async (...groups: object[]) => {
    const error = await planWith(...groups).catch((thrown: unknown) => thrown)
    expect(error).toBeInstanceOf(PinRefusal)
    return error as PinRefusal
  }
  return { ...branch, ids, planWith, refusalOf }
}

const SQUASHED: Commit = ['Change the shop', { ...FEATURE[1], ...UNRELATED[1] }]
const [TOTAL, TAX_ON] = ['src/cart.js', 'src/tax.js']

describe('pins by piece', () => {
  test('give a part its pieces, title and description, and the rest is planned around them', async () => {
    const tax = { name: 'tax', title: 'Add a tax', body: 'The law asks for it.', pieces: [TAX_ON] }
    const { parts } = await branchOf(SQUASHED).planWith(tax)
    expect(parts[0]).toMatchObject({ name: 'tax', title: 'Add a tax', files: [TAX_ON] })
    expect(parts[0].body).toMatch(/^The law asks for it\.\n\n/)
    expect(parts.find(({ files }) => files.includes(TOTAL))!.after).toEqual(['tax'])
  })

  test('are refused with every conflict and every unknown id at once', async () => {
    const { conflicts, badPins, changes, message, fix } = await branchOf(SQUASHED).refusalOf(
      { name: 'cart', pieces: [TOTAL, 'src/serch.js'] },
      { name: 'tax', pieces: [TAX_ON], after: ['cart'] },
    )
    expect(badPins).toMatchObject([{ id: 'src/serch.js', group: 'cart' }])
    expect(badPins[0].nearest[0]).toContain('src/search.js')
    expect(conflicts).toMatchObject([
      { pieces: [expect.stringContaining(TAX_ON), expect.stringContaining(TOTAL)], strength: 'certain' },
    ])
    expect(changes).toMatchObject([{ do: 'move' }])
    expect(message).toContain('taxOn')
    expect(fix).toContain('Move src/')
  })

  test('win over paths, and the wish that gives way is named', async () => {
    const { parts, warnings } = await branchOf(SQUASHED).planWith(
      { name: 'cart', pieces: [TOTAL] },
      { name: 'rest', paths: ['src/'], after: ['cart'] },
    )
    expect(parts.map(({ name, files }) => [name, files])).toEqual([
      ['cart', [TOTAL, TAX_ON]],
      ['rest', ['src/search.js']],
    ])
    expect(warnings).toEqual([
      expect.stringMatching(/^src\/tax.js has changes in cart, and not in rest, because .*taxOn/),
    ])
  })

  test('overrule a likely link only by force, and the part then says so', async () => {
    const setting = (key: string) => ({
      'settings.json': `{ "${key}": 3 }\n`,
      'read.js': `export const read = (settings) => settings['${key}']\n`,
    })
    const planWith = async (force: boolean) => {
      const groups = [
        { name: 'reader', pieces: ['read.js'], force },
        { name: 'settings', pieces: ['settings.json'], after: ['reader'] },
      ]
      const config = JSON.stringify({ groups })
      return planSplit(
        await requestFor({ base: { ...ESM, ...setting('retry_limit') }, head: setting('most_attempts'), config }),
      )
    }
    await expect(planWith(false)).rejects.toMatchObject({ conflicts: [{ strength: 'likely' }] })
    await expect(planWith(false)).rejects.toThrow(/ Yet \S+ must land no later than /)
    const { parts } = await planWith(true)
    expect(parts.map(({ files }) => files)).toEqual([['read.js'], ['settings.json']])
    expect(parts[0].notes.join()).toContain('By "force"')
  })
})

describe('pins by commit', () => {
  test('make one part of several steps, in the order asked for', async () => {
    const { ids, planWith } = branchOf(REFACTOR, FEATURE, UNRELATED)
    const { parts } = await planWith(
      { name: 'cart', commits: ids.slice(0, 2), after: ['find'] },
      { name: 'find', commits: [ids[2]] },
    )
    expect(parts.map(({ name, files, after }) => [name, files, after])).toEqual([
      ['find', ['src/search.js'], []],
      ['cart', [TOTAL, TAX_ON], ['find']],
    ])
  })

  test('are refused against the history, and where the branch lacks the commit', async () => {
    const { ids, refusalOf } = branchOf(REFACTOR, FEATURE)
    const reversed = await refusalOf(
      { name: 'tax', commits: [ids[1]] },
      { name: 'sum', commits: [ids[0]], after: ['tax'] },
    )
    expect(reversed.changes).toEqual([{ do: 'remove-after', group: 'sum', after: 'tax' }])
    expect((await refusalOf({ name: 'tax', commits: ['0000000'] })).badPins).toMatchObject([{ id: '0000000' }])
  })
})

describe('a saved plan gives the same parts', () => {
  test('by commits, where one function changes in two steps', async () => {
    const { yaml } = await expectSameWhenSaved(await branchOf(REFACTOR, FEATURE, UNRELATED).request())
    expect(yaml.match(/commits:/g)).toHaveLength(3)
    expect(yaml).not.toMatch(/paths|pieces/)
  })

  test('where a step is divided', async () => {
    const long = (name: string) =>
      lines(`export function ${name}() {`, ...Array.from({ length: 20 }, (_, n) => `  ${name}.n${n} = ${n}`), '}')
    const large: Commit = ['feat: add two reports', { 'src/sales.js': long('sales'), 'lib/stock.js': long('stock') }]
    const { yaml } = await expectSameWhenSaved(await branchOf(REFACTOR, large).request('maxLines: 25'))
    expect(yaml.match(/within:/g)).toHaveLength(2)
  })

  test.each([
    ['with stubs', ['billing/a.js', 'search/b.js'], 1],
    ['without', ['billing/a.js'], 0],
  ])('for a move %s', async (_, callers, stubs) => {
    const calling = (from: string) =>
      Object.fromEntries(callers.map((path) => [path, caller('taxOn', from, 'taxOn(5)')]))
    const base = { ...ESM, 'old.js': TAX, ...calling('../old.js') }
    const head = { 'old.js': null, 'new.js': TAX, ...calling('../new.js') }
    const { plan } = await expectSameWhenSaved(await requestFor({ base, head, config: 'draft: false' }))
    expect(plan.stubs).toHaveLength(stubs)
  })
})

test('pieces keep their ids after a rebase', async () => {
  const idsOn = async (opening: string) => {
    const base = { ...BASE, [TOTAL]: opening + BASE[TOTAL] }
    const head = { [TOTAL]: `${opening}${TAXED}\nexport const empty = () => total([])\n`, [TAX_ON]: TAX }
    return (await listPieces(await requestFor({ base, head }))).pieces.map(({ id }) => id)
  }
  const ids = await idsOn('')
  expect(ids).toEqual(expect.arrayContaining([`${TOTAL}#total`, `${TOTAL}#empty`]))
  expect(await idsOn("import './search.js'\n")).toEqual(ids)
})

test.each([1, 2, 3])('parts: %i gives that many', async (parts) => {
  expect((await planSplit(await branchOf(SQUASHED).request(`parts: ${parts}`))).parts).toHaveLength(parts)
})
