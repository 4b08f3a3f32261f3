import { describe, expect, test } from '@jest/globals'
import { arrange, study } from '../../../src/plan/planner.js'
import { NO_LESSONS } from '../../../src/plan/proof/lessons.js'
import { strengthOf } from '../../../src/plan/links/rules.js'
import { ESM, requestFor } from '../planning.js'
import { binding, linked } from './linking.js'

const each = (names: string[], file: (name: string) => [string, string]) => Object.fromEntries(names.map(file))

describe('a guard', () => {
  const AREAS = ['billing', 'people', 'stock']
  const ROUTES = AREAS.map((area) => `${area}/routes.js`)
  const handlers = (check: string) =>
    each(AREAS, (area) => [
      `${area}/routes.js`,
      `${check && `import { ${check} } from '../checks.js'\n\n`}export function ${area}(request) {\n${check && `  ${check}(request)\n`}  return '${area}'\n}\n`,
    ])
  const router = (check: string) => ({
    'zone/router.js': `${check && `import { ${check} } from '../checks.js'\n\n`}export function serve(request, handle) {\n${check && `  ${check}(request)\n`}  return handle(request)\n}\n`,
  })
  const checks = {
    'checks.js': 'export function vet() {}\nexport function requireAdmin() {}\nexport function authorize() {}\n',
  }

  test.each([
    ['the same call', 'vet', 'vet'],
    ['another check', 'requireAdmin', 'authorize'],
  ])('leaves no handler before the router has %s', async (_, old, next) => {
    const split = await linked(
      { ...ESM, ...checks, ...handlers(old), ...router('') },
      { ...handlers(''), ...router(next) },
    )
    for (const path of ROUTES) expect(split.precedes('zone/router.js', path)).toBe(true)
  })

  test('or clean-up that is extracted waits for no other user of the helper', async () => {
    const route = (name: string, imports: string, check: string) =>
      `${imports}export function ${name}(request) {\n${check}  return '${name}'\n}\n`
    const tidies = ["import { tidy } from './tidy.js'\n", '  tidy(request)\n'] as const
    const flushes = ["import { flushCache } from './cache.js'\n", '  flushCache(request)\n'] as const
    const split = await linked(
      {
        ...ESM,
        'cache.js': 'export function flushCache() {}\n',
        'a.js': route('list', ...flushes),
        'z.js': route('show', '', ''),
      },
      { 'tidy.js': route('tidy', ...flushes), 'a.js': route('list', ...tidies), 'z.js': route('show', ...tidies) },
      'groups: { extract: [tidy.js, a.js], reuse: [z.js] }',
    )
    expect(split.parts.map(({ files }) => files)).toEqual([['a.js', 'tidy.js'], ['z.js']])
  })

  test('that is a decorator stays until the middleware is switched on', async () => {
    const view = (decorator: string) =>
      `from checks import login_required\n\n\n${decorator}def report(request):\n    return 1\n`
    const settings = (more: string) => `MIDDLEWARE = [\n    'Sessions',\n${more}]\n`
    const split = await linked(
      {
        'checks.py': 'def login_required(view):\n    return view\n',
        'a/views.py': view('@login_required\n'),
        'z/settings.py': settings(''),
      },
      {
        'a/views.py': 'def report(request):\n    return 1\n',
        'z/settings.py': settings("    'LoginRequiredMiddleware',\n"),
      },
    )
    split.expectNoLater('z/settings.py', 'a/views.py')
  })

  test('lands no later than a new address under its prefix, and holds back no other', async () => {
    const table = (...paths: string[]) =>
      `export const routes = {\n${paths.map((path) => `  '${path}': 1,\n`).join('')}}\n`
    const rule = (more: string) => `export const isOpen = (path) => !path.startsWith('/admin/')${more}\n`
    const split = await linked(
      { ...ESM, 'a.js': table('/'), 'b.js': table('/'), 'z.js': rule('') },
      {
        'a.js': table('/', '/staff/export'),
        'b.js': table('/', '/about'),
        'z.js': rule(" && !path.startsWith('/staff/')"),
      },
    )
    expect(split.precedes('z.js', 'a.js')).toBe(true)
    split.expectApart('z.js', 'b.js')
  })
})

