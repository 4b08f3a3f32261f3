import type { Straggler } from '../plan/plan.js'
import { notifyOnce } from './comments.js'
import { targetOf } from './footing.js'
import { digestOf, partBranch } from './names.js'
import { isOpen, Order } from './order.js'
import type { Host, Run } from './run.js'
import { isWatching, keyOfUse, stragglersOf } from './stragglers.js'
import type { OldUse } from './wording.js'

export async function reportConflicts(run: Run, host: Host): Promise<void> {
  const order = new Order(run.state.parts)
  for (const [part, paths] of run.held) {
    const pull = host.pulls.get(part)
    if (paths.length === 0 || pull?.state !== 'open' || !isOpen(part)) continue
    const [branch, target] = [partBranch(run.id, part), targetOf(run, order, part)]
    await notifyOnce(run, host, pull.number, paths, { about: 'conflict', part: part.name, branch, target, paths })
  }
}

/** After removal. A use that was flagged on its pull request is not flagged again when that lands. */
export async function flagOldUses(run: Run, host: Host): Promise<void> {
  if (!isWatching(run)) return
  const { state } = run
  const flagged = new Set(state.notices)
  const isNew = (use: Straggler): boolean => !flagged.has(noticeKey(use))
  const remember = (uses: readonly Straggler[]): void => {
    for (const use of uses.filter(isNew)) {
      flagged.add(noticeKey(use))
      state.notices.push(noticeKey(use))
    }
  }
  const about = { about: 'old-place', original: host.original.number } as const

  const pushed = stragglersOf(run).filter(isNew)
  if (pushed.length > 0) {
    const notice = { ...about, source: 'push', commit: run.base, uses: withNewPlaces(run, pushed) } as const
    await notifyOnce(run, host, host.original.number, pushed.map(keyOfUse), notice)
    remember(pushed)
  }
  for (const { number, head, stragglers } of state.otherPulls.filter((pull) => pull.stragglers.length > 0)) {
    const notice = { ...about, source: 'pull-request', commit: head, uses: withNewPlaces(run, stragglers) } as const
    await notifyOnce(run, host, number, '', notice)
    remember(stragglers)
  }
}

function noticeKey(use: Straggler): string {
  return `use:${digestOf(keyOfUse(use))}`
}

function withNewPlaces({ state }: Run, uses: readonly Straggler[]): OldUse[] {
  const places = new Map(state.moves.map(({ from, to }) => [from, to]))
  for (const { path, movedTo, forwards } of state.stubs) {
    const files = new Set(forwards.map(({ to }) => to.path))
    if (movedTo ?? files.size === 1) places.set(path, movedTo ?? [...files].join())
    for (const { name, to } of forwards) places.set(`${path}#${name}`, `${to.path}#${to.name}`)
  }
  return uses.map((use) => ({ ...use, now: places.get(use.uses) ?? places.get(use.uses.replace(/#[^#]*$/, '')) }))
}
