import { afterEach, describe, expect, jest, test } from '@jest/globals'
import { Snapshot } from '../../src/plan/changes/snapshot.js'
import { inModule, source } from '../languages/go/support.js'
import { ESM, plan } from './planning.js'

afterEach(() => void jest.restoreAllMocks())

const bystanders = (file: (at: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: 60 }, (_, at) => file(at)))

const [ADD, PAD] = ['export const add = (a, b) => a + b\n', 'export const pad = (text) => text.padStart(3)\n']
const script = (name: string, from: string) => `import { ${name} } from '../lib/${from}.js'\n\n${name}('')\n`
const program = (name: string, from: string) => source('p', [`~${from}`], `var _ = ${from}.${name}()`)
const goFunction = (folder: string, name: string) => source(folder, [], `func ${name}() int { return len("${name}") }`)

const MOVES = {
  JavaScript: {
    base: {
      ...ESM,
      'lib/money.js': ADD + PAD,
      'ported/a.js': script('pad', 'money'),
      ...bystanders((at) => [`other${at}/a.js`, script('add', 'money')]),
    },
    head: { 'lib/money.js': ADD, 'lib/text.js': PAD, 'ported/a.js': script('pad', 'text') },
    since: { 'late/a.js': script('pad', 'money') },
  },
  Go: {
    base: inModule({
      'money/add.go': goFunction('money', 'Add'),
      'money/pad.go': goFunction('money', 'Pad'),
      'ported/a.go': program('Pad', 'money'),
      ...bystanders((at) => [`other${at}/a.go`, program('Add', 'money')]),
    }),
    head: { 'money/pad.go': null, 'text/pad.go': goFunction('text', 'Pad'), 'ported/a.go': program('Pad', 'text') },
    since: { 'late/a.go': program('Pad', 'money') },
  },
}

describe.each(Object.entries(MOVES))('where one name leaves a much-used %s module', (_, scenario) => {
  test('its straggler is found, and the users of other names are not parsed', async () => {
    const analyse = jest.spyOn(Snapshot.prototype, 'analyse')
    const { stragglers } = await plan(scenario)
    expect(stragglers.map(({ path }) => path)).toEqual(Object.keys(scenario.since))
    const folders = new Set(analyse.mock.calls.map(([path]) => path.split('/')[0]))
    expect(folders).toContain('late')
    expect([...folders].filter((folder) => folder.startsWith('other'))).toEqual([])
  })
})

test('a default export that leaves is followed to a user that calls it something else', async () => {
  const user = (from: string) => `import widen from '../lib/${from}.js'\n\nwiden('')\n`
  const pad = 'export default function pad(text) {\n  return text.padStart(3)\n}\n'
  const { stragglers } = await plan({
    base: { ...MOVES.JavaScript.base, 'lib/money.js': ADD + pad, 'ported/a.js': user('money') },
    head: { 'lib/money.js': ADD, 'lib/text.js': pad, 'ported/a.js': user('text') },
    since: { 'late/a.js': user('money') },
  })
  expect(stragglers.map(({ path }) => path)).toEqual(['late/a.js'])
})
