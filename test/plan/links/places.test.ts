import { describe, expect, test } from '@jest/globals'
import { ESM } from '../planning.js'
import { linked, moved } from './linking.js'

const PAGE = 'export default function Page() {\n  return 1\n}\n'
const PUBLISHED = { 'pyproject.toml': '[project]\nname = "shop"\nversion = "1"\n', 'shop/__init__.py': '' }
const MIGRATION = 'class Migration:\n    dependencies = []\n    operations = ["create"]\n'
const TEXTS = { js: PAGE, py: MIGRATION, rb: 'class AddTags < ActiveRecord::Migration[7.1]\nend\n' }

describe('a file that is found by its place is never in two', () => {
  test.each<[string, string, string, Record<string, string>]>([
    ['a route', 'pages/help.js', 'pages/help/index.js', {}],
    ['a story', 'ui/card.stories.js', 'stories/card.stories.js', {}],
    [
      'a plug-in under a glob',
      'src/tools/pen.js',
      'src/tools/ink.js',
      { 'src/all.js': "export const all = import.meta.glob('./tools/*.js')\n" },
    ],
    [
      'a migration of a published package',
      'shop/migrations/0002_b.py',
      'shop/migrations/0003_b.py',
      { ...PUBLISHED, 'shop/migrations/__init__.py': '' },
    ],
    ['a Rails migration', 'db/migrate/001_add_tags.rb', 'db/migrate/002_add_tags.rb', {}],
    ['a test of a published package', 'shop/test_cart.py', 'checks/test_cart.py', PUBLISHED],
  ])('%s', async (_, from, to, others) => {
    const base = { ...others, [from]: TEXTS[from.slice(-2)] }
    const { parts } = await linked(base, moved(base, from, to))
    expect(parts.map(({ files }) => files.toSorted())).toEqual([[from, to].toSorted()])
  })
})

test('a folder of plug-ins moves with the code that scans it', async () => {
  const main = "import fs from 'node:fs'\nprocess.exit(fs.readdirSync('addons').length - 2)\n"
  const base = { ...ESM, 'main.js': main, 'addons/a.js': PAGE, 'addons/b.js': 'export const b = 2\n' }
  const { expectGreen } = await linked(base, {
    ...moved(base, 'addons/a.js', 'extensions/a.js'),
    ...moved(base, 'addons/b.js', 'extensions/b.js'),
    'main.js': main.replace('addons', 'extensions'),
  })
  await expectGreen('node main.js')
})

test('a package that is run by name can be run in every state', async () => {
  const base = { 'tool/__init__.py': '', 'tool/__main__.py': 'print("ready")\n', 'run.sh': 'python3 -m tool\n' }
  const { expectGreen } = await linked(base, {
    ...moved(base, 'tool/__init__.py', 'kit/__init__.py'),
    ...moved(base, 'tool/__main__.py', 'kit/__main__.py'),
    'run.sh': 'python3 -m kit\n',
  })
  await expectGreen('sh run.sh')
})

test('a moved template is where its user looks for it', async () => {
  const base = { 'views/mail/hi.txt': 'Hello\n', 'app/send.py': 'open("views/" + "mail/hi.txt")\n' }
  const { expectGreen } = await linked(base, {
    ...moved(base, 'views/mail/hi.txt', 'views/post/hi.txt'),
    'app/send.py': 'open("views/" + "post/hi.txt")\n',
  })
  await expectGreen('python3 app/send.py')
})

describe('a new file comes before the text that names it', () => {
  test.each<[string, string, string, string]>([
    ['a Dockerfile', 'z/entry.sh', 'Dockerfile', 'COPY z/entry.sh /\n'],
    ['a C header', 'z/ring.h', 'a/main.c', '#include "ring.h"\n'],
    ['a migration', 'z/migrations/0004_tags.py', 'a/migrations/0002_links.py', 'dependencies = [("z", "0004_tags")]\n'],
    ['a partial', 'z/_grid.scss', 'a/site.scss', "@use '../z/grid';\n"],
    [
      'an embedded folder',
      'web/assets/img/logo.svg',
      'web/web.go',
      'package web\n\nimport "embed"\n\n//go:embed assets\nvar Files embed.FS\n',
    ],
  ])('%s', async (_, added, user, text) => {
    ;(await linked({ 'go.mod': 'module x\n' }, { [added]: 'x = 1\n', [user]: text })).expectNoLater(added, user)
  })
})

