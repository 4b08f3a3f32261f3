import { Client, type ClientOptions } from './request/client.js'
import type { DataOf } from './request/transport.js'

export interface Delivery {
  /** Of the latest attempt. Text, since it can pass what a number holds exactly. */
  id: string
  /** The `X-GitHub-Delivery` header, which a redelivery keeps. */
  guid: string
  event: string
}

export interface Deliveries {
  /** The webhooks since then of which no attempt was answered with success, oldest first. GitHub keeps three days. */
  failedSince(since: Date): Promise<Delivery[]>
  redeliver(delivery: Delivery): Promise<void>
}

type Attempt = DataOf<'GET /app/hook/deliveries'>[number]

/** The App's own webhook log. Octokit must act as the App, and not as an installation. */
export function connectDeliveries(options: Omit<ClientOptions, 'installationId'>): Deliveries {
  const client = new Client(options)

  /** Newest first. */
  async function* attemptsSince(since: Date): AsyncGenerator<Attempt> {
    for await (const page of client.pages('GET /app/hook/deliveries', { per_page: 100 })) {
      for (const attempt of page) {
        if (new Date(attempt.delivered_at) < since) return
        yield attempt
      }
    }
  }

  return {
    async failedSince(since) {
      const failed = new Map<string, Delivery>()
      const succeeded = new Set<string>()
      for await (const { id, guid, event, status_code } of attemptsSince(since)) {
        if (status_code >= 200 && status_code < 300) succeeded.add(guid)
        else if (!failed.has(guid)) failed.set(guid, { id: String(id), guid, event })
      }
      return [...failed.values()].filter(({ guid }) => !succeeded.has(guid)).reverse()
    },
    async redeliver({ id }) {
      // The route's type says number, but Octokit only puts the id in the path.
      await client.call('POST /app/hook/deliveries/{delivery_id}/attempts', { delivery_id: id as unknown as number })
    },
  }
}
