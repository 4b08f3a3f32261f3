import { describe, expect, test } from '@jest/globals'
import { DEFAULT_CONFIG } from '../../src/config/index.js'
import { planSplit } from '../../src/plan/index.js'
import { createRepository } from '../support/repository.js'
import { caller, ESM, inspect, LOAD_ALL, plan } from './planning.js'

const AB = 'groups: { a: [a/], b: [b/] }'
const constant = (name: string) => `export const ${name} = '${name}'\n`

describe('order between groups', () => {
  test('a group that needs another comes after it, and no foundation is made', async () => {
    const split = await plan({
      base: { ...ESM, 'a/a.js': '', 'b/b.js': constant('old') },
      head: { 'a/a.js': caller('fresh', '../b/b.js', 'fresh'), 'b/b.js': constant('old') + constant('fresh') },
      config: AB,
    })
    expect(split.parts.map(({ name, after }) => [name, after])).toEqual([
      ['b', []],
      ['a', ['b']],
    ])
  })

  test('using what was already there makes no order', async () => {
    const split = await plan({
      base: { ...ESM, 'a/a.js': '', 'b/b.js': constant('old') },
      head: { 'a/a.js': caller('old', '../b/b.js', 'old'), 'b/b.js': constant('old') + constant('fresh') },
      config: AB,
    })
    expect(split.parts.map(({ after }) => after)).toEqual([[], []])
  })

  test('a cycle between groups is broken by moving one file', async () => {
    const split = await plan({
      base: ESM,
      head: {
        'a/one.js': constant('one'),
        'a/two.js': constant('two'),
        'a/use.js': caller('three', '../b/three.js', 'three'),
        'b/three.js': constant('three'),
        'b/use1.js': caller('one', '../a/one.js', 'one'),
        'b/use2.js': caller('two', '../a/two.js', 'two'),
      },
      config: AB,
    })
    const strays = split.parts.flatMap(({ name, files }) => files.filter((path) => !path.startsWith(`${name}/`)))
    expect(strays).toHaveLength(1)
    expect(split.warnings).toEqual([expect.stringContaining(strays[0])])
    await split.expectGreen(LOAD_ALL)
  })

  test('folders that need each other fall into layers, within maxParts', async () => {
    const users = (folder: string, others: string[]) =>
      Object.fromEntries(
        others.map((other) => [`${folder}/use-${other}.js`, caller(other, `../${other}/own.js`, other)]),
      )
    const folders = ['a', 'b', 'c']
    const head = Object.assign(
      {},
      ...folders.map((name) => ({
        [`${name}/own.js`]: constant(name),
        ...users(
          name,
          folders.filter((other) => other !== name),
        ),
      })),
    )
    const roomy = await plan({ base: ESM, head, config: 'rest: directory' })
    expect(roomy.parts.map(({ files }) => new Set(files.map((path) => path[0])).size)).toEqual([1, 1, 1, 1, 1])
    const split = await plan({ base: ESM, head, config: 'rest: directory\nmaxParts: 3' })
    expect(split.parts.length).toBeLessThanOrEqual(3)
    await split.expectGreen(LOAD_ALL)
  })

  test('where a dependency turns round, the old import goes before the new one comes', async () => {
    const leaf = 'const one = () => 1\nmodule.exports = { one }\n'
    const user = (other: string) => `const { one: ${other} } = require('../${other}/${other}.js')\n${other}()\n${leaf}`
    const split = await plan({
      base: { 'a/a.js': leaf, 'b/b.js': user('a') },
      head: { 'a/a.js': user('b'), 'b/b.js': leaf },
      config: AB,
    })
    await split.expectGreen('node a/a.js && node b/b.js')
    expect(split.precedes('b/b.js', 'a/a.js')).toBe(true)
  })

  test('a changed signature ties its definition to the callers that changed, and no others', async () => {
    const split = await plan({
      base: {
        ...ESM,
        'a/f.js': 'export function f(a, b) {\n  return a - b\n}\n',
        'b/b.js': caller('f', '../a/f.js', 'f(3, 1) === 2'),
        'c/c.js': caller('f', '../a/f.js', 'f(1, 1) === 0'),
      },
      head: {
        'a/f.js': 'export function f(b, a) {\n  return a - b\n}\n',
        'b/b.js': caller('f', '../a/f.js', 'f(1, 3) === 2'),
        'c/c.js': `// Zero.\n${caller('f', '../a/f.js', 'f(1, 1) === 0')}`,
      },
    })
    expect(split.parts.map(({ files }) => files)).toEqual([['c/c.js'], ['a/f.js', 'b/b.js']])
    await split.expectGreen(LOAD_ALL)
  })

  test('a new optional parameter only makes its users wait', async () => {
    const split = await plan({
      base: {
        ...ESM,
        'a/f.js': 'export function f(a) {\n  return a\n}\n',
        'b/b.js': caller('f', '../a/f.js', 'f(3) === 3'),
      },
      head: {
        'a/f.js': 'export function f(a, b = 0) {\n  return a - b\n}\n',
        'b/b.js': caller('f', '../a/f.js', 'f(3, 1) === 2'),
      },
      config: AB,
    })
    expect(split.precedes('a/f.js', 'b/b.js')).toBe(true)
    await split.expectGreen(LOAD_ALL)
  })

  test('a class that only gains a method is waited for by the callers of that method alone', async () => {
    const box = (more: string) => `export class Box {\n  size() {\n    return 1\n  }\n${more}}\n`
    const split = await plan({
      base: { ...ESM, 'a/box.js': box(''), 'b/b.js': '', 'c/c.js': '' },
      head: {
        'a/box.js': box('  weight() {\n    return 2\n  }\n'),
        'b/b.js': caller('Box', '../a/box.js', 'new Box().size()'),
        'c/c.js': caller('Box', '../a/box.js', 'new Box().weight()'),
      },
    })
    expect([split.precedes('a/box.js', 'b/b.js'), split.precedes('a/box.js', 'c/c.js')]).toEqual([false, true])
  })

  test('a property that is made by assignment comes before its readers, and goes after them', async () => {
    const maker = (property: string) => `export const thing = {}\nthing.${property} = true\n`
    const reader = (property: string) => `export const isGood = (value) => value.${property}\n`
    const main = "import { thing } from './b/b.js'\n" + caller('isGood', './a/a.js', 'isGood(thing)')
    const split = await plan({
      base: { ...ESM, 'a/a.js': reader('isFine'), 'b/b.js': maker('isFine'), 'main.js': main },
      head: { 'a/a.js': reader('isSound'), 'b/b.js': maker('isSound') },
      config: AB,
    })
    await split.expectGreen(LOAD_ALL)
  })

  test('a helper waits for every file that hands it an object with a new property', async () => {
    const owner = (setUp: string) => `import { show } from '../a/a.js'\nconst thing = { id: 1 }\n${setUp}show(thing)\n`
    const helper = (property: string) => `export const show = (thing) => thing.${property}.toString()\n`
    const split = await plan({
      base: { ...ESM, 'a/a.js': helper('id'), 'b/b.js': owner(''), 'c/c.js': owner('') },
      head: { 'a/a.js': helper('label'), 'b/b.js': owner('thing.label = 2\n'), 'c/c.js': owner('thing.label = 3\n') },
    })
    await split.expectGreen(LOAD_ALL)
  })

  test('a test whose expectation changed lands with the code, however far away', async () => {
    const split = await plan({
      base: {
        ...ESM,
        'a/rate.js': 'export const rate = 1\n',
        'total.js': "import { rate } from './a/rate.js'\nexport const total = rate * 2\n",
        'b/total.test.js': caller('total', '../total.js', 'total === 2'),
      },
      head: {
        'a/rate.js': 'export const rate = 2\n',
        'b/total.test.js': caller('total', '../total.js', 'total === 4'),
      },
      config: AB,
    })
    await split.expectGreen(LOAD_ALL)
  })

  test('a new dependency, its lock file and a fixture come before their users', async () => {
    const split = await plan({
      base: { 'package.json': '{}\n', 'package-lock.json': '{}\n', 'a/a.js': '' },
      head: {
        'package.json': '{ "dependencies": { "left-pad": "1" } }\n',
        'package-lock.json': '{ "left-pad": 1 }\n',
        'a/a.js': "require('left-pad')(require('fs').readFileSync('b/rates.csv'))\n",
        'b/rates.csv': '1\n',
      },
      config: 'groups: { a: [a/], b: [b/], lock: [package-lock.json] }',
    })
    expect(split.partOf('package.json')).toBe(split.partOf('package-lock.json'))
    expect([split.precedes('package.json', 'a/a.js'), split.precedes('b/rates.csv', 'a/a.js')]).toEqual([true, true])
  })

  test('the foundation takes what the new code needs, and no more', async () => {
    const show = (call: string, names: string, from: string) =>
      `import { ${names} } from '${from}'\n\nexport function show(value) {\n  const text = String(value).trim()\n  return ${call}\n}\n`
    const split = await plan({
      base: {
        ...ESM,
        'old.js': show('text + unit', 'unit', './log/log.js'),
        'log/log.js': constant('unit'),
        'conf/conf.js': constant('old'),
        'a/a.js': caller('show', '../old.js', 'show(1)'),
      },
      head: {
        'old.js': null,
        'new.js': `import { sign } from './conf/conf.js'\n${show('text + unit + sign', 'unit', './log/log.js')}`,
        'log/log.js': constant('unit') + constant('unrelated'),
        'conf/conf.js': constant('old') + constant('sign'),
        'a/a.js': caller('show', '../new.js', 'show(1)'),
      },
    })
    expect(split.part('foundation').files).toEqual(['conf/conf.js', 'new.js', 'old.js'])
    await split.expectGreen(LOAD_ALL)
  })
})

