// A process of its own, since the stand-in blocks its thread while it answers the App.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { Webhooks, type Delivery } from '../test/stand-in/webhooks.js'

export interface Order {
  url: string
  secret: string
  /** An `issue_comment` event. Each copy gets a delivery id and a comment id of its own. */
  model: Delivery
  perSecond: number
  seconds: number
}

export interface Answer {
  guid: string
  status: number
  /** From when it was due, so that falling behind cannot hide a slow server. */
  milliseconds: number
}

export interface Sent {
  answers: Answer[]
  /** When the last one left, by the clock. */
  lastAt: number
}

const FIRST_COMMENT_ID = 1e9

const ordered = once(process, 'message')
process.send?.('ready')
const [{ url, secret, model, perSecond, seconds }] = (await ordered) as [Order]
const webhooks = Object.assign(new Webhooks(), { secret, url })
const started = performance.now()
const answers: Promise<Answer>[] = []
for (let at = 0; at < perSecond * seconds; at++) {
  const due = started + (at * 1000) / perSecond
  while (performance.now() < due) await sleep(due - performance.now())
  const guid = randomUUID()
  const payload = { ...model.payload, comment: { ...model.payload.comment, id: FIRST_COMMENT_ID + at } }
  const answer = webhooks.sendNow({ ...model, guid, payload })
  answers.push(answer.then((status) => ({ guid, status, milliseconds: performance.now() - due })))
}
const lastAt = Date.now()
process.send?.({ answers: await Promise.all(answers), lastAt } satisfies Sent)
