import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { killAtExit } from '../demo/leftovers.js'
import { percentile, progress, whole, type Options, type Row } from './figures.js'
import { onGitHub, type Hosted } from './hosted.js'
import type { Order, Sent } from './webhook-sender.js'

const SECONDS = 10
/** Most events are dropped or merged on arrival. Each of these is stored and becomes a job, but asks for no write. */
const CHAT = 'Is this one worth a /split too?'

interface Job {
  delivery: string
  task: string
  time: number
}

export async function webhooks({ callers, rate }: Options): Promise<Row[]> {
  const large = callers * 10
  progress(`Sending webhooks while the App splits ${whole(large)} callers`)
  const { answers, lastAt, jobs } = await onGitHub({ callers: large }, (hosted) => sendDuringSplit(hosted, rate))
  const handled = new Set(jobs.map(({ delivery }) => delivery))
  const accepted = answers.filter(({ status }) => status === 200)
  const done = accepted.filter(({ guid }) => handled.has(guid))
  const lost = answers.length - done.length
  const fates = `${whole(answers.length)} sent, ${whole(accepted.length)} accepted, ${whole(done.length)} of those run`
  const times = answers.map(({ milliseconds }) => milliseconds)
  const [p50, p99, most] = [0.5, 0.99, 1].map((share) => `${whole(percentile(times, share))} ms`)
  const splitLasted = jobs.some(({ task, time }) => task === 'command' && time >= lastAt)
  const caveat = splitLasted ? '' : '; but the split ended before the last was sent, so raise `--callers`'
  return [
    {
      measure: `${rate} webhooks a second for ${SECONDS} s, while ${whole(large)} callers are split`,
      target: 'none lost, p99 answer under 250 ms',
      result: `${whole(lost)} lost (${fates}); p99 ${p99} (median ${p50}, slowest ${most})${caveat}`,
      met: splitLasted ? lost === 0 && percentile(times, 0.99) < 250 : undefined,
    },
  ]
}

async function sendDuringSplit({ github, app, number }: Hosted, perSecond: number): Promise<Sent & { jobs: Job[] }> {
  const sender = killAtExit(fork(new URL('webhook-sender.ts', import.meta.url)))
  const nextMessage = (): Promise<unknown> =>
    new Promise((resolve, reject) => {
      sender.once('message', resolve).once('close', () => reject(new Error('The sender of webhooks ended')))
    })
  await nextMessage()

  github.comment(number, CHAT)
  const model = github.webhooks.all.at(-1)
  const { url, secret } = github.webhooks
  assert(model && url)
  const command = github.comment(number, '/split')
  await app.until(() => command.reactions.length > 0)
  sender.send({ url, secret, model, perSecond, seconds: SECONDS } satisfies Order)
  const sent = (await nextMessage()) as Sent
  await app.idle()

  const ended = app.output().match(/^.*"The job is over".*$/gm) ?? []
  return { ...sent, jobs: ended.map((line) => JSON.parse(line) as Job) }
}
