import type { Part, Placement } from './state-schema.js'

/** The branch as it will be once this run has written. */
export function branchOf(part: Part): Placement | undefined {
  return part.intended ?? part.placed
}

export function isOpen(part: Part): boolean {
  return part.fate === undefined
}

export function hasLanded(part: Part): boolean {
  return part.fate?.is === 'landed'
}

/** Closed by a person, and others cannot do without it. */
export function isMissing(part: Part): boolean {
  return part.fate?.is === 'closed' && part.kind !== 'deprecate' && part.kind !== 'port'
}

/** The parts after it cannot land yet. */
export function isAwaited(part: Part): boolean {
  return isOpen(part) || isMissing(part) || part.fate?.is === 'merged'
}

/** Names one version of the part's own change. */
export function versionOf(part: Part): string {
  return `${part.name}@${branchOf(part)?.revision ?? 0}`
}

export function nameInVersion(version: string): string {
  return version.slice(0, version.lastIndexOf('@'))
}

/** The order among parts. One that was merged into another counts as coming after it. */
export class Order {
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

/** The parts in an order that can land, each naming only its direct prerequisites. A stack becomes one chain. */
export function arrange(parts: readonly Part[], layout: 'parallel' | 'stack'): Part[] {
  const isOpenRemoval = (part: Part): boolean => part.kind === 'remove-stubs' && isOpen(part)
  const sorted = new Order(parts.toSorted((a, b) => Number(isOpenRemoval(a)) - Number(isOpenRemoval(b)))).parts
  const open = sorted.filter(isOpen)
  if (layout === 'stack') {
    for (const [index, part] of open.entries()) {
      const below = open[index - 1]
      if (below) part.after = [...part.after, below.name]
    }
  }
  const order = new Order(sorted)
  for (const part of open) part.after = order.lastOf(order.prerequisites(part)).map(({ name }) => name)
  return sorted
}

/** `stem`, or `stem-2` and so on: the first that is not taken. */
export function freeName(stem: string, isTaken: (name: string) => boolean): string {
  let name = stem
  for (let count = 2; isTaken(name); count++) name = `${stem}-${count}`
  return name
}
