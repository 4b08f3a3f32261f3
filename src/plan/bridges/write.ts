import { append } from '../../collections.js'
import type { Edit } from '../../git/objects.js'
import type { Bridge } from '../../languages/bridges.js'
import { languageOf } from '../../languages/index.js'
import { isRefused, type Refused } from '../../languages/kit/kept-code.js'
import { type Replacement, replaceSpans, withLineEndsOf } from '../../languages/spans.js'
import type { Change } from '../changes/change.js'
import type { Snapshot } from '../changes/snapshot.js'
import type { Bridges } from '../stubs/bridges.js'
import type { ApiChange, Declarer, Bridged } from './api-change.js'
import { declarationsIn, mainOf } from './declarations.js'
import { importsFor } from './old-body.js'

export function applyEdits(text: string, edits: readonly Replacement[]): string {
  return replaceSpans(
    text,
    edits.map((edit) => ({ ...edit, text: withLineEndsOf(text, edit.text) })),
  )
}

/** The file with one bridge more. Missing where the declarer needs none. */
async function writeOne(
  change: Change,
  tree: Snapshot,
  { old, next: { path, owner, name }, bridge }: Declarer,
  kin: readonly string[],
): Promise<{ text: string; bridge: Bridge; visibleTo: string[] } | Refused | undefined> {
  const language = languageOf(path)
  const next = mainOf(
    (await declarationsIn(tree, path)).filter((found) => found.owner === owner && found.name === name),
  )
  if (!language?.bridges) return { reason: `splitbot writes no bridges in ${language?.name}` }
  if (!next) return { reason: `${path} cannot be read with its stubs` }
  const written = await language.bridges.write({ path, bridge, old, next, kin, before: change.before, after: tree })
  if (isRefused(written)) return written
  const { edits, helpers, visibleTo = [] } = written
  if (!edits.length) return undefined
  const imports = bridge.parameters && !bridge.keywords ? await importsFor(change.before, tree, old) : []
  if (isRefused(imports)) return imports
  return {
    text: applyEdits(next.text, [...imports, ...edits]),
    bridge: { ...bridge, ...(helpers && { helpers }) },
    visibleTo,
  }
}

/** The tree with every bridge of one API change, or why there can be none. */
export async function writeBridges(
  change: Change,
  start: Snapshot,
  subject: ApiChange,
): Promise<{ tree: Snapshot; bridged: Bridged } | Refused> {
  let tree = start
  const bridged: Bridged = { ...subject, declarers: [], written: [] }
  for (const declarer of subject.declarers) {
    const { path, isOfType, role } = declarer.next
    const kin = subject.declarers.flatMap(
      (other) => (other !== declarer && other.next.isOfType && other.next.owner) || [],
    )
    const result = await writeOne(change, tree, declarer, kin)
    if (isRefused(result)) return result
    // What is no type and needs no code only assigns to the member, as any caller may.
    if (result ?? (isOfType && role !== 'supplies')) bridged.declarers.push(declarer)
    if (!result) continue
    tree = tree.with([tree.editTo(path, result.text)])
    if (!(await declarationsIn(tree, path)).length) return { reason: `${path} would not parse with one` }
    bridged.written.push({ path, bridge: result.bridge, visibleTo: result.visibleTo })
  }
  return bridged.written.length ? { tree, bridged } : { reason: 'no type declares it' }
}

/** Adds the bridges of some API changes to the stubs. */
export async function withBridges(change: Change, stubbed: Bridges, subjects: readonly ApiChange[]): Promise<Bridges> {
  let interim = stubbed.interim
  const done = new Map<ApiChange, Bridged>()
  const byPath = new Map<string, Bridge[]>()
  for (const subject of subjects) {
    const result = await writeBridges(change, interim, subject)
    if (isRefused(result)) return withBridges(change, stubbed, without(subjects, subject))
    interim = result.tree
    done.set(subject, result.bridged)
    for (const { path, bridge } of result.bridged.written) append(byPath, path, bridge)
  }
  if (!done.size) return stubbed
  const edits = new Map<string, Edit>(stubbed.edits)
  const stubs = new Map(stubbed.stubs.map((stub) => [stub.path, stub]))
  for (const [path, bridges] of byPath) {
    edits.set(path, { path, before: change.before.entry(path), after: interim.entry(path) })
    stubs.set(path, { path, whole: false, forwards: [], kept: [], ...stubs.get(path), bridges })
  }
  const apiChanges = [...done.values()]
  return { ...stubbed, stubs: [...stubs.values()], edits, interim: change.after.with([...edits.values()]), apiChanges }
}

/** The others, apart from those that need it. */
function without(subjects: readonly ApiChange[], failed: ApiChange): ApiChange[] {
  const rest = subjects.filter((other) => other !== failed)
  return rest.filter(({ needs }) => needs.includes(failed)).reduce(without, rest)
}
