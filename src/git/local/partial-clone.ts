import { requireOid, type Oid } from '../objects.js'
import type { Git } from './git.js'

/** Lists those of the given objects that are here, and nothing below them. `--missing` keeps git from fetching. */
const LIST_PRESENT = 'rev-list --ignore-missing --missing=allow-any --objects --no-object-names --filter=tree:0 --stdin'
/** As git's own fetch of one missing object, which changes no ref. */
const FETCH =
  '-c fetch.negotiationAlgorithm=noop fetch --quiet --no-tags --no-write-fetch-head --no-auto-gc ' +
  '--recurse-submodules=no --filter=blob:none --stdin'

/** The remote from which a partial clone gets the objects that it lacks. */
export async function promisorRemote(git: Git): Promise<string | undefined> {
  const { output } = await git.attempt([
    'config',
    '--get-regexp',
    '^(remote\\..+\\.promisor|extensions\\.partialclone)$',
  ])
  const [, promisor, named] = /^remote\.(.+)\.promisor true$|^extensions\.partialclone (.+)$/m.exec(output) ?? []
  return promisor ?? named
}

/** Left to itself, git fetches each missing object as it is read, over a connection of its own. */
export class Prefetcher {
  private readonly git: Git
  private readonly remote: string
  private readonly asked = new Set<Oid>()
  private waiting: Oid[] = []
  private done = Promise.resolve()

  constructor(git: Git, remote: string) {
    this.git = git
    this.remote = remote
  }

  /** For trees and blobs. Those asked for while a fetch is under way share the next one. */
  fetch(ids: readonly Oid[]): Promise<void> {
    for (const id of ids) {
      if (!this.asked.has(requireOid(id))) this.waiting.push(id)
      this.asked.add(id)
    }
    if (this.waiting.length > 0) this.done = this.done.then(() => this.fetchWaiting())
    return this.done
  }

  /** A failure is left for the read that follows, where git tries every remote and says what went wrong. */
  private async fetchWaiting(): Promise<void> {
    const ids = this.waiting
    this.waiting = []
    if (ids.length === 0) return
    const present = new Set((await this.git.attempt(LIST_PRESENT.split(' '), linesOf(ids))).output.split('\n'))
    const missing = ids.filter((id) => !present.has(id))
    if (missing.length > 0) await this.git.attempt([...FETCH.split(' '), '--', this.remote], linesOf(missing))
  }
}

function linesOf(ids: readonly Oid[]): Buffer {
  return Buffer.from(`${ids.join('\n')}\n`)
}
