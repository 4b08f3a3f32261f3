import { afterAll, expect, test } from '@jest/globals'
import { once } from 'node:events'
import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import { eventually } from '../app/eventually.js'
import { freePort } from '../app/ports.js'
import { launch, standIn, startApp } from './app-process.js'
import { FILES, openRefactor, repliesOn } from './small-refactor.js'

/** As a smee.io channel: whatever is posted goes, with its headers, to those who listen. */
const listeners: ServerResponse[] = []
const channel = createServer((request, response) => {
  if (request.method === 'GET') {
    listeners.push(response)
    return void response.writeHead(200, { 'content-type': 'text/event-stream' }).write('event: ready\ndata: {}\n\n')
  }
  const headers = Object.fromEntries(Object.entries(request.headers).filter(([name]) => name.startsWith('x-')))
  void json(request).then((body) => {
    for (const listener of listeners) listener.write(`data: ${JSON.stringify({ ...headers, body })}\n\n`)
    response.end()
  })
})
afterAll(() => channel.close().closeAllConnections())

test('a server that GitHub cannot reach gets its webhooks through WEBHOOK_PROXY_URL', async () => {
  await once(channel.listen(0, '127.0.0.1'), 'listening')
  const WEBHOOK_PROXY_URL = `http://127.0.0.1:${(channel.address() as AddressInfo).port}/channel`
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const app = await startApp(github, { WEBHOOK_PROXY_URL })
  expect(listeners).toHaveLength(1)
  github.webhooks.url = WEBHOOK_PROXY_URL
  github.comment(number, '/split help')
  await eventually(() => repliesOn(github, number).length > 0)
  expect(repliesOn(github, number)).toEqual([expect.stringContaining('/split plan')])
  expect(await app.kill('SIGTERM')).toBe(0)
})

test('a relay that cannot be reached is named, and the server ends', async () => {
  const github = await standIn()
  const WEBHOOK_PROXY_URL = `http://127.0.0.1:${await freePort()}/channel`
  const server = launch({
    ...github.appEnvironment(),
    HOST: '127.0.0.1',
    PORT: String(await freePort()),
    WEBHOOK_PROXY_URL,
  })
  expect([await server.exited, server.output()]).toEqual([2, expect.stringContaining('WEBHOOK_PROXY_URL')])
}, 30_000)