describe('configuration', () => {
  const four = { base: { 'x.txt': '' }, head: { 'a/a.txt': 'a', 'b/b.txt': 'b', 'c/c.txt': 'c', 'd/d.txt': 'd' } }
  const shape = (split: Awaited<ReturnType<typeof plan>>) => split.parts.map(({ name, after }) => [name, after])

  test('"foundation", "last" and "after" add order', async () => {
    const config =
      'groups: [{ name: a, paths: [a/], after: [b] }, { name: b, paths: [b/] }]\nfoundation: [c/]\nlast: [d/]'
    expect(shape(await plan({ ...four, config }))).toEqual([
      ['foundation', []],
      ['b', ['foundation']],
      ['a', ['b']],
      ['remove-stubs', ['a']],
    ])
  })

  test('"layout: stack" makes one chain', async () => {
    const config = 'groups: { a: [a/], b: [b/], c: [c/, d/] }\nlayout: stack'
    expect(shape(await plan({ ...four, config }))).toEqual([
      ['a', []],
      ['b', ['a']],
      ['c', ['b']],
    ])
  })

  test('a change to the configuration goes with the first part', async () => {
    const split = await plan({ ...four, head: { ...four.head, '.github/split.yml': AB }, config: AB })
    expect(split.parts[0].files).toEqual(['.github/split.yml', 'a/a.txt'])
  })

  test('"commits" takes just those commits, or says what cannot be separated', async () => {
    const repository = createRepository('--bare')
    const base = repository.commit({ 'a.txt': '1\n' })
    const [first, second, head] = [{ 'a.txt': '2\n' }, { 'b.txt': 'b\n' }, { 'a.txt': '3\n' }].map((files) =>
      repository.commit(files),
    )
    const store = await repository.openStore()
    const planOf = (...commits: string[]) => planSplit({ store, base, head, config: { ...DEFAULT_CONFIG, commits } })

    const split = inspect(store, await planOf(head.slice(0, 7), first.slice(0, 7)))
    expect(await split.filesAfter(split.parts.flatMap(({ commits }) => commits))).toEqual({ 'a.txt': '3\n' })
    await expect(planOf(second, head)).rejects.toThrow(
      `a.txt in ${head.slice(0, 7)} cannot be separated from ${first.slice(0, 7)}`,
    )
    await expect(planOf(base)).rejects.toThrow('not one of the commits being split')
  })

  test('a change that the base already has is refused', async () => {
    await expect(plan({ ...four, since: four.head })).rejects.toThrow('nothing to split')
  })
})
