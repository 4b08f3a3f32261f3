import { describe, expect, test } from '@jest/globals'
import { caller, ESM, LOAD_ALL, plan } from './planning.js'

const other = 'export const untouched = 1\n'

describe('where no forwarder can stand in', () => {
  test('a function whose signature changed keeps its old definition', async () => {
    const body = '{\n  const text = String(value)\n  return text.padStart(width, "0")\n}\n'
    const split = await plan({
      base: {
        ...ESM,
        'util.js': `export function pad(value, width) ${body}${other}`,
        'a/a.js': caller('pad', '../util.js', "pad(7, 2) === '07'"),
        'b/b.js': caller('pad', '../util.js', "pad(7, 3) === '007'"),
      },
      head: {
        'util.js': other,
        'text.js': `export function pad(width, value) ${body}`,
        'a/a.js': caller('pad', '../text.js', "pad(2, 7) === '07'"),
        'b/b.js': caller('pad', '../text.js', "pad(3, 7) === '007'"),
      },
    })
    expect(split.part('foundation').files).toEqual(['text.js', 'util.js'])
    expect(split.warnings).toEqual([
      expect.stringMatching(/util\.js#pad: its signature changed\. Its old definition stays/),
    ])
    await split.expectGreen(LOAD_ALL)
  })

  test('a class cannot exist twice, so only the callers that need it join the foundation', async () => {
    const point = (parameters: string) =>
      `export class Point {\n  constructor(${parameters}) {\n    this.x = x\n    this.y = y\n  }\n}\n`
    const split = await plan({
      base: {
        ...ESM,
        'util.js': point('x, y') + other,
        'make/make.js': caller('Point', '../util.js', 'new Point(1, 2).y === 2'),
        'check/check.js': caller('Point', '../util.js', '!({} instanceof Point)'),
      },
      head: {
        'util.js': other,
        'point.js': point('{ x, y }'),
        'make/make.js': caller('Point', '../point.js', 'new Point({ x: 1, y: 2 }).y === 2'),
        'check/check.js': caller('Point', '../point.js', '!({} instanceof Point)'),
      },
    })
    expect(split.part('foundation').files).toEqual(['make/make.js', 'point.js', 'util.js'])
    expect(split.part('foundation').notes.join('\n')).toContain('make/make.js is here because')
    expect(split.partOf('check/check.js').kind).toBe('group')
    await split.expectGreen(LOAD_ALL)
  })

  test('a method that became a function takes its callers along, though they never imported its class', async () => {
    const use = (call: string, imports = '') =>
      `${imports}import { box } from '../box.js'\n\nif (${call} !== 4) throw new Error('wrong')\n`
    const split = await plan({
      base: {
        ...ESM,
        'shape.js': 'export class Shape {\n  side = 2\n  area() {\n    return this.side ** 2\n  }\n}\n',
        'box.js': "import { Shape } from './shape.js'\nexport const box = new Shape()\n",
        'a/a.js': use('box.area()'),
      },
      head: {
        'shape.js': 'export class Shape {\n  side = 2\n}\n',
        'maths/area.js': 'export function area(shape) {\n  return shape.side ** 2\n}\n',
        'a/a.js': use('area(box)', "import { area } from '../maths/area.js'\n"),
      },
    })
    await split.expectGreen(LOAD_ALL)
  })

  test('with stubs turned off, the old file stays as it was', async () => {
    const code = 'export function one() {\n  return 1\n}\n'
    const split = await plan({
      base: { ...ESM, 'old.js': code, 'a/a.js': caller('one', '../old.js', 'one()') },
      head: { 'old.js': null, 'new.js': code, 'a/a.js': caller('one', '../new.js', 'one()') },
      config: 'stubs: false\nmaxFiles: 1',
    })
    expect(split.parts.map(({ files }) => files)).toEqual([['new.js'], ['a/a.js'], ['old.js']])
    await split.expectGreen(LOAD_ALL)
  })

  test.each([
    ['a language that is not analysed', 'ex', 'def one\n  1\nend\n', 'the language is not analysed'],
    ['a file that does not parse', 'js', 'export function one( {\n  return 1\n}\n', 'could not be checked'],
    ['a file too large to parse', 'js', `export const one = '${'1'.repeat(3e6)}'\n`, 'over 2 MB'],
  ])('%s keeps the old file until the end, with a warning', async (_, extension, code, warning) => {
    const split = await plan({
      base: { [`old.${extension}`]: code, 'a/a.txt': 'uses old\n' },
      head: { [`old.${extension}`]: null, [`new.${extension}`]: code, 'a/a.txt': 'after\n' },
    })
    expect(split.parts.map(({ files }) => files)).toEqual([[`new.${extension}`], ['a/a.txt'], [`old.${extension}`]])
    expect(split.warnings.join('\n')).toContain(warning)
  })

  test('any other rename stays whole in one part', async () => {
    const split = await plan({
      base: { 'a/logo.svg': '<svg/>\n', 'c/c.txt': '1\n' },
      head: { 'a/logo.svg': null, 'b/logo.svg': '<svg/>\n', 'c/c.txt': '2\n' },
      config: 'groups: { a: [a/], b: [b/], c: [c/] }',
    })
    expect(split.parts.map(({ files }) => files)).toEqual([['a/logo.svg', 'b/logo.svg'], ['c/c.txt']])
  })

  test('a deleted module outlives its users', async () => {
    const split = await plan({
      base: {
        ...ESM,
        'gone.js': other,
        'a/a.js': caller('untouched', '../gone.js', 'untouched'),
        'b/b.js': caller('untouched', '../gone.js', 'untouched'),
      },
      head: { 'gone.js': null, 'a/a.js': 'export {}\n', 'b/b.js': 'export {}\n' },
    })
    expect(split.parts.map(({ files }) => files)).toEqual([['a/a.js'], ['b/b.js'], ['gone.js']])
    await split.expectGreen(LOAD_ALL)
  })
})
