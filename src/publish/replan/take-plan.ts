import type { Config } from '../../config/config.js'
import type { Plan } from '../../plan/plan.js'
import { takeCredits } from '../branches/credits.js'
import { detailsOf, Sources } from '../branches/sources.js'
import { digestOf } from '../names.js'
import type { Run } from '../run.js'
import { isOpen, isUnsettled, versionOf } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { markDropped } from '../state/transitions/fate.js'
import { addPart, recordPlan, updatePart, withdrawPart } from '../state/transitions/plan.js'
import { forgetSearch, recordOtherPulls, recordSearch } from '../state/transitions/split.js'
import { counterpartOf } from './counterpart.js'
import { withJoins } from './joins.js'
import { remainderOf } from './remainder.js'
import { settledBeneath, settledParts, withSettled } from './settled.js'

/**
 * Makes the state's parts those of the plan. A part whose change is the same keeps its source, and so its branch. A
 * change to a part that has landed becomes a follow-up.
 */
export async function takePlan(run: Run, unjoined: Plan, config: Config): Promise<void> {
  const { state, store } = run
  const plan = withJoins(state.parts.filter(isUnsettled), unjoined)
  const isFirst = !run.hasSplit
  const isRepeat = state.head === plan.head && state.config === digestOf(config)
  const sourcesBefore = digestOf(state.parts.map(({ source }) => source.tip).sort())
  const unsigned = await takeCredits(run, plan, config)
  // A step is signed off as its own commits are, whatever the others lack.
  const warnings = [...plan.warnings, ...(plan.parts.some(({ step }) => step) ? [] : unsigned)]
  const settled = settledParts(state)
  const changeable = state.parts.filter((part) => part.planned && !settled.includes(part))
  const remainders = await remainderOf(store, plan, await withSettled(store, plan.base, settled))

  const sources = new Sources(run)
  const planned: Part[] = []
  for (const remainder of remainders) {
    const { old, name, wanted } = counterpartOf(run, remainder.planned, settled)
    // Only a removal is sure to stay last, and a commit that people have built on cannot be reworded. A pull request
    // has its description for the purpose.
    const isLast =
      (!run.host || wanted.kind === 'remove-stubs') &&
      remainders.every((other) => other === remainder || remainder.needs.has(other.planned.name))
    const same = old && (await sources.isSame(old.source, remainder.from, remainder.to, isLast))
    // One that is not written yet takes the plan's commits anyway: their messages may have been edited, or the
    // original may now resolve what held it back.
    const written =
      same && (old.placed ?? (isRepeat && !old.deferred))
        ? { source: old.source }
        : await sources.write(wanted, remainder.from, isLast)
    const needed = planned.filter((part) => remainder.needs.has(part.planned ?? ''))
    const after = [...settledBeneath(state, settled, wanted, old), ...needed].map((part) => part.name)
    const labels = [...new Set([...config.labels, ...wanted.labels])]
    const details = { ...detailsOf(wanted), labels, after, ...written }
    if (old) {
      // A person may have edited the title as the part was written.
      const kept = { files: old.files, lines: old.lines, title: isRepeat ? old.title : details.title }
      updatePart(old, same && old.placed ? { ...details, ...kept } : details)
      planned.push(old)
    } else {
      const part = { ...details, name, planned: wanted.name }
      addPart(state, part)
      planned.push(part)
    }
  }

  for (const part of changeable.filter((other) => !planned.includes(other))) {
    withdrawPart(part)
    if (!isOpen(part) || !part.placed) markDropped(part)
  }
  const others = state.parts.filter((part) => !planned.includes(part))
  const waiting = others.filter((part) => !part.planned && isOpen(part))
  if (digestOf(stubKeys(plan)) !== digestOf(stubKeys(state))) {
    forgetSearch(state)
    recordOtherPulls(state, [])
  }
  recordPlan(state, { ...plan, warnings }, config, [
    ...others.filter((part) => !waiting.includes(part)),
    ...planned,
    ...waiting,
  ])

  if (digestOf(state.parts.map(({ source }) => source.tip).sort()) !== sourcesBefore) forgetSearch(state)
  if (isFirst) {
    recordSearch(state, {
      commit: plan.base,
      overlaid: state.parts.map(versionOf),
      stragglers: [...plan.stragglers, ...(plan.mentions ?? [])],
    })
  }
}

/** Independent of the order of keys, which differs between a plan and a state that was read back. */
function stubKeys({ stubs }: Pick<Plan, 'stubs'>): unknown[] {
  return stubs.map(({ path, whole, kept, forwards, bridges = [] }) => [
    path,
    whole,
    kept,
    [...forwards, ...bridges].map(({ name }) => name),
  ])
}
