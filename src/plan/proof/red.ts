import { reach } from '../../collections.js'
import type { Oid } from '../../git/objects.js'
import { findTopics } from '../affinity/topics.js'
import type { Piece } from '../pieces/piece.js'
import { FailureText } from './failure-text.js'
import { type Branch, type Layout, withNeeds } from './layout.js'
import { findLeads } from './leads.js'

/** How much more likely a piece is to be lacking, in units of a topic's weight. */
const SUSPICION = {
  /** For each unit of weight of a link from it that the order goes against. */
  unmetLink: 40,
  /** An earlier mend put the red part before it, so the two may need each other. */
  earlierMend: 100,
  /** The factor for a topic that it shares with a piece that the failure names. */
  named: 5,
}

/** A part whose check has failed, and what its branch lacks. */
export class Red {
  readonly layout: Layout
  /** One, unless a person has joined several. */
  readonly branches: readonly Branch[]
  readonly text: FailureText
  readonly own: Piece[]
  /** The pieces that the failure is about: those that it names, or else all. */
  readonly needy: Piece[]
  readonly absent: Branch[]
  /** The branches that cannot land before it. */
  readonly followers: ReadonlySet<Branch>

  constructor(layout: Layout, branches: readonly Branch[], output: string) {
    const present = new Set(withNeeds(layout, branches))
    this.layout = layout
    this.branches = branches
    this.text = new FailureText(output)
    this.own = branches.flatMap(({ pieces }) => pieces)
    this.absent = layout.branches.filter((branch) => !present.has(branch))
    this.followers = followersOf(layout, branches)
    // A test that the output names only shows the failure: what it tests may be the one in need.
    const named = findLeads(this.text, this.own).map(({ piece }) => piece)
    const tested = layout.links.withEarlier(named.filter(({ file }) => file.isTest))
    this.needy = named.length > 0 ? this.own.filter((piece) => named.includes(piece) || tested.has(piece)) : this.own
  }

  get last(): Branch {
    return this.branches.at(-1) as Branch
  }

  get tree(): Oid {
    return this.last.tree
  }

  /** The absent branches and their pieces, each with the likeliest to be lacking first. */
  rank(): { branches: Branch[]; pieces: Piece[] } {
    const { pieces, links } = this.layout
    const [own, needy] = [new Set(this.own), new Set(this.needy)]
    const scores = new Map(this.absent.flatMap((branch) => branch.pieces.map((piece) => [piece, 0])))
    const add = (piece: Piece, score: number): unknown => scores.has(piece) && scores.set(piece, scoreOf(piece) + score)
    const scoreOf = (piece: Piece): number => scores.get(piece) ?? 0
    for (const topic of findTopics(pieces.all, links, undefined)) {
      if (!topic.pieces.some((piece) => own.has(piece))) continue
      const factor = topic.pieces.some((piece) => needy.has(piece)) ? SUSPICION.named : 1
      for (const piece of topic.pieces) add(piece, (topic.weight * factor) / topic.pieces.length)
    }
    for (const { first, next, weight, evidence } of links.all()) {
      if (own.has(next)) add(first, SUSPICION.unmetLink * Math.min(weight, 1))
      if (own.has(first) && evidence.some(({ rule }) => rule === 'check')) add(next, SUSPICION.earlierMend)
    }
    const totals = new Map(
      this.absent.map((branch) => [branch, branch.pieces.reduce((sum, piece) => sum + scoreOf(piece), 0)]),
    )
    const totalOf = (branch: Branch): number => (branch.part.kind === 'remove-stubs' ? -1 : (totals.get(branch) ?? 0))
    return {
      branches: this.absent.toSorted((a, b) => totalOf(b) - totalOf(a)),
      pieces: [...scores.keys()].sort((a, b) => scoreOf(b) - scoreOf(a)),
    }
  }
}

/** A part that stands on another only for a possible link, a shared file or a stack could land first instead. */
function followersOf({ branches, links }: Layout, starts: readonly Branch[]): Set<Branch> {
  const mustFollow = (next: Branch, first: Branch): boolean => {
    const own = new Set(first.pieces)
    return (
      first.part.kind === 'foundation' ||
      next.part.kind !== 'group' ||
      next.part.step !== first.part.step ||
      next.pieces.some((piece) => links.before(piece).some((other) => own.has(other)))
    )
  }
  return reach(starts, (first) => branches.filter((next) => next.needs.has(first) && mustFollow(next, first)))
}
