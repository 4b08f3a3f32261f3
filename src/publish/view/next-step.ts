import type { Run } from '../run.js'
import { isLanding, isMissing, isOpen, needsReopening } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { landedRemoval } from '../stragglers/search.js'
import type { NextStep, PartState, PartView, SplitView } from './types.js'

export function nextStep(run: Run, view: Omit<SplitView, 'next'>): NextStep {
  if (view.phase === 'aborted') return { do: 'nothing' }
  if ([...run.held.values()].some(({ by }) => by === 'merged-original')) return { do: 'abort' }
  if (view.newHead) return run.host?.original.fromFork ? { do: 'confirm-fork', head: view.newHead } : { do: 'update' }
  const names = (parts: readonly { name: string }[]): string[] => parts.map(({ name }) => name)
  const open = run.state.parts.filter(isOpen)
  const inPart = (part: Part): boolean => !!part.placed && part.conflicts.length === 0
  const conflicting = open.filter((part) => part.conflicts.length > 0 || run.held.get(part)?.by === 'conflict')
  const showing = (wanted: PartState): PartView[] => view.parts.filter(({ state }) => state === wanted)
  const reverted = names(run.state.parts.filter(needsReopening))
  const steps = [
    { do: 'await-base', parts: names(showing('not-on-base')).filter((name) => reverted.includes(name)) },
    { do: 'open-again', parts: reverted },
    { do: 'retry', parts: names(view.parts.filter(({ refusal }) => refusal)) },
    { do: 'resolve-in-original', parts: names(conflicting.filter((part) => !inPart(part))) },
    { do: 'resolve-in-part', parts: names(conflicting.filter(inPart)) },
    { do: 'reopen', parts: names(run.state.parts.filter(isMissing)) },
  ] as const
  const repair = steps.find(({ parts }) => parts.length > 0)
  if (repair) return repair
  if (run.state.parts.some(({ outdated }) => outdated)) return { do: 'update' }
  if (open.some(({ deferred }) => deferred)) return { do: 'split' }
  const proving = view.parts.filter(({ proof }) => proof?.is === 'proving')
  const suspects = view.parts.filter((part) => part.isSuspect && !proving.includes(part))
  if (suspects.length > 0) return { do: 'mend', parts: names(suspects) }
  const ready = names(showing('ready').filter((part) => !proving.includes(part)))
  if (ready.length === 0 && proving.length > 0) return { do: 'await-proof', parts: names(proving) }
  if (ready.length > 0) return { do: isLanding(run.state) ? 'await-landing' : 'land', parts: ready }
  if (showing('queued').length > 0) return { do: 'await-queue', parts: names(showing('queued')) }
  if (view.stragglers.length > 0) return { do: landedRemoval(run) ? 'restore' : 'port' }
  return { do: view.leftOver.length > 0 ? 'review-leftovers' : 'nothing' }
}
