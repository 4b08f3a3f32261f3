import { describe, expect, test } from '@jest/globals'
import { typescript } from '../../../src/languages/typescript/index.js'
import { treeOf } from '../../support/files.js'
import { stubOf } from './support.js'

const json = JSON.stringify
const sources = [
  'apps/web/src/a.ts',
  'apps/web/src/view.tsx',
  'apps/web/src/esm.mts',
  'apps/web/src/pair.js',
  'apps/web/src/pair.d.ts',
  'apps/web/src/lib/index.ts',
  'apps/web/src/lib.ts',
  'apps/web/src/logo.svg',
  'apps/web/vendor/tool/main.js',
  'packages/money/source/index.ts',
  'packages/money/source/rates/euro.ts',
  'packages/money/source/internal.ts',
  'packages/plain/src/start.ts',
  'fixtures/react/index.js',
  'common/env.ts',
]
const repository = {
  ...Object.fromEntries(sources.map((path) => [path, 'export const a = 1'])),
  'package.json': json({ private: true, workspaces: ['apps/*', 'packages/**', '!packages/none'] }),
  'tsconfig.base.json': `{
    // Comments and trailing commas are allowed here.
    "compilerOptions": { "paths": { "@/*": ["./nowhere/*", "\${configDir}/src/*"], "settings": ["./common/env.ts"], }, },
  }`,
  'apps/web/tsconfig.json': json({ extends: ['../../tsconfig.base', './tsconfig.json'] }),
  'apps/web/package.json': json({
    name: 'web',
    private: true,
    exports: { './self': './src/a.ts' },
    imports: { '#own/*': { types: './dist/*.d.ts', default: './dist/*.js' }, '#money': '@acme/money' },
    dependencies: { tool: 'file:vendor/tool' },
  }),
  'apps/web/vendor/tool/package.json': json({ main: 'main.js' }),
  'packages/money/package.json': json({
    name: '@acme/money',
    exports: { '.': { import: './target/index.mjs' }, './rates/*': './target/rates/*.js' },
  }),
  'packages/money/tsconfig.json': json({ compilerOptions: { outDir: 'target', rootDir: 'source' } }),
  'packages/plain/package.json': json({ name: 'plain', main: 'dist/cjs/start.js' }),
  'fixtures/react/package.json': json({ name: 'react' }),
}

async function resolved(files: Record<string, string>, from: string, specifier: string) {
  const project = await typescript.open(treeOf({ ...files, [from]: `import '${specifier}'` }))
  return (await project.uses(from))[0].path
}

describe('resolution', () => {
  const cases: [string, string | undefined][] = [
    ['./a', 'apps/web/src/a.ts'],
    ['./a.js', 'apps/web/src/a.ts'],
    ['./a.ts', 'apps/web/src/a.ts'],
    ['./view.js', 'apps/web/src/view.tsx'],
    ['./esm.mjs', 'apps/web/src/esm.mts'],
    ['./pair.js', 'apps/web/src/pair.d.ts'],
    ['./lib', 'apps/web/src/lib.ts'],
    ['./lib/', 'apps/web/src/lib/index.ts'],
    ['./logo.svg?url', 'apps/web/src/logo.svg'],
    ['../dist/a.js', 'apps/web/src/a.ts'],
    ['@/view', 'apps/web/src/view.tsx'],
    ['settings', 'common/env.ts'],
    ['#own/a', 'apps/web/src/a.ts'],
    ['#money', 'packages/money/source/index.ts'],
    ['web/self', 'apps/web/src/a.ts'],
    ['tool', 'apps/web/vendor/tool/main.js'],
    ['@acme/money', 'packages/money/source/index.ts'],
    ['@acme/money/rates/euro', 'packages/money/source/rates/euro.ts'],
    ['plain', 'packages/plain/src/start.ts'],
    ['../../../packages/plain', 'packages/plain/src/start.ts'],
    ['@acme/money/internal', undefined],
    ['react', undefined],
    ['node:fs', undefined],
    ['./missing', undefined],
    ['../../../../common/env', undefined],
  ]
  test.each(cases)('%s leads to %s', async (specifier, path) => {
    expect(await resolved(repository, 'apps/web/src/main.ts', specifier)).toBe(path)
  })

  test.each(cases.filter(([, path]) => path?.match(/[jt]sx?$/)))('a search finds %s', async (specifier, path) => {
    const terms = await typescript.stubs.searchTerms(stubOf(path!, {}), treeOf(repository))
    expect(terms.filter((term) => `'${specifier}'`.includes(term))).not.toEqual([])
  })

  test('JavaScript gets the file that runs', async () => {
    expect(await resolved(repository, 'apps/web/src/main.js', './pair')).toBe('apps/web/src/pair.js')
  })

  test('a JSDoc type comes from the declarations', async () => {
    const project = await typescript.open(
      treeOf({ 'a.js': "/** @type {import('./b.js').T} */", 'b.js': '', 'b.d.ts': '' }),
    )
    expect((await project.uses('a.js'))[0].path).toBe('b.d.ts')
  })

  test('follows baseUrl, and pnpm workspaces', async () => {
    const files = {
      'jsconfig.json': json({ compilerOptions: { baseUrl: 'src' } }),
      'pnpm-workspace.yaml': "packages:\n  # ours\n  - 'libs/*'\ncatalog:\n  a: 1\n",
      'src/tools/x.js': '',
      'libs/ui/package.json': json({ name: 'ui' }),
      'libs/ui/index.js': '',
    }
    expect(await resolved(files, 'src/deep/a.js', 'tools/x')).toBe('src/tools/x.js')
    expect(await resolved(files, 'src/deep/a.js', 'ui')).toBe('libs/ui/index.js')
  })
})

