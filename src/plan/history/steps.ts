import { remembered } from '../../caches.js'
import { groupBy, indexBy, reach } from '../../collections.js'
import { type Edit, sameEntry } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { stronglyConnected } from '../components.js'
import { BASE, NEVER, type Weave } from './weave.js'

/** Commits that land as one. */
export interface Step {
  /** Indexes into the history, in its order. */
  commits: number[]
  edits: Edit[]
  /** The steps that land before it, directly or not. */
  needs: Set<Step>
  /** Why commits that the author kept apart are together. Clauses. */
  reasons: string[]
}

/** The edits of each commit, as the weaves now have them. */
export function editsByCommit(files: readonly Weave[], count: number, store: ObjectStore): Edit[][] {
  const edits = Array.from({ length: count }, (): Edit[] => [])
  for (const file of files) {
    const commits = new Set(file.lines.flatMap(({ from, until }) => (from < until ? [from, until] : [])))
    let before = file.entryAfter(BASE, store)
    for (const commit of [...commits].filter((index) => index > BASE && index < NEVER).sort((a, b) => a - b)) {
      const after = file.entryAfter(commit, store)
      if (!sameEntry(before, after)) edits[commit]?.push({ path: file.path, before, after })
      before = after
    }
  }
  return edits
}

/** Edits that follow one another, as one for each path. */
export function composed(edits: readonly Edit[]): Edit[] {
  return [...groupBy(edits, ({ path }) => path)]
    .map(([path, own]) => ({ path, before: own[0]?.before, after: own.at(-1)?.after }))
    .filter(({ before, after }) => !sameEntry(before, after))
    .sort((a, b) => (a.path < b.path ? -1 : 1))
}

/**
 * Which commits land no later than which. Those on a cycle are one step, so joining two takes in whatever must come
 * between them. Commits that share a file keep their order, which keeps every edit valid however the others fall.
 */
export class StepGraph {
  readonly edits: Edit[][]
  /** For each commit, those that land no later, with the reason where that is against the author's order. */
  readonly #earlier = new Map<number, Map<number, string | undefined>>()

  constructor(edits: readonly Edit[][]) {
    this.edits = [...edits]
    for (const own of this.writers().values()) this.chain(own)
  }

  /** For each path, the commits that change it. */
  writers(): Map<string, number[]> {
    return indexBy(this.edits.keys(), (commit) => this.edits[commit]?.map(({ path }) => path) ?? [])
  }

  /** Keeps commits in the order given. */
  chain(commits: readonly number[], reason?: string): void {
    for (const [at, commit] of commits.entries()) this.order(commits[at - 1] ?? commit, commit, reason)
  }

  /** Keeps the author's order between each of these and each of those. */
  relate(these: readonly number[], those: readonly number[]): void {
    for (const a of these) for (const b of those) this.order(Math.min(a, b), Math.max(a, b))
  }

  order(first: number, next: number, reason?: string): void {
    const earlier = remembered(this.#earlier, next, () => new Map<number, string | undefined>())
    if (first !== next && !earlier.get(first)) earlier.set(first, first > next ? reason : undefined)
  }

  join(commits: readonly number[], reason?: string): void {
    this.chain([...commits, ...commits.slice(0, 1)], reason)
  }

  /** Makes a chain of the commits of one step, each with new edits, which together are the old. */
  recut(edits: ReadonlyMap<number, Edit[]>): void {
    const commits = [...edits.keys()]
    const [first = 0, last = 0] = [commits[0], commits.at(-1)]
    for (const [next, earlier] of this.#earlier) {
      for (const other of [...earlier.keys()].filter((commit) => edits.has(commit) || edits.has(next))) {
        earlier.delete(other)
        if (!edits.has(next)) this.order(last, next)
        else if (!edits.has(other)) this.order(other, first)
      }
    }
    this.chain(commits)
    for (const [commit, own] of edits) this.edits[commit] = own
  }

  /** In the author's order, as far as that can land. A step that changes nothing is left out. */
  steps(): Step[] {
    const earlier = (commit: number): number[] => [...(this.#earlier.get(commit)?.keys() ?? [])].sort((a, b) => a - b)
    const steps: Step[] = []
    for (const component of stronglyConnected(this.edits.keys(), earlier)) {
      const commits = component.sort((a, b) => a - b)
      const edits = composed(commits.flatMap((commit) => this.edits[commit] ?? []))
      const reached = reach(commits, (commit) => this.#earlier.get(commit)?.keys() ?? [])
      const needs = new Set(steps.filter((step) => step.commits.some((commit) => reached.has(commit))))
      const reasons = commits.flatMap((next) => commits.flatMap((first) => this.#earlier.get(next)?.get(first) ?? []))
      if (edits.length) steps.push({ commits, edits, needs, reasons: [...new Set(reasons)] })
    }
    return steps
  }
}
