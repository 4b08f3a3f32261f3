import { describe, test } from '@jest/globals'
import { ESM } from '../planning.js'
import { linked, renamed } from './linking.js'

type Files = Record<string, string>

const RENAMES: [kind: string, from: string, to: string, files: Files][] = [
  [
    'a C function',
    'buf_grow',
    'buf_reserve',
    {
      'inc/buf.h': 'int buf_grow(int n);\n',
      'lib/buf.c': 'int buf_grow(int n) {\n  return n * 2;\n}\n',
      'app/main.c': 'int main(void) {\n  return buf_grow(0);\n}\n',
    },
  ],
  [
    'a Dart method',
    'total',
    'sum',
    {
      'core/Cart.dart': 'class Cart {\n  public int total() {\n    return 1;\n  }\n}\n',
      'web/Page.dart': 'class Page {\n  int show(Cart cart) {\n    return cart.total();\n  }\n}\n',
    },
  ],
  [
    'an Elixir function in a view',
    'headline',
    'caption',
    {
      'lib/post.ex': 'defmodule Post do\n  def headline(post) do\n    1\n  end\nend\n',
      'web/show.html.eex': '<h1><%= Post.headline(@post) %></h1>\n',
    },
  ],
  [
    'an SQL column',
    'shipped_on',
    'sent_on',
    {
      'db/schema.sql': 'create table orders (\n  shipped_on date\n);\n',
      'shop/query.py': 'def late(db):\n    return db.execute("select shipped_on from orders")\n',
    },
  ],
  [
    'an environment variable',
    'DB_URL',
    'DATABASE_URL',
    {
      '.env': 'DB_URL=local\n',
      'deploy/Dockerfile': 'FROM scratch\nENV DB_URL=remote\n',
      'src/db.js': 'export const connect = () => process.env.DB_URL\n',
    },
  ],
  [
    'a YAML key',
    'retries',
    'attempts',
    {
      'conf/app.yml': 'http:\n  retries: 3\n',
      'app/net.py': 'def limit(conf):\n    return conf["http"]["retries"]\n',
    },
  ],
  [
    'a class of a CSS module',
    'banner',
    'masthead',
    {
      'styles/top.module.css': '.banner {\n  color: red;\n}\n',
      'ui/top.js': "import styles from '../styles/top.module.css'\nexport const top = () => styles.banner\n",
    },
  ],
  [
    'a dotted translation key made of common words',
    'cart.title',
    'cart.name',
    {
      'locales/en.json': '{\n  "cart.title": "Cart",\n  "user.title": "Dr",\n  "user.name": "Name"\n}\n',
      'ui/cart.js': "export const heading = (t) => t('cart.title')\n",
    },
  ],
  [
    'an attribute with a common name in a template',
    '.name',
    '.label',
    {
      'shop/tag.py': 'class Tag:\n    def __init__(self, name):\n        self.name = name\n',
      'templates/tag.html': '<input name="tag" value="{{ tag.name }}">\n',
    },
  ],
  [
    'a make target',
    'bundle',
    'package',
    {
      Makefile: 'bundle:\n\ttar cf out.tar src\n',
      '.github/workflows/ci.yml': 'steps:\n  - run: make bundle\n',
    },
  ],
  [
    'a script of a manifest',
    'check:types',
    'typecheck',
    {
      'package.json': '{\n  "scripts": {\n    "check:types": "tsc"\n  }\n}\n',
      'ci/run.sh': 'npm run check:types\n',
    },
  ],
  [
    'an event',
    'saved',
    'stored',
    {
      'a/emit.js': "export function save(bus) {\n  bus.emit('saved')\n}\n",
      'b/listen.js': "export function watch(bus, then) {\n  bus.on('saved', then)\n}\n",
    },
  ],
  [
    'a member of an object that a factory takes',
    'bump',
    'raise',
    {
      'state/store.js': 'const make = (it) => it\nexport const store = make({\n  bump() {},\n})\n',
      'ui/button.js': "import { store } from '../state/store.js'\nexport const click = () => store.bump()\n",
    },
  ],
  [
    'a prop of a wrapped component',
    'tone',
    'variant',
    {
      'ui/badge.tsx':
        "import { memo } from 'react'\nexport const Badge = memo(({ tone }: { tone: string }) => <b>{tone}</b>)\n",
      'pages/home.tsx': 'import { Badge } from \'../ui/badge\'\nexport const Home = () => <Badge tone="calm" />\n',
    },
  ],
  [
    'a prop of a Svelte component',
    'tone',
    'variant',
    {
      'ui/Badge.svelte': '<script>\n  export let tone\n</script>\n<b>{tone}</b>\n',
      'pages/Home.svelte': '<script>\n  import Badge from \'../ui/Badge.svelte\'\n</script>\n<Badge tone="calm" />\n',
    },
  ],
  [
    'a field that is reached by inference',
    'cents',
    'amount',
    {
      'model/price.ts': 'export type Price = {\n  cents: number\n}\n',
      'ui/show.ts': "import { load } from '../api/load'\nexport const show = () => load().cents\n",
      'api/load.ts': "import type { Price } from '../model/price'\nexport const load = (): Price => ({ cents: 1 })\n",
    },
  ],
]

describe('a rename lands at once', () => {
  test.each(RENAMES)('%s', async (_, from, to, files) => {
    const [first, ...others] = Object.keys(files)
    ;(await renamed(files, from, to)).expectTied(first!, ...others)
  })
})

