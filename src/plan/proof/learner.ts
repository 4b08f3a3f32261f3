import type { Oid } from '../../git/objects.js'
import { listed } from '../listing.js'
import { PinRefusal } from '../pin-refusal.js'
import type { Piece } from '../pieces/piece.js'
import { FailureText } from './failure-text.js'
import { fewest } from './fewest.js'
import { type Branch, type Layout, revise, type Revision, treeOfParts, withNeeds } from './layout.js'
import { findLeads } from './leads.js'
import { mergeLessons } from './lessons.js'
import { describeOutcome, heirsOf, retitled } from './outcome.js'
import type { Red } from './red.js'
import { type Need, remedyFor } from './remedy.js'

export interface Verdict {
  passed: boolean
  output: string
}

/** The check behind a learner: a command, which can be run on any tree, or CI, which has only run on the parts. */
export interface Judge {
  /** What the check has said of a tree so far. */
  known(tree: Oid): Verdict | undefined
  /** Gives the verdict, and runs the check where it has none. */
  run?(tree: Oid, label: string): Promise<Verdict>
  /** How many runs may go into making a mend smaller. */
  spareRuns?(): number
  /** Whether a mend may end in this layout. */
  allows(layout: Layout): boolean
}

export interface Mend {
  layout: Layout
  /** One sentence: what moved, and why. */
  told: string
}

const LONGEST_CLUE = 60
const MOST_QUOTED = 3
/** Each guess that is not allowed has cost a plan. */
const MOST_GUESSES = 4
/** The most runs that go into finding which pieces of a part are lacking, or in need. */
const NARROWING_RUNS = 8

/** Finds out what one red part lacks. It orders before it moves, and moves before it joins. */
export class Learner {
  readonly #red: Red
  readonly #judge: Judge
  readonly #name: string
  /** How many trees of revised layouts have been checked. */
  #runs = 0

  constructor(red: Red, judge: Judge) {
    this.#red = red
    this.#judge = judge
    this.#name = red.last.part.name
  }

