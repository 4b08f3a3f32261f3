import { expect, test } from '@jest/globals'
import { lines } from '../history/branch.js'
import { ESM } from '../planning.js'
import { binding } from './linking.js'

test('a new action lands with the hook that its class runs before it', async () => {
  const controller = (actions: string, ...methods: string[]) =>
    lines(
      'class UsersController',
      `  before_action :set_user, only: %i[${actions}]`,
      '',
      '  def update',
      '  end',
      ...methods,
      'end',
    )
  const precedes = await binding(
    { 'app/controllers/users_controller.rb': controller('update') },
    {
      'app/controllers/users_controller.rb': controller(
        'update destroy',
        '',
        '  def destroy',
        '    @user.delete',
        '  end',
      ),
    },
  )
  expect([precedes('> destroy', ':set_user'), precedes(':set_user', '> destroy')]).toEqual([true, true])
})

test('a method is made public before another file calls it', async () => {
  const app = (modifier: string) =>
    lines('export class App {', `  ${modifier}elementAt(x: number) {`, '    return x', '  }', '}')
  const tool = lines(
    "import type { App } from './app.js'",
    'export function hover(app: App) {',
    '  return app.elementAt(1)',
    '}',
  )
  const opening = await binding({ ...ESM, 'app.ts': app('private ') }, { 'app.ts': app(''), 'tool.ts': tool })
  expect(opening('> elementAt', '#hover')).toBe(true)
  const closing = await binding(
    { ...ESM, 'app.ts': app(''), 'tool.ts': tool },
    { 'app.ts': app('private '), 'tool.ts': tool.replace('app.elementAt(1)', 'app') },
  )
  expect(closing('#hover', '> elementAt')).toBe(true)
})

test('a method that becomes a function of another file leaves as it arrives', async () => {
  const body = (indent: string) =>
    [
      'for known in ("dust", "fee too low", "conflict"):',
      '    if known in message:',
      '        return known',
      'return "unknown"',
    ].map((line) => indent + line)
  const precedes = await binding(
    {
      'network.py': lines(
        'class Network:',
        '    def send(self, reply):',
        '        return self.explain(reply)',
        '',
        '    @staticmethod',
        '    def explain(message):',
        ...body('        '),
      ),
      'replies.py': lines('TIMEOUT = 1'),
    },
    {
      'network.py': lines(
        'from replies import explain',
        '',
        'class Network:',
        '    def send(self, reply):',
        '        return explain(reply)',
      ),
      'replies.py': lines('TIMEOUT = 1', '', 'def explain(message):', ...body('    ')),
    },
  )
  expect([precedes('> explain', '#explain'), precedes('#explain', '> explain')]).toEqual([true, true])
})

test('two files of one Go package have no wire between them', async () => {
  const precedes = await binding(
    { 'go.mod': 'module shop\n' },
    {
      'planka/client.go': lines('package planka', '', 'func Address() string {', '\treturn "/logout"', '}'),
      'planka/import.go': lines('package planka', '', 'func Step() string {', '\treturn "logout"', '}'),
    },
  )
  expect(precedes('#Step', '#Address')).toBe(false)
})

test('the test of a migration is no migration', async () => {
  const precedes = await binding(
    { 'go.mod': 'module shop\n' },
    {
      'migration/20260728.go': lines('package migration', '', 'func Backfill() {}'),
      'migration/20260728_test.go': lines(
        'package migration',
        '',
        'import "testing"',
        '',
        'func TestBackfill(t *testing.T) {',
        '\tBackfill()',
        '}',
      ),
    },
  )
  expect(precedes('#TestBackfill', '#Backfill')).toBe(false)
})

test('a new field lands with the method that a decorator runs for it', async () => {
  const model = (...more: string[]) => lines('class Cookbook(Model):', '    name: str', ...more)
  const precedes = await binding(
    { 'cookbook.py': model() },
    {
      'cookbook.py': model(
        '    query_filter: Filter = None',
        '',
        '    @field_validator("query_filter")',
        '    def fill(cls, value):',
        '        return value or Filter()',
      ),
    },
  )
  expect(precedes('> fill', '> query_filter')).toBe(true)
})

test('code asks for a new interface only once its implementation is registered', async () => {
  const type = (heading: string, ...body: string[]) =>
    lines('namespace Shop;', '', `public ${heading}`, '{', ...body.map((line) => `    ${line}`), '}')
  const host = (...body: string[]) => type('class Host', 'public void Register(Services services)', '{', ...body, '}')
  const precedes = await binding(
    { 'Host.cs': host(), 'Library.cs': type('class Library', 'public Library() { }') },
    {
      'ISearch.cs': type('interface ISearch', 'int Find(string text);'),
      'Search.cs': type('class Search : ISearch', 'public int Find(string text) { return 1; }'),
      'Host.cs': host('    services.Add<ISearch, Search>();'),
      'Library.cs': type('class Library', 'public Library(ISearch search) { }'),
    },
  )
  expect(precedes('> Register', 'Library > Library')).toBe(true)
})

test('two C# projects that each declare a name have nothing to do with each other', async () => {
  const source = (body: string) => lines('namespace Shop.Views;', '', body)
  const inBoth = (files: Record<string, string>) =>
    Object.fromEntries(
      ['Linux', 'Windows'].flatMap((project) =>
        Object.entries(files).map(([name, text]) => [`${project}/${name}`, text]),
      ),
    )
  const precedes = await binding(
    inBoth({ 'Shop.csproj': '<Project />\n' }),
    inBoth({
      'Form.cs': source('public class Form { }'),
      'Opener.cs': source('public class Opener { public object Open() { return new Form(); } }'),
    }),
  )
  expect(precedes('Linux/Form.cs#Form', 'Linux/Opener.cs#Opener')).toBe(true)
  expect(precedes('Windows/Form.cs#Form', 'Linux/Opener.cs#Opener')).toBe(false)
})