const DECLARED: typeof RENAMES = [
  [
    'a pytest fixture',
    'client',
    'browser',
    {
      'tests/conftest.py': 'import pytest\n\n\n@pytest.fixture\ndef client():\n    return 1\n',
      'tests/web/test_home.py': 'def test_home(client):\n    assert client\n',
    },
  ],
  [
    'a setting that is read through an object',
    'PAGE_SIZE',
    'PER_PAGE',
    {
      'site/settings.py': 'PAGE_SIZE = 20\n',
      'blog/views.py': 'from django.conf import settings\n\n\ndef size():\n    return settings.PAGE_SIZE\n',
    },
  ],
]

describe('a renamed declaration is there for a user that does not import it', () => {
  test.each(DECLARED)('%s', async (_, from, to, files) => {
    const [definer, user] = Object.keys(files)
    const { expectGreen } = await renamed(files, from, to)
    await expectGreen(`grep -q "$(grep -oE '${from}|${to}' ${user} | head -1)" ${definer}`)
  })
})

const ADDITIONS: [kind: string, definer: [string, string, string], user: [string, string, string]][] = [
  [
    'a C prototype',
    ['z/io.h', 'int io_open(void);\n', 'int io_flush(void);\n'],
    ['a/main.c', '#include "io.h"\n', 'int run(void) { return io_flush(); }\n'],
  ],
  ['a Ruby method', ['z/text.rb', '# Text\n', 'def squish\n  1\nend\n'], ['a/run.rb', 'puts 1\n', 'puts squish\n']],
  [
    'a lower-case SQL table',
    ['z/schema.sql', '-- Tables\n', 'create table refunds (id int);\n'],
    ['a/report.py', 'X = 1\n', 'def count(db):\n    return db.run("select 1 from refunds")\n'],
  ],
  [
    'a nested key made of common words',
    ['z/en.yml', 'user:\n  name: Name\ncart:\n  title: Cart\n', '  name: Basket\n'],
    ['a/cart.erb', '<hr>\n', "<%= t('cart.name') %>\n"],
  ],
  [
    'a style variable',
    ['z/theme.scss', '$ink: black;\n', '$accent: red;\n'],
    ['a/link.scss', 'b { top: 0 }\n', 'a { color: $accent }\n'],
  ],
  [
    'a dotted key made of common words',
    ['z/en.properties', 'cart.title=Cart\nuser.name=Name\n', 'cart.name=Basket\n'],
    ['a/cart.js', 'export const one = 1\n', "export const label = (t) => t('cart.name')\n"],
  ],
]

describe.each(ADDITIONS)('%s', (_, [definer, definerText, definition], [user, userText, use]) => {
  const without = { [definer]: definerText, [user]: userText }
  const having = { [definer]: definerText + definition, [user]: userText + use }
  test('comes before its first use', async () => (await linked(without, having)).expectNoLater(definer, user))
  test('goes after its last use', async () => (await linked(having, without)).expectNoLater(user, definer))
})

test('a registration that moves to a module of its own is made exactly once', async () => {
  const main = "import { codecs } from './codecs.js'\nimport './all.js'\n"
  const register = "import { codecs } from './codecs.js'\ncodecs.push('gzip')\n"
  const { expectGreen } = await linked(
    { ...ESM, 'codecs.js': 'export const codecs = []\n', 'all.js': `${register}codecs.push('br')\n`, 'main.js': main },
    { 'all.js': register.replace('gzip', 'br'), 'gzip.js': register, 'main.js': `${main}import './gzip.js'\n` },
  )
  await expectGreen(
    `node --input-type=module -e "import './main.js'; import { codecs } from './codecs.js'; process.exit(codecs.length - 2)"`,
  )
})

describe('nothing links', () => {
  const ROOMY = 'maxFiles: 1\n'

  test('changes that share only common words', async () => {
    const base = {
      'a/page.html': '<p>one</p>\n',
      'b/job.yml': 'on: push\n',
      'c/run.sh': 'echo one\n',
      'd/old.yml': 'name: x\nid: 1\n',
    }
    const head = {
      'a/page.html': '<p id="top">one</p>\n',
      'b/job.yml': 'on: push\nname: build\n',
      'c/run.sh': 'echo one\nid -u\n',
    }
    ;(await linked(base, head, ROOMY)).expectApart('a/page.html', 'b/job.yml', 'c/run.sh')
  })

  test('files that start to use the same keyword', async () => {
    const [before, after] = ['class A {\n  int f() { return 1; }\n}\n', 'class A {\n  final int f() { return 1; }\n}\n']
    const base = { 'a/A.dart': before, 'b/A.dart': before, 'c/A.dart': after }
    ;(await linked(base, { 'a/A.dart': after, 'b/A.dart': after }, ROOMY)).expectApart('a/A.dart', 'b/A.dart')
  })

  test('files that gain the same comment', async () => {
    const base = { 'a/one.rb': 'puts 1\n', 'b/two.rb': 'puts 2\n' }
    const head = Object.fromEntries(Object.entries(base).map(([path, text]) => [path, `# Copyright Acme\n${text}`]))
    ;(await linked(base, head)).expectApart('a/one.rb', 'b/two.rb')
  })

  test('translations that gain the same key', async () => {
    const base = { 'de/ui.json': '{\n  "yes": "ja"\n}\n', 'fr/ui.json': '{\n  "yes": "oui"\n}\n' }
    const head = {
      'de/ui.json': '{\n  "never": "nie",\n  "yes": "ja"\n}\n',
      'fr/ui.json': '{\n  "never": "jamais",\n  "yes": "oui"\n}\n',
    }
    ;(await linked(base, head)).expectApart('de/ui.json', 'fr/ui.json')
  })
})