test("a logger's name in a test lands with the move", async () => {
  const check = 'import app.jobs\nassert app.jobs.run() == "app.jobs"\n'
  const base = {
    'app/__init__.py': '',
    'app/jobs.py': 'import logging\n\n\ndef run():\n    return logging.getLogger(__name__).name\n',
    'tests/test_jobs.py': check,
  }
  const { expectGreen } = await linked(base, {
    ...moved(base, 'app/jobs.py', 'app/tasks.py'),
    'tests/test_jobs.py': check.replaceAll('app.jobs', 'app.tasks'),
  })
  await expectGreen('python3 -m tests.test_jobs')
})

test('a linker flag lands with the variable that it sets', async () => {
  const main = 'package main\n\nimport "x.io/m/meta"\n\nfunc main() { println(meta.Version) }\n'
  const base = {
    'go.mod': 'module x.io/m\n',
    'meta/meta.go': 'package meta\n\nvar Version = "dev"\n',
    'main.go': main,
    Makefile: 'all:\n\tgo build -ldflags "-X x.io/m/meta.Version=1"\n',
  }
  const { expectTied } = await linked(base, {
    'meta/meta.go': null,
    'stamp/meta.go': 'package stamp\n\nvar Version = "dev"\n',
    'main.go': main.replaceAll('meta', 'stamp'),
    Makefile: base.Makefile.replace('meta', 'stamp'),
  })
  expectTied('stamp/meta.go', 'Makefile', 'main.go')
})

describe('conventions', () => {
  test('a vendor folder lands with its manifest', async () => {
    const at = (version: string) => ({
      'go.mod': `module m\n\nrequire x.io/y ${version}\n`,
      'vendor/modules.txt': `# x.io/y ${version}\n`,
    })
    ;(await linked(at('v1.0.0'), at('v1.1.0'))).expectTied('go.mod', 'vendor/modules.txt')
  })

  test('a rule for line endings lands with the files that it stores anew', async () => {
    const { expectTied, expectApart } = await linked(
      { 'a/run.bat': 'dir\r\n', 'b/x.sh': 'ls\n' },
      { '.gitattributes': '*.bat text\n', 'a/run.bat': 'dir\n', 'b/x.sh': 'pwd\n' },
    )
    expectTied('.gitattributes', 'a/run.bat')
    expectApart('.gitattributes', 'b/x.sh')
  })

  test.each([
    ['tsconfig.json', '{ "compilerOptions": {} }\n', '{ "compilerOptions": { "noImplicitAny": true } }\n'],
    ['.eslintrc.json', '{ "rules": {} }\n', '{ "rules": { "typedef": "error" } }\n'],
  ])('a check that %s turns on waits for its fixes', async (settings, off, on) => {
    const code = (type: string) => ({
      'a/one.ts': `export const one = (x${type}) => x\n`,
      'z/two.ts': `export const two = (y${type}) => y\n`,
    })
    const { expectNoLater } = await linked(
      { [settings]: off, ...code('') },
      { [settings]: on, ...code(': number') },
      'maxFiles: 1\n',
    )
    expectNoLater('a/one.ts', settings)
    expectNoLater('z/two.ts', settings)
  })

  test.each([
    ['rollup.config.js', 'export default { plugins: [bundleSizeLimit(50)] }\n'],
    ['package.json', '{ "scripts": { "lint": "eslint --max-warnings 50" } }\n'],
  ])('a limit in %s is raised before the code, and lowered after it', async (settings, text) => {
    const files = (limit: string) => ({
      [settings]: text.replace('50', limit),
      'a/one.ts': `export const one = ${limit === '50' ? '1' : 'Math.PI'}\n`,
    })
    const raised = await linked(files('50'), files('53'), 'maxFiles: 1\n')
    raised.expectNoLater(settings, 'a/one.ts')
    const lowered = await linked(files('53'), files('50'), 'maxFiles: 1\n')
    lowered.expectNoLater('a/one.ts', settings)
  })
})

describe('a component is a caller', () => {
  const line = (names: string) => `import { ${names} } from '../z/text.js'\n`
  test.each<[string, (names: string) => string]>([
    ['vue', (name) => `<script setup>\n${line(name)}</script>\n<template>{{ ${name} }}</template>\n`],
    ['svelte', (name) => `<script>\n${line(name)}</script>\n{${name}}\n`],
    ['astro', (name) => `---\n${line(name)}---\n{${name}}\n`],
    ['mdx', (name) => `${line(name)}\n# {${name}}\n`],
  ])('in .%s', async (extension, page) => {
    const [path, one] = [`a/page.${extension}`, 'export const one = 1\n']
    const few = { 'z/text.js': one, [path]: page('one') }
    const more = { 'z/text.js': `${one}export const two = 2\n`, [path]: page('two') }
    ;(await linked(few, more)).expectNoLater('z/text.js', path)
  })
})
