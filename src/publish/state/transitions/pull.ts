import type { PullRequest } from '../../forge.js'
import { digestOf } from '../../names.js'
import type { MergeAttempt, Part, PullRecord } from '../schema.js'
import { writable } from './writable.js'

/** Pull requests from the part's branch up to this number belong to an earlier split. */
export function setPullFloor(part: Part, number: number): void {
  writable(part).pullFloor = number
}

/** For a pull request that has just been opened, or that a run opened before it died. */
export function recordPull(part: Part, { number, title, body, draft }: PullRequest): void {
  const texts = { title: digestOf(title.trim()), body: digestOf(body.trim()) }
  const lists = { asked: [], unaskable: [], labelled: [] }
  writable(part).pull = { number, ...texts, ...lists, blockedBy: draft ? 'draft' : undefined }
}

export function markOpenedBySplitbot(record: PullRecord): void {
  writable(record).opened = true
}

export function recordAttempt(record: PullRecord, attempt: MergeAttempt | undefined): void {
  writable(record).attempt = attempt
}

export function setSilentSince(record: PullRecord, date: string | undefined): void {
  writable(record).silentSince = date
}

export function markReminded(record: PullRecord): void {
  writable(record).reminded = true
  writable(record).silentSince = undefined
}

/** The part is to get a new pull request. */
export function forgetPull(part: Part): void {
  writable(part).pullFloor = part.pull?.number ?? part.pullFloor
  writable(part).pull = undefined
  writable(part).proof = undefined
}

export function setReviving(record: PullRecord, reviving: boolean): void {
  writable(record).reviving = reviving || undefined
}

export function recordBlock(record: PullRecord, blockedBy: PullRecord['blockedBy']): void {
  writable(record).blockedBy = blockedBy
}

export function setKeepsDraft(record: PullRecord, keepsDraft: boolean): void {
  writable(record).keepsDraft = keepsDraft || undefined
}

export function setOffBase(record: PullRecord, offBase: boolean): void {
  writable(record).offBase = offBase || undefined
}

export function recordCheck(record: PullRecord, digest: string): void {
  writable(record).check = digest
}

export function recordTexts(record: PullRecord, title: string, body: string): void {
  writable(record).title = digestOf(title)
  writable(record).body = digestOf(body)
}

export function recordReviewers(record: PullRecord, asked: readonly string[], unaskable: readonly string[]): void {
  writable(record).asked = [...new Set([...record.asked, ...asked])]
  writable(record).unaskable = [...record.unaskable.filter((name) => !asked.includes(name)), ...unaskable]
}

export function recordLabels(record: PullRecord, labels: readonly string[]): void {
  writable(record).labelled = [...record.labelled, ...labels]
}
