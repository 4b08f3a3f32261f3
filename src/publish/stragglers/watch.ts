import type { Straggler } from '../../plan/plan.js'
import { digestOf } from '../names.js'
import { notifyOnce } from '../pulls/comments.js'
import type { Host, Run } from '../run.js'
import { recordNotices } from '../state/transitions/split.js'
import type { OldUse } from '../wording.js'
import { keyOfUse, landedRemoval, stragglersOf } from './search.js'

const WATCH_DAYS = 30

/** When the watch that follows a removal ends. */
export function watchEnd(run: Run): Date | undefined {
  const fate = run.state.stubs.length > 0 ? landedRemoval(run)?.fate : undefined
  return fate?.is === 'landed' ? new Date(Date.parse(fate.date) + WATCH_DAYS * 24 * 3600 * 1000) : undefined
}

export function isWatching(run: Run): boolean {
  return (watchEnd(run) ?? run.now) > run.now
}

/** After removal. A use that was flagged on its pull request is not flagged again when that lands. */
export async function flagOldUses(run: Run, host: Host): Promise<void> {
  if (!isWatching(run)) return
  const { state } = run
  const isNew = (use: Straggler): boolean => !state.notices.includes(noticeKey(use))
  const remember = (uses: readonly Straggler[]): void => recordNotices(state, uses.map(noticeKey))
  const about = { about: 'old-place', original: host.original.number } as const

  const pushed = stragglersOf(run).filter(isNew)
  if (pushed.length > 0) {
    const notice = { ...about, source: 'push', commit: run.base, uses: withNewPlaces(run, pushed) } as const
    if (await notifyOnce(run, host, host.original.number, pushed.map(keyOfUse), notice)) remember(pushed)
  }
  for (const { number, head, stragglers } of state.otherPulls.filter((pull) => pull.stragglers.length > 0)) {
    const notice = { ...about, source: 'pull-request', commit: head, uses: withNewPlaces(run, stragglers) } as const
    if (await notifyOnce(run, host, number, '', notice)) remember(stragglers)
  }
}

function noticeKey(use: Straggler): string {
  return `use:${digestOf(keyOfUse(use))}`
}

function withNewPlaces({ state }: Run, uses: readonly Straggler[]): OldUse[] {
  const places = new Map(state.moves.map(({ from, to }) => [from, to]))
  for (const { path, movedTo, forwards, bridges = [] } of state.stubs) {
    const files = new Set(forwards.map(({ to }) => to.path))
    if (movedTo ?? files.size === 1) places.set(path, movedTo ?? [...files].join())
    for (const { name, to } of forwards) places.set(`${path}#${name}`, `${to.path}#${to.name}`)
    for (const { kind, owner, name, to } of bridges) {
      if (kind !== 'parameters') places.set(`${path}#${owner}.${name}`, `${path}#${owner}.${to}`)
    }
  }
  return uses.map((use) => ({ ...use, now: places.get(use.uses) ?? places.get(use.uses.replace(/#[^#]*$/, '')) }))
}
