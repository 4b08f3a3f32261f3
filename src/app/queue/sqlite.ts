import Database from 'libsql'
import { randomUUID } from 'node:crypto'
import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { remembered } from '../../caches.js'
import { checkFormat, FORMAT_VERSION, REMEMBER_MS, type Job, type Lease, type Queue } from './queue.js'

// A lane is `due` when its lease runs out, or the delay after which its job was put back.
const SCHEMA = `
  CREATE TABLE lanes (
    lane TEXT PRIMARY KEY, installation INTEGER NOT NULL, due INTEGER NOT NULL DEFAULT 0, holder TEXT,
    failures INTEGER NOT NULL DEFAULT 0, abandoned INTEGER NOT NULL DEFAULT 0
  );
  CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, lane TEXT NOT NULL, body TEXT NOT NULL, delivery TEXT NOT NULL);
  CREATE INDEX jobs_in_order ON jobs (lane, id);
  CREATE INDEX jobs_by_body ON jobs (lane, body);
  CREATE TABLE turns (installation INTEGER PRIMARY KEY, turn INTEGER NOT NULL);
  CREATE TABLE seen (key TEXT PRIMARY KEY, at INTEGER NOT NULL);
  CREATE INDEX seen_by_age ON seen (at);
  CREATE TABLE pace (installation INTEGER PRIMARY KEY, booked INTEGER NOT NULL);
  PRAGMA user_version = ${FORMAT_VERSION};
`

const FIRST_JOB = '(SELECT min(id) FROM jobs WHERE lane = lanes.lane)'

/** Waiting for the disk blocks the thread that answers webhooks, so it is done no more often than this. */
const SYNC_INTERVAL_MS = 30

interface Row extends Job {
  id: number
  failures: number
  abandoned: number
}

/** The embedded queue. Processes on one machine may share the file. */
export class SqliteQueue implements Queue {
  private readonly database: Database.Database
  private readonly statements = new Map<string, Database.Statement>()
  private readonly leaseMs: number
  private syncedAt = -Infinity
  private arriving: { jobs: [Job, string | undefined][]; stored: Promise<void> } | undefined

  constructor(file: string, leaseMs: number) {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
    this.leaseMs = leaseMs
    this.database = new Database(file)
    this.database.exec('PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL')
    this.atomically(() => {
      const [{ user_version: version }] = this.statement('PRAGMA user_version').all([]) as [{ user_version: number }]
      if (version === 0) this.database.exec(SCHEMA)
      else checkFormat(version, file)
    })
  }

  /** Jobs that arrive together share one transaction, so that a burst does not wait for the disk once a job. */
  add(job: Job, once?: string): Promise<void> {
    const jobs: [Job, string | undefined][] = []
    this.arriving ??= {
      jobs,
      stored: sleep(Math.max(this.syncedAt + SYNC_INTERVAL_MS - performance.now(), 0)).then(() => {
        this.arriving = undefined
        this.durably(() => jobs.forEach((arrival) => this.insert(...arrival)))
      }),
    }
    this.arriving.jobs.push([job, once])
    return this.arriving.stored
  }

  async take(except: readonly number[]): Promise<Lease | undefined> {
    return this.atomically(() => {
      const [row] = this.statement(
        `SELECT id, lanes.lane, installation, body, delivery, failures, abandoned + (holder IS NOT NULL) AS abandoned
         FROM lanes JOIN jobs ON id = ${FIRST_JOB} LEFT JOIN turns USING (installation)
         WHERE due <= ? AND installation NOT IN (SELECT value FROM json_each(?))
         ORDER BY turn NULLS FIRST, id LIMIT 1`,
      ).all([Date.now(), JSON.stringify(except)]) as Row[]
      return row && this.lease(row)
    })
  }

  async bookWrite(installation: number, intervalMs: number): Promise<number> {
    const now = Date.now()
    const [{ booked }] = this.statement(
      'INSERT INTO pace VALUES (?, ?) ON CONFLICT DO UPDATE SET booked = max(booked + ?, excluded.booked) RETURNING booked',
    ).all([installation, now, intervalMs]) as [{ booked: number }]
    return booked - now
  }

  async size(): Promise<number> {
    const [{ size }] = this.statement('SELECT count(*) AS size FROM jobs').all([]) as [{ size: number }]
    return size
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.arriving?.stored])
    this.database.close()
  }

  private insert({ lane, installation, body, delivery }: Job, once: string | undefined): void {
    if (once !== undefined) {
      this.change('DELETE FROM seen WHERE at < ?', Date.now() - REMEMBER_MS)
      if (!this.change('INSERT OR IGNORE INTO seen VALUES (?, ?)', once, Date.now())) return
    }
    this.change('INSERT OR IGNORE INTO lanes (lane, installation) VALUES (?, ?)', lane, installation)
    // The first job does not count as waiting: it may have begun, and have read what is now out of date.
    const waiting = `SELECT 1 FROM lanes JOIN jobs USING (lane) WHERE lane = ? AND body = ? AND id > ${FIRST_JOB}`
    if (this.statement(waiting).all([lane, body]).length > 0) return
    this.change('INSERT INTO jobs (lane, body, delivery) VALUES (?, ?, ?)', lane, body, delivery)
  }

  private lease({ id, failures, abandoned, ...job }: Row): Lease {
    const { lane, installation } = job
    const holder = randomUUID()
    const due = Date.now() + this.leaseMs
    this.change('UPDATE lanes SET holder = ?, due = ?, abandoned = ? WHERE lane = ?', holder, due, abandoned, lane)
    this.change('REPLACE INTO turns VALUES (?, (SELECT coalesce(max(turn), 0) + 1 FROM turns))', installation)
    const updateIfHeld = (assignments: string, ...values: number[]): boolean =>
      this.change(`UPDATE lanes SET ${assignments} WHERE lane = ? AND holder = ?`, ...values, lane, holder)
    const release = (until: number, failuresNow: number): boolean =>
      updateIfHeld('holder = NULL, abandoned = 0, due = ?, failures = ?', until, failuresNow)
    return {
      job,
      failures,
      abandoned,
      renew: async () => updateIfHeld('due = ?', Date.now() + this.leaseMs),
      putBack: async ({ until, failed }) => void release(until, failures + Number(failed)),
      finish: async () =>
        this.atomically(() => {
          if (!release(0, 0)) return
          this.change('DELETE FROM jobs WHERE id = ?', id)
          this.change(`DELETE FROM lanes WHERE lane = ? AND ${FIRST_JOB} IS NULL`, lane)
        }),
    }
  }

  /** Only new jobs wait for the disk. If a power cut undoes anything else, a job merely runs again. */
  private durably(work: () => void): void {
    this.database.exec('PRAGMA synchronous = FULL')
    try {
      this.atomically(work)
    } finally {
      this.database.exec('PRAGMA synchronous = NORMAL')
      this.syncedAt = performance.now()
    }
  }

  private atomically<T>(work: () => T): T {
    return this.database.transaction(work).immediate()
  }

  /** Whether any row changed. */
  private change(sql: string, ...values: (string | number)[]): boolean {
    return this.statement(sql).run(values).changes > 0
  }

  private statement(sql: string): Database.Statement {
    return remembered(this.statements, sql, () => this.database.prepare(sql))
  }
}
