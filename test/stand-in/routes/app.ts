import { randomUUID } from 'node:crypto'
import { appPrivateKey } from '../credentials.js'
import { found, notAccessible } from '../errors.js'
import { timestamp } from '../history.js'
import { appView, userView } from '../views.js'
import { APP, REPOSITORY } from '../world.js'
import { created, linkTo, ok, pageSize, type Routes } from './route.js'

export const appRoutes: Routes = {
  'GET /app': ['jwt', ({ world }) => ok(appView(world, APP.login))],

  'POST /app-manifests/{code}/conversions': [
    'anyone',
    ({ world }) =>
      created({ ...appView(world, APP.login), webhook_secret: world.webhooks.secret, pem: appPrivateKey() }),
  ],

  'POST /app/installations/{installation_id}/access_tokens': [
    'jwt',
    ({ world, params }) => {
      found(Number(params.installation_id) === APP.installation || undefined)
      const token = `ghs_${randomUUID()}`
      const expires = Date.now() + world.settings.tokenLifetimeMs
      world.tokens.set(token, { login: APP.login, expires })
      const permissions = world.settings.appPermissions
      return created({ token, expires_at: timestamp(expires), permissions, repository_selection: 'all' })
    },
  ],

  'GET /app/hook/deliveries': [
    'jwt',
    (call) => {
      const wanted = call.query.get('status')
      const cursor = Number(call.query.get('cursor') ?? Infinity)
      const attempts = call.world.webhooks.attempts
        .map((attempt) => ({ ...attempt, succeeded: attempt.status >= 200 && attempt.status < 400 }))
        .filter(({ id, succeeded }) => id < cursor && (!wanted || succeeded === (wanted === 'success')))
        .reverse()
      const page = attempts.slice(0, pageSize(call))
      const body = page.map(({ id, delivery, status, succeeded, redelivery, at }) => ({
        id,
        guid: delivery.guid,
        delivered_at: at,
        redelivery,
        status: succeeded ? 'OK' : status ? `Invalid HTTP Response: ${status}` : 'failed to connect to host',
        status_code: status,
        event: delivery.event,
        action: delivery.payload.action ?? null,
        installation_id: APP.installation,
        repository_id: REPOSITORY.id,
      }))
      return { ...ok(body), headers: page.length < attempts.length ? linkTo(call, 'cursor', page.at(-1)!.id) : {} }
    },
  ],

  'POST /app/hook/deliveries/{delivery_id}/attempts': [
    'jwt',
    ({ world: { webhooks }, params }) => {
      void webhooks.send(found(webhooks.attempts[Number(params.delivery_id) - 1]).delivery)
      return { status: 202, body: {} }
    },
  ],

  'GET /user': [
    'token',
    ({ login }) => {
      if (login.endsWith('[bot]')) throw notAccessible('')
      return ok({ ...userView(login), user_view_type: 'public' })
    },
  ],

  'GET /users/{username}': ['token', ({ params }) => ok({ ...userView(params.username), user_view_type: 'public' })],
}