describe('across a wire', () => {
  const files = (has: boolean) => ({
    'server/schema.py': `class Task:\n    title: str\n${has ? '    due_date: str\n' : ''}`,
    'client/save.ts': `export const save = (title: string) => post({ title${has ? ', dueDate: today()' : ''} })\n`,
  })
  const migration = { 'server/migrations/0002_due.sql': 'ALTER TABLE task ADD COLUMN due_date text;\n' }

  test('a field goes from the migration to the server to the client', async () => {
    const split = await linked(files(false), { ...files(true), ...migration })
    split.expectNoLater('server/migrations/0002_due.sql', 'server/schema.py')
    expect(split.precedes('server/schema.py', 'client/save.ts')).toBe(true)
  })

  test('there is none between two files that a third imports', async () => {
    const main = (more: string) => `import './dialect.js'\nimport './mail-client.js'\n${more}`
    const ends = (key: string) => ({
      'dialect.js': `export const dialect = (env) => env.mode${key}\n`,
      'mail-client.js': `export const send = (letter) => letter.body${key}\n`,
    })
    const split = await linked(
      { ...ESM, ...ends(''), 'main.js': main('') },
      { ...ends('.dueDate'), 'main.js': main('start()\n') },
    )
    split.expectApart('dialect.js', 'mail-client.js')
  })

  test('nor between the screens and the storage of one program', async () => {
    const ends = (key: string) => ({
      'app/ui/screen.py': `def show(account):\n    return account.name${key}\n`,
      'app/storage/mapper.py': `def save(row):\n    return row.id${key}\n`,
    })
    ;(await linked(ends(''), ends('.due_date'))).expectApart('app/ui/screen.py', 'app/storage/mapper.py')
  })

  test('a test of the migrations waits for a new one, wherever that is filed', async () => {
    const spec = (more: string) => `def test_upgrade():\n    assert upgrade()\n${more}`
    const split = await linked(
      { 'tests/test_migrator.py': spec('') },
      {
        'tests/test_migrator.py': spec('\n\ndef test_labels():\n    assert upgrade().labels\n'),
        'z/migration/sqlite/0.30/00__copy.sql': 'UPDATE a SET b = c;\n',
      },
    )
    split.expectNoLater('z/migration/sqlite/0.30/00__copy.sql', 'tests/test_migrator.py')
  })

  test('the client stops sending a field before the server drops it', async () => {
    expect((await linked(files(true), files(false))).precedes('client/save.ts', 'server/schema.py')).toBe(true)
  })

  test('migrations land in the order of their numbers, or after the one that they name', async () => {
    const revision = (own: string, down: string) => `revision = '${own}'\ndown_revision = '${down}'\n`
    const split = await linked(
      { 'alembic/versions/c0ffee111_start.py': revision('c0ffee111', 'none') },
      {
        'db/migrate/9000_add.sql': 'ALTER TABLE task ADD due text;\n',
        'db/migrate/10000_fill.sql': 'UPDATE note SET body = 2;\n',
        'alembic/versions/f00d222_add.py': revision('f00d222', 'c0ffee111'),
        'alembic/versions/abba333_fill.py': revision('abba333', 'f00d222'),
      },
    )
    expect(split.precedes('db/migrate/9000_add.sql', 'db/migrate/10000_fill.sql')).toBe(true)
    split.expectNoLater('alembic/versions/f00d222_add.py', 'alembic/versions/abba333_fill.py')
  })
})

