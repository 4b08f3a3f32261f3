import { indexBy, reach } from '../collections.js'
import { mostAlike } from '../config/mistake.js'
import type { Edit, Oid } from '../git/objects.js'
import { Refusal } from '../refusal.js'
import type { Draft } from './draft.js'
import { readSteps } from './history/cut.js'
import { planSteps } from './history/plan-steps.js'
import { listCommits } from './history/replay.js'
import { isBinding, type Links } from './links/links.js'
import { type Strength, strengthOf } from './links/rules.js'
import { pieceFinder } from './partition/claims.js'
import { PREAMBLE } from './pieces/alignment.js'
import { idOf, type Piece } from './pieces/piece.js'
import type { Plan } from './plan.js'
import { arrange, conclude, type PlanRequest, study } from './planner.js'
import { NO_LESSONS } from './proof/lessons.js'
import { infer } from './split.js'

export interface ListedPiece {
  id: string
  path: string
  action: 'add' | 'change' | 'remove'
  /** Only its imports, comments or moved names change. */
  isPort: boolean
  lines: number
  commits: Oid[]
  /** The part that has it. Where several steps change it, the last. */
  part: string | undefined
  /** What must, or may have to, land no later. */
  needs: { id: string; strength: Strength; why: string }[]
}

export interface PieceList {
  plan: Plan
  pieces: ListedPiece[]
  /** What the piece, file or folder with this id changes. Refuses an id that names nothing. */
  editsOf: (id: string) => Promise<Edit[]>
  /** The ids of the pieces that an id names. */
  idsIn: (id: string) => string[]
}

const ACTIONS = { adds: 'add', edits: 'change', ports: 'change', removes: 'remove' } as const

/** Plans a change, and lists its pieces with what they need. */
export async function listPieces(request: PlanRequest): Promise<PieceList> {
  const { studied, cut } = await readSteps(request)
  const [only, other] = await listCommits(request)
  const commitsOf = (piece: Piece): Oid[] =>
    (studied.request.commitsOf?.(piece) ?? (only && !other ? [only] : [])).map(({ id }) => id)
  if (cut) return listOf(await planSteps(cut, async (step) => infer(await study(step))), cut, commitsOf)
  const arranged = await arrange(studied, request.lessons ?? NO_LESSONS)
  return listOf(await conclude(studied, arranged), arranged, commitsOf)
}

function listOf(
  plan: Plan,
  { draft: { pieces }, links }: { draft: Draft; links: Links },
  commitsOf: (piece: Piece) => Oid[],
): PieceList {
  const [byId, byPath] = [indexBy(plan.parts, (part) => part.pieces ?? []), indexBy(plan.parts, ({ files }) => files)]
  const partOf = (piece: Piece): string | undefined => {
    const holders = byId.get(idOf(piece)) ?? byPath.get(piece.file.path) ?? []
    return (holders.findLast(({ kind }) => kind !== 'remove-stubs') ?? holders[0])?.name
  }
  const find = pieceFinder(pieces.all)
  const named = (id: string): readonly Piece[] => {
    if (find(id).length) return find(id)
    const nearest = mostAlike(id, pieces.all.map(idOf)).join(', ')
    throw new Refusal(`"${id}" matches nothing that changes.`, `Nearest: ${nearest}`)
  }
  return {
    plan,
    pieces: pieces.all.map((piece) => ({
      id: idOf(piece),
      path: piece.file.path,
      action: ACTIONS[piece.action],
      isPort: piece.action === 'ports',
      lines: Math.round(piece.lines),
      commits: commitsOf(piece),
      part: partOf(piece),
      needs: [...links.into(piece).values()]
        .sort((a, b) => Number(isBinding(b)) - Number(isBinding(a)))
        .map((link) => ({ id: idOf(link.first), strength: strengthOf(link), why: link.evidence[0].reason })),
    })),
    idsIn: (id) => named(id).map(idOf),
    editsOf: (id) => {
      const own = new Set(named(id))
      const inFile = (piece: Piece): Piece[] => links.before(piece).filter(({ file }) => file === piece.file)
      // A new piece shows only once its class, and the start of its new file, are there.
      const depth = Math.min(...[...own].map(({ within }) => within.length))
      const holds = ({ name, action, within, file }: Piece): boolean =>
        name === PREAMBLE ? !file.before : action === 'adds' && within.length < depth
      return pieces.edits([...own], new Set([...reach(own, inFile)].filter((piece) => !own.has(piece) && holds(piece))))
    },
  }
}
