import type { Config } from '../../config/config.js'
import { findConfig } from '../../config/find.js'
import { Refusal } from '../../refusal.js'
import type { HostedRequest } from '../inputs.js'
import type { Host, Run } from '../run.js'

export interface HostedConfig {
  config: Config
  /** The comment that it came from, if it came from one. */
  comment?: string | undefined
}

/** A block in an earlier comment holds until there is other configuration, so that a bare repeat does not regroup. */
export async function configFor(run: Run, host: Host, request: HostedRequest): Promise<HostedConfig> {
  const search = { store: run.store, base: run.base, head: run.head, description: host.original.body }
  const found = await findConfig({ ...search, comment: request.comment })
  const { config, source } = found
  if (source === 'comment') return { ...found, comment: request.comment }
  // An earlier commit of a fork can hold code that the writer who read the head never saw.
  if (host.original.fromFork && source !== 'base' && config.commits.length > 0) {
    throw new Refusal(
      'A fork cannot choose which of its commits are copied.',
      'Put "commits" in a split block in your own comment, or leave it out.',
    )
  }
  const comment = run.state.aborted ? undefined : run.state.configComment
  if (source !== 'none' || comment === undefined) return found
  return { ...(await findConfig({ ...search, comment })), comment }
}
