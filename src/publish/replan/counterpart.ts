import type { Plan, PlannedPart } from '../../plan/plan.js'
import type { Run } from '../run.js'
import type { Part } from '../state/schema.js'
import { settledParts } from './settled.js'

/** What a part of a new plan becomes in the split that is under way. */
export interface Counterpart {
  /** The part that it updates, if one can still change. */
  old: Part | undefined
  name: string
  /** As planned, or as a follow-up to the part of its name that has landed. */
  wanted: PlannedPart
}

export function counterpartOf(run: Run, planned: PlannedPart, settled: readonly Part[]): Counterpart {
  const { name } = planned
  const { parts } = run.state
  const old = parts.find((part) => part.planned === name && !settled.includes(part))
  const follows = settled.some((part) => part.planned === name && part.fate?.is !== 'dropped')
  const isTaken = parts.some((part) => part.name.toLowerCase() === name.toLowerCase())
  return {
    old,
    name: old?.name ?? (isTaken ? run.freePartName(name) : name),
    wanted: follows ? asFollowUp(planned) : planned,
  }
}

/** The plan with the names and titles that taking it would give its parts. */
export function asTaken(run: Run, plan: Plan): Plan {
  const settled = settledParts(run.state)
  const counterparts = plan.parts.map((part) => counterpartOf(run, part, settled))
  const names = new Map(counterparts.map(({ name, wanted }) => [wanted.name, name]))
  const parts = counterparts.map(({ name, wanted }) => ({
    ...wanted,
    name,
    after: wanted.after.map((other) => names.get(other) ?? other),
  }))
  return { ...plan, parts }
}

function asFollowUp(planned: PlannedPart): PlannedPart {
  const title = `${planned.title} (follow-up)`
  const notes = [`The original changed after ${planned.name} was merged. This is the difference.`]
  const commits = [{ subject: title, edits: planned.commits.flatMap(({ edits }) => edits) }]
  return { ...planned, title, body: undefined, notes, movedCode: [], commits }
}