describe('isPublished', () => {
  const files = {
    ...repository,
    'packages/money/source/index.ts': "export { a } from './internal.js'\nexport * as more from './more.js'",
    'packages/money/source/internal.ts': 'export const a = 1, b = 2',
    'packages/money/source/more.ts': 'export const c = 1',
  }
  test.each([
    ['packages/money/source/rates/euro.ts', 'a', true],
    ['packages/money/source/internal.ts', 'a', true],
    ['packages/money/source/internal.ts', 'b', false],
    ['packages/money/source/more.ts', 'c', true],
    ['apps/web/src/a.ts', 'a', false],
  ])('%s#%s: %s', async (path, name, expected) => {
    expect(await typescript.stubs.isPublished(stubOf(path, { [name]: 'new.ts#x' }), treeOf(files))).toBe(expected)
  })
})

describe('bridgeSettings', () => {
  test('keeps old aliases and includes, in the new file with its comments', () => {
    const before = json({ compilerOptions: { strict: false, paths: { old: ['o'], both: ['o'] } }, include: ['o'] })
    const after =
      '{\n  // why\n  "compilerOptions": {\n    "paths": {\n      "both": ["n"],\n    }\n  },\n  "include": ["n"]\n}'
    const bridged = typescript.stubs.bridgeSettings('tsconfig.json', before, after)
    expect(bridged).toBe(
      '{\n  // why\n  "compilerOptions": {\n    "paths": {\n      "both": ["n", "o"],\n      "old": ["o"],\n    }\n  },\n  "include": ["n", "o"]\n}',
    )
    expect(typescript.stubs.bridgeSettings('tsconfig.json', before, bridged)).toBe(bridged)
  })

  test('keeps old entry points and workspaces', () => {
    const before = json({ version: '1', exports: { './old': './o.js' }, imports: { '#o': './o.js' }, files: ['o'] })
    expect(
      JSON.parse(typescript.stubs.bridgeSettings('package.json', before, json({ exports: { './new': './n.js' } }))),
    ).toEqual({
      exports: { './new': './n.js', './old': './o.js' },
      imports: { '#o': './o.js' },
    })
    expect(typescript.stubs.bridgeSettings('pnpm-workspace.yaml', 'packages:\n  - o/*\n', 'packages:\n  - n/*\n')).toBe(
      "packages:\n  - 'o/*'\n  - n/*\n",
    )
  })

  test('reads past a byte-order mark, and takes no string for a comment', () => {
    const after = '\ufeff{ "include": ["n/**/*", /* why */], "files": [] }'
    expect(typescript.stubs.bridgeSettings('tsconfig.json', json({ include: ['o'], files: ['f'] }), after)).toBe(
      '\ufeff{ "include": ["n/**/*", "o", /* why */], "files": ["f"] }',
    )
  })

  test('leaves alone what does not parse', () => {
    expect(typescript.stubs.bridgeSettings('package.json', '{"files":["a"]}', '{"files":[')).toBe('{"files":[')
  })
})
