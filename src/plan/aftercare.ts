import { countChangedLines } from '../git/lines.js'
import type { Edit, Oid } from '../git/objects.js'
import type { ObjectStore } from '../git/store.js'
import { languageOf } from '../languages/index.js'
import type { Stub } from '../languages/language.js'
import { deprecateBridges, portOldCallers } from './bridges/aftercare.js'
import { Snapshot } from './changes/snapshot.js'
import { describePaths, targetsOf } from './parts/titles.js'
import { findUntested } from './parts/untested.js'
import type { PlannedPart, Straggler } from './plan.js'
import { mentionTerms } from './stubs/mentions.js'
import { listStragglers } from './stubs/stragglers.js'
import { findPossibleUsers } from './stubs/users.js'

export interface StubbedTree {
  store: ObjectStore
  /** It must hold the stubs. */
  tree: Oid
  /** A real commit that is mostly that tree. It speeds searches. */
  commit: Oid
  stubs: readonly Stub[]
}

/** The uses of the old places in a tree. */
export async function findStragglers(
  request: StubbedTree & { only?: readonly string[] | undefined },
): Promise<Straggler[]> {
  const { store, stubs, commit, only } = request
  if (!stubs.length || only?.length === 0) return []
  const tree = await Snapshot.of(store, request.tree)
  return listStragglers(
    tree,
    stubs,
    await findPossibleUsers(tree, commit, stubs, only ?? tree.paths(), mentionTerms(stubs)),
  )
}

/** A part of one commit that rewrites the files; missing where none changes. */
async function rewritingPart(
  tree: Snapshot,
  commit: Oid,
  heading: { kind: 'deprecate' | 'port'; title: string },
  paths: Iterable<string>,
  rewrite: (path: string) => Promise<string>,
): Promise<PlannedPart | undefined> {
  const versions = await Promise.all(
    [...paths].sort().map(async (path) => {
      const before = await tree.read(path)
      return { path, before, after: before === undefined ? undefined : await rewrite(path) }
    }),
  )
  const edits: Edit[] = []
  let lines = 0
  for (const { path, before = '', after = before } of versions) {
    if (after === before) continue
    edits.push(tree.editTo(path, after))
    lines += countChangedLines(before, after)
  }
  if (!edits.length) return undefined
  const nothing = { after: [], reviewers: [], labels: [], conflicts: [], notes: [], movedCode: [] }
  const files = edits.map(({ path }) => path)
  const untested = [...(await findUntested(tree, commit, files))]
  const commits = [{ subject: heading.title, edits }]
  return { ...heading, ...nothing, name: heading.kind, commits, files, lines, untested }
}

function withText(tree: Snapshot, path: string, text: string | undefined): Snapshot {
  return text === undefined ? tree : tree.with([tree.editTo(path, text)])
}

/** The stubs that can be deprecated, and whose callers can be ported. */
const forwarding = (stubs: readonly Stub[]): Stub[] =>
  stubs.filter((stub) => (stub.movedTo ?? stub.forwards.length) && languageOf(stub.path)?.stubs?.aftercare)

/** The part after which each stub warns. */
export async function planDeprecation(request: StubbedTree): Promise<PlannedPart | undefined> {
  const tree = await Snapshot.of(request.store, request.tree)
  const forwarders = forwarding(request.stubs)
  const stubAt = new Map(
    request.stubs.filter((stub) => stub.bridges ?? forwarders.includes(stub)).map((stub) => [stub.path, stub]),
  )
  const title = `Deprecate the stubs in ${describePaths([...stubAt.keys()])}`
  return rewritingPart(tree, request.commit, { kind: 'deprecate', title }, stubAt.keys(), async (path) => {
    const stub = stubAt.get(path) as Stub
    const text = forwarders.includes(stub) ? await languageOf(path)?.stubs?.aftercare?.deprecate(stub, tree) : undefined
    return deprecateBridges(withText(tree, path, text), stub)
  })
}

/** The part that sends the stragglers to the new places, and the stragglers that it leaves for a person. */
export async function planPort(
  request: StubbedTree & { stragglers: readonly Straggler[] },
): Promise<{ part: PlannedPart | undefined; manual: Straggler[] }> {
  const tree = await Snapshot.of(request.store, request.tree)
  const paths = new Set(request.stragglers.map(({ path }) => path))
  const stubs = forwarding(request.stubs)
  const bridged = request.stubs.flatMap(({ path, bridges }) => (bridges ? path : []))
  const title = `Port the remaining callers to ${describePaths([...targetsOf(stubs), ...bridged])}`
  const part = await rewritingPart(tree, request.commit, { kind: 'port', title }, paths, async (path) => {
    const language = languageOf(path)
    const own = stubs.filter((stub) => languageOf(stub.path) === language)
    const ported = withText(tree, path, await portOldCallers(tree, request.stubs, path))
    const isPortable = own.length > 0 && !own.some((stub) => stub.path === path)
    return (
      (isPortable ? await language?.stubs?.aftercare?.port(path, own, ported) : undefined) ??
      (await ported.read(path)) ??
      ''
    )
  })
  const ported = tree.with(part?.commits.flatMap((commit) => commit.edits) ?? [])
  return { part, manual: (await listStragglers(ported, request.stubs, [...paths])).filter(({ advice }) => !advice) }
}
