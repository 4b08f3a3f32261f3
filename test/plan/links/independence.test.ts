import { expect, test } from '@jest/globals'
import { ESM } from '../planning.js'
import { linked } from './linking.js'

test('a parameter that comes to take an alias of a wider union ties no caller', async () => {
  const call = (size: string) => `import { draw } from '../z/draw.js'\n\nexport const shown = draw(${size})\n`
  const base = {
    'z/draw.ts': 'export function draw(size: number): string {\n  return String(size)\n}\n',
    'a/one.ts': call('1'),
    'b/two.ts': call('2'),
  }
  const after = (alias: string) => ({
    'z/size.ts': `export type Size = ${alias}\n`,
    'z/draw.ts': `import type { Size } from './size.js'\n\n${base['z/draw.ts'].replace('number', 'Size')}`,
    'a/one.ts': call("'auto'"),
    'b/two.ts': call("'auto'"),
  })
  const wider = await linked(base, after("number | 'auto'"), 'maxFiles: 1\nmaxLines: 1\nstubs: false')
  wider.expectNoLater('z/draw.ts', 'a/one.ts', 'b/two.ts')
  wider.expectApart('a/one.ts', 'b/two.ts')

  const narrower = await linked(base, after("'auto' | 'fill'"), 'maxFiles: 1\nmaxLines: 1\nstubs: false')
  narrower.expectTied('z/draw.ts', 'a/one.ts', 'b/two.ts')
})

test('tests that all go over to another assertion are not tied to the code, unless they expect another value', async () => {
  const names = ['east', 'north', 'south', 'west']
  const files = (unit: string, assertion: string, expected: string) =>
    Object.fromEntries(
      names.flatMap((name) => [
        [`${name}/${name}.js`, `export function ${name}() {\n  return ${unit}\n}\n`],
        [`${name}/index.js`, `import { ${name} } from './${name}.js'\n\nexport const count = () => ${name}()\n`],
        [
          `${name}/${name}.test.js`,
          `import assert from 'node:assert'\nimport { test } from 'node:test'\nimport { count } from './index.js'\n\n` +
            `test('counts', () => {\n  assert.${assertion}(count(), ${expected})\n})\n`,
        ],
      ]),
    )
  const base = { ...ESM, ...files('2', 'equal', '2') }
  const config = 'groups:\n  tests: "*.test.js"\n  code: "*.js"\n'
  const restyled = await linked(base, files('1 + 1', 'strictEqual', '2'), config)
  expect(restyled.partOf('east/east.test.js')).not.toBe(restyled.partOf('east/east.js'))

  const changed = await linked(base, files('3', 'strictEqual', '3'), config)
  changed.expectTied('east/east.test.js', 'east/east.js')
})

test("a class's use of its own member is not tied to another class's member of that name", async () => {
  const files = (name: string, factor: number) => ({
    'a/cart.ts': `export class Cart {\n  ${name} = 1\n}\n`,
    'b/parcel.ts': `export class Parcel {\n  weight = 1\n\n  cost(): number {\n    return this.weight * ${factor}\n  }\n}\n`,
  })
  const split = await linked(files('weight', 2), files('mass', 3))
  split.expectApart('a/cart.ts', 'b/parcel.ts')
})

test('a pattern that spells a whole folder is no user of another folder of that name', async () => {
  const files = (value: number) => ({
    'src/doc/page.js': `export const page = ${value}\n`,
    'spec/doc/sample.js': `export const sample = ${value}\n`,
  })
  const split = await linked(
    { ...ESM, ...files(1), 'load.yml': 'files: []\n' },
    { ...files(2), 'load.yml': 'files: [spec/doc/*]\n' },
    'maxFiles: 1',
  )
  split.expectNoLater('spec/doc/sample.js', 'load.yml')
  split.expectApart('src/doc/page.js', 'load.yml')
})
