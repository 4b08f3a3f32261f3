import { remembered } from '../../caches.js'
import { reach } from '../../collections.js'
import type { Side } from '../changes/change.js'
import type { Piece } from '../pieces/piece.js'
import { LIKELY, type Rule, SAFE_ORDER, strengthOf, WEIGHTS } from './rules.js'

/** A sign that one piece must land no later than another. */
export interface Evidence {
  rule: Rule
  /** A clause that names its own subject. */
  reason: string
}

export interface Link {
  first: Piece
  next: Piece
  /** The weightiest first, with each rule once. */
  evidence: readonly [Evidence, ...Evidence[]]
  weight: number
  /** It was likely, until a group's `force`. */
  isOverruled?: boolean
  /** It was likely, until a check passed without it. */
  isNeedless?: boolean
}

/** Evidence about two sets of pieces. */
export interface SetLink {
  firsts: readonly Piece[]
  nexts: readonly Piece[]
  evidence: Evidence
}

type Some = Piece | readonly Piece[]

const listOf = (some: Some): readonly Piece[] => ('file' in some ? [some] : some)

const NONE: ReadonlyMap<Piece, Link> = new Map()

/** Whether a link is certain or likely, and so always followed. */
export const isBinding = (link: Link | undefined): boolean => link !== undefined && link.weight >= LIKELY

/** The evidence of a key. `isOwn` where nothing but these pieces can be meant by it. */
export const keyEvidence = (isOwn: boolean, reason: string): Evidence => ({
  rule: isOwn ? 'own-key' : 'common-key',
  reason,
})

/** Which pieces must land no later than which. Two opposite links tie their pieces. */
export class Links {
  /** In each, at least one of the firsts must land no later than at least one of the nexts. */
  readonly choices: SetLink[] = []
  /**
   * In each, any of the nexts may need any of the firsts. Such evidence is too light to add up to anything, and there
   * would be too many pairs to keep: every test may reach every edit.
   */
  readonly diffuse: SetLink[] = []
  readonly #into = new Map<Piece, Map<Piece, Link>>()
  readonly #from = new Map<Piece, Map<Piece, Link>>()

  order(firsts: Some, nexts: Some, evidence: Evidence): void {
    if (evidence.rule === 'reaches') this.diffuse.push({ firsts: listOf(firsts), nexts: listOf(nexts), evidence })
    else for (const next of listOf(nexts)) for (const first of listOf(firsts)) this.#add(first, next, evidence)
  }

  /** What is on the new side comes before its users, and what is on the old side goes after them. */
  serve(side: Side, providers: Some, users: Some, evidence: Evidence): void {
    if (side === 'after') this.order(providers, users, evidence)
    else this.order(users, providers, evidence)
  }

  tie(these: Some, those: Some, evidence: Evidence): void {
    this.order(these, those, evidence)
    this.order(those, these, evidence)
  }

  /** Ties each piece to the first, which is enough to tie them all. */
  tieAll([first, ...others]: readonly Piece[], evidence: Evidence): void {
    if (first) this.tie(first, others, evidence)
  }

  choose(firsts: readonly Piece[], nexts: readonly Piece[], evidence: Evidence): void {
    if (firsts.length && nexts.length) this.choices.push({ firsts, nexts, evidence })
  }

  between(first: Piece, next: Piece): Link | undefined {
    return this.#into.get(next)?.get(first)
  }

  /** The links of every strength that end at a piece, by where they start. */
  into(next: Piece): ReadonlyMap<Piece, Link> {
    return this.#into.get(next) ?? NONE
  }

  /** The pieces that certainly or likely land no later than this one. */
  before(piece: Piece): Piece[] {
    return boundIn(this.into(piece))
  }

  /** The pieces that certainly or likely land no earlier than this one. */
  after(piece: Piece): Piece[] {
    return boundIn(this.#from.get(piece) ?? NONE)
  }

  all(): Link[] {
    return [...this.#into.values()].flatMap((links) => [...links.values()])
  }

  /** The pieces and all that must land no later than they do, not looking past `settled`. */
  withEarlier(pieces: Iterable<Piece>, settled?: ReadonlySet<Piece>): Set<Piece> {
    return reach(pieces, (piece) => this.before(piece).filter((earlier) => !settled?.has(earlier)))
  }

  /** Makes a likely link the weightiest of the possible ones. */
  overrule(link: Link): void {
    this.#weaken({ ...link, isOverruled: true })
  }

  /** Does the same to the likely links between these pieces, but for those of the safe order, which no check can see. */
  lift(firsts: readonly Piece[], nexts: readonly Piece[]): void {
    const starts = new Set(firsts)
    for (const link of nexts.flatMap((next) => [...this.into(next).values()])) {
      const isLiftable = strengthOf(link) === 'likely' && !link.evidence.some(({ rule }) => SAFE_ORDER.has(rule))
      if (isLiftable && starts.has(link.first)) this.#weaken({ ...link, isNeedless: true })
    }
  }

  /** Has a link end at other pieces. */
  passOn({ first, next, evidence }: Link, heirs: readonly Piece[]): void {
    this.#into.get(next)?.delete(first)
    this.#from.get(first)?.delete(next)
    for (const sign of evidence) this.order(first, heirs, sign)
  }

  copy(): Links {
    const copy = new Links()
    for (const [next, links] of this.#into) copy.#into.set(next, new Map(links))
    for (const [first, links] of this.#from) copy.#from.set(first, new Map(links))
    for (const choice of this.choices) copy.choices.push(choice)
    for (const link of this.diffuse) copy.diffuse.push(link)
    return copy
  }

  #weaken(link: Link): void {
    const weaker = { ...link, weight: LIKELY - Number.EPSILON }
    this.#into.get(link.next)?.set(link.first, weaker)
    this.#from.get(link.first)?.set(link.next, weaker)
  }

  #add(first: Piece, next: Piece, added: Evidence): void {
    const known = this.between(first, next)
    if (first === next || known?.evidence.some(({ rule }) => rule === added.rule)) return
    const evidence: [Evidence, ...Evidence[]] = known ? [...known.evidence, added] : [added]
    evidence.sort((a, b) => Number(WEIGHTS[a.rule] < WEIGHTS[b.rule]) - Number(WEIGHTS[a.rule] > WEIGHTS[b.rule]))
    const link = { first, next, evidence, weight: (known?.weight ?? 0) + WEIGHTS[added.rule] }
    remembered(this.#into, next, () => new Map<Piece, Link>()).set(first, link)
    remembered(this.#from, first, () => new Map<Piece, Link>()).set(next, link)
  }
}

function boundIn(links: ReadonlyMap<Piece, Link>): Piece[] {
  const pieces: Piece[] = []
  for (const [piece, link] of links) if (isBinding(link)) pieces.push(piece)
  return pieces
}

/** A piece as a sentence names it. */
export function labelOf({ file, name }: Piece): string {
  return name === undefined || name.startsWith('(') ? file.path : `${file.path}#${name}`
}
