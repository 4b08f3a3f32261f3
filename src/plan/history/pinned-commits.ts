import type { Config, GroupConfig } from '../../config/config.js'
import { mostAlike } from '../../config/mistake.js'
import type { Commit } from '../../git/objects.js'
import { Refusal } from '../../refusal.js'
import { type BadPin, type PinChange, type PinConflict, PinRefusal } from '../pin-refusal.js'
import type { PlanRequest } from '../planner.js'
import type { History } from './history.js'
import { subjectOf } from './messages.js'
import type { Step, StepGraph } from './steps.js'

/** The indexes of the commits that a group is made of, or takes its pieces from. */
export function commitsNamedBy({ commits = [], within = [] }: GroupConfig, all: readonly Commit[]): number[] {
  return all.flatMap(({ id }, at) => ([...commits, ...within].some((typed) => id.startsWith(typed)) ? at : []))
}

export const namesCommits = ({ commits, within }: GroupConfig): boolean => !!(commits ?? within)

/** Whether a group is a step of the history, or some of one. */
export const followsSteps = ({ commits, within, paths, pieces }: GroupConfig): boolean =>
  !!within || (!!commits && !paths.length && !pieces?.length)

/** The groups that name a commit of the step. */
export function groupsOf(step: Step, { groups }: Config, { commits }: History): GroupConfig[] {
  return groups.filter((group) => commitsNamedBy(group, commits).some((commit) => step.commits.includes(commit)))
}

/** Refuses a commit that the branch lacks, or that two groups have. */
export function requireCommits({ config, earlier = [] }: PlanRequest, all: readonly Commit[]): void {
  // A rebase drops the commits that have landed.
  const groups = config.groups.filter(({ name }) => !earlier.some((part) => part.name === name && part.isSettled))
  const ids = all.map(({ id }) => id.slice(0, 7))
  const badPins = groups.flatMap((group, at) =>
    [...(group.commits ?? []), ...(group.within ?? [])].flatMap((id): BadPin[] => {
      const [found, namesake] = all.filter((commit) => commit.id.startsWith(id))
      if (!found || namesake) return [{ id, group: group.name, nearest: mostAlike(id, ids) }]
      const rival = groups
        .slice(0, at)
        .find((other) => !(other.within && group.within) && commitsNamedBy(other, [found]).length)
      return rival ? [{ id, group: group.name, nearest: [], alsoIn: rival.name }] : []
    }),
  )
  if (badPins.length) throw new PinRefusal(badPins, [])
}

/** For groups that name commits, where the change cannot be planned as steps. */
export function noSteps(): Refusal {
  return new Refusal(
    'The groups name commits, but this change cannot be cut along its history.',
    'Name paths and pieces in every group, without "commits" or "within".',
  )
}

/** Orders the steps as `after` asks, and refuses groups that have become one step or cannot be so ordered. */
export function orderPinnedSteps(config: Config, history: History, graph: StepGraph): void {
  const { commits, repairs } = history
  const conflicts: PinConflict[] = []
  const conflict = (first: GroupConfig, next: GroupConfig, why: string, change: PinChange): void => {
    const [a = '', b = ''] = [first, next].map((group) => (group.commits ?? group.within)?.[0])
    conflicts.push({ pieces: [a, b], groups: [first.name, next.name], strength: 'certain', why, change })
  }
  let steps = graph.steps()
  const stepOf = (group: GroupConfig): Step | undefined => {
    const own = commitsNamedBy(group, commits)
    return steps.find((step) => step.commits.some((commit) => own.includes(commit)))
  }
  for (const step of steps) {
    const own = groupsOf(step, config, history)
    const [first, ...others] = own.every(({ within }) => within) ? [] : own
    const join: PinChange = { do: 'join', groups: own.map(({ name }) => name) }
    const why = step.reasons[0] ?? 'one is not whole without the other, or lies between its commits'
    for (const other of others) conflict(other, first as GroupConfig, why, join)
  }
  for (const group of config.groups) {
    // A commit that only repairs others has been folded into them.
    for (const index of commitsNamedBy(group, commits).filter((commit) => !graph.edits[commit]?.length)) {
      const repair = commits[index] as Commit
      const hosts = steps.filter((step) => step.commits.some((commit) => repairs[commit]?.has(repair)))
      const [host] = hosts.some((step) => step === stepOf(group)) ? [] : hosts
      const repaired = host && commits[host.commits[0] ?? 0]
      if (!repaired) continue
      const id = repaired.id.slice(0, 7)
      const [owner] = groupsOf(host, config, history)
      conflicts.push({
        pieces: [repair.id.slice(0, 7), id],
        groups: [group.name, owner?.name ?? 'no group'],
        strength: 'certain',
        why: `“${subjectOf(repair)}” repairs it, and is folded into it`,
        change: owner ? { do: 'join', groups: [owner.name, group.name] } : { do: 'move', pieces: [id], to: group.name },
      })
    }
    for (const first of config.groups.filter(({ name }) => group.after.includes(name))) {
      const [earlier, later] = [stepOf(first), stepOf(group)]
      if (!earlier || !later || earlier === later || later.needs.has(earlier)) continue
      if (earlier.needs.has(later)) {
        conflict(group, first, 'the second builds on the first', {
          do: 'remove-after',
          group: group.name,
          after: first.name,
        })
      } else {
        graph.order(earlier.commits[0] ?? 0, later.commits[0] ?? 0)
        steps = graph.steps()
      }
    }
  }
  if (conflicts.length) throw new PinRefusal([], conflicts)
}
