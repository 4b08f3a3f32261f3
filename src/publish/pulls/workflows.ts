import { isRegularFile, type Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'

const WORKFLOW = /^\.github\/workflows\/[^/]+\.ya?ml$/
const MAX_WORKFLOW_BYTES = 256 * 1024

export const ONLY_BASE_RUNS_CI =
  'CI seems to run only for pull requests into the base branch, so a part gets no checks until those before it have ' +
  'landed. Use "layout: stack", or let the workflows run for split/** too.'

/** Whether workflows run for pull requests, and none of them would for one into a part's branch. */
export async function ciRunsOnlyForBase(store: ObjectStore, tree: Oid): Promise<boolean> {
  const texts: Promise<Buffer | undefined>[] = []
  for (const [path, entry] of await store.listFiles(tree)) {
    if (!WORKFLOW.test(path) || !isRegularFile(entry)) continue
    texts.push(
      store.blobSize(entry.id).then((size) => (size > MAX_WORKFLOW_BYTES ? undefined : store.readBlob(entry.id))),
    )
  }
  if (texts.length === 0) return false
  const { parse } = await import('yaml')
  const filters = (await Promise.all(texts)).flatMap((text) => {
    try {
      return pullRequestFilters(parse(text?.toString() ?? '', { logLevel: 'error' }))
    } catch {
      // A workflow that does not parse does not run.
      return []
    }
  })
  return filters.length > 0 && filters.every((branches) => !branches.some((branch) => /^(\*\*|split\/)/.test(branch)))
}

/** The branch patterns of the workflow's `pull_request` trigger, if it has one. */
function pullRequestFilters(workflow: unknown): string[][] {
  const on = field(workflow, 'on')
  if ([on].flat().includes('pull_request')) return [['**']]
  const trigger = field(on, 'pull_request')
  if (trigger === undefined) return []
  return [[field(trigger, 'branches') ?? '**'].flat().filter((branch) => typeof branch === 'string')]
}

function field(value: unknown, key: string): unknown {
  return typeof value === 'object' && value ? new Map(Object.entries(value)).get(key) : undefined
}
