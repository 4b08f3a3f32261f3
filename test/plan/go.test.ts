import { describe, expect, test } from '@jest/globals'
import { inModule, source } from '../languages/go/support.js'
import { piecesOf } from './pieces/pieces-of.js'
import { plan } from './planning.js'

/** Each file as it is before and after; a lone text does not change. */
type Change = Record<string, string | [string | undefined, string | undefined]>

function planGo(change: Change) {
  const side = (index: 0 | 1) =>
    Object.entries(change).map(([path, texts]) => [path, (typeof texts === 'string' ? texts : texts[index]) ?? null])
  const base = Object.fromEntries(side(0).filter(([, text]) => text !== null))
  return plan({ base: inModule(base), head: Object.fromEntries(side(1)), config: 'maxFiles: 1\nstubs: false' })
}

const a = (...code: string[]) => source('a', [], ...code)

describe('in Go', () => {
  test.each(['func F() {}', 'func (T) M() {}', 'func init() { register("csv") }'])(
    '%s ties the files that it moves between',
    async (code) => {
      const split = await planGo({ 'a/t.go': a('type T int'), 'a/x.go': [a(code), a()], 'a/y.go': [a(), a(code)] })
      expect(split.parts.map(({ files }) => files)).toEqual([['a/x.go', 'a/y.go']])
    },
  )

  test.each([
    ['a/a_test.go', 'var _ = Describe("a cart", func() {\n\tExpect(total(), N)\n})', 'a cart', 'test'],
    ['a/a.go', 'var _ = register("csv", N)', '(statements)', 'statement'],
  ])('a call that %s makes as it loads is one piece, however it changes', async (path, code, name, kind) => {
    const file = (value: string) => ({ [path]: a(code.replace('N', value)) })
    const { all } = await piecesOf({ base: inModule(file('1')), head: file('2') })
    expect(all).toMatchObject([{ name, kind, action: 'edits' }])
  })

  test('methods leave and arrive with their type', async () => {
    const split = await planGo({
      'a/t.go': [a('type T int'), a()],
      'a/m.go': [a('func (T) M() {}'), a()],
      'b/u.go': [undefined, source('b', [], 'type U string')],
      'b/n.go': [undefined, source('b', [], 'func (U) N() {}')],
    })
    expect(split.parts.map(({ files }) => files)).toEqual([
      ['a/m.go', 'a/t.go'],
      ['b/n.go', 'b/u.go'],
    ])
  })

  test('a new method lands before its callers, and an old one leaves after them', async () => {
    const split = await planGo({
      'a/t.go': a('type T int', 'var V T'),
      'a/new.go': [a(), a('func (T) New() {}')],
      'a/old.go': [a('func (T) Old() {}'), a()],
      'b/b.go': [source('b', ['~a'], 'var _ = a.V.Old'), source('b', ['~a'], 'var _ = a.V.New')],
    })
    expect([split.precedes('a/new.go', 'b/b.go'), split.precedes('b/b.go', 'a/old.go')]).toEqual([true, true])
  })

  test.each([
    ['gains a method', '', 'M()', [['b/b.go'], ['a/i.go']]],
    ['loses a method', 'M()', '', [['a/i.go'], ['b/b.go']]],
    ['changes a method', 'M()', 'M(int)', [['a/i.go', 'b/b.go']]],
  ])('an interface that %s is ordered with its implementations', async (_, was, is, expected) => {
    const implementation = (method: string) => source('b', [], 'type T int', method && `func (T) ${method} {}`)
    const split = await planGo({
      'a/i.go': [a(`type I interface{ ${was} }`), a(`type I interface{ ${is} }`)],
      'b/b.go': [implementation(was), implementation(is)],
    })
    expect(split.parts.map(({ files }) => files)).toEqual(expected)
    expect(split.parts.at(-1)!.after).toEqual(split.parts.slice(0, -1).map(({ name }) => name))
  })
})

test('go.sum keeps what go.mod keeps for the old place', async () => {
  const manifest = (dependency: string) => `module example.com/m\n\ngo 1.19\n\nrequire ${dependency} v1.0.0\n`
  const code = 'func Price() int { return 1 }'
  const user = (folder: string) => source('shop', [`~${folder}`], `var Total = ${folder}.Price()`)
  const split = await plan({
    base: {
      'go.mod': manifest('example.org/old/paint'),
      'go.sum': 'first h1:a\n',
      'old/price.go': source('old', [], code),
      'shop/shop.go': user('old'),
    },
    head: {
      'go.mod': manifest('example.org/ink'),
      'go.sum': 'second h1:b\n',
      'old/price.go': null,
      'next/price.go': source('next', [], code),
      'shop/shop.go': user('next'),
    },
  })
  const files = await split.filesAfter(split.part('foundation').commits)
  expect(files['go.mod']).toContain('example.org/old/paint')
  expect(files['go.sum']).toBe('first h1:a\nsecond h1:b\n')
  expect(split.warnings).toEqual([])
})
