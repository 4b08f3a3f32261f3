import { expect, test } from '@jest/globals'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { eventually } from '../app/eventually.js'
import { scratchFolder } from '../support/files.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const PLAN_IN_README = /\$ splitbot plan\n([^`]*)/.exec(readFileSync(`${ROOT}/README.md`, 'utf8'))![1]
const WHOLE_STORY_MS = 600_000

/** The demo, with a temporary folder of its own, so that whatever it leaves shows. */
function startDemo(...nodeOptions: string[]) {
  const temporary = scratchFolder()
  const env = { PATH: process.env.PATH, TMPDIR: temporary, TSX_DISABLE_CACHE: '1' }
  const child = spawn(process.execPath, ['--import', 'tsx', ...nodeOptions, 'demo/main.ts'], { cwd: ROOT, env })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text))
  return {
    child,
    output: () => output,
    status: once(child, 'close').then(([status]) => status),
    folders: () => readdirSync(temporary).filter((name) => !name.startsWith('tsx-')),
  }
}

test(
  'the demo lands a feature, takes a refactor through all seven steps to a closed original, and lands another with one comment',
  async () => {
    const demo = startDemo()
    expect([await demo.status, demo.output()]).toEqual([0, expect.not.stringContaining('✗')])
    const story = [
      // The README shows this very output.
      ...PLAN_IN_README.split('\n'),
      'comments /split',
      '✓ main is exactly the original',
      'comments /split',
      "✓ The shop's tests pass on all 5 branches",
      'Split into 5 parts: 0 landed',
      '\n1. ',
      '\n2. ',
      "export { formatPrice } from './money/format.js'",
      'foundation lands by squash',
      '\n3. ',
      'search lands by rebase',
      'admin lands by a merge commit',
      'src/reports/daily.js:1 uses src/util.js#formatPrice',
      '\n4. ',
      'DeprecationWarning: src/util.js#formatPrice has moved',
      '\n5. ',
      "+import { formatPrice } from '../money/format.js'",
      '\n6. ',
      '✓ #1 is closed',
      '\n7. ',
      'src/gifts/card.js:1 uses',
      'comments /split restore',
      'remove-stubs-2 lands',
      '✓ #1 is closed',
      'comments /split land',
      "needs a writer's approval",
      ...['foundation', 'billing', 'admin', 'remove-stubs'].map((name) => `${name}, and 7 tests pass on main`),
      '✓ main is exactly the original',
    ]
    let rest = demo.output()
    for (const beat of story) {
      expect(rest).toContain(beat)
      rest = rest.slice(rest.indexOf(beat) + beat.length)
    }
    expect(demo.output()).not.toContain('\x1b')
    expect(demo.folders()).toEqual([])
  },
  WHOLE_STORY_MS,
)

test('a claim that is false ends the demo with a failure', async () => {
  const breakSample = `import { REFACTOR } from ${JSON.stringify(new URL('../../demo/sample.ts', import.meta.url))}
    REFACTOR['src/search/result.js'] = REFACTOR['src/search/result.js'].replace("', '", "': '")`
  const demo = startDemo('--import', `${scratchFolder({ 'break.mjs': breakSample })}/break.mjs`)
  expect(await demo.status).toBe(1)
  expect(demo.output()).toContain("✗ The shop's tests pass on all 5 branches")
  expect(demo.output()).not.toContain('\n1. ')
  expect(demo.folders()).toEqual([])
})

test('an interrupted demo leaves no folder and, where that can be seen, no process', async () => {
  const demo = startDemo()
  await eventually(() => demo.output().includes('comments /split'))
  const listing = `/proc/${demo.child.pid}/task/${demo.child.pid}/children`
  const children = existsSync(listing) ? readFileSync(listing, 'utf8').trim().split(' ') : []
  expect(demo.folders()).not.toEqual([])
  demo.child.kill('SIGINT')
  expect(await demo.status).toBe(130)
  expect(demo.folders()).toEqual([])
  // A process that has ended has no root folder, even before it is reaped.
  await eventually(() => children.every((id) => !existsSync(`/proc/${id}/root`)))
})