  /** Follows what the failure's text names: pieces that the branch lacks, or else a stub of its own. */
  async fromText(): Promise<Mend | undefined> {
    const { text, absent, needy, own, layout } = this.#red
    const present = new Set(own)
    const leads = findLeads(
      text,
      [...new Set(absent.flatMap(({ pieces }) => pieces))].filter((p) => !present.has(p)),
    )
    const clues = [...new Set(leads.flatMap((lead) => [...lead.clues.keys()]))]
    const quoted = clues.slice(0, MOST_QUOTED).map((clue) => `“${clue.slice(-LONGEST_CLUE)}”`)
    const led = leads.length > 0 && (await this.#meet({ needy, lacking: leads.map(({ piece }) => piece) }))
    const verdict = led && (await this.#verdictOn(led))
    // A failure that has lost some of its clues is another failure, which has its own turn.
    const isProgress = (next: FailureText): boolean => clues.some((clue) => !next.has(clue))
    if (led && (!verdict || verdict.passed || isProgress(new FailureText(verdict.output))))
      return this.#mend(led, `the check of ${this.#name} names ${listed(quoted)}`)

    // A stack trace names every stub that a call goes through, so this comes second.
    const named = layout.plan.stubs
      .map(({ path }) => path)
      .filter((path) => text.nameOf(path) !== undefined && this.#red.last.part.files.includes(path))
    return this.#withoutStubs(named, `the check of ${this.#name} names it`)
  }

  /** Runs the check with more and fewer parts, and then pieces, the likeliest first. */
  async bySearch(): Promise<Mend | undefined> {
    const { layout, branches, followers, own } = this.#red
    const ranked = this.#red.rank()
    const suspects = this.#withinGreen(ranked.branches)
    const isEnough = async (some: Branch[]): Promise<boolean> => {
      const parts = withNeeds(layout, [...branches, ...some]).map(({ part }) => part)
      return !!(await this.#judge.run?.(await treeOfParts(layout.studied, parts), this.#searching))?.passed
    }
    // What a part stands on may be all that is lacking.
    const enough = withNeeds(layout, await fewest(suspects, isEnough)).filter((branch) => suspects.includes(branch))
    const lacking = await fewest(enough, isEnough)
    const removal = lacking.find(({ part }) => part.kind === 'remove-stubs')
    const withoutStubs = removal && (await this.#findFaultyStubs(removal))
    if (withoutStubs) return withoutStubs

    const isNarrowable = (branch: Branch): boolean =>
      followers.has(branch) && branch.part.step === this.#red.last.part.step
    const between = withNeeds(layout, lacking).filter((branch) => suspects.includes(branch) && isNarrowable(branch))
    const holders = lacking.filter((branch) => !isNarrowable(branch))
    const needOf = (some: Piece[]): Need => ({
      needy: own,
      lacking: [...holders.flatMap(({ pieces }) => pieces), ...some],
      holders,
    })
    const candidates = ranked.pieces.filter((piece) => between.some(({ pieces }) => pieces.includes(piece)))
    const wanted = await this.#narrow(candidates, needOf)
    const need = needOf(wanted)
    let mended = await this.#meet(need)
    // Where the part has grown too large by that, its few needy pieces may go the other way.
    const { maxLines } = layout.studied.request.config
    const isTooLarge = !mended || heirsOf(this.#red, mended).some(({ part }) => part.lines > maxLines)
    if (wanted.length > 0 && isTooLarge) {
      const likeliest = [...new Set([...this.#red.needy, ...own])]
      const needy = await this.#narrow(likeliest, (some) => ({ ...need, needy: some }))
      mended = (await this.#meet({ ...need, needy })) ?? mended
    }
    return mended && this.#mend(mended, `the check fails on ${this.#name} without that`)
  }

  /**
   * Goes by the verdicts on the other parts, where nothing can be run. The likeliest part that can land first does so,
   * or all of them if an earlier guess `hasFailed`. Only where there is none is a part joined.
   */
  async byGuess(hasFailed: boolean): Promise<Mend | undefined> {
    const { own, followers } = this.#red
    const suspects = this.#withinGreen(this.#red.rank().branches).filter(({ part }) => part.kind !== 'remove-stubs')
    const verdictOn = ({ tree }: Branch): Verdict | undefined => this.#judge.known(tree)
    const free = suspects.filter((branch) => !followers.has(branch))
    const later = suspects.filter((branch) => followers.has(branch) && verdictOn(branch)?.passed !== false)
    // Parts that need each other are both red.
    const single = free.toSorted(
      (a, b) => Number(verdictOn(b)?.passed === false) - Number(verdictOn(a)?.passed === false),
    )
    const guesses = [...(hasFailed ? [free] : []), ...[...single, ...later].map((branch) => [branch])]
    for (const guess of guesses.filter(({ length }) => length > 0).slice(0, MOST_GUESSES)) {
      const holders = withNeeds(this.#red.layout, guess).filter((branch) => suspects.includes(branch))
      const mended = await this.#meet({ needy: own, lacking: holders.flatMap(({ pieces }) => pieces), holders })
      if (mended)
        return this.#mend(mended, `the check of ${this.#name} fails with no clue, and that is the likeliest cure`)
    }
    return undefined
  }

  get #searching(): string {
    return `${this.#name}, searching for what it lacks`
  }

  /** A green branch that stands on the red one has all that is lacking, so the smallest narrows the suspects. */
  #withinGreen(suspects: readonly Branch[]): Branch[] {
    const [green] = suspects
      .filter(({ needs, tree }) => needs.has(this.#red.last) && this.#judge.known(tree)?.passed)
      .sort((a, b) => a.needs.size - b.needs.size)
    return suspects.filter((branch) => !green || branch === green || green.needs.has(branch))
  }

  /** The fewest of the pieces with which the need that they make is met, as far as the runs go. */
  async #narrow(pieces: readonly Piece[], needWith: (some: Piece[]) => Need): Promise<Piece[]> {
    const last = this.#runs + Math.min(NARROWING_RUNS, this.#judge.spareRuns?.() ?? 0)
    return fewest(pieces, async (some) => {
      const mended = this.#runs < last && (await this.#meet(needWith(some), true))
      return !!mended && !!(await this.#verdictOn(mended))?.passed
    })
  }

  async #findFaultyStubs({ part }: Branch): Promise<Mend | undefined> {
    const why = `the check fails on ${this.#name} with it`
    const faulty = await fewest(part.files, async (paths) => !!(await this.#withoutStubs(paths, why)))
    return this.#withoutStubs(faulty, why)
  }

  async #withoutStubs(paths: readonly string[], why: string): Promise<Mend | undefined> {
    const { lessons } = this.#red.layout.plan
    const unbridged = paths.filter((path) => !lessons?.unbridged.includes(path))
    const layout = unbridged.length > 0 && (await this.#try({ lessons: mergeLessons([lessons, { unbridged }]) }))
    if (!layout || (await this.#verdictOn(layout))?.passed === false) return undefined
    return { layout, told: `The split does without the stub or the old copy in ${listed(unbridged)}, because ${why}.` }
  }

  async #meet(need: Need, isTrial = false): Promise<Layout | undefined> {
    const [tidy, least] = [remedyFor(this.#red, need, false), remedyFor(this.#red, need, true)]
    const layout = await this.#try(tidy, isTrial)
    return layout ?? (JSON.stringify(tidy) === JSON.stringify(least) ? undefined : this.#try(least, isTrial))
  }

  /** Missing where pins forbid it, or the red tree is still there. A trial is only run, so it need not be allowed. */
  async #try(revision: Revision, isTrial = false): Promise<Layout | undefined> {
    try {
      const layout = await revise(this.#red.layout, revision)
      const isChanged = layout.branches.every(({ tree }) => tree !== this.#red.tree)
      return isChanged && (isTrial || this.#judge.allows(layout)) ? layout : undefined
    } catch (error) {
      if (error instanceof PinRefusal) return undefined
      throw error
    }
  }

  /** On what has become of the red part. Missing where that is not known. */
  async #verdictOn(layout: Layout): Promise<Verdict | undefined> {
    let verdict: Verdict | undefined
    for (const { tree } of heirsOf(this.#red, layout)) {
      if (!this.#judge.known(tree)) this.#runs++
      verdict = this.#judge.known(tree) ?? (await this.#judge.run?.(tree, this.#searching))
      if (!verdict?.passed) break
    }
    return verdict
  }

  async #mend(layout: Layout, why: string): Promise<Mend> {
    return {
      layout: await retitled(this.#red.layout, layout),
      told: `${describeOutcome(this.#red, layout)}, because ${why}.`,
    }
  }
}
