import { groupBy } from '../../collections.js'
import type { Config } from '../../config/config.js'
import type { ApiChange } from '../bridges/api-change.js'
import { explainObstacles } from '../bridges/wording.js'
import type { State } from '../checks/states.js'
import type { Draft } from '../draft.js'
import type { Linked } from '../links/find-links.js'
import type { Link } from '../links/links.js'
import { piecesOf } from '../partition/partition.js'
import { idOf, type Piece } from '../pieces/piece.js'
import type { PlannedPart } from '../plan.js'
import { bodyOf } from './body.js'
import type { AuthorWords } from './captions.js'
import { foundationCommits } from './foundation-commits.js'
import { guideTo } from './guide.js'
import type { ListedMove } from './moved-code.js'
import { basisOf, choicesOf, explainGuests, explainOverruled, explainSameEdit, explainSize } from './notes.js'
import { linesToReview } from './sizes.js'
import { foundationTitle, removalTitle } from './titles.js'

export interface PartFacts extends Linked {
  draft: Draft
  request: AuthorWords & { config: Config }
  states: readonly State[]
  core: ReadonlySet<Piece>
  unmet: readonly Link[]
  /** The API changes that tie too much, and can have no bridge. */
  obstructed: readonly ApiChange[]
  untested: ReadonlySet<string>
  moves: readonly ListedMove[]
}

export async function assemblePart(state: State, facts: PartFacts): Promise<PlannedPart> {
  const { draft, links, request } = facts
  const { change, bridges, pieces } = draft
  const { slot } = state
  const { maxLines, labels } = request.config
  const slots = facts.states.map((other) => other.slot)
  const files = state.own.map(({ path }) => path)
  const edits = state.own.filter(({ path }) => !change.files.get(path)?.conflict)
  const own = piecesOf(slot)
  const piecesIn = groupBy(own, ({ file }) => file.path)
  const isShared = ({ file }: Piece): boolean => piecesIn.get(file.path)?.length !== pieces.in(file.path).length
  const holds = ({ path, name }: ListedMove['destination']): boolean =>
    (name === undefined ? pieces.in(path) : pieces.holding('after', { path, name })).some((piece) =>
      piecesIn.get(path)?.includes(piece),
    )

  const lines = await linesToReview(draft, state)
  const isFoundation = slot.kind === 'foundation'
  const title = slot.title ?? (isFoundation ? foundationTitle(draft, files) : removalTitle(draft, files))
  const tooLarge = lines > maxLines ? explainSize(slot, links, maxLines) : []
  const { why, body } = bodyOf(slot, slots, draft, facts, request)
  return {
    name: slot.name,
    kind: slot.kind,
    title,
    body,
    ...(slot.kind === 'group' && { recipe: { title, body: why, isEarly: slot.isEarly } }),
    after: slot.after,
    commits: isFoundation ? await foundationCommits(draft, links, edits, slot.title) : [{ subject: title, edits }],
    files,
    ...(own.some(isShared) && { pieces: own.filter(isShared).map(idOf).sort() }),
    lines,
    order: basisOf(slot, links),
    reviewers: slot.reviewers,
    labels: [...new Set([...labels, ...slot.labels])],
    conflicts: files.filter((path) => change.files.get(path)?.conflict),
    notes: [
      ...tooLarge,
      ...explainOverruled(slot, facts.unmet),
      ...(lines > maxLines ? explainSameEdit(slot) : []),
      ...explainObstacles(facts.obstructed, [...piecesIn.keys()]),
      ...(isFoundation ? [...bridges.notes, ...explainGuests(draft, slot, facts.core, links)] : []),
    ],
    guide: { ...guideTo(own), cautions: tooLarge, choices: choicesOf(slot, slots, facts.unmet) },
    untested: files.filter((path) => piecesIn.has(path) && facts.untested.has(path)),
    movedCode: facts.moves
      .filter(({ destination }) => holds(destination))
      .map(({ from, to, difference }) => ({ from, to, ...(difference === undefined ? {} : { difference }) })),
  }
}
