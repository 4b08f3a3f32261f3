import { describe, expect, test } from '@jest/globals'
import { languageOf } from '../../src/languages/index.js'
import { typescript } from '../../src/languages/typescript/index.js'
import { type Files, treeOf } from '../support/files.js'
import { stubOf } from './typescript/support.js'

const open = (path: string, files: Files) => languageOf(path)!.open(treeOf(files))

async function liveText(path: string, text: string, others: Files = {}) {
  const { inert } = (await (await open(path, { ...others, [path]: text })).outline(path))!
  return inert.reduceRight((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), text)
}

describe('a specifier that no setting explains', () => {
  const pad = 'export const pad = 1\n'
  const project = {
    'package.json': JSON.stringify({
      dependencies: { lodash: '1', '@babel/core': '1' },
      devDependencies: { '@types/estree': '1' },
    }),
    'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@known/*': ['./known/*'] } } }),
    'other/package.json': JSON.stringify({ dependencies: { hoisted: '1' } }),
    ...Object.fromEntries(
      'src/lib/pad.js src/lib/index.js src/lib/deep/moved.js src/types.ts src/ui/stores.ts src/ui/Card.vue src/a/twin.ts src/b/twin.ts shared/src/far.ts'
        .split(' ')
        .map((path) => [path, pad]),
    ),
  }

  test.each([
    ['$lib/pad.js', 'src/lib/pad.js'],
    ['@lib/pad', 'src/lib/pad.js'],
    ['$lib', 'src/lib/index.js'],
    ['~/types', 'src/types.ts'],
    ['@/ui/Card.vue', 'src/ui/Card.vue'],
    ['ui/stores', 'src/ui/stores.ts'],
    ['@shared/far', 'shared/src/far.ts'],
    ['@widgets/Card', 'src/ui/Card.vue'],
    ['$lib/moved', 'unknown'],
    ['@/moved', 'unknown'],
    ['@any/twin', 'unknown'],
    ['@known/pad', 'unknown'],
    ['@babel/types', 'unknown'],
    ['unlisted/pad', 'unknown'],
    ['./missing', 'unknown'],
    ['lodash/pad', 'third-party'],
    ['hoisted', 'third-party'],
    ['estree', 'third-party'],
    ['fs', 'third-party'],
    ['virtual:pad', 'third-party'],
    ['$app/stores', 'third-party'],
  ])('%s leads to %s', async (specifier, expected) => {
    const from = 'src/routes/page.ts'
    const [{ path, inferred, unknown }] = await (
      await open(from, { ...project, [from]: `import '${specifier}'` })
    ).uses(from)
    expect(inferred).toBe(path === undefined ? undefined : true)
    expect(path ?? (unknown ? 'unknown' : 'third-party')).toBe(expected)
  })

  test('is ported to one that needs no guess', async () => {
    const stub = stubOf('src/lib/pad.js', { pad: 'src/lib/deep/moved.js#pad' })
    const tree = treeOf({ ...project, 'src/page.js': "import { pad } from '$lib/pad.js'\n" })
    expect(await typescript.stubs.aftercare.port('src/page.js', [stub], tree)).toBe(
      "import { pad } from './lib/deep/moved.js'\n",
    )
  })

  test("is a doubt in Python only within the tree's own packages", async () => {
    const files = { 'shop/__init__.py': '', 'shop/a.py': 'import yaml\nfrom .gone import x\nimport shop.built\n' }
    const uses = await (await open('shop/a.py', files)).uses('shop/a.py')
    expect(uses.filter(({ unknown }) => unknown).map(({ specifier }) => specifier)).toEqual(['.gone', 'shop.built'])
  })
})

describe('text that tools obey is not inert', () => {
  test('Go comments', async () => {
    const live = [
      '//go:build linux',
      '// int f();',
      '//go:generate gen',
      '//go:embed a',
      '//go:linkname f g',
      '// Output:',
      '// 1',
    ]
    const [build, c, generate, embed, linkname, output, one] = live
    const text = [
      build,
      '',
      'package p',
      '// Prose.',
      '',
      c,
      'import "C"',
      generate,
      '// Prose.',
      embed,
      'var a string',
    ]
      .concat(linkname, 'func Example() {', '// Prose.', output, one, '}', '')
      .join('\n')
    expect((await liveText('a_test.go', text)).match(/\/\/.*/g)).toEqual(live)
  })

  test("a Python module's name in a string", async () => {
    const others = { 'shop/__init__.py': '', 'shop/pay/__init__.py': '', 'shop/pay/card.py': 'def charge(): pass\n' }
    const text = 'logs("shop.pay", "shop.pay.card", "shop.pay.card.charge")\n'
    expect(await liveText('test_a.py', text, others)).toBe(text)
  })
})

test.each([
  ['globals.d.ts', 'type A = 1\ndeclare const b: A', ['A', 'b']],
  ['script.js', 'function a() {}', ['a']],
  ['module.ts', 'const own = 1\ndeclare global { var a: typeof own }\nexport {}', ['a']],
  ['program.js', "const { b } = require('b')\nfunction a() {}", []],
  ['a.test.js', 'function a() {}', []],
])('what %s declares for every file is exported', async (path, text, expected) => {
  const { definitions } = (await (await open(path, { [path]: text })).outline(path))!
  expect(definitions.filter(({ exported }) => exported).map(({ name }) => name)).toEqual(expected)
})
