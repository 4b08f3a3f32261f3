import { isRegularFile } from '../../git/objects.js'
import { partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import type { SplitState } from '../state/schema.js'

const FOLDER = '.github/workflows'
const MAX_WORKFLOW_BYTES = 256 * 1024
const GLOB = new Map([
  ['**', '.*'],
  ['*', '[^/]*'],
])

/** The paths of the workflows that run for a pull request into the base, but not for one into a part's branch. */
export async function baseOnlyWorkflows(run: Run, host: Host): Promise<readonly string[]> {
  return (host.baseOnlyWorkflows ??= await findBaseOnly(run))
}

export function baseOnlyWarning(
  workflow: string,
  { baseBranch, layout }: Pick<SplitState, 'baseBranch' | 'layout'>,
): string {
  const stack = layout === 'stack' ? '' : ', or use "layout: stack" where GitHub has native stacks'
  return (
    `${workflow} runs only for pull requests into ${baseBranch}, so it does not check a part until those before it ` +
    `have landed. Let it run for split/** too${stack}.`
  )
}

async function findBaseOnly(run: Run): Promise<string[]> {
  const { store } = run
  const files = [...(await store.filesIn(await run.baseTree(), FOLDER))]
  const workflows = files.filter(([path, entry]) => /\.ya?ml$/.test(path) && isRegularFile(entry))
  if (workflows.length === 0) return []
  const { parse } = await import('yaml')
  const part = partBranch(run.id, { name: 'foundation' })
  const found = workflows.map(async ([path, { id }]) => {
    if ((await store.blobSize(id)) > MAX_WORKFLOW_BYTES) return []
    const text = (await store.readBlob(id)).toString()
    try {
      const on = field(parse(text, { logLevel: 'error' }), 'on')
      const runsInto = (branch: string): boolean =>
        runsFor(on, 'pull_request', branch) || runsFor(on, 'pull_request_target', branch)
      return runsInto(run.state.baseBranch) && !runsInto(part) && !runsFor(on, 'push', part) ? [path] : []
    } catch {
      // A workflow that does not parse does not run.
      return []
    }
  })
  return (await Promise.all(found)).flat()
}

function runsFor(on: unknown, event: string, branch: string): boolean {
  if ([on].flat().includes(event)) return true
  const trigger = field(on, event)
  if (trigger === undefined) return false
  // One that a push does not start, such as for `closed` alone, is not the CI of a head.
  const types = field(trigger, 'types')
  if (types !== undefined && ![types].flat().includes('synchronize')) return false
  const [wanted, ignored] = [field(trigger, 'branches'), field(trigger, 'branches-ignore')]
  if (wanted !== undefined) return matches(wanted, branch)
  if (ignored !== undefined) return !matches(ignored, branch)
  return field(trigger, 'tags') === undefined && field(trigger, 'tags-ignore') === undefined
}

/** GitHub's filter patterns: the last that matches counts, and `?`, `+` and `[]` are as in a regular expression. */
function matches(patterns: unknown, branch: string): boolean {
  const last = [patterns]
    .flat()
    .map(String)
    .findLast((pattern) => {
      const source = pattern
        .replace(/^!/, '')
        .replace(/\*+|\\.|[.^$(){}|]/g, (piece) => GLOB.get(piece.slice(0, 2)) ?? `\\${piece.at(-1)}`)
      return new RegExp(`^${source}$`).test(branch)
    })
  return last !== undefined && !last.startsWith('!')
}

function field(value: unknown, key: string): unknown {
  return typeof value === 'object' && value ? new Map(Object.entries(value)).get(key) : undefined
}