describe('a fixture', () => {
  const PYTEST = 'python3 -m pytest -q -p no:cacheprovider'
  const fixture = "import pytest\n\n\n@pytest.fixture\ndef cart():\n    return ['tea', 'milk']\n"
  const user = (name: string) => `def test_${name}(cart):\n    assert len(cart) == 2\n`

  test('that is hoisted into conftest.py is there before it leaves the tests', async () => {
    const split = await linked(
      each(['a', 'b'], (name) => [`tests/${name}_test.py`, `${fixture}\n\n${user(name)}`]),
      { ...each(['a', 'b'], (name) => [`tests/${name}_test.py`, user(name)]), 'tests/conftest.py': fixture },
    )
    split.expectNoLater('tests/conftest.py', 'tests/a_test.py', 'tests/b_test.py')
  })

  test('that patches a moved name by string lands with the code that looks it up', async () => {
    const clock = 'def now():\n    return 0\n'
    const users = (module: string) => ({
      'shop/stamp.py': `from shop import ${module}\n\n\ndef stamp():\n    return ${module}.now()\n`,
      'conftest.py': `import pytest\n\n\n@pytest.fixture(autouse=True)\ndef frozen(monkeypatch):\n    monkeypatch.setattr('shop.${module}.now', lambda: 7)\n`,
    })
    const split = await linked(
      {
        'shop/__init__.py': '',
        'shop/util.py': `${clock}\n\ndef pad():\n    pass\n`,
        'test_stamp.py': 'from shop.stamp import stamp\n\n\ndef test_stamp():\n    assert stamp() == 7\n',
        ...users('util'),
      },
      { 'shop/util.py': 'def pad():\n    pass\n', 'shop/clock.py': clock, ...users('clock') },
    )
    split.expectTied('conftest.py', 'shop/stamp.py')
    await split.expectGreen(PYTEST)
  })

  test('keeps a field until the tests of its subclasses stop reading it', async () => {
    const suite = (setUp: string, argument: string) => ({
      'test_cache.py': `class Base:\n    def setup_method(self):\n        self.pages = []\n${setUp}\n\nclass TestCache(Base):\n    def test_empty(self):\n        assert not list(${argument})\n`,
    })
    const { links } = await arrange(
      await study(
        await requestFor({
          base: suite('        self.spider = []\n', 'self.spider'),
          head: suite('', '[]'),
          config: '{}',
        }),
      ),
      NO_LESSONS,
    )
    expect(links.all().map((link) => [link.first.name, link.next.name, strengthOf(link)])).toContainEqual([
      expect.stringContaining('test_empty'),
      expect.stringContaining('Base'),
      'likely',
    ])
  })

  test('that is deleted lands with the test that stops naming it', async () => {
    const check = (...names: string[]) =>
      `def test_samples():\n    assert listed() == [\n${names.map((name) => `        '${name}',\n`).join('')}    ]\n`
    const split = await linked(
      {
        'tests/test_all.py': check('bad.md', 'good.md'),
        'tests/samples/bad.md': 'x\n',
        'tests/samples/good.md': 'y\n',
      },
      { 'tests/test_all.py': check('good.md'), 'tests/samples/bad.md': null },
    )
    split.expectTied('tests/test_all.py', 'tests/samples/bad.md')
  })
})

test("a test that pins a moved class's name lands with the move", async () => {
  const type = 'class Refused(Exception):\n    code = 402\n    retry = False\n'
  const pin = (module: string) =>
    `from shop.${module} import Refused\n\n\ndef test_name():\n    assert repr(Refused) == "<class 'shop.${module}.Refused'>"\n`
  const split = await linked(
    { 'shop/__init__.py': '', 'shop/pay.py': `${type}\n\ndef pay():\n    pass\n`, 'test_name.py': pin('pay') },
    { 'shop/pay.py': 'def pay():\n    pass\n', 'shop/errors.py': type, 'test_name.py': pin('errors') },
  )
  split.expectTied('test_name.py', 'shop/errors.py')
})

test('a callback changes its parameters together with the registry that calls it', async () => {
  const files = (more: string, value: string) => ({
    'bus.py': `HANDLERS = []\n\n\ndef on(handler):\n    HANDLERS.append(handler)\n\n\ndef emit(event):\n    for handler in HANDLERS:\n        handler(event${value})\n`,
    'mail/hooks.py': `from bus import on\n\n\n@on\ndef notify(event${more}):\n    print(event)\n`,
  })
  ;(await linked(files('', ''), files(', attempt', ', 1'))).expectTied('bus.py', 'mail/hooks.py')
})

test('hooks drop a parameter no earlier than their dispatcher allows it', async () => {
  const bus = (call: string) => `def emit(hooks, event, site):\n    for hook in hooks:\n${call}`
  const hooks = (more: string) =>
    each(['audit', 'mail'], (name) => [
      `${name}.py`,
      `class Hook:\n    def on_event(self, event${more}):\n        print(event)\n`,
    ])
  const either =
    '        if hook.old:\n            wait(\n                hook(event, site)\n            )\n        else:\n            wait(hook(event))\n'
  const split = await linked(
    { 'bus.py': bus('        wait(hook(event, site))\n'), ...hooks(', site') },
    { 'bus.py': bus(either), ...hooks('') },
  )
  split.expectNoLater('bus.py', 'audit.py', 'mail.py')
})

