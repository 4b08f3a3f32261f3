import { remembered } from '../../caches.js'
import { groupBy, reach } from '../../collections.js'
import type { Side } from '../changes/change.js'
import { folderOf } from '../../languages/source-tree.js'
import { subjectOf } from '../changes/file-kinds.js'
import type { Piece } from '../pieces/piece.js'

/** Why one piece must land no later than another. */
export interface Why {
  /** A clause that names its own subject. */
  reason: string
  /** It rests on the words that the pieces spell, and not on names that the language resolves. */
  inferred?: boolean | undefined
  /** Nothing shows that it is needed, or that it is not. It gives way only where it would make a part too large. */
  doubt?: boolean | undefined
  /** A doubt that only turns an order into a tie, and so gives way first. */
  faint?: boolean | undefined
}

export interface Link extends Why {
  first: Piece
  next: Piece
}

/** At least one of `firsts` must land no later than at least one of `nexts`. */
export interface Choice {
  firsts: readonly Piece[]
  nexts: readonly Piece[]
  why: Why
}

type Some = Piece | readonly Piece[]

const listOf = (some: Some): readonly Piece[] => ('file' in some ? [some] : some)

/** Which pieces must land no later than which. Two opposite links tie their pieces. */
export class Links {
  readonly choices: Choice[] = []
  readonly #earlier = new Map<Piece, Map<Piece, Why>>()
  readonly #later = new Map<Piece, Map<Piece, Why>>()
  readonly #doubts: Link[] = []
  readonly #ties: Link[] = []

  order(firsts: Some, nexts: Some, why: Why): void {
    for (const next of listOf(nexts)) {
      for (const first of listOf(firsts)) {
        const known = this.why(first, next)
        if (first === next || (known && (why.doubt || !known.doubt))) continue
        remembered(this.#earlier, next, () => new Map<Piece, Why>()).set(first, why)
        remembered(this.#later, first, () => new Map<Piece, Why>()).set(next, why)
        const back = this.why(next, first)
        if (why.doubt) this.#doubts.push({ first, next, ...why })
        else if (back && !back.doubt) this.#ties.push({ first, next, ...why })
      }
    }
  }

  /** What is on the new side comes before its users, and what is on the old side goes after them. */
  serve(side: Side, providers: Some, users: Some, why: Why): void {
    if (side === 'after') this.order(providers, users, why)
    else this.order(users, providers, why)
  }

  tie(these: Some, those: Some, why: Why): void {
    this.order(these, those, why)
    this.order(those, these, why)
  }

  /** Ties each piece to the first, which is enough to tie them all. */
  tieAll([first, ...others]: readonly Piece[], why: Why): void {
    if (first) this.tie(first, others, why)
  }

  choose(firsts: readonly Piece[], nexts: readonly Piece[], why: Why): void {
    if (firsts.length && nexts.length) this.choices.push({ firsts, nexts, why })
  }

  why(first: Piece, next: Piece): Why | undefined {
    return this.#earlier.get(next)?.get(first)
  }

  /** The links that end at a piece, doubts included. */
  into(next: Piece): ReadonlyMap<Piece, Why> {
    return this.#earlier.get(next) ?? new Map()
  }

  before(piece: Piece): Piece[] {
    return certainOf(this.#earlier.get(piece))
  }

  after(piece: Piece): Piece[] {
    return certainOf(this.#later.get(piece))
  }

  /** The weightiest first. */
  doubts(): Link[] {
    const open = this.#doubts.filter(({ first, next }) => this.why(first, next)?.doubt)
    return [...groupBy(open, remotenessOf)].sort(([a], [b]) => a - b).flatMap(([, doubts]) => doubts)
  }

  /** The certain links that turned an order into a tie. */
  ties(): readonly Link[] {
    return this.#ties
  }

  /** The pieces and all that must land no later than they do, not looking past `settled`. */
  withEarlier(pieces: Iterable<Piece>, settled?: ReadonlySet<Piece>): Set<Piece> {
    return reach(pieces, (piece) => this.before(piece).filter((earlier) => !settled?.has(earlier)))
  }

  copy(): Links {
    const copy = new Links()
    for (const [next, firsts] of this.#earlier) copy.#earlier.set(next, new Map(firsts))
    for (const [first, nexts] of this.#later) copy.#later.set(first, new Map(nexts))
    for (const doubt of this.#doubts) copy.#doubts.push(doubt)
    for (const tie of this.#ties) copy.#ties.push(tie)
    for (const choice of this.choices) copy.choices.push(choice)
    return copy
  }
}

/** Pieces that lie near each other are the likeliest to have a link that nothing shows. */
function remotenessOf({ first, next, faint }: Link): number {
  const [a, b] = [first.file.path, next.file.path]
  const distance = a === b ? 0 : folderOf(a) === folderOf(b) || subjectOf(a) === subjectOf(b) ? 1 : 2
  return distance + (faint ? 1.5 : 0)
}

function certainOf(links: ReadonlyMap<Piece, Why> | undefined): Piece[] {
  const pieces: Piece[] = []
  for (const [piece, { doubt }] of links ?? []) if (!doubt) pieces.push(piece)
  return pieces
}

/** A piece as a sentence names it. */
export function labelOf({ file, name }: Piece): string {
  return name === undefined || name.startsWith('(') ? file.path : `${file.path}#${name}`
}
