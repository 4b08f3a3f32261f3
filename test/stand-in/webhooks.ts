import { createHmac, randomUUID } from 'node:crypto'
import { request } from 'node:http'
import { timestamp } from './history.js'

export interface Delivery {
  guid: string
  event: string
  payload: any
}

interface Attempt {
  id: number
  delivery: Delivery
  /** 0 where nothing answered. */
  status: number
  redelivery: boolean
  at: string
}

const ANSWER_WITHIN_MS = 10_000

/** Sends signed events, one after another, unless a test holds them. As on GitHub, a failure is not tried again. */
export class Webhooks {
  readonly secret = randomUUID()
  /** Where the App listens. While this is unset, events are only recorded. */
  url: string | undefined
  /** Every event so far, sent or not. */
  readonly all: Delivery[] = []
  readonly attempts: Attempt[] = []
  private held: Delivery[] | undefined
  private sending: Promise<unknown> = Promise.resolve()

  emit(event: string, payload: object) {
    const delivery = { guid: randomUUID(), event, payload }
    this.all.push(delivery)
    if (this.held) this.held.push(delivery)
    else if (this.url) void this.send(delivery)
  }

  /** Keeps events back until `release`. */
  hold() {
    this.held ??= []
  }

  /** Sends what `arrange` makes of the held events, which may drop, repeat or reorder them, and stops holding. */
  async release(arrange = (held: Delivery[]) => held) {
    const held = this.held ?? []
    this.held = undefined
    await Promise.all(arrange(held).map((delivery) => this.send(delivery)))
  }

  /** Sends an event, or repeats it under the same id, after those under way. Gives the answer's status. */
  send(delivery: Delivery) {
    const sent = this.sending.then(() => this.sendNow(delivery))
    this.sending = sent
    return sent
  }

  /** Sends without waiting for a turn. */
  async sendNow(delivery: Delivery, url = this.url) {
    const status = url ? await this.post(url, delivery) : 0
    const redelivery = this.attempts.some((attempt) => attempt.delivery.guid === delivery.guid)
    this.attempts.push({ id: this.attempts.length + 1, delivery, status, redelivery, at: timestamp() })
    return status
  }

  /** Waits until every event that is not held has had its answer. */
  async delivered() {
    for (let awaited; awaited !== this.sending;) await (awaited = this.sending)
  }

  private post(url: string, { guid, event, payload }: Delivery) {
    const body = JSON.stringify(payload)
    const headers = {
      'content-type': 'application/json',
      'x-github-event': event,
      'x-github-delivery': guid,
      'x-hub-signature-256': `sha256=${createHmac('sha256', this.secret).update(body).digest('hex')}`,
    }
    return new Promise<number>((resolve) => {
      const outgoing = request(url, { method: 'POST', headers, agent: false, timeout: ANSWER_WITHIN_MS }, (answer) => {
        answer.on('error', () => {}).resume()
        resolve(answer.statusCode!)
      })
      outgoing.on('timeout', () => outgoing.destroy())
      outgoing.on('error', () => resolve(0))
      outgoing.end(body)
    })
  }
}
