import { Queue as BullQueue, Worker, type Job as BullJob } from 'bullmq'
import { Redis } from 'ioredis'
import { randomUUID } from 'node:crypto'
import { Refusal } from '../../refusal.js'
import { checkFormat, FORMAT_VERSION, REMEMBER_MS, type Job, type Lease, type Queue } from './queue.js'

// BullMQ has no ordered groups, and its deduplication drops payloads. So a lane's jobs are kept in lists of our own,
// and what BullMQ hands out is a turn: "run the first job of this lane". It allows a lane one turn at a time.
type Turn = Pick<Job, 'lane' | 'installation'>

const PREFIX = 'splitbot'
/** Under GitHub's 10 seconds, so that a webhook which cannot be stored is known to have failed. */
const COMMAND_TIMEOUT_MS = 4000
const BUSY_DELAY_MS = 500
const LOWEST_PRIORITY = 2 ** 20

const KEYS = 'local bodies, deliveries, counters, lanes, size, extra = unpack(KEYS)'

const ADD = `${KEYS}
  local lane, body, delivery, rememberMs = unpack(ARGV)
  local isNew = rememberMs == '0' or redis.call('SET', extra, 1, 'NX', 'PX', rememberMs)
  if isNew and (redis.call('LPOS', bodies, body, 'RANK', -1) or 0) == 0 then
    redis.call('RPUSH', bodies, body)
    redis.call('RPUSH', deliveries, delivery)
    redis.call('SADD', lanes, lane)
    redis.call('INCR', size)
  end
  return redis.call('SCARD', lanes)`

const START = `${KEYS}
  local body = redis.call('LINDEX', bodies, 0)
  if not body then return nil end
  local failures, starts = redis.call('HINCRBY', counters, 'failures', 0), redis.call('HINCRBY', counters, 'starts', 1)
  return { body, redis.call('LINDEX', deliveries, 0), failures, starts - 1 }`

const IF_HELD = `${KEYS}
  if redis.call('GET', extra) ~= ARGV[2] then return nil end`

const PUT_BACK = `${IF_HELD}
  return redis.call('HSET', counters, 'starts', 0, 'failures', ARGV[3])`

/** Gives the number of the installation's lanes, or 0 where this one is now empty. */
const FINISH = `${IF_HELD}
  redis.call('LPOP', bodies)
  redis.call('LPOP', deliveries)
  redis.call('DEL', counters)
  redis.call('DECR', size)
  if redis.call('EXISTS', bodies) == 1 then return redis.call('SCARD', lanes) end
  redis.call('SREM', lanes, ARGV[1])
  return 0`

/** The key lives until the next free turn, so no server's clock is involved. */
const BOOK_WRITE = `
  local delay = math.max(redis.call('PTTL', KEYS[1]), 0)
  redis.call('SET', KEYS[1], 1, 'PX', delay + ARGV[1])
  return delay`

export interface RedisQueueOptions {
  url: string
  name: string
  leaseMs: number
  onError: (error: Error) => void
}

export async function openRedisQueue({ url, name, leaseMs, onError }: RedisQueueOptions): Promise<Queue> {
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, commandTimeout: COMMAND_TIMEOUT_MS })
  redis.on('error', onError)
  try {
    await redis.connect().catch(() => {
      throw new Refusal(`Redis at ${new URL(url).host} did not accept the connection.`, 'Check SPLITBOT_QUEUE_URL.')
    })
    await redis.setnx(`${PREFIX}:format`, FORMAT_VERSION)
    checkFormat(Number(await redis.get(`${PREFIX}:format`)), 'Redis')
  } catch (error) {
    redis.disconnect()
    throw error
  }

  const shared = { connection: redis, prefix: PREFIX }
  const turns = new BullQueue<Turn>(name, shared).on('error', onError)
  const worker = new Worker<Turn>(name, null, {
    ...shared,
    lockDuration: leaseMs,
    stalledInterval: Math.ceil(leaseMs / 3),
    // Whoever takes a job decides when it has been abandoned too often.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
  }).on('error', onError)
  await worker.startStalledCheckTimer()

  const key = (...names: (string | number)[]): string => [PREFIX, `${name}-jobs`, ...names].join(':')

  function run(
    script: string,
    { lane, installation }: Turn,
    extraKey: string,
    ...args: (string | number)[]
  ): Promise<unknown> {
    const ofLane = ['bodies', 'deliveries', 'counters'].map((kind) => key(kind, lane))
    return redis.eval(script, 6, ...ofLane, key('lanes', installation), key('size'), extraKey, lane, ...args)
  }

  /** The more lanes an installation has waiting, the further back its next turn goes. */
  async function askForTurn({ lane, installation }: Turn, lanes: number): Promise<void> {
    const deduplication = { id: lane, keepLastIfActive: true }
    const priority = Math.min(lanes, LOWEST_PRIORITY)
    await turns.add('turn', { lane, installation }, { deduplication, priority, removeOnComplete: true })
  }

  async function lease(turn: BullJob<Turn>, token: string): Promise<Lease | undefined> {
    const lock = turns.toKey(`${turn.id}:lock`)
    const endTurn = (): Promise<unknown> => turn.moveToCompleted(null, token, false)
    const first = (await run(START, turn.data, lock)) as [string, string, number, number] | null
    if (!first) return endTurn().then(() => undefined)
    const [body, delivery, failures, abandoned] = first
    return {
      job: { ...turn.data, body, delivery },
      failures,
      abandoned,
      renew: async () => (await turn.extendLock(token, leaseMs)) === 1,
      async putBack({ until, failed }) {
        if ((await run(PUT_BACK, turn.data, lock, token, failures + Number(failed))) === null) return
        await turn.moveToDelayed(until, token)
      },
      async finish() {
        const lanes = (await run(FINISH, turn.data, lock, token)) as number | null
        if (lanes === null) return
        if (lanes > 0) await askForTurn(turn.data, lanes)
        await endTurn()
      },
    }
  }

  return {
    async add(job, once) {
      const lanes = await run(ADD, job, key('seen', once ?? ''), job.body, job.delivery, once ? REMEMBER_MS : 0)
      // Also for a repeat, as the server that stored the job may have died just here.
      await askForTurn(job, lanes as number)
    },

    async take(except) {
      // Turns that are passed over come back later than this, so the search ends.
      for (const comeBack = Date.now() + BUSY_DELAY_MS; Date.now() < comeBack;) {
        const token = randomUUID()
        const turn: BullJob<Turn> | undefined = await worker.getNextJob(token, { block: false })
        if (!turn) break
        if (except.includes(turn.data.installation)) await turn.moveToDelayed(comeBack, token)
        else {
          const taken = await lease(turn, token)
          if (taken) return taken
        }
      }
      return undefined
    },

    bookWrite: async (installation, intervalMs) =>
      Number(await redis.eval(BOOK_WRITE, 1, key('pace', installation), intervalMs)),

    size: async () => Number(await redis.get(key('size'))),

    async close() {
      await Promise.all([worker.close(true), turns.close()])
      redis.disconnect()
    },
  }
}
