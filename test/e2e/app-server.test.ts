import { expect, test } from '@jest/globals'
import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { parseEnv } from 'node:util'
import { Webhooks } from '@octokit/webhooks'
import { freePort } from '../app/ports.js'
import { scratchFolder } from '../support/files.js'
import { launch, standIn, startApp } from './app-process.js'
import { FILES, openRefactor } from './small-refactor.js'

async function post(url: string, secret: string, body: string) {
  const signature = await new Webhooks({ secret }).sign(body)
  const headers = {
    'content-type': 'application/json',
    'x-github-event': 'issue_comment',
    'x-github-delivery': 'one',
    'x-hub-signature-256': signature,
  }
  return (await fetch(url, { method: 'POST', headers, body })).status
}

test('only signed webhooks of a sane size are taken, with settings from .env', async () => {
  const github = await standIn({ files: FILES })
  const comment = github.comment(openRefactor(github), '/split help')
  const body = JSON.stringify(github.webhooks.all.at(-1)!.payload)
  const cwd = scratchFolder({
    '.env': 'PRIVATE_KEY_PATH=app.pem\nAPP_ID=1\n',
    'app.pem': github.appEnvironment().PRIVATE_KEY,
  })
  const app = await startApp(github, { PRIVATE_KEY: '' }, { cwd })
  const { secret } = github.webhooks

  expect((await fetch(`${app.url}/healthz`)).status).toBe(200)
  expect((await fetch(`${app.url}/probot`)).status).toBe(404)
  expect(await post(app.webhookUrl, 'development', body)).toBe(400)
  expect(await post(app.webhookUrl, secret, body.padEnd(26 * 1024 * 1024))).toBe(413)
  await app.idle()
  expect(comment.reactions).toEqual([])
  expect(app.output()).not.toContain('/split help')

  expect(await post(app.url, secret, body)).toBe(200)
  await app.idle()
  expect(comment.reactions).toHaveLength(1)
})

test.each([
  [{ WEBHOOK_SECRET: '' }, 'WEBHOOK_SECRET is not set'],
  [{ PRIVATE_KEY: 'hunter2' }, 'PRIVATE_KEY cannot be read'],
  [{ SPLITBOT_QUEUE_URL: 'postgres://app:hunter2@127.0.0.1' }, 'SPLITBOT_QUEUE_URL is not valid'],
  [{ APP_ID: '', PRIVATE_KEY: '', NODE_ENV: 'production' }, 'APP_ID and PRIVATE_KEY are not set'],
])('does not start with %j', async (environment, message) => {
  const github = await standIn()
  const server = launch({ ...github.appEnvironment(), ...environment })
  expect(await server.exited).toBe(2)
  expect(server.output()).toContain(message)
  expect(server.output()).not.toContain('hunter2')
})

test('without credentials it registers the App from app.yml, and takes no webhook', async () => {
  const github = await standIn({ apiPrefix: '/api/v3' })
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const server = launch({ HOST: '127.0.0.1', PORT: String(port), GITHUB_API_URL: github.url })
  await server.listening()

  const page = await (await fetch(`${url}/probot`)).text()
  expect(page).toContain(`${new URL(github.url).origin}/settings/apps/new`)
  expect(page).toMatch(/default_permissions.*pull_requests/)
  expect(await post(`${url}/api/github/webhooks`, 'development', '{}')).toBe(400)

  expect((await fetch(`${url}/probot/setup?code=granted`, { redirect: 'manual' })).status).toBe(302)
  expect(await server.kill('SIGTERM')).toBe(0)
  const file = join(server.cwd, '.env')
  const { APP_ID, WEBHOOK_SECRET } = github.appEnvironment()
  expect(parseEnv(readFileSync(file, 'utf8'))).toMatchObject({ APP_ID, WEBHOOK_SECRET })
  expect(statSync(file).mode & 0o077).toBe(0)
  await launch({ HOST: '127.0.0.1', PORT: String(port), GITHUB_API_URL: github.url }, { cwd: server.cwd }).listening()
  expect((await fetch(`${url}/healthz`)).status).toBe(200)
})
