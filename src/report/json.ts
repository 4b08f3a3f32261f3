import type { ListedPiece, PinRefusal } from '../plan/index.js'
import type { PartView, SplitView } from '../publish/view/types.js'
import { shownParts } from './phrases.js'
import { printableJson, type Failure } from './words.js'

const VERSION = 1

/** What `--json` prints. The fields are a public contract: add to them, but never rename or remove one. */
export function jsonReport(view: SplitView): string {
  return serialised({
    version: VERSION,
    id: view.id,
    phase: view.phase,
    base: view.base,
    head: view.head,
    lines: view.lines,
    parts: shownParts(view).map((part) => ({
      name: part.name,
      kind: part.kind,
      title: part.title,
      body: part.body ?? '',
      state: part.state,
      branch: part.branch,
      commit: part.commit,
      parent: part.parent,
      after: part.after,
      files: part.files,
      pieces: piecesOf(part),
      lines: part.lines,
      order: part.order,
      reviewers: part.reviewers,
      conflicts: part.conflicts,
      refusal: part.refusal,
      notes: part.notes,
      untested: part.untested,
      pull: part.pull,
      ci: part.ci,
      proof: part.proof,
      review: part.review,
      obstacle: part.obstacle,
      obstacleDetail: part.obstacleDetail,
      mergeRefusal: part.mergeRefusal,
    })),
    moves: view.moves.map(({ from, to }) => ({ from, to })),
    stragglers: view.stragglers.map(({ path, line, uses }) => ({ path, line, uses })),
    mentions: view.mentions?.map(({ path, line, uses }) => ({ path, line, uses })),
    published: view.published,
    leftOver: view.leftOver,
    warnings: view.warnings,
    landing: view.landing && { on: !view.landing.paused, paused: view.landing.paused },
    mends: view.mends,
    next: view.next,
  })
}

/** A file that no other part shares goes by its path. */
function piecesOf({ files, pieces = [] }: PartView): string[] {
  return files.flatMap((path) => {
    const own = pieces.filter((id) => id.startsWith(`${path}#`))
    return own.length ? own : path
  })
}

export function jsonFailure(error: Failure & Partial<Pick<PinRefusal, 'conflicts' | 'badPins' | 'changes'>>): string {
  const { message, fix, output, conflicts, badPins, changes } = error
  return serialised({ version: VERSION, error: { message, fix, output, conflicts, badPins, changes } })
}

export function jsonPieces(pieces: readonly (ListedPiece & { diff?: string | undefined })[]): string {
  return serialised({ version: VERSION, pieces })
}

function serialised(value: object): string {
  return printableJson(JSON.stringify(value, undefined, 2))
}
