import { describe, expect, test } from '@jest/globals'
import { deprecate, planHosted, port, type SplitView } from '../../src/publish/index.js'
import { wording } from '../../src/report/index.js'
import { CHAIN, file, namesIn, routine, take } from '../plan/pieces/samples.js'
import { landAll, mergeBaseInto, openShop, type Shop, statesOf } from '../publish/hosted.js'
import { BEFORE } from '../publish/shop.js'

const CART = 'src/cart.js'
const WHOLE = CHAIN.head[CART]
const FILES = { 'check.js': BEFORE['check.js'], ...CHAIN.base }

/** Three parts in a chain on one file, by the function that each adds. */
async function openChain() {
  const shop = await openShop({ files: FILES, refactor: CHAIN.head, config: CHAIN.config })
  const [weigh, pack, ship] = (await shop.split()).parts.map(({ name }) => name)
  return { shop, github: shop.github, weigh, pack, ship }
}

const reworded = (text: string, name: string) => text.replace(`'${name} 3'`, `'${name} three'`)
const onMain = ({ github }: Shop) => github.files('main')[CART]
const openIn = ({ parts }: SplitView) =>
  parts.filter(({ state }) => !['landed', 'dropped'].includes(state)).map(({ name }) => name)

/** What a pull request shows as added and removed. */
const linesShown = ({ github, pull }: Shop, name: string) =>
  github
    .git('diff', '-U0', `${pull(name).base}...${pull(name).head}`)
    .split('\n')
    .filter((line) => /^[+-](?![+-]|$)/.test(line))

test.each(['squash', 'merge', 'rebase'] as const)('a chain on one file lands by %s', async (method) => {
  const { shop, weigh, pack, ship } = await openChain()
  const arrived = ['open']
  for (const [added, name] of Object.entries({ weigh, pack, ship })) {
    expect(linesShown(shop, name)).toHaveLength(10)
    shop.land(name, method)
    expect(namesIn(onMain(shop))).toEqual((arrived.push(added), arrived))
    await shop.status()
  }
  expect(await shop.status()).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(onMain(shop)).toBe(WHOLE)
})

describe('when the original changes after a part of the chain has landed', () => {
  async function afterFirst() {
    const chain = await openChain()
    chain.shop.land(chain.weigh)
    await chain.shop.status()
    return chain
  }

  test('a change to the last piece updates that part alone', async () => {
    const { shop, github, pack, ship } = await afterFirst()
    const before = shop.pull(pack).headSha
    github.push('refactor', { [CART]: reworded(WHOLE, 'ship') })
    expect(openIn(await shop.split())).toEqual([pack, ship])
    expect(shop.pull(pack).headSha).toBe(before)
    await landAll(shop)
    expect(onMain(shop)).toBe(reworded(WHOLE, 'ship'))
  })

  test('a new piece joins the end of the chain', async () => {
    const { shop, github, pack, ship } = await afterFirst()
    const before = shop.pull(pack).headSha
    github.push('refactor', { [CART]: file(routine('bill'), WHOLE) })
    expect(openIn(await shop.split())).toEqual([pack, ship, expect.any(String)])
    expect(shop.pull(pack).headSha).toBe(before)
  })

  test('a change to the landed piece is a follow-up, and the open parts keep their own changes', async () => {
    const { shop, github, weigh, pack, ship } = await afterFirst()
    const shown = () => [pack, ship].map((name) => linesShown(shop, name))
    const before = shown()
    github.push('refactor', { [CART]: reworded(WHOLE, 'weigh') })
    const [followUp, ...others] = openIn(await shop.split())
    expect([followUp.startsWith(`${weigh}-`), ...others]).toEqual([true, pack, ship])
    expect(shown()).toEqual(before)
    expect(linesShown(shop, followUp)).toHaveLength(2)
    expect(await shop.writesOf(shop.split)).toEqual([])
    await landAll(shop)
    expect(onMain(shop)).toBe(reworded(WHOLE, 'weigh'))
  })

  test('an author who merges the base changes no part', async () => {
    const { shop, pack, ship } = await afterFirst()
    const before = shop.pull(ship).headSha
    mergeBaseInto(shop, {})
    expect(openIn(await shop.split())).toEqual([pack, ship])
    expect(shop.pull(ship).headSha).toBe(before)
  })

  test('a preview shows what is left, under the names that the parts have or will get', async () => {
    const { shop, github } = await afterFirst()
    github.push('refactor', { [CART]: reworded(WHOLE, 'weigh') })
    const preview = await shop.run(planHosted)
    expect(openIn(preview)).toEqual(openIn(await shop.split()))

    await landAll(shop)
    const last = await shop.run(planHosted)
    expect(last).toMatchObject({ parts: [], next: { do: 'nothing' } })
    expect(wording.dashboard(last)).not.toContain('```split')
  })
})

