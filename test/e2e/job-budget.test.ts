import { expect, test } from '@jest/globals'
import { join } from 'node:path'
import { scratchFolder } from '../support/files.js'
import { standIn, startApp } from './app-process.js'
import { expectRightSplit, FILES, openRefactor, REFACTOR, repliesOn } from './small-refactor.js'

/** Loaded into every thread of the server. Decoding a file that holds the word runs the fault. */
const faultyDecoder = (fault: string) => `
  const { toString } = Buffer.prototype
  Buffer.prototype.toString = function (...args) {
    const text = toString.apply(this, args)
    if (text.startsWith('// RUNAWAY')) { ${fault} }
    return text
  }`

test.each([
  ['time', 'for (;;);', { SPLITBOT_JOB_SECONDS: '5' }, /5 seconds[^]*SPLITBOT\\?_JOB\\?_SECONDS/],
  [
    'heap',
    'for (const held = []; ; ) held.push(new Array(1e5).fill(0.5))',
    { SPLITBOT_JOB_MEMORY_MB: '256' },
    /256 MB[^]*SPLITBOT\\?_JOB\\?_MEMORY/,
  ],
])('jobs that run out of %s are answered once, and free their workers', async (_, fault, budget, reply) => {
  const github = await standIn({ files: FILES })
  github.push('release', { VERSION: '1\n' }, { from: 'main' })
  const runaways = ['one', 'two'].map((head) => {
    github.push(head, { ...REFACTOR, 'src/odd.js': `// RUNAWAY ${head}\n` }, { from: 'release' })
    return github.open(head, { base: 'release', title: head })
  })
  const ordinary = openRefactor(github)
  const preload = join(scratchFolder({ 'fault.cjs': faultyDecoder(fault) }), 'fault.cjs')
  const app = await startApp(github, { ...budget, NODE_OPTIONS: `--require ${preload}` })

  for (const number of [...runaways, ordinary]) github.comment(number, '/split')
  await app.idle()
  for (const number of runaways) expect(repliesOn(github, number)).toEqual([expect.stringMatching(reply)])
  expectRightSplit(github, ordinary)
  expect(await app.metrics()).toContain('splitbot_job_seconds_count{kind="command",result="over-budget"} 2')
})
