import type { Oid } from '../../git/objects.js'
import type { PlannedPart } from '../../plan/plan.js'
import { refusalOf } from '../refusals.js'
import type { Run } from '../run.js'
import type { CommitRange, Part } from '../state/schema.js'
import type { PartDetails } from '../state/transitions/plan.js'
import { breakingOf } from './breaking.js'
import { creditsFor, creditsOf } from './credits.js'
import { closedBy, commitMessage, HELPER_MESSAGE } from './messages.js'
import { applyChange, changeOf, treeOf } from './tree-change.js'

/**
 * Turns planned parts into commits. These are the split's record of each planned change, and where nothing has
 * moved since the planning they are the branches too.
 */
export class Sources {
  private readonly run: Run
  private readonly arePlanned: boolean
  private readonly commitsByTree = new Map<Oid, Oid>()

  /** `arePlanned` says that the parts hold the original's change, and are not those of a later command. */
  constructor(run: Run, arePlanned = true) {
    this.run = run
    this.arePlanned = arePlanned
  }

  /** `isLast` says that every other part lands before this one, which then closes what the original closes. */
  async write(planned: PlannedPart, from: Oid, isLast = false): Promise<Pick<Part, 'source' | 'unwritten'>> {
    let source: CommitRange = { parent: this.run.base, tip: this.run.base }
    const refusal = await refusalOf(async () => (source = await this.writeCommits(planned, from, isLast)))
    return refusal ? { source, unwritten: { message: refusal.message, fix: refusal.fix } } : { source }
  }

  private async writeCommits(planned: PlannedPart, from: Oid, isLast: boolean): Promise<CommitRange> {
    const { store, state } = this.run
    const parent = await this.commitWith(from)
    let tip = parent
    let tree = from
    for (const [index, { subject, body, origins, edits }] of planned.commits.entries()) {
      const next = await store.editTree(tree, edits)
      if (next === tree) continue
      const message = commitMessage(subject, {
        ...creditsFor(this.run, this.arePlanned),
        ...(origins && creditsOf(await Promise.all(origins.map((id) => store.readCommit(id))))),
        body,
        untested: index === 0 ? planned.untested : [],
        closes: isLast && index === planned.commits.length - 1 ? state.closes : [],
        ...(index === planned.commits.length - 1 && {
          breaking: breakingOf(state, { ...planned, planned: planned.name }),
        }),
      })
      tip = await store.commit({ tree: (tree = next), parents: [tip], message })
    }
    this.commitsByTree.set(tree, tip)
    return { parent, tip }
  }

  /** Whether a recorded change is this one, but for what the base has gained since, and its messages still hold. */
  async isSame(source: CommitRange, from: Oid, to: Oid, isLast: boolean): Promise<boolean> {
    const { store, rewordsCommits } = this.run
    const closesEarly = !isLast && closedBy([(await store.readCommit(source.tip)).message]).length > 0
    if (rewordsCommits || closesEarly) return false
    const { tree, conflicts } = await applyChange(store, await changeOf(store, source), from)
    return tree === to && conflicts.length === 0
  }

  private async commitWith(tree: Oid): Promise<Oid> {
    const { store, base } = this.run
    if (tree === (await treeOf(store, base))) return base
    const commit =
      this.commitsByTree.get(tree) ?? (await store.commit({ tree, parents: [base], message: HELPER_MESSAGE }))
    this.commitsByTree.set(tree, commit)
    return commit
  }
}

/** What a part takes over from the plan as it is. */
export function detailsOf(planned: PlannedPart): Omit<PartDetails, 'after' | 'source'> {
  const { kind, title, files, pieces, order, lines, reviewers, labels, conflicts, notes, untested, movedCode } = planned
  const { body, step, members, guide } = planned
  return {
    kind,
    title,
    body,
    step,
    files,
    pieces,
    members,
    order,
    lines,
    reviewers,
    labels,
    conflicts,
    notes,
    guide,
    untested,
    movedCode,
  }
}