test("a reviewer's commit on a part of the chain outlives a new plan, and lands", async () => {
  const { shop, github, weigh, pack } = await openChain()
  const theirs = reworded(github.read(shop.branch(pack), CART)!, 'pack')
  github.push(shop.branch(pack), { [CART]: theirs }, { by: 'reviewer' })
  shop.land(weigh)
  await shop.status()
  github.push('refactor', { [CART]: reworded(WHOLE, 'ship') })
  await shop.split()
  await landAll(shop)
  expect(onMain(shop)).toBe(reworded(reworded(WHOLE, 'ship'), 'pack'))
})

test.each(['pack', 'ship'] as const)('%s, merged into the part before it, outlives a new plan', async (merged) => {
  const { shop, github, ...names } = await openChain()
  github.merge(shop.pull(names[merged]).number, 'squash')
  await shop.status()
  const final = reworded(reworded(WHOLE, 'weigh'), 'ship')
  github.push('refactor', { [CART]: final })
  expect(statesOf(await shop.split())).toMatchObject({ [names[merged]]: 'merged-into-part' })
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(onMain(shop)).toBe(final)
})

test.each([WHOLE, reworded(WHOLE, 'pack')])('a reverted part of the chain is opened again (%#)', async (final) => {
  const { shop, github, weigh, pack, ship } = await openChain()
  for (const name of [weigh, pack]) {
    shop.land(name)
    await shop.status()
  }
  github.revert(shop.pull(pack).number)
  expect(statesOf(await shop.status())).toMatchObject({ [pack]: 'reverted', [ship]: 'held' })
  if (final !== WHOLE) github.push('refactor', { [CART]: final })
  const [again, last] = openIn(await shop.split())
  expect([linesShown(shop, again).length, last]).toEqual([10, ship])
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(onMain(shop)).toBe(final)
})

test("a stub in a divided file is deprecated, ported and removed, and the file's other pieces stay", async () => {
  const page = (from: string) => file(take('total', from), 'total()\n')
  const refactor = { ...CHAIN.head, 'src/money.js': routine('total', '12'), 'src/pages/pay.js': page('../money.js') }
  const files = {
    ...FILES,
    [CART]: file(routine('open'), routine('total', '12')),
    'src/pages/pay.js': page('../cart.js'),
  }
  const shop = await openShop({ files, refactor, config: 'maxLines: 25\nfoundation: [src/money.js]\n' })
  const { github } = shop
  const { parts } = await shop.split()
  expect(parts.filter((part) => part.kind !== 'remove-stubs' && part.files.includes(CART)).length).toBeGreaterThan(1)

  await shop.run(deprecate)
  github.push('main', { 'src/pages/late.js': page('../cart.js') })
  await shop.run(port)
  expect(statesOf(await landAll(shop, 'remove-stubs'))).toMatchObject({ deprecate: 'landed', port: 'landed' })
  expect(onMain(shop)).toMatch(/deprecated/i)
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(github.files('main')).toEqual({ ...files, ...refactor, 'src/pages/late.js': page('../money.js') })
})
