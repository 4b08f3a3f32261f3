import { countChangedLines } from '../../git/lines.js'
import { type Edit, sameEntry } from '../../git/objects.js'
import type { Draft } from '../order/draft.js'
import type { Slot } from '../order/placement.js'
import type { Precedences } from '../order/precedences.js'
import type { PlannedPart } from '../plan.js'
import { foundationCommits } from './foundation-commits.js'
import type { ListedMove } from './moved-code.js'
import { foundationTitle, removalTitle } from './titles.js'

export interface PartFacts {
  precedences: Precedences
  lines: ReadonlyMap<string, number>
  untested: ReadonlySet<string>
  moves: readonly ListedMove[]
  /** For every part. */
  labels: readonly string[]
}

/** A slot's edits, those of conflicting files included. */
export function editsOf({ change, bridges }: Draft, slot: Slot): Edit[] {
  const own = slot.paths.flatMap((path) => bridges.edits.get(path) ?? change.files.get(path)?.edit ?? [])
  const finishing = [...(slot.kind === 'remove-stubs' ? bridges.edits.values() : [])].map(({ path, after }) => ({
    path,
    before: after,
    after: change.after.entry(path),
  }))
  return [...own, ...finishing]
    .filter(({ path, before, after }) => !sameEntry(before, after) || change.files.get(path)?.conflict)
    .sort((a, b) => (a.path < b.path ? -1 : 1))
}

async function linesOf({ change, bridges }: Draft, slot: Slot, path: string, facts: PartFacts): Promise<number> {
  if (!bridges.edits.has(path)) return facts.lines.get(path) ?? 0
  const file = change.files.get(path)
  const stubLines = countChangedLines(file?.after?.text ?? '', (await bridges.interim.read(path)) ?? '')
  return stubLines + (slot.kind === 'foundation' && file?.after ? (facts.lines.get(path) ?? 0) : 0)
}

export async function assemblePart(draft: Draft, slot: Slot, facts: PartFacts): Promise<PlannedPart> {
  const { change, bridges } = draft
  const all = editsOf(draft, slot)
  const files = all.map(({ path }) => path)
  const edits = all.filter(({ path }) => !change.files.get(path)?.conflict)
  const isFoundation = slot.kind === 'foundation'
  const title = slot.title ?? (isFoundation ? foundationTitle(draft, files) : removalTitle(draft, files))
  const own = new Set(slot.paths)
  const lines = await Promise.all(files.map((path) => linesOf(draft, slot, path, facts)))
  return {
    name: slot.name,
    kind: slot.kind,
    title,
    after: slot.after,
    commits: isFoundation ? await foundationCommits(draft, facts.precedences, edits) : [{ subject: title, edits }],
    files,
    lines: lines.reduce((sum, count) => sum + count, 0),
    reviewers: slot.reviewers,
    labels: [...new Set([...facts.labels, ...slot.labels])],
    conflicts: files.filter((path) => change.files.get(path)?.conflict),
    notes: [...(isFoundation ? bridges.notes : []), ...slot.notes],
    untested: files.filter((path) => own.has(path) && facts.untested.has(path)),
    movedCode: facts.moves
      .filter(({ destination }) => own.has(destination))
      .map(({ from, to, difference }) => ({ from, to, ...(difference === undefined ? {} : { difference }) })),
  }
}
