import type { Precedence } from '../../language.js'
import type { GoFile } from '../syntax/file.js'

/** A changed file at the two ends of the change. */
export interface ChangedFile {
  path: string
  old: GoFile | undefined
  now: GoFile | undefined
}

/** Collects precedences, each pair of files once. */
export class Orders {
  private readonly byPair = new Map<string, Precedence>()

  add(first: string, next: string, because: string): void {
    const reason = `${next} cannot land before ${first}, as ${because}`
    const key = `${first}\0${next}`
    const known = this.byPair.get(key)
    // The rules run side by side, so the reason must not depend on which of them finishes first.
    if (first !== next && (!known || reason < known.reason)) this.byPair.set(key, { first, next, reason })
  }

  tie(a: string, b: string, because: string): void {
    this.add(a, b, because)
    this.add(b, a, because)
  }

  list(): Precedence[] {
    return [...this.byPair].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, precedence]) => precedence)
  }
}
