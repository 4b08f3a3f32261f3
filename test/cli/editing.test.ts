import { expect, test } from '@jest/globals'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BASE, FEATURE, REFACTOR, TAX, UNRELATED } from '../plan/history/shop.js'
import { type Files, scratchFolder } from '../support/files.js'
import { createRepository } from '../support/repository.js'
import { splitbot } from './splitbot.js'

const ROUND = 'export function round(amount) {\n  return Math.round(amount)\n}\n'
const GROUPS = 'groups:\n  cart: [src/cart.js, src/tax.js]\n  search: src/search.js\n'

function shop(...commits: [string, object][]) {
  const repository = createRepository()
  const { git, folder } = repository
  repository.commit(BASE)
  git('checkout', '-q', '-b', 'work')
  for (const [message, files] of commits) repository.commit({ ...files }, message)
  const file = join(scratchFolder({ 'plan.yml': GROUPS }), 'plan.yml')
  const commit = (files: Files, message: string) => repository.commit(files, message)
  return { git, commit, file, run: (...args: string[]) => splitbot(folder, args) }
}

const squashed = () => shop(['Change the shop', { ...FEATURE[1], ...UNRELATED[1], 'src/tax.js': `${TAX}\n${ROUND}` }])
const filesOf = ({ parts }) =>
  Object.fromEntries(parts.filter(({ state }) => state !== 'dropped').map(({ name, files }) => [name, files]))

test('`pieces` lists each piece with what it needs, and prints the diff of one', () => {
  const { run, git, file } = squashed()
  const { pieces } = run('pieces', '--json', '--config', file).json()
  expect(pieces.find(({ path }) => path === 'src/cart.js')).toMatchObject({
    action: 'change',
    part: 'cart',
    commits: [git('rev-parse', 'work')],
    needs: expect.arrayContaining([{ id: 'src/tax.js#taxOn', strength: 'certain', why: expect.any(String) }]),
  })
  expect(run('pieces').stdout).toMatch(/cart.js#total .* needs .*src\/tax.js#taxOn/)
  const { stdout } = run('pieces', 'src/tax.js#round')
  expect(stdout).toContain('+export function round')
  expect(stdout).not.toContain('taxOn')
  expect(run('pieces', 'src/tax.js#rund')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Nearest: src/tax.js#round'),
  })
})

test('`pieces` has a line for each file where there are 2,000', () => {
  const module = (at: number) =>
    Array.from({ length: 50 }, (_, n) => `export const value${at}x${n} = ${n}\n`).join('\n')
  const { run } = shop([
    'Add values',
    Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`v/${at}.js`, module(at)])),
  ])
  const { stdout } = run('pieces')
  expect(stdout).toMatch(/2,\d{3} pieces, listed by file/)
  expect(stdout.split('\n').length).toBeLessThan(200)
})

test('a saved plan is edited and obeyed, and a refusal writes nothing', () => {
  const { run, git, file } = squashed()
  const planned = run('plan', '--save', file, '--max-lines', '8', '--json').json()
  expect(run('plan', '--config', file, '--json').json().parts).toEqual(planned.parts)
  expect(readFileSync(file, 'utf8')).toContain('maxLines: 8')

  writeFileSync(file, 'groups:\n  cart: { pieces: src/cart.js }\n  tax: { pieces: src/tax.js, after: cart }\n')
  const refused = run('split', '--config', file, '--json')
  expect(refused.status).toBe(2)
  expect(refused.json().error).toMatchObject({ conflicts: [{ strength: 'certain' }], changes: [{ do: 'move' }] })
  expect(git('for-each-ref', 'refs/heads/split', 'refs/splitbot')).toBe('')
  expect(run('plan', '--parts', '0').status).toBe(2)
})

test("`move` makes a new part, keeps a person's commit, and outlives a new split until its piece is gone", () => {
  const { run, git, commit, file } = squashed()
  run('split', '--config', file)
  git('checkout', '-q', 'split/work/cart')
  commit({ 'NOTES.md': 'Tax is 20%.\n' }, 'Note the rate')
  git('checkout', '-q', 'work')

  const moved = run('move', 'src/tax.js#round', 'rounding', '--json')
  expect(filesOf(moved.json())).toMatchObject({ rounding: ['src/tax.js'], search: ['src/search.js'] })
  expect(git('log', '--format=%s', 'main..split/work/cart')).toContain('Note the rate')
  const refs = git('for-each-ref')
  expect(run('move', 'src/tax.js#round', 'rounding').status).toBe(0)
  expect(run('move', 'src/tax.js#rund', 'rounding').status).toBe(2)
  expect(run('move', 'src/tax.js#round', 'foundation').status).toBe(2)
  expect(git('for-each-ref')).toBe(refs)

  commit({ 'src/tax.js': `${TAX}\n${ROUND.replace('Math.round', 'Math.ceil')}` }, 'wip')
  const { parts } = run('split', '--config', file, '--json').json()
  expect(parts.find(({ name }) => name === 'rounding').pieces).toEqual(['src/tax.js#round'])
  commit({ 'src/tax.js': TAX }, 'wip')
  expect(run('split', '--config', file).stdout).toContain('The pin of src/tax.js#round to rounding is dropped')
})

test('`move` works on parts that follow the commits, and says what that costs', () => {
  const { run } = shop(REFACTOR, FEATURE, UNRELATED)
  const [, tax] = run('split', '--json').json().parts
  const moved = run('move', 'src/search.js', tax.name, '--json').json()
  expect(filesOf(moved)[tax.name]).toContain('src/search.js')
  expect(moved.warnings.join()).toContain('no longer follow the commits')
})

test('pins still hold once some of their pieces have landed, and a move over one is named', () => {
  const { run, git, commit, file } = squashed()
  const groups = [
    'rate: { pieces: [src/tax.js] }',
    'rest: { pieces: [src/cart.js, "src/tax.js#round", src/search.js] }',
  ]
  writeFileSync(file, `groups:\n${groups.map((group) => `  ${group}\n`).join('')}`)
  run('split', '--config', file)
  git('update-ref', 'refs/heads/main', 'split/work/rate')
  commit({ 'src/tax.js': `${TAX}\n${ROUND.replace('Math.round', 'Math.ceil')}` }, 'wip')
  expect(filesOf(run('split', '--config', file, '--json').json())).toEqual({
    rate: ['src/tax.js'],
    rest: ['src/cart.js', 'src/search.js', 'src/tax.js'],
  })
  expect(git('diff', 'split/work/rest', 'work')).toBe('')
  expect(run('move', 'src/search.js', 'search').stdout).toContain(
    'is pinned to rest, but has since been moved to search',
  )
})
