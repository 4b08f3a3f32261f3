import { expect, test } from '@jest/globals'
import { ESM, plan } from '../planning.js'
import { linked } from './linking.js'

const table = (...entries: string[]) => `routes = [\n${entries.map((entry) => `    ${entry},\n`).join('')}]\n`
const SERVES_CARDS = `python3 -c "
import importlib, site_root
names = [route['name'] for module in site_root.routes for route in importlib.import_module(module).routes]
assert names.count('add-card') == 1, names"`

test.each([
  ['is new', {}],
  ['was empty', { 'shop/cards/urls.py': '' }],
])('an entry that goes to a table that %s is served once in every state', async (_, scaffold) => {
  const home = "dict(path='home/', name='home')"
  const split = await linked(
    {
      'shop/__init__.py': '',
      'shop/cards/__init__.py': '',
      'shop/urls.py': table(home, "dict(path='card/', name='add-card')"),
      'site_root.py': table("'shop.urls'"),
      ...scaffold,
    },
    {
      'shop/urls.py': table(home),
      'shop/cards/urls.py': table("dict(\n        path='cards/new/',\n        name='add-card',\n    )"),
      'site_root.py': table("'shop.urls'", "'shop.cards.urls'"),
    },
  )
  await split.expectGreen(SERVES_CARDS)
})

test('tables that drop and gain different entries are independent', async () => {
  const split = await linked(
    { 'a.py': table("'old-card'", "'home'"), 'b.py': table("'cart'") },
    { 'a.py': table("'home'"), 'b.py': table("'cart'", "'new-card'") },
  )
  split.expectApart('a.py', 'b.py')
})

test('a step that one function leaves to another goes with the call of that', async () => {
  const step = "  app.routes.push('add-card')\n"
  const setUp = (name: string, body: string) => `export function ${name}(app) {\n  app.count++\n${body}}\n`
  const main =
    "import { front } from './front.js'\nimport { back } from './back.js'\n" +
    'const app = { count: 0, routes: [] }\nfront(app)\nback(app)\nif (app.routes.length !== 1) process.exit(1)\n'
  const split = await plan({
    base: { ...ESM, 'front.js': setUp('front', step), 'back.js': setUp('back', ''), 'main.js': main },
    head: {
      'front.js': setUp('front', ''),
      'cards.js': `export function cards(app) {\n${step}}\n`,
      'back.js': `import { cards } from './cards.js'\n${setUp('back', '  cards(app)\n')}`,
    },
    config: 'maxFiles: 2',
  })
  expect(split.partOf('front.js').files).toContain('back.js')
  await split.expectGreen('node main.js')
})

test('a line of the log that one function drops and another takes up hands nothing over', async () => {
  const files = (a: string, b: string) => ({
    'a/load.js': `export function load() {\n${a}  return 1\n}\n`,
    'b/save.js': `export function save() {\n${b}  return 2\n}\n`,
  })
  const line = "  cartLogger.debug('the cart is here')\n"
  const split = await linked(files(line, ''), files('', line))
  split.expectApart('a/load.js', 'b/save.js')
})
