import type { Oid } from '../../git/objects.js'
import type { Layout } from './layout.js'
import type { Verdict } from './learner.js'

export type CheckResult = Verdict

/** How far verifying has come. */
export interface CheckProgress {
  /** The number of this run, from 1. */
  run: number
  mostRuns: number
  /** How many more it will take if every part passes from here on. */
  expectedRuns: number
}

/** Runs the user's command on a tree. The label says which, for progress. */
export type Check = (tree: Oid, label: string, progress: CheckProgress) => Promise<CheckResult>

export class OutOfRuns extends Error {}

/** Runs a check at most so many times, and never twice on one tree. */
export class Runs {
  /** The layout that is being proved. */
  layout: Layout
  /** The number of the last run that the present work may have. */
  limit: number
  readonly most: number
  readonly #check: Check
  readonly #verdicts = new Map<Oid, Verdict>()

  constructor(check: Check, most: number, layout: Layout) {
    this.#check = check
    this.most = this.limit = most
    this.layout = layout
  }

  get made(): number {
    return this.#verdicts.size
  }

  known(tree: Oid): Verdict | undefined {
    return this.#verdicts.get(tree)
  }

  /** The trees of a layout that have yet to be checked. */
  owedTo({ branches }: Layout): Set<Oid> {
    return new Set(branches.flatMap(({ tree, isHeld }) => (isHeld || this.known(tree) ? [] : tree)))
  }

  spare(): number {
    return this.limit - this.made - this.owedTo(this.layout).size
  }

  async run(tree: Oid, label: string): Promise<Verdict> {
    const known = this.known(tree)
    if (known) return known
    if (this.made >= this.limit) throw new OutOfRuns()
    const [run, owed] = [this.made + 1, this.owedTo(this.layout)]
    owed.delete(tree)
    const expectedRuns = Math.min(owed.size, this.most - run)
    const verdict = await this.#check(tree, label, { run, mostRuns: this.most, expectedRuns })
    this.#verdicts.set(tree, verdict)
    return verdict
  }
}
