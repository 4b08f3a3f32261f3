import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals'
import { Redis } from 'ioredis'
import Database from 'libsql'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { join } from 'node:path'
import { Consumer, type ConsumerOptions } from '../../src/app/queue/consumer.js'
import type { Queue } from '../../src/app/queue/queue.js'
import { openRedisQueue } from '../../src/app/queue/redis.js'
import { SqliteQueue } from '../../src/app/queue/sqlite.js'
import { scratchFolder } from '../support/files.js'
import { describeWith } from '../support/tools.js'
import { eventually } from './eventually.js'
import { startRedis } from './redis.js'

const LONG = 60_000
const job = (lane: string, body: string, installation = 1) => ({ lane, body, installation, delivery: `for ${body}` })
const next = (queue: Queue, except: number[] = []) => eventually(() => queue.take(except))

async function drain(queue: Queue) {
  const bodies = []
  while ((await queue.size()) > 0) {
    const lease = await next(queue)
    bodies.push(lease.job.body)
    await lease.finish()
  }
  return bodies
}

function keepsTheContract(connect: (name: string, leaseMs: number) => Promise<Queue>) {
  let name = randomUUID()
  const opened: Queue[] = []
  /** Within a test, each call is one more server on the same queue. */
  const open = async (leaseMs = LONG) => opened[opened.push(await connect(name, leaseMs)) - 1]
  afterEach(async () => {
    name = randomUUID()
    await Promise.all(opened.splice(0).map((queue) => queue.close()))
  })

  function consume(queue: Queue, run: ConsumerOptions['run'], leaseMs = LONG) {
    const consumer = new Consumer({ queue, places: 4, leaseMs, run, onError: console.error })
    consumer.start()
    return consumer
  }
  const untilStopped = (signal: AbortSignal) => once(signal, 'abort').then(() => Promise.reject(signal.reason))

  test('a lane has one worker at a time, and keeps its order', async () => {
    const [one, other] = [await open(), await open()]
    for (const body of ['a', 'b', 'c']) await one.add(job('lane', body))
    const lease = await next(one)
    expect(lease.job).toEqual(job('lane', 'a'))
    await other.add(job('lane', 'd'))
    expect(await other.take([])).toBeUndefined()
    await lease.finish()
    expect(await drain(other)).toEqual(['b', 'c', 'd'])
  })

  test('equal jobs that wait become one, but not with one that may have begun', async () => {
    const queue = await open()
    for (const body of ['a', 'a', 'b', 'a']) await queue.add(job('lane', body))
    expect(await drain(queue)).toEqual(['a', 'a', 'b'])
  })

  test('a repeat is known after the first is done', async () => {
    const queue = await open()
    await queue.add(job('lane', 'a'), 'key')
    await drain(queue)
    await queue.add(job('lane', 'a'), 'key')
    expect(await queue.take([])).toBeUndefined()
  })

  test('an abandoned job is taken over, and its old holder can no longer touch it', async () => {
    const [dead, alive] = [await open(150), await open(LONG)]
    for (const body of ['a', 'b']) await dead.add(job('lane', body))
    const lost = await next(dead)
    const taken = await next(alive)
    expect(taken).toMatchObject({ job: { body: 'a' }, abandoned: 1, failures: 0 })
    expect(await lost.renew()).toBe(false)
    await lost.finish()
    await lost.putBack({ until: 0, failed: true })
    expect([await alive.size(), await alive.take([]), await taken.renew()]).toEqual([2, undefined, true])
  })

  test('a job that is put back holds up its lane until it is due', async () => {
    const queue = await open()
    for (const body of ['a', 'b']) await queue.add(job('lane', body))
    await (await next(queue)).putBack({ until: Date.now(), failed: true })
    const again = await next(queue)
    expect(again).toMatchObject({ job: { body: 'a' }, failures: 1, abandoned: 0 })
    await again.putBack({ until: Date.now() + LONG, failed: false })
    await queue.add(job('lane', 'c'))
    expect(await queue.take([])).toBeUndefined()
  })

  test("an installation does not wait for another's backlog", async () => {
    const queue = await open()
    for (let n = 0; n < 20; n++) await queue.add(job(`busy/${n}`, 'busy', 1))
    await queue.add(job('quiet', 'quiet', 2))
    expect((await drain(queue)).indexOf('quiet')).toBe(1)
  })

  test('an installation gets half of the places, and stopping hands its jobs over', async () => {
    const queue = await open()
    const started: string[] = []
    for (let n = 0; n < 6; n++) await queue.add(job(`large/${n}`, 'large', 1))
    const consumer = consume(queue, async ({ job: { body } }, signal) => {
      started.push(body)
      return body === 'large' ? untilStopped(signal) : undefined
    })
    await eventually(() => started.length === 2)
    await queue.add(job('small', 'small', 2))
    await eventually(() => started.length > 2)
    await consumer.stop(0)
    expect(started).toEqual(['large', 'large', 'small'])
    expect(await drain(await open())).toHaveLength(6)
  })

  test('servers share the pace of an installation', async () => {
    const [one, other] = [await open(), await open()]
    const delays = [
      await one.bookWrite(1, LONG),
      await other.bookWrite(1, LONG),
      await one.bookWrite(1, LONG),
      await one.bookWrite(2, LONG),
    ]
    expect(delays.map((delay) => Math.round(delay / LONG))).toEqual([0, 1, 2, 0])
  })

  test('a job is stopped when its lease cannot be renewed', async () => {
    const queue = await open(200)
    await queue.add(job('lane', 'a'))
    let attempts = 0
    const run: ConsumerOptions['run'] = async (lease, signal) => {
      lease.renew = () => new Promise(() => {})
      return ++attempts === 1 ? untilStopped(signal) : undefined
    }
    const consumer = consume(queue, run, 200)
    await eventually(async () => (await queue.size()) === 0)
    await consumer.stop(0)
    expect(attempts).toBeGreaterThan(1)
  })
}

describe('SQLite', () => {
  const folder = scratchFolder()
  keepsTheContract(async (name, leaseMs) => new SqliteQueue(join(folder, name), leaseMs))

  test('refuses another format', () => {
    const file = join(folder, 'newer')
    new Database(file).exec('PRAGMA user_version = 99')
    expect(() => new SqliteQueue(file, LONG)).toThrow('has format 99')
  })
})

describeWith('redis-server')('Redis', () => {
  let redis: Awaited<ReturnType<typeof startRedis>>
  beforeAll(async () => void (redis = await startRedis()))
  afterAll(() => redis.stop())
  const connect = (name: string, leaseMs: number, url = redis.url) =>
    openRedisQueue({ url, name, leaseMs, onError: console.error })
  keepsTheContract(connect)

  test('refuses another format', async () => {
    const client = new Redis(`${redis.url}/1`)
    await client.set('splitbot:format', 99)
    client.disconnect()
    await expect(connect('newer', LONG, `${redis.url}/1`)).rejects.toThrow('has format 99')
  })
})
