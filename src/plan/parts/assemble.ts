import { groupBy } from '../../collections.js'
import type { ApiChange } from '../bridges/api-change.js'
import { explainObstacles } from '../bridges/wording.js'
import type { State } from '../checks/states.js'
import type { Draft } from '../draft.js'
import type { Link, Links } from '../links/links.js'
import { piecesOf, type Slot } from '../order/placement.js'
import { idOf, type Piece } from '../pieces/piece.js'
import type { PlannedPart } from '../plan.js'
import { foundationCommits } from './foundation-commits.js'
import { guideTo } from './guide.js'
import type { ListedMove } from './moved-code.js'
import { basisOf, explainGuests, explainRisk, explainSameEdit, explainSize } from './notes.js'
import { linesToReview } from './sizes.js'
import { foundationTitle, removalTitle, titleByPieces } from './titles.js'

export interface PartFacts {
  states: readonly State[]
  /** The part that takes the original's title. */
  main: { slot: Slot | undefined; title: string | undefined }
  links: Links
  overruled: readonly Link[]
  maxLines: number
  /** The API changes that tie too much, and can have no bridge. */
  obstructed: readonly ApiChange[]
  untested: ReadonlySet<string>
  moves: readonly ListedMove[]
  /** For every part. */
  labels: readonly string[]
}

export async function assemblePart(draft: Draft, state: State, facts: PartFacts): Promise<PlannedPart> {
  const { change, bridges, pieces } = draft
  const { slot } = state
  const { links, maxLines } = facts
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
  const usual = slot.title ?? (isFoundation ? foundationTitle(draft, files) : removalTitle(draft, files))
  const originalTitle = facts.main.slot === slot ? facts.main.title : undefined
  const title = originalTitle ?? ((slot.isFreshlyNamed && titleByPieces(own, slot.followsMove ?? false)) || usual)
  const tooLarge = lines > maxLines ? explainSize(slot, links, maxLines) : []
  const risks = explainRisk(state, facts.overruled)
  return {
    name: slot.name,
    kind: slot.kind,
    title,
    after: slot.after,
    commits: isFoundation ? await foundationCommits(draft, links, edits, originalTitle) : [{ subject: title, edits }],
    files,
    ...(own.some(isShared) && { pieces: own.filter(isShared).map(idOf).sort() }),
    lines,
    order: basisOf(slot, links),
    reviewers: slot.reviewers,
    labels: [...new Set([...facts.labels, ...slot.labels])],
    conflicts: files.filter((path) => change.files.get(path)?.conflict),
    notes: [
      ...tooLarge,
      ...(lines > maxLines ? explainSameEdit(slot) : []),
      ...explainObstacles(facts.obstructed, [...piecesIn.keys()]),
      ...risks,
      ...(isFoundation ? bridges.notes : []),
      ...explainGuests(slot, links),
    ],
    guide: { ...guideTo(slot, facts.states, links), cautions: [...tooLarge, ...risks] },
    untested: files.filter((path) => piecesIn.has(path) && facts.untested.has(path)),
    movedCode: facts.moves
      .filter(({ destination }) => holds(destination))
      .map(({ from, to, difference }) => ({ from, to, ...(difference === undefined ? {} : { difference }) })),
  }
}