test("a linter's new rule lands after the fixes, and a rule that it drops goes first", async () => {
  const settings = (...rules: string[]) => ({
    'ruff.toml': `[lint]\nselect = [\n${rules.map((rule) => `  "${rule}",\n`).join('')}]\n`,
  })
  const code = (quote: string) =>
    each(['a', 'z'], (name) => [`${name}/main.py`, `print(${quote}${name}${quote} + ${quote.length})\n`])
  const [loose, strict] = [
    { ...settings('E'), ...code("'''") },
    { ...settings('E', 'Q000'), ...code('"') },
  ]
  const [tightening, loosening] = [await linked(loose, strict), await linked(strict, loose)]
  for (const path of ['a/main.py', 'z/main.py'])
    expect([tightening.precedes(path, 'ruff.toml'), loosening.precedes('ruff.toml', path)]).toEqual([true, true])
})

test.each([
  ['eslint.config.js', undefined, 'export default []\n'],
  ['.pre-commit-config.yaml', 'hooks:\n  - id: black\n', 'hooks:\n  - id: black\n  - id: isort\n'],
])('a new linter in %s lands after the fixes', async (settings, old, next) => {
  const split = await linked(
    { 'z/main.py': 'print(1)\n', ...(old && { [settings]: old }) },
    { 'z/main.py': 'print(2)\n', [settings]: next },
  )
  expect(split.precedes('z/main.py', settings)).toBe(true)
})

test('a generated list lands with the source that it names', async () => {
  const list = (...names: string[]) =>
    `// This index is generated. Do not edit.\n${names.map((name) => `export { ${name} } from './${name}.js'\n`).join('')}`
  const split = await linked(
    { ...ESM, 'all.js': list('tap'), 'tap.js': 'export const tap = 1\n' },
    { 'all.js': list('pinch', 'tap'), 'pinch.js': 'export const pinch = 2\n' },
  )
  split.expectTied('all.js', 'pinch.js')
})

describe('callers that adapt to a changed result', () => {
  const files = (result: string, use: string) => ({
    ...ESM,
    'weight.js': `export function weight(item) {\n  return ${result}\n}\n`,
    'post/label.js': `import { weight } from '../weight.js'\n\nexport function label(item) {\n  const heft = weight(item)\n  const unit = 'kg'\n  return unit + ${use}\n}\n`,
  })
  const [base, head] = [files('item.grams / 1000', 'heft'), files('item.grams', 'heft / 1000')]

  test('land with it, over any limit', async () => {
    ;(await linked(base, head)).expectTied('weight.js', 'post/label.js')
  })

  test('have links of one strength under any limit', async () => {
    const strengthsUnder = async (config: string) => {
      const { links } = await arrange(await study(await requestFor({ base, head, config })), NO_LESSONS)
      return links
        .all()
        .map((link) => [link.first.file.path, link.evidence[0].rule, strengthOf(link)])
        .sort((a, b) => (a.join() < b.join() ? -1 : 1))
    }
    const expected = [
      ['post/label.js', 'adapts', 'likely'],
      ['weight.js', 'adapts', 'likely'],
    ]
    expect([await strengthsUnder('maxLines: 1'), await strengthsUnder('maxLines: 400')]).toEqual([expected, expected])
  })
})

test('what a new module stores is cleared at logout from the start', async () => {
  const precedes = await binding(
    { ...ESM, 'app.js': 'export const start = () => 1\n', 'session.js': 'export const logOut = () => 2\n' },
    {
      'cache.js': 'export function persist() {\n  return 1\n}\n\nexport function clearPersisted() {\n  return 2\n}\n',
      'app.js': "import { persist } from './cache.js'\nexport const start = () => persist()\n",
      'session.js': "import { clearPersisted } from './cache.js'\nexport const logOut = () => clearPersisted()\n",
    },
  )
  expect([precedes('#logOut', '#start'), precedes('#start', '#logOut')]).toEqual([true, false])
})

test('a class offers a key in its schema no earlier than it reads that key', async () => {
  const tool = (key: string, read: string) => ({
    'app/models/report.rb': `class Report\n  def schema\n    { year: 1${key} }\n  end\n\n  def call(params)\n    [params["year"]${read}]\n  end\nend\n`,
  })
  const precedes = await binding(tool('', ''), tool(', group_by: 2', ', params["group_by"]'))
  expect(precedes('Report > call', 'Report > schema')).toBe(true)
})
