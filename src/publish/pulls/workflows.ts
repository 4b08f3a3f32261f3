import { isRegularFile, type Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import type { SplitState } from '../state/schema.js'

const FOLDER = '.github/workflows'
const MAX_WORKFLOW_BYTES = 256 * 1024
const GLOB = new Map([
  ['**/', '(?:.*/)?'],
  ['**', '.*'],
  ['*', '[^/]*'],
])

export interface Workflow {
  /** Its `on`, as parsed. */
  on: unknown
  /** A job decides, from what has changed, which others run. */
  choosesJobs: boolean
  /** A condition in it asks whether the pull request is a draft. */
  asksAboutDrafts: boolean
}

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
  const tree = await run.baseTree()
  const paths = [...(await run.store.filesIn(tree, FOLDER)).keys()].filter((path) => /\.ya?ml$/.test(path))
  const part = partBranch(run.id, { name: 'foundation' })
  const found = paths.map(async (path) => {
    const workflow = await readWorkflow(run.store, tree, path)
    const runsInto = (base: string): boolean => !!workflow && runsForPull(workflow, { base, head: part })
    return runsInto(run.state.baseBranch) && !runsInto(part) ? [path] : []
  })
  return (await Promise.all(found)).flat()
}

/** Missing where the tree has no such file, or it is too large to read. */
export async function readWorkflow(store: ObjectStore, tree: Oid, path: string): Promise<Workflow | undefined> {
  const entry = await store.entryAt(tree, path)
  if (!isRegularFile(entry) || (await store.blobSize(entry.id)) > MAX_WORKFLOW_BYTES) return undefined
  const text = (await store.readBlob(entry.id)).toString()
  const { parse } = await import('yaml')
  try {
    return {
      on: field(parse(text, { logLevel: 'error' }), 'on'),
      choosesJobs: /needs\.[\w-]+\.outputs/.test(text),
      asksAboutDrafts: text.includes('pull_request.draft'),
    }
  } catch {
    // A workflow that does not parse does not run.
    return { on: undefined, choosesJobs: false, asksAboutDrafts: false }
  }
}

/** Whether its filters take a pull request between these branches, and with these files where they are given. */
export function runsForPull(
  { on }: Workflow,
  pull: { base: string; head: string; files?: readonly string[] },
): boolean {
  const starts = (event: string, branch: string): boolean =>
    runsFor(on, event, branch) && (!pull.files || takesAny(field(on, event), pull.files))
  try {
    return starts('pull_request', pull.base) || starts('pull_request_target', pull.base) || starts('push', pull.head)
  } catch {
    // Nor does one with a broken pattern.
    return false
  }
}

function takesAny(trigger: unknown, files: readonly string[]): boolean {
  const [wanted, ignored] = [field(trigger, 'paths'), field(trigger, 'paths-ignore')]
  return files.some((path) => (wanted === undefined ? !matches(ignored ?? [], path) : matches(wanted, path)))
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
function matches(patterns: unknown, name: string): boolean {
  const last = [patterns]
    .flat()
    .map(String)
    .findLast((pattern) => {
      const source = pattern
        .replace(/^!/, '')
        .replace(/\*\*\/?|\*|\\.|[.^$(){}|]/g, (piece) => GLOB.get(piece) ?? `\\${piece.at(-1)}`)
      return new RegExp(`^${source}$`).test(name)
    })
  return last !== undefined && !last.startsWith('!')
}

function field(value: unknown, key: string): unknown {
  return typeof value === 'object' && value ? new Map(Object.entries(value)).get(key) : undefined
}
