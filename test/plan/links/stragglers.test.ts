import { describe, expect, test } from '@jest/globals'
import { linked, moved } from './linking.js'

const BASE = {
  'shop/__init__.py': '',
  'shop/money.py': 'def cents(n):\n    return n * 100\n',
  'main.py': 'from shop.money import cents\n\ncents(1)\n',
  'src/pad.js': 'export const pad = (text) => ` ${text}`\n',
  'src/main.js': "import { pad } from './pad.js'\n\npad('')\n",
}
const HEAD = {
  ...moved(BASE, 'shop/money.py', 'shop/price.py'),
  ...moved(BASE, 'src/pad.js', 'src/text/indent.js'),
  'main.py': BASE['main.py'].replace('money', 'price'),
  'src/main.js': BASE['src/main.js'].replace('./pad', './text/indent'),
}

const BLOCKERS = {
  'bin/run.sh': 'python3 -m shop.money\n',
  'deploy/Dockerfile': 'COPY src/pad.js /app/\n',
  'deploy/jobs.yml': 'task: shop.money.cents\n',
  'deploy/serve.sh': 'gunicorn shop.money:cents\n',
  'deploy/flags.sh': 'node \\\n  --import ./src/pad.js\n',
  'deploy/root.sh': 'node "$ROOT/src/pad.js"\n',
  'shop/settings.py': 'HANDLER = "shop.money.cents"\n',
  'web/index.html': '<script src="/src/pad.js"></script>\n',
  'web/Page.vue': "<script setup>\nimport { pad } from '../src/pad.js'\n</script>\n",
}
const PROSE = {
  'README.md': 'See src/pad.js.\n',
  CHANGES: 'Fixed shop.money\n',
  'changelog.d/12.bugfix': 'Fixed shop.money\n',
  'bin/note.sh': '# Like src/pad.js\n',
  'bin/trailing.sh': 'ls # like src/pad.js\n',
  'locale/de.po': '#: shop/money.py:2\nmsgid "x"\n',
  'shop/note.py': '"""Works as shop.money does."""\n',
  'web/note.css': '/*\n  Sized as in src/pad.js\n*/\n',
  'web/output.json': '{ "filename": "pad.js" }\n',
  'web/api.js': "export const route = '/src/pad'\n",
  '.gitignore': 'src/pad.js\n',
}
const UNRELATED = {
  'locale/en.yml': 'src.pad: Padding\n',
  'bin/built.sh': 'node dist/pad.js\n',
  'bin/longer.sh': 'python3 -m shop.moneybox\n',
  'bin/remote.sh': 'curl https://example.com/src/pad.js\n',
  'bin/package.sh': 'node node_modules/left/src/pad.js\n',
}

test('text that names an old place holds the removal, unless it may be prose or mean another file', async () => {
  const { stragglers, mentions } = await linked({ ...BASE, ...BLOCKERS, ...PROSE, ...UNRELATED }, HEAD)
  expect(stragglers.map(({ path }) => path).toSorted()).toEqual(Object.keys(BLOCKERS).toSorted())
  expect(mentions.map(({ path }) => path).toSorted()).toEqual(Object.keys(PROSE).toSorted())
})

test('a path means the nearest file that has it', async () => {
  const manifest = '{ "main": "src/pad.js" }\n'
  const others = { 'other/src/pad.js': 'export const other = 1\n', 'other/run.json': manifest, 'run.json': manifest }
  const { stragglers } = await linked({ ...BASE, ...others }, HEAD)
  expect(stragglers.map(({ path }) => path)).toEqual(['run.json'])
})

describe('warnings', () => {
  test('a plain change to a style sheet has none', async () => {
    expect(
      (await linked({ 'a.scss': 'a { top: 0 }\n' }, { 'a.scss': 'a { top: 1px }\n' }, 'maxFiles: 1\n')).warnings,
    ).toEqual([])
  })

  test('an import that does not resolve has one, unless a manifest lists it', async () => {
    const base = { 'package.json': '{ "dependencies": { "listed": "1" } }\n' }
    const { warnings } = await linked(
      base,
      { 'a.js': "import 'listed/deep'\nimport 'node:fs'\nimport '@app/lost'\n" },
      'maxFiles: 1\n',
    )
    expect(warnings).toEqual([expect.stringContaining('import of @app/lost.')])
  })

  test.each([
    ['is mentioned', "require 'lib/slug'\n"],
    ['is not mentioned', 'puts 1\n'],
  ])('a moved file that %s is said to stay only if it does', async (_, main) => {
    const base = { 'lib/slug.rb': 'def slug\n  1\nend\n', 'main.rb': main }
    const { warnings, partOf } = await linked(base, {
      ...moved(base, 'lib/slug.rb', 'text/ident.rb'),
      'main.rb': `${main.replace('lib/slug', 'text/ident')}puts 2\n`,
    })
    expect(warnings.some((warning) => warning.includes('will stay'))).toBe(
      partOf('lib/slug.rb').kind === 'remove-stubs',
    )
  })
})
