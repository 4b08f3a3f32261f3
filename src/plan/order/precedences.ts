import type { Precedence } from '../../languages/language.js'
import { reach } from '../../collections.js'

/** Which changed files must land no later than which. */
export class Precedences {
  readonly #known: { has(path: string): boolean }
  readonly #earlier = new Map<string, Map<string, string>>()
  readonly #later = new Map<string, Set<string>>()

  /** Paths that are not among `changed` are ignored: they are the same in every state. */
  constructor(changed: { has(path: string): boolean }) {
    this.#known = changed
  }

  /** `reason` is a clause that names the files itself. */
  add({ first, next, reason }: Precedence): void {
    if (first === next || !this.#known.has(first) || !this.#known.has(next)) return
    const earlier = this.#earlier.get(next) ?? new Map<string, string>()
    if (!earlier.has(first)) this.#earlier.set(next, earlier.set(first, reason))
    this.#later.set(first, (this.#later.get(first) ?? new Set<string>()).add(next))
  }

  tie(a: string, b: string, reason: string): void {
    this.add({ first: a, next: b, reason })
    this.add({ first: b, next: a, reason })
  }

  before(path: string): string[] {
    return [...(this.#earlier.get(path)?.keys() ?? [])]
  }

  after(path: string): string[] {
    return [...(this.#later.get(path) ?? [])]
  }

  reason(first: string, next: string): string | undefined {
    return this.#earlier.get(next)?.get(first)
  }

  /** The paths and all that must land no later than they do, not looking past `settled`. */
  withEarlier(paths: Iterable<string>, settled?: ReadonlySet<string>): Set<string> {
    return reach(paths, (path) => this.before(path).filter((earlier) => !settled?.has(earlier)))
  }
}
