import type { Config } from '../config/index.js'
import type { ObjectStore } from '../git/store.js'
import type { Plan, PlannedPart } from '../plan/plan.js'
import { linesOf } from './file-text.js'
import { authorsOf, closedBy } from './messages.js'
import { digestOf } from './names.js'
import { arrange, isOpen, versionOf } from './order.js'
import { remainderOf, type Remainder } from './remainder.js'
import type { Run } from './run.js'
import { detailsOf, emptied, Sources } from './sources.js'
import type { Part } from './state-schema.js'

/**
 * Makes the state's parts those of the plan. A part whose change is the same keeps its source, and so its branch. A
 * change to a part that has landed becomes a follow-up.
 */
export async function takePlan(run: Run, plan: Plan, config: Config): Promise<void> {
  const { state, store } = run
  const isFirst = !run.hasSplit
  const isRepeat = state.head === plan.head && state.config === digestOf(config)
  const sourcesBefore = digestOf(state.parts.map(({ source }) => source.tip).sort())
  await takeCredits(run, plan, config)
  const settled = state.parts.filter(({ planned, fate }) => planned && fate && fate.is !== 'closed')
  const changeable = state.parts.filter((part) => part.planned && !settled.includes(part))
  const remainders = (await remainderOf(store, plan, settled)).filter(
    ({ planned, from, to }) => from !== to || planned.conflicts.length > 0,
  )

  const sources = new Sources(run)
  const planned: Part[] = []
  for (const remainder of remainders) {
    const { name } = remainder.planned
    const follows = settled.some((part) => part.planned === name && part.fate?.is !== 'dropped')
    const wanted = await describeRemainder(store, remainder, follows, settled.length > 0)
    const closes = remainder === remainders.at(-1) ? state.closes : []
    const old = changeable.find((part) => part.planned === name)
    const same = old && (await sources.isSame(old.source, remainder.from, remainder.to))
    // One that is not written yet takes the plan's commits anyway: their messages may have been edited, or the
    // original may now resolve what held it back.
    const source =
      same && (old.placed ?? (isRepeat && !old.deferred))
        ? old.source
        : await sources.write(wanted, remainder.from, closes)
    const after = state.parts
      .filter((part) => part !== old && part.planned && (part.planned === name || remainder.needs.has(part.planned)))
      .filter(({ fate }) => fate?.is !== 'dropped')
      .map((part) => part.name)
    const details = { ...detailsOf(wanted), labels: [...new Set([...config.labels, ...wanted.labels])], after, source }
    if (old) {
      // A person may have edited the title as the part was written.
      const written = { files: old.files, lines: old.lines, title: isRepeat ? old.title : details.title }
      planned.push(Object.assign(old, details, same && old.placed ? written : {}))
    } else {
      const isTaken = state.parts.some((part) => part.name.toLowerCase() === name.toLowerCase())
      const part = { ...details, name: isTaken ? run.freePartName(name) : name, planned: name }
      state.parts.push(part)
      planned.push(part)
    }
  }

  for (const part of changeable.filter((other) => !planned.includes(other))) {
    // One with a branch is dropped only once it is known to hold nothing of anyone else's.
    Object.assign(part, { source: emptied(part.source), conflicts: [] })
    if (!isOpen(part) || !part.placed) part.fate = { is: 'dropped' }
  }
  const others = state.parts.filter((part) => !planned.includes(part))
  const waiting = others.filter((part) => !part.planned && isOpen(part))
  state.parts = [...others.filter((part) => !waiting.includes(part)), ...planned, ...waiting]
  state.layout = config.layout
  orderClosingSteps(run)

  if (digestOf(stubKeys(plan)) !== digestOf(stubKeys(state)))
    Object.assign(state, { search: undefined, otherPulls: [] })
  if (digestOf(state.parts.map(({ source }) => source.tip).sort()) !== sourcesBefore) state.search = undefined
  if (isFirst) {
    state.search = { commit: plan.base, overlaid: state.parts.map(versionOf), stragglers: plan.stragglers }
  }
  const { head, moves, stubs, published, warnings } = plan
  Object.assign(state, { head, moves, stubs, published, warnings, config: digestOf(config), draft: config.draft })
}

/** An open deprecation comes after every caller, and an open removal after everything else. */
export function orderClosingSteps({ state }: Run): void {
  const namesOf = (kinds: readonly Part['kind'][]): string[] =>
    state.parts.filter(({ kind, fate }) => kinds.includes(kind) && fate?.is !== 'dropped').map(({ name }) => name)
  for (const part of state.parts.filter(isOpen)) {
    if (part.kind === 'deprecate') part.after = [...part.after, ...namesOf(['foundation', 'group', 'restore'])]
    if (part.kind === 'remove-stubs') part.after = namesOf(['foundation', 'group', 'restore', 'port', 'deprecate'])
  }
  state.parts = arrange(state.parts, state.layout)
}

/** Independent of the order of keys, which differs between a plan and a state that was read back. */
function stubKeys({ stubs }: Pick<Plan, 'stubs'>): unknown[] {
  return stubs.map(({ path, whole, kept, forwards }) => [path, whole, kept, forwards.map(({ name }) => name)])
}

async function takeCredits(run: Run, plan: Plan, config: Config): Promise<void> {
  const all = await run.store.repository.listCommits(run.base, plan.head)
  const isPartial = config.commits.length > 0
  const commits = isPartial ? all.filter(({ id }) => config.commits.some((start) => id.startsWith(start))) : all
  run.state.authors = authorsOf(commits)
  // What the description closes is not done by only some of the commits.
  const description = isPartial ? '' : (run.host?.original.body ?? '')
  run.state.closes = closedBy([description, ...commits.map(({ message }) => message)])
}

/** The planned part as it is, unless some of its files have landed: then its size and its lists are the rest's. */
async function describeRemainder(
  store: ObjectStore,
  { planned, from, to }: Remainder,
  follows: boolean,
  someLanded: boolean,
): Promise<PlannedPart> {
  if (!someLanded) return planned
  const edits = await store.diff(from, to)
  const paths = new Set([...edits.map(({ path }) => path), ...planned.conflicts])
  if (!follows && paths.size === planned.files.length && planned.files.every((path) => paths.has(path))) return planned
  const rest = {
    ...planned,
    files: [...paths].sort(),
    lines: await linesOf(store, edits),
    untested: planned.untested.filter((path) => paths.has(path)),
  }
  if (!follows) return rest
  const title = `${planned.title} (follow-up)`
  const notes = [`The original changed after ${planned.name} was merged. This is the difference.`]
  return { ...rest, title, notes, movedCode: [], commits: [{ subject: title, edits }] }
}
