import { expect, test } from '@jest/globals'
import { typescript } from '../../../src/languages/typescript/index.js'
import { type Files, treeOf } from '../../support/files.js'
import { stubOf } from './support.js'

const config = (compilerOptions: object) => JSON.stringify({ compilerOptions })

function stubFor(line: string, from: string, to: string, settings: Files, newSettings: Files = {}) {
  const code = `${line}\nexport const b = 1\n`
  const project = { 'package.json': '{}', 'src/kit/a.ts': 'export const a = 1\n', ...settings }
  const stub = stubOf(from, { b: `${to}#b` }, { movedTo: to })
  const [before, after] = [treeOf({ ...project, [from]: code }), treeOf({ ...project, ...newSettings, [to]: code })]
  return typescript.stubs.write({ stub, stubs: [stub], before, after })
}

const KIT = { '@kit/*': ['./src/kit/*'] }

test.each([
  [
    'another entry of paths',
    '@kit/a',
    { 'tsconfig.json': config({ paths: { ...KIT, '@deep/*': ['./src/deep/*'] } }) },
    {},
  ],
  [
    'an entry that the change points elsewhere',
    '@kit/a',
    { 'tsconfig.json': config({ paths: KIT }) },
    { 'tsconfig.json': config({ paths: { '@kit/*': ['./src/deep/*'] } }) },
  ],
  ['another folder under baseUrl', 'kit/a', { 'tsconfig.json': config({ baseUrl: 'src' }) }, {}],
  ['#imports', '~/kit/a', { 'package.json': JSON.stringify({ imports: { '#deep/*': './src/deep/*' } }) }, {}],
])('a stub does not rely on %s, which its file never loaded through', async (_, specifier, settings, newSettings) => {
  const { text } = await stubFor(
    `import { a } from '${specifier}'`,
    'src/old.ts',
    'src/deep/new.ts',
    settings,
    newSettings,
  )
  expect(text).toContain("from './deep/new'")
})

const crossing = (options: object) =>
  stubFor('', 'apps/web/old.ts', 'libs/money/new.ts', {
    'apps/web/package.json': '{ "name": "web" }',
    'apps/web/tsconfig.json': config({ paths: { '@money/*': ['../../libs/money/*'] }, ...options }),
    'libs/money/package.json': '{ "name": "money" }',
  })

test('a stub reaches another package by a relative path, where only paths names it', async () => {
  expect((await crossing({})).text).toContain("from '../../libs/money/new'")
})

test.each([{ rootDir: '.' }, { composite: true }])(
  'there is no stub where %j forbids that path too',
  async (options) => {
    expect((await crossing(options)).refused).toMatchObject([{ reason: expect.stringContaining('alias') }])
  },
)
