import assert from 'node:assert/strict'
import { dashboardOn } from '../demo/installation.js'
import { GIGABYTE, megabytes, progress, whole, type Options, type Row } from './figures.js'
import { onGitHub, type Hosted } from './hosted.js'

const STRAGGLER = 'apps/late.ts'
/** With the module's old and new path, a pull request of 50 files. */
const SMALL_CHANGE = { callers: 48, groups: 4 }

interface Requests {
  reads: number
  /** Their operations. */
  writes: string[]
  /** With those that the App makes for its tokens. */
  all: number
}

/** Every request from a `/split` comment until the App has also dealt with the webhooks that its own writes cause. */
async function requestsOfSplit({ github, app, number }: Hosted): Promise<Requests> {
  github.traffic.clear()
  github.comment(number, '/split')
  await app.idle()
  const { reads, writes, log } = github.traffic
  return { reads: reads.length, writes: writes.map(({ operation }) => operation), all: log.length }
}

export async function budget({ callers }: Options): Promise<Row[]> {
  progress(`Splitting ${whole(callers)} callers through the App, twice`)
  const { first, again } = await onGitHub({ callers }, async (hosted) => ({
    first: await requestsOfSplit(hosted),
    again: await requestsOfSplit(hosted),
  }))
  const reactions = again.writes.filter((operation) => operation.endsWith('/reactions')).length
  const others = again.writes.length - reactions
  return [
    {
      measure: `API writes for ${whole(callers)} callers`,
      target: 'at most 100',
      result: whole(first.writes.length),
      met: first.writes.length <= 100,
    },
    {
      measure: `API reads for ${whole(callers)} callers`,
      target: 'at most 120',
      result: whole(first.reads),
      met: first.reads <= 120,
    },
    {
      measure: 'A repeated `/split`',
      target: 'no write but the reaction',
      result: `${reactions} reaction, ${others} other writes, ${again.reads} reads`,
      met: reactions === 1 && others === 0,
    },
  ]
}

export async function monorepo({ files }: Options): Promise<Row[]> {
  const fewer = Math.round(files / 10)
  const small = await splitAmong(fewer)
  const large = await splitAmong(files)
  return [
    {
      measure: `A 50-file pull request in a ${whole(files)}-file repository`,
      target: 'requests do not grow per file (under 1 more for 1,000 more files); under 1 GB',
      result: `${large.all} requests, against ${small.all} at ${whole(fewer)} files; ${megabytes(large.peakBytes)}`,
      met: large.all - small.all < (files - fewer) / 1000 && large.peakBytes < GIGABYTE,
    },
  ]
}

/** The straggler shows that the requests include a search of files that the pull request does not touch. */
function splitAmong(files: number): Promise<Requests & { peakBytes: number }> {
  progress(`Splitting 50 files among ${whole(files)} through the App`)
  const measure = async (hosted: Hosted): Promise<Requests> => {
    const requests = await requestsOfSplit(hosted)
    assert(dashboardOn(hosted.github, hosted.number).includes(STRAGGLER), 'The straggler was not found')
    return requests
  }
  return onGitHub({ ...SMALL_CHANGE, files }, measure, {
    [STRAGGLER]: "export { format } from '../src/legacy/money.js'\n",
  })
}
