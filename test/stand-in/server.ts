import type { IncomingMessage, ServerResponse } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { checkJwt, loginFor } from './credentials.js'
import type { DiffRecord } from './diffs.js'
import { ApiError, found, MergeError, notAccessible, Refused } from './errors.js'
import { answerGraphql, graphqlError, nameOfGraphql } from './graphql/execute.js'
import { describedResponse, requestViolations } from './openapi.js'
import type { Replica } from './replica.js'
import { routes } from './routes/index.js'
import { ARCHIVE_PATH } from './routes/repository.js'
import type { Answer } from './routes/route.js'
import type { LoggedRequest, Traffic } from './traffic.js'
import { APP, type World } from './world.js'

/** The request listener. What breaks GitHub's description, or the stand-in itself, is added to `violations`. */
export function listener(world: World, traffic: Traffic, replica: Replica, diffs: DiffRecord, violations: string[]) {
  /** Works out who is asking for what, and gives the function that does it. */
  function prepare(incoming: IncomingMessage, url: URL, request: LoggedRequest): (moment: World) => Answer {
    const { apiPrefix, owner, repo } = world.settings
    const token = incoming.headers.authorization?.replace(/^(token|bearer) /i, '') ?? ''
    const violate = (problems: string[]) => violations.push(...problems.map((text) => `${request.operation}: ${text}`))

    if (url.pathname.startsWith(ARCHIVE_PATH)) {
      const id = found(world.resolveCommit(url.pathname.slice(ARCHIVE_PATH.length)))
      const prefix = `--prefix=${owner}-${repo}-${id.slice(0, 7)}/`
      const headers = { 'content-type': 'application/x-gzip' }
      return () => ({ status: 200, headers, body: world.store.git(['archive', '--format=tar.gz', '-1', prefix, id]) })
    }

    if (incoming.method === 'POST' && url.pathname === `${apiPrefix.replace(/\/v3$/, '')}/graphql`) {
      request.operation = 'POST /graphql'
      request.name = nameOfGraphql(request.body.query)
      request.kind = request.name.startsWith('mutation') ? 'write' : 'read'
      request.login = loginFor(world, token)
      return (moment) => ({ status: 200, body: answerGraphql(moment, request.login, request.body, violate) })
    }

    const line = `${incoming.method} ${url.pathname.slice(apiPrefix.length)}`
    const route = url.pathname.startsWith(apiPrefix) && routes.find(({ pattern }) => pattern.test(line))
    if (!route) {
      violate(['the stand-in does not serve this'])
      throw new ApiError(404, 'Not Found')
    }
    const { operation, needs } = route
    request.name = request.operation = operation
    if (needs === 'jwt') checkJwt(token)
    if (needs === 'jwt' || needs === 'anyone') request.kind = 'app'
    const login = (request.login = request.kind === 'app' ? APP.login : loginFor(world, token))
    const encoded = Object.entries(route.pattern.exec(line)!.groups ?? {})
    const params = Object.fromEntries(encoded.map(([name, value]) => [name, decodeURIComponent(value)]))

    return (moment) => {
      if (params.owner) {
        found(`${params.owner}/${params.repo}`.toLowerCase() === world.fullName.toLowerCase() || undefined)
        const level = request.kind === 'write' ? 'write' : 'read'
        if (!world.allows(login, needs, level)) throw notAccessible(`${needs}=${level}`)
      }
      const problems = requestViolations(operation, url.searchParams, request.body)
      violate(problems)
      if (problems.length > 0) throw new ApiError(422, `Invalid request.\n\n${problems.join('\n')}`)
      const accept = incoming.headers.accept ?? ''
      const answer = route.handle({
        world: moment,
        login,
        params,
        query: url.searchParams,
        url,
        accept,
        body: request.body,
      })
      const described = describedResponse(operation, answer.status, answer.body)
      violate(described.violations)
      return { ...answer, body: described.body }
    }
  }

  async function answerTo(incoming: IncomingMessage, text: string, url: URL, request: LoggedRequest): Promise<Answer> {
    try {
      request.path = decodeURIComponent(url.pathname) + url.search
      request.body = text ? JSON.parse(text) : undefined
      const perform = prepare(incoming, url, request)
      await traffic.intercept(request, 'before')
      try {
        if (request.kind === 'write') replica.remember(world)
        return request.kind === 'read' ? replica.read(request, world, perform) : perform(world)
      } finally {
        world.store.save()
        if (request.kind === 'write') diffs.note(request.name)
        await traffic.intercept(request, 'after')
      }
    } catch (error: any) {
      if (error instanceof Refused && request.operation === 'POST /graphql') {
        return { status: 200, body: { data: null, errors: [graphqlError(error)] } }
      }
      if (error instanceof MergeError) {
        return { status: error.status, body: { status: 'failed', details: { message: error.message } } }
      }
      if (!(error instanceof ApiError)) violations.push(`${request.operation}: ${error.stack}`)
      const { status = 500, message, errors, headers } = error
      const documentation_url = 'https://docs.github.com/rest'
      return { status, headers, body: { message, errors, documentation_url, status: String(status) } }
    }
  }

  async function serve(incoming: IncomingMessage, outgoing: ServerResponse) {
    const text = (await buffer(incoming)).toString()
    const url = new URL(world.origin + incoming.url)
    const kind = incoming.method === 'GET' ? 'read' : 'write'
    const operation = `${incoming.method} ${url.pathname}`
    const request: LoggedRequest = {
      operation,
      name: operation,
      path: '',
      kind,
      login: '',
      body: undefined,
      at: Date.now(),
      status: 0,
    }
    traffic.log.push(request)
    const { status, body, headers } = await answerTo(incoming, text, url, request)
    request.status = status
    if (status === 0) return void outgoing.destroy()
    const raw = Buffer.isBuffer(body)
    outgoing.writeHead(status, {
      // Raw content is marked as text, as on GitHub, where that makes Octokit corrupt a binary file.
      'content-type': `${raw ? 'application/vnd.github.raw' : 'application/json'}; charset=utf-8`,
      'x-ratelimit-remaining': '4999',
      'x-ratelimit-reset': String(Math.ceil(Date.now() / 1000) + 3600),
      ...headers,
    })
    outgoing.end(raw ? body : JSON.stringify(body))
  }

  // A client that dies while sending its request is no fault of anyone's.
  return (incoming: IncomingMessage, outgoing: ServerResponse) =>
    void serve(incoming, outgoing).catch(() => outgoing.destroy())
}
