import { isAwaited } from './parts.js'
import type { Part } from './schema.js'

/** Which parts come after which. One that was merged into another counts as coming after it. */
export class PartGraph {
  /** Each after its prerequisites, and otherwise as given. */
  readonly parts: Part[] = []
  private readonly before = new Map<Part, Set<Part>>()

  constructor(parts: readonly Part[]) {
    const named = new Map(parts.map((part) => [part.name, part]))
    const visit = (part: Part): Set<Part> => {
      let found = this.before.get(part)
      if (found) return found
      this.before.set(part, (found = new Set()))
      for (const name of part.fate?.is === 'merged' ? [...part.after, part.fate.into] : part.after) {
        const prerequisite = named.get(name)
        if (!prerequisite) continue
        for (const earlier of visit(prerequisite)) found.add(earlier)
        found.add(prerequisite)
      }
      found.delete(part)
      this.parts.push(part)
      return found
    }
    for (const part of parts) visit(part)
  }

  /** Direct and indirect, in order. */
  prerequisites(part: Part): Part[] {
    return this.parts.filter((other) => this.before.get(part)?.has(other))
  }

  /** Those of the parts that none of the others comes after. */
  lastOf(parts: readonly Part[]): Part[] {
    return parts.filter((part) => !parts.some((other) => this.before.get(other)?.has(part)))
  }

  /** What must land before the part can. A removal waits for everything that does not itself wait for the removal. */
  awaitedBy(part: Part): Part[] {
    const earlier =
      part.kind === 'remove-stubs'
        ? this.parts.filter((other) => other !== part && !this.before.get(other)?.has(part))
        : this.prerequisites(part)
    return earlier.filter(isAwaited)
  }
}
