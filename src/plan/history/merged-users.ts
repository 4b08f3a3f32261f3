import { isBinding, type Link, type Links } from '../links/links.js'
import type { History } from './history.js'
import type { StepGraph } from './steps.js'
import { BASE, latest, type Line, NEVER } from './weave.js'

/** What a link's `next` defines at the start, and its `first` stops using. */
function namesGivenUp({ first, next: { before } }: Link): string[] {
  const members = before?.members.filter(({ signature }) => signature?.parameters) ?? []
  const names = [...(before?.declares ?? []), ...[...members, before?.member].flatMap((member) => member?.name ?? [])]
  return [...new Set(names)].filter((name) => first.before?.changed.has(name))
}

/**
 * A commit may remove a definition that a later merge from the base gives a new user. The author's own states all
 * worked, but here each step lands on the base, so the removal waits for the commit that deals with that user.
 */
export function orderByMergedUsers({ commits, words }: History, links: Links, graph: StepGraph): void {
  const afterMerges = commits.flatMap(({ parents }, at) => (at > 0 && parents[0] !== commits[at - 1]?.id ? at : []))
  const goneAt = (lines: readonly Line[]): number => latest(lines.map(({ until }) => until))
  for (const link of afterMerges.length ? links.all().filter(isBinding) : []) {
    const { first, next } = link
    for (const name of namesGivenUp(link)) {
      const lines = words.linesWith(name)
      const isUse = ({ file, from, text }: Line): boolean =>
        from === BASE && file.path === first.file.path && !!first.before?.changedLines.includes(text.trim())
      const unused = goneAt(lines.filter(isUse))
      const removed = goneAt(lines.filter((line) => line.file.path === next.file.path && !isUse(line)))
      const isMoved = lines.some(({ from }) => from === removed)
      if (unused < NEVER && !isMoved && afterMerges.some((at) => removed < at && at <= unused))
        graph.order(unused, removed, `${first.file.path} uses ${name} on the base`)
    }
  }
}
