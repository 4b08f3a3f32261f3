import { memoize, perObject } from '../../caches.js'
import { isRegularFile } from '../../git/objects.js'
import { CODEOWNERS_PLACES, parseCodeowners, type Owners } from '../../plan/changes/codeowners.js'
import type { PartPullRequest } from '../forge.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'
import { authorsAmong } from './authors.js'
import type { CodeOwner } from './demands.js'

const codeownersOf = perObject(async (run: Run): Promise<Owners | undefined> => {
  for (const path of CODEOWNERS_PLACES) {
    const entry = await run.store.entryAt(await run.baseTree(), path)
    if (isRegularFile(entry)) return parseCodeowners((await run.store.readBlob(entry.id)).toString())
  }
  return undefined
})

const ownerFinderOf = perObject(({ forge }: Host) =>
  memoize(async (written: string): Promise<CodeOwner> => {
    const name = written.replace(/^@/, '')
    const logins = name.includes('@') ? undefined : name.includes('/') ? await forge.membersOf(name) : [name]
    return { name, logins: logins?.map((login) => login.toLowerCase()) }
  }),
)

/** Notes who may approve the part and who must. Until someone has approved it, that makes no difference. */
export async function readApprovalRules(run: Run, host: Host, part: Part, pull: PartPullRequest): Promise<void> {
  const approvers = pull.reviews.flatMap(({ author, state, byWriter }) =>
    byWriter && state === 'approved' ? author : [],
  )
  if (approvers.length === 0) return
  const ownersOf = await codeownersOf(run)
  // Without a file to say who owns what, each owner whom the host has asked is needed.
  const lists = ownersOf ? part.files.map(ownersOf) : (pull.requestedOwners ?? []).map((name) => (name ? [name] : []))
  const distinct = [...new Map(lists.map((list) => [list.join(), list])).values()]
  const owners = await Promise.all(distinct.map((list) => Promise.all(list.map(ownerFinderOf(host)))))
  const ownLogins = owners.flat().flatMap(({ logins = [] }) => logins)
  const people = new Set([...approvers.map((login) => login.toLowerCase()), ...ownLogins])
  host.approvalRules.set(part, { authors: await authorsAmong(run, host, { part, pull }, [...people]), owners })
}
