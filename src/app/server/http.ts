import { createNodeMiddleware, Webhooks, type EmitterWebhookEvent } from '@octokit/webhooks'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { Probot, Server, type Logger } from 'probot'
import { Refusal } from '../../refusal.js'
import { tasksOf } from '../events/webhook.js'
import type { Jobs, Queues } from './jobs.js'
import { describeError } from './log.js'
import type { Metrics } from './metrics.js'
import { relayWebhooks } from './relay.js'
import type { Settings } from './settings.js'

/** GitHub sends nothing larger. */
const MAX_PAYLOAD_BYTES = 25 * 1024 * 1024
const CLOSE_WITHIN_MS = 2000

interface Parts {
  settings: Settings
  queues: Queues
  jobs: Jobs
  metrics: Metrics
  log: Logger
}

/**
 * Probot, with its webhooks handed straight to ours: it would build an Octokit for each, which costs more than all the
 * rest of an answer. It also bounds what is read before the signature is checked.
 */
function probotFor(webhooks: Webhooks, log: Logger): typeof Probot {
  return class extends Probot {
    override async getNodeMiddleware(): ReturnType<Probot['getNodeMiddleware']> {
      const middleware = createNodeMiddleware(webhooks, { path: this.webhookPath, log })
      return async (request, response) => {
        // Probot's registration gives GitHub the root as the webhook's address.
        if (request.method === 'POST' && request.url === '/') request.url = this.webhookPath
        if (request.method !== 'POST') return false
        request.body = await readBody(request)
        return request.body === undefined ? answer(response, 413, 'too large\n') : middleware(request, response)
      }
    }
  }
}

async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length
    if (size <= MAX_PAYLOAD_BYTES) chunks.push(chunk)
  }
  return size <= MAX_PAYLOAD_BYTES ? Buffer.concat(chunks).toString() : undefined
}

function answer(response: ServerResponse, status: number, text: string, type = 'text/plain'): true {
  response.writeHead(status, { 'content-type': type }).end(text)
  return true
}

/** Starts answering webhooks, /healthz and /metrics. Gives the function that stops it. */
export async function listen({ settings, queues, jobs, metrics, log }: Parts): Promise<() => Promise<void>> {
  async function store(event: EmitterWebhookEvent): Promise<void> {
    const { id: delivery, name, payload } = event
    const [installation, repository] = [
      'installation' in payload && payload.installation,
      'repository' in payload && payload.repository,
    ]
    const tasks = installation && repository ? tasksOf(event) : []
    if (!installation || !repository || tasks.length === 0)
      return metrics.webhooks.inc({ event: name, result: 'ignored' })
    const [owner = '', repo = ''] = repository.full_name.split('/')
    const origin = { delivery, installation: installation.id, repository: { id: Number(repository.id), owner, repo } }
    try {
      for (const task of tasks) await jobs.add(origin, task)
    } catch (error) {
      metrics.webhooks.inc({ event: name, result: 'failed' })
      log.error({ delivery, error: describeError(error) }, 'Could not store a webhook')
      throw new Error('The webhook could not be stored')
    }
    metrics.webhooks.inc({ event: name, result: 'stored' })
    log.info({ delivery, repository: repository.full_name }, `Stored ${name}`)
  }

  async function route(request: IncomingMessage, response: ServerResponse): Promise<boolean> {
    const [path] = (request.url ?? '').split('?')
    if (path === '/metrics')
      return answer(response, 200, await metrics.registry.metrics(), metrics.registry.contentType)
    if (path !== '/healthz') return false
    return Promise.all(Object.values(queues).map((queue) => queue.size())).then(
      () => answer(response, 200, 'ok\n'),
      () => answer(response, 503, 'the queue cannot be reached\n'),
    )
  }

  const { app, secret, host, port, webhookProxy } = settings
  const webhooks = new Webhooks({ secret })
  webhooks.onAny(store)
  // Probot logs every request at `info`, health checks included.
  const quietLog = log.child({}, { level: log.level === 'info' ? 'warn' : log.level })
  const credentials = { appId: app.appId, privateKey: app.privateKey, baseUrl: app.apiUrl, secret }
  const server = new Server({
    host,
    port,
    log: quietLog,
    enablePing: false,
    enableStaticFiles: false,
    Probot: probotFor(webhooks, quietLog).defaults(credentials),
  })
  await server.load((_, { addHandler }) => addHandler(route))
  const http = await server.start().catch((error: Error) => {
    throw new Refusal(`Cannot listen on ${host}, port ${port}: ${error.message}`, 'Check HOST and PORT.')
  })
  const target = `http://${host.includes(':') ? `[${host}]` : host}:${port}/api/github/webhooks`
  const stopRelay = webhookProxy
    ? await relayWebhooks(webhookProxy, target, quietLog).catch((error: unknown) =>
        server.stop().then(() => Promise.reject(error)),
      )
    : undefined
  log.info(`Listening on http://${host}:${port}`)
  return async () => {
    const timer = setTimeout(() => http.closeAllConnections(), CLOSE_WITHIN_MS)
    await stopRelay?.()
    await server.stop()
    clearTimeout(timer)
  }
}
