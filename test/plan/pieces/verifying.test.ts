import { expect, test } from '@jest/globals'
import { splitbot } from '../../cli/splitbot.js'
import { createRepository } from '../../support/repository.js'
import { ESM } from '../planning.js'
import { CHAIN, file, namesIn, routine } from './samples.js'

function checkout(base, head) {
  const repository = createRepository()
  repository.commit({ ...base, '.github/split.yml': CHAIN.config })
  repository.git('switch', '-qc', 'feature')
  repository.commit(head)
  const run = (...args: string[]) => splitbot(repository.folder, [...args, '--json']).json().parts
  return { git: repository.git, commit: (files) => repository.commit(files), run }
}

test('--verify mends by moving a piece, and a later split keeps the lesson', () => {
  const cart = (...names: string[]) => ({ 'cart.js': file(...['open', ...names].map((name) => routine(name))) })
  const { run, git, commit } = checkout({ ...ESM, ...cart() }, cart('weigh', 'pack', 'ship'))
  const arrivals = (parts) => {
    const names = parts.flatMap((part) => namesIn(git('show', `${part.commit}:cart.js`)))
    return [...new Set<string>(names)].filter((name) => ['weigh', 'ship'].includes(name))
  }
  const [first, last] = arrivals(run('split'))

  const mended = run('split', '--verify', `! grep -q ${first} cart.js || grep -q ${last} cart.js`)
  expect(arrivals(mended)).toEqual([last, first])
  expect(mended.map(({ order }) => order)).toEqual(['verified', 'verified', 'verified'])

  commit(cart('weigh', 'pack', 'ship', 'bill'))
  const later = run('split')
  expect(arrivals(later)).toEqual([last, first])
  expect(later.map(({ order }) => order)).not.toContain('verified')
})

test('--json says whether the order of a part rests on resolved names', () => {
  const { run } = checkout(
    { ...CHAIN.base, 'site/rates.ini': 'tax = 1\n' },
    { ...CHAIN.head, 'site/rates.ini': 'tax = 2\n'.repeat(14) },
  )
  expect(
    run('plan')
      .map(({ files, order }) => `${files} ${order}`)
      .sort(),
  ).toEqual(['site/rates.ini inferred', ...Array(3).fill('src/cart.js resolved')])
})
