import { reach } from '../../collections.js'
import { type Edit, sameEntry } from '../../git/objects.js'
import { languageOf } from '../../languages/index.js'
import type { Forward, Stub } from '../../languages/language.js'
import { spell } from '../changes/places.js'
import { listed } from '../listing.js'
import type { Draft } from '../draft.js'
import type { Links } from '../links/links.js'
import type { PlannedCommit } from '../plan.js'
import { describePaths, newCodeTitle, targetsOf } from './titles.js'

/** Above this many stubs there is a commit for each module, and above this many modules one in all. */
const MAX_STUB_COMMITS = 10

function forwardingSubject(stub: Stub, forwards: readonly Forward[]): string {
  const [only, ...others] = forwards
  if (stub.movedTo) return `Forward ${stub.path} to ${stub.movedTo}`
  if (!only) return `Update ${stub.path}, keeping ${listed(stub.kept)}`
  if (!others.length) return `Forward ${spell({ path: stub.path, name: only.name })} to ${spell(only.to)}`
  return `Forward ${forwards.length} names from ${stub.path} to ${describePaths(forwards.map(({ to }) => to.path))}`
}

/** Each commit turns one more definition into a forwarder. Those that cannot exist twice go together, first. */
async function commitsByName(
  { original: { change }, bridges }: Draft,
  stub: Stub,
  final: Edit,
): Promise<PlannedCommit[]> {
  const write = async (done: readonly Forward[]): Promise<{ text: string; refused: (string | undefined)[] }> => {
    const waiting = stub.forwards.filter((forward) => !done.includes(forward)).map(({ name }) => name)
    const partial = { ...stub, forwards: [...done], kept: [...stub.kept, ...waiting] }
    const stubs = bridges.stubs.map((other) => (other === stub ? partial : other))
    const request = { stub: partial, stubs, before: change.before, after: change.after }
    const written = await languageOf(stub.path)?.stubs?.write(request)
    return { text: written?.text ?? '', refused: written?.refused.map(({ name }) => name) ?? [] }
  }
  const unkeepable = new Set((await write([])).refused)
  const order = stub.forwards.toSorted((a, b) => Number(unkeepable.has(b.name)) - Number(unkeepable.has(a.name)))

  const commits: PlannedCommit[] = []
  let [before, committed] = [final.before, 0]
  for (let count = 1; count <= order.length; count++) {
    const step = count < order.length ? await write(order.slice(0, count)) : undefined
    if (step?.refused.length) continue
    const { after } = step ? change.before.editTo(stub.path, step.text) : final
    commits.push({
      subject: forwardingSubject(stub, order.slice(committed, count)),
      edits: [{ ...final, before, after }],
    })
    ;[before, committed] = [after, count]
  }
  return commits
}

/** The new code, then the stubs. A file that cannot change before a stub does shares that stub's commit. */
export async function foundationCommits(
  draft: Draft,
  links: Links,
  edits: readonly Edit[],
  title: string | undefined,
): Promise<PlannedCommit[]> {
  const unclaimed = new Map(edits.map((edit) => [edit.path, edit]))
  const claim = (path: string): Edit[] => {
    const edit = unclaimed.get(path)
    return edit && unclaimed.delete(path) ? [edit] : []
  }
  // The bridges of a type and of its kin only work together, so they go with the new code.
  const stubs = draft.bridges.stubs
    .filter(({ bridges }) => !bridges)
    .flatMap((stub) => claim(stub.path).map((edit) => ({ stub, edit, edits: [edit] })))
  const isModified = (path: string): boolean => Boolean(unclaimed.get(path)?.before && unclaimed.get(path)?.after)
  for (const entry of stubs.toReversed()) {
    const followers = reach([entry.stub.path], (path) =>
      draft.pieces
        .in(path)
        .flatMap((piece) => links.after(piece).map(({ file }) => file.path))
        .filter(isModified),
    )
    entry.edits = [entry.edit, ...[...followers].flatMap(claim)]
  }
  const commits: PlannedCommit[] = []
  if (unclaimed.size)
    commits.push({ subject: title ?? newCodeTitle(draft, [...unclaimed.keys()]), edits: [...unclaimed.values()] })

  if (stubs.length > MAX_STUB_COMMITS) {
    const targets = targetsOf(stubs.map(({ stub }) => stub))
    const subject = `Forward ${describePaths(stubs.map(({ stub }) => stub.path))} to ${describePaths(targets)}`
    return [...commits, { subject, edits: stubs.flatMap((entry) => entry.edits) }]
  }
  const isWhole = ({ path, before, after }: Edit): boolean => {
    const whole = draft.bridges.edits.get(path)
    return sameEntry(before, whole?.before) && sameEntry(after, whole?.after)
  }
  const count = stubs.reduce((sum, { stub }) => sum + (stub.movedTo ? 1 : stub.forwards.length), 0)
  for (const { stub, edit, edits: all } of stubs) {
    const byName =
      count <= MAX_STUB_COMMITS && !stub.movedTo && stub.forwards.length > 1 && all.length === 1 && isWhole(edit)
    if (byName) commits.push(...(await commitsByName(draft, stub, edit)))
    else commits.push({ subject: forwardingSubject(stub, stub.forwards), edits: all })
  }
  return commits
}
