/** The strongly connected components of a graph, each after all that it leads to. Tarjan's, without recursion. */
export function stronglyConnected<T>(nodes: Iterable<T>, next: (node: T) => readonly T[]): T[][] {
  interface Visit {
    node: T
    index: number
    lowest: number
    isOpen: boolean
    pending: Iterator<T>
  }
  const visits = new Map<T, Visit>()
  const open: Visit[] = []
  const path: Visit[] = []
  const components: T[][] = []
  const enter = (node: T): void => {
    const visit = { node, index: visits.size, lowest: visits.size, isOpen: true, pending: next(node).values() }
    visits.set(node, visit)
    open.push(visit)
    path.push(visit)
  }

  for (const root of nodes) {
    if (!visits.has(root)) enter(root)
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const step = visit.pending.next()
      if (!step.done) {
        const seen = visits.get(step.value)
        if (!seen) enter(step.value)
        else if (seen.isOpen) visit.lowest = Math.min(visit.lowest, seen.index)
        continue
      }
      path.pop()
      const parent = path.at(-1)
      if (parent) parent.lowest = Math.min(parent.lowest, visit.lowest)
      if (visit.lowest !== visit.index) continue
      const members = open.splice(open.lastIndexOf(visit))
      for (const member of members) member.isOpen = false
      components.push(members.map((member) => member.node))
    }
  }
  return components
}
