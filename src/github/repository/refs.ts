import { groupBy } from '../../collections.js'
import { inBatches } from '../../git/batches.js'
import type { Oid } from '../../git/objects.js'
import { RefMoved, type RefUpdate } from '../../git/repository.js'
import {
  GitHubUnavailable,
  ifRejected,
  isRejected,
  isRejectedAs,
  NOT_PERMITTED,
  Rejected,
  UNKNOWN_FIELD,
} from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'

const NO_OBJECT = '0'.repeat(40)
const UPDATE_REFS = 'mutation($input: UpdateRefsInput!) { updateRefs(input: $input) { clientMutationId } }'

export class Refs {
  private readonly api: RepositoryApi
  private canUpdateAtomically = true
  /** A repository can limit how many branches one push updates. */
  private mostAtOnce = Infinity

  constructor(api: RepositoryApi) {
    this.api = api
  }

  async readAll(prefix: string): Promise<Map<string, Oid>> {
    const refs = await this.api.list('GET /repos/{owner}/{repo}/git/matching-refs/{ref}', { ref: withoutRefs(prefix) })
    return new Map(refs.filter(({ ref }) => ref.startsWith(prefix)).map(({ ref, object }) => [ref, object.sha]))
  }

  async read(name: string): Promise<Oid | undefined> {
    const found = await this.api
      .call('GET /repos/{owner}/{repo}/git/ref/{ref}', { ref: withoutRefs(name) })
      .catch(ifRejected(undefined, 404))
    return found?.object.sha
  }

  async update(updates: readonly RefUpdate[]): Promise<void> {
    await this.requireExpected(updates.filter(({ expected, next }) => expected === next))
    const changes = updates.filter(({ expected, next }) => expected !== next)
    if (changes.length > 0) await this.change(changes)
  }

  async updateAtOnce(changes: readonly RefUpdate[]): Promise<boolean> {
    if (!this.canUpdateAtomically || changes.length > this.mostAtOnce) return false
    if (await this.updateAtomically(changes)) return true
    await this.requireExpected(changes)
    return false
  }

  private async change(changes: RefUpdate[]): Promise<void> {
    if (changes.length > this.mostAtOnce) {
      await this.requireExpected(changes)
      for (const batch of inBatches(changes, { count: this.mostAtOnce })) await this.change(batch)
      return
    }
    try {
      if (this.canUpdateAtomically && (await this.updateAtomically(changes))) return
    } catch (error) {
      if (!isRejectedAs(error, 'push-limit') || changes.length === 1) throw error
      const named = Number(/more than (\d+)/.exec(error.answer.detail)?.[1])
      this.mostAtOnce = named > 0 && named < changes.length ? named : Math.ceil(changes.length / 2)
      return this.change(changes)
    }
    // GitHub's words for a mismatch are not documented, so the refs themselves say whether that was the cause.
    await this.requireExpected(changes)
    for (const change of changes) await this.updateOne(change)
  }

  private async updateAtomically(changes: readonly RefUpdate[]): Promise<boolean> {
    const refUpdates = changes.map(({ name, expected, next }) => ({
      name,
      beforeOid: expected ?? NO_OBJECT,
      afterOid: next ?? NO_OBJECT,
      force: true,
    }))
    const input = { repositoryId: this.api.details.node_id, refUpdates }
    try {
      await this.api.client.graphql(UPDATE_REFS, { input }, { recover: () => this.tookEffect(changes) })
      return true
    } catch (error) {
      if (error instanceof GitHubUnavailable) return false
      // REST would meet the same rule, after moving some of the refs.
      if (isRejectedAs(error, 'queued', 'force-push', 'unsigned', 'push-limit', 'rule', 'workflow-permission'))
        throw error
      if (!(error instanceof Rejected)) throw error
      if (isRejected(error, 404, UNKNOWN_FIELD, NOT_PERMITTED)) this.canUpdateAtomically = false
      return false
    }
  }

  /** REST takes no expected value. Whatever could overwrite a push looks at the ref again just before. */
  private async updateOne(change: RefUpdate): Promise<void> {
    const { name, expected, next } = change
    const ref = withoutRefs(name)
    const retrying = {
      recover: () => this.tookEffect([change]),
      lastCheck: expected ? () => this.requireExpected([change]) : undefined,
    }
    const move = (sha: Oid, force: boolean): Promise<void> =>
      this.api.ensure('PATCH /repos/{owner}/{repo}/git/refs/{ref}', { ref, sha, force }, retrying)
    try {
      if (!next) await this.api.ensure('DELETE /repos/{owner}/{repo}/git/refs/{ref}', { ref }, retrying)
      else if (!expected)
        await this.api.ensure('POST /repos/{owner}/{repo}/git/refs', { ref: name, sha: next }, retrying)
      else if (!(await move(next, false).then(() => true, ifRejected(false, /fast.forward/i)))) await move(next, true)
    } catch (error) {
      if (!isRejected(error, 404, 409, 422)) throw error
      await this.requireExpected([change])
      if (!isRejected(error, /^Reference update failed/)) throw error
      throw new Rejected(
        error.answer,
        [
          `GitHub will not create ${name}. Either a ruleset restricts new branches, or a branch is named like one of its folders.`,
          'Exclude `split/**/*` from that ruleset or let splitbot bypass it; or rename the branch, such as `split`, that is in the way.',
        ],
        'rule',
      )
    }
  }

  private async tookEffect(changes: readonly RefUpdate[]): Promise<true | undefined> {
    const current = await this.readCurrent(changes)
    if (changes.every(({ name, next }) => current.get(name) === next)) return true
    throwIfMoved(changes, current)
    return undefined
  }

  private async requireExpected(updates: readonly RefUpdate[]): Promise<void> {
    throwIfMoved(updates, await this.readCurrent(updates))
  }

  /** One request for each folder of refs. */
  private async readCurrent(updates: readonly RefUpdate[]): Promise<Map<string, Oid | undefined>> {
    const current = new Map<string, Oid | undefined>()
    for (const [folder, inside] of groupBy(updates, ({ name }) => name.slice(0, name.lastIndexOf('/') + 1))) {
      const listed = inside.length > 1 && folder !== 'refs/heads/' ? await this.readAll(folder) : undefined
      for (const { name } of inside) current.set(name, listed ? listed.get(name) : await this.read(name))
    }
    return current
  }
}

function throwIfMoved(updates: readonly RefUpdate[], current: Map<string, Oid | undefined>): void {
  const moved = updates.find(({ name, expected }) => current.get(name) !== expected)
  if (moved) throw new RefMoved(moved.name)
}

function withoutRefs(name: string): string {
  return name.slice('refs/'.length)
}
