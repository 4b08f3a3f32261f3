import { reach } from '../../collections.js'
import type { Edit } from '../../git/objects.js'
import type { Place } from '../../languages/language.js'
import { labelOf } from '../links/links.js'
import { listed } from '../listing.js'
import { piecesOf } from '../partition/partition.js'
import { pathsOf, type Piece } from '../pieces/piece.js'
import type { Lessons } from '../plan.js'
import type { Arrangement } from '../planner.js'
import type { State } from './states.js'

/** What a failure has shown, and the sentence that tells the user. */
export interface Mend {
  lessons: Lessons
  told: string
}

/** Whether the check passes on the plan's start with these edits. */
export type Trial = (edits: readonly Edit[]) => Promise<boolean>

/** A subset that is enough and has nothing to spare, given that all the items are enough. QuickXplain. */
async function fewest<T>(
  items: readonly T[],
  isEnough: (chosen: T[]) => Promise<boolean>,
  given: T[] = [],
): Promise<T[]> {
  if (items.length <= 1) return [...items]
  const [front, back] = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)]
  if (await isEnough([...given, ...front])) return fewest(front, isEnough, given)
  const fromBack = await fewest(back, isEnough, [...given, ...front])
  if (await isEnough([...given, ...fromBack])) return fromBack
  return [...(await fewest(front, isEnough, [...given, ...fromBack])), ...fromBack]
}

export const placeOf = ({ file, name }: Piece): Place => ({ path: file.path, ...(name !== undefined && { name }) })
export const labelsOf = (pieces: readonly Piece[]): string => listed([...new Set(pieces.map(labelOf))])

/** Finds out why one state fails, by trying it with more and fewer pieces. */
class Search {
  readonly #arranged: Arrangement
  readonly #trial: Trial
  readonly #own: Piece[]
  readonly #inherited: Piece[]
  readonly #landed: ReadonlySet<Piece>

  constructor(arranged: Arrangement, state: State, trial: Trial) {
    this.#arranged = arranged
    this.#trial = trial
    this.#own = piecesOf(state.slot)
    this.#inherited = state.needs.flatMap(piecesOf)
    this.#landed = new Set([...this.#inherited, ...this.#own])
  }

  async mend(): Promise<Mend | undefined> {
    const { draft, states } = this.#arranged
    const last = new Set(states.flatMap(({ slot }) => (slot.kind === 'remove-stubs' ? piecesOf(slot) : [])))
    const later = draft.pieces.all
      .filter((piece) => !this.#landed.has(piece))
      .sort((a, b) => Number(a.action === 'ports') - Number(b.action === 'ports'))
    const grouped = later.filter((piece) => !last.has(piece))
    if (grouped.length && (await this.#passesWith(grouped))) return this.#findOrder(grouped)
    // Not even every group helps, so a stub or a kept file is at fault.
    return (await this.#findFaultyBridges(grouped, [...last])) ?? this.#findOrder(later)
  }

  async #findFaultyBridges(grouped: readonly Piece[], last: readonly Piece[]): Promise<Mend | undefined> {
    const { draft, lessons } = this.#arranged
    const { pieces, finishing } = draft
    const passesFinished = (paths: string[]): Promise<boolean> =>
      this.#passesWith(
        [...grouped, ...paths.flatMap((path) => pieces.in(path))],
        finishing.filter(({ path }) => paths.includes(path)),
      )
    const culprits = await fewest(
      [...new Set([...pathsOf(last), ...finishing.map(({ path }) => path)])],
      passesFinished,
    )
    const fresh = culprits.filter((path) => !lessons.unbridged.includes(path))
    const told = `Verification failed while ${listed(fresh)} waited for the last part, so it does not.`
    return fresh.length ? { lessons: { ...lessons, unbridged: [...lessons.unbridged, ...fresh] }, told } : undefined
  }

  /** Which of the candidates the state lacks, and which of its own pieces need them. */
  async #findOrder(candidates: readonly Piece[]): Promise<Mend | undefined> {
    const { links, lessons } = this.#arranged
    const own = this.#own
    const lacking = await fewest(candidates, (chosen) => this.#passesWith(chosen))
    const needy = await fewest(own, (chosen) => {
      const undone = reach(chosen, (piece) => links.after(piece).filter((next) => own.includes(next)))
      return this.#passes([...this.#inherited, ...own.filter((piece) => !undone.has(piece))])
    })
    const fresh = lacking.flatMap((first) =>
      needy
        .filter((next) => !links.before(next).includes(first))
        .map((next) => ({ first: placeOf(first), next: placeOf(next) })),
    )
    const told = `Verification showed that ${labelsOf(needy)} cannot land before ${labelsOf(lacking)}.`
    return fresh.length ? { lessons: { ...lessons, links: [...lessons.links, ...fresh] }, told } : undefined
  }

  /** The state, with more pieces and all that they need. */
  #passesWith(more: readonly Piece[], finishing: readonly Edit[] = []): Promise<boolean> {
    return this.#passes([...this.#landed, ...this.#arranged.links.withEarlier(more, this.#landed)], finishing)
  }

  async #passes(present: readonly Piece[], finishing: readonly Edit[] = []): Promise<boolean> {
    return this.#trial([...(await this.#arranged.draft.pieces.edits([...new Set(present)])), ...finishing])
  }
}

/** Learns why a state fails. Missing where nothing new can be learnt. */
export function learnFrom(arranged: Arrangement, failing: State, trial: Trial): Promise<Mend | undefined> {
  return new Search(arranged, failing, trial).mend()
}
