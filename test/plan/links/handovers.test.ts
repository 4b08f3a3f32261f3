import { describe, expect, test } from '@jest/globals'
import { listPieces } from '../../../src/plan/index.js'
import { ESM, plan, requestFor } from '../planning.js'
import { binding, linked } from './linking.js'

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

describe('code that is extracted within its file', () => {
  const steps = Array.from({ length: 25 }, (_, at) => `  step${at}(order)\n`).join('')
  const base = { ...ESM, 'ship.js': `export function ship(order) {\n  requireAuth(order)\n${steps}  return order\n}\n` }
  const head = {
    'ship.js': `export function ship(order) {\n  pack(order)\n  return order\n}\n\nexport function pack(order) {\n  requireAuth(order)\n${steps}}\n`,
  }

  test('is never there twice, and counts only for what a diff shows', async () => {
    expect((await binding(base, head))('#ship', '#pack')).toBe(true)
    const { pieces } = await listPieces(await requestFor({ base, head }))
    expect(pieces.reduce((sum, { lines }) => sum + lines, 0)).toBeLessThan(10)
  })

  test('gives up no check, and so waits for no guard elsewhere', async () => {
    const menu = (body: string) => ({ 'menu.js': `export const menu = (user) => ${body}\n` })
    const precedes = await binding({ ...base, ...menu('[]') }, { ...head, ...menu('user.policies') })
    expect(precedes('#menu', '#ship')).toBe(false)
  })
})
