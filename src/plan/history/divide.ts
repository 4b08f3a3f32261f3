import type { GroupConfig } from '../../config/config.js'
import type { PartNames } from '../../config/names.js'
import { changeBetween } from '../changes/change.js'
import type { EarlierPart, PartKind, Plan, PlannedPart } from '../plan.js'
import type { PlanRequest } from '../planner.js'
import type { Cut, Progress } from './cut.js'
import { splitPrefix } from './messages.js'
import { groupsOf } from './pinned-commits.js'
import type { Telling } from './telling.js'

/** A split has one part of each of these kinds. Another step's are groups, named `<step>.<kind>`. */
const SOLE_KINDS: readonly PartKind[] = ['foundation', 'remove-stubs']

const kindInName = (name: string): PartKind | undefined => SOLE_KINDS.find((kind) => name.endsWith(`.${kind}`))

/** Asks for one step to be planned as a change of its own. `earlier` are its parts so far. */
export async function requestForStep(
  { studied, history }: Cut,
  { step, before, landed }: Progress,
  { title, body }: Telling,
  earlier: readonly EarlierPart[],
  maxParts: number,
): Promise<PlanRequest> {
  const { request } = studied
  const change = await changeBetween(studied.change, before, step.edits)
  const isInStep = ({ to }: { to: string }): boolean => change.files.has(to.split('#')[0] ?? to)
  const own = new Set(step.commits.map((index) => history.commits[index]?.id))
  return {
    ...request,
    change,
    config: {
      ...request.config,
      maxParts,
      parts: undefined,
      groups: groupsOf(step, request.config, history),
      foundation: [],
      last: [],
      moves: request.config.moves.filter(isInStep),
    },
    title: title && splitPrefix(title)[1],
    description: body,
    commitsOf: own.size > 1 ? (piece) => request.commitsOf?.(piece).filter(({ id }) => own.has(id)) ?? [] : undefined,
    earlier: earlier.map((part) => {
      const kind = kindInName(part.name)
      return { ...part, title: splitPrefix(part.title)[1], ...(kind && { kind, name: kind }) }
    }),
    landed: landed.length ? await request.store.editTree(change.baseTree, landed) : undefined,
  }
}

/** The parts of a step's own plan as parts of the whole: with its prefix, its credits, and names that are free there. */
export function partsOfStep(
  plan: Plan,
  telling: Telling,
  earlier: readonly EarlierPart[],
  names: PartNames,
  hasStubs: boolean,
  groups: readonly GroupConfig[],
): PlannedPart[] {
  const [prefix, words] = splitPrefix(telling.title ?? '')
  const nameOf = ({ name, kind }: PlannedPart): string => {
    if (kind === 'group') return [...earlier, ...groups].some((part) => part.name === name) ? name : names.take([name])
    if (hasStubs) return name
    return (
      earlier.find((part) => kindInName(part.name) === kind)?.name ??
      `${names.take([...telling.names, 'step'])}.${kind}`
    )
  }
  const renamed = new Map(plan.parts.map((part) => [part.name, nameOf(part)]))
  const rename = (name: string): string => renamed.get(name) ?? name
  // Only the part with the step's own title is the one that breaks.
  const prefixed = (title: string): string =>
    splitPrefix(title)[0]
      ? title
      : (title === words ? prefix : prefix.replace('!:', ':')) + inCaseOf(words, title, prefix)
  return plan.parts.map((part) => ({
    ...part,
    name: rename(part.name),
    kind: hasStubs ? part.kind : 'group',
    title: prefixed(part.title),
    step: telling.key,
    after: part.after.map(rename),
    commits: part.commits.map((commit) => ({
      ...commit,
      subject: prefixed(commit.subject),
      ...(commit.subject === words && { body: telling.body }),
      origins: telling.origins.map(({ id }) => id),
    })),
    guide: part.guide && {
      ...part.guide,
      choices: part.guide.choices?.map((choice) => ({ ...choice, partner: rename(choice.partner) })),
    },
  }))
}

function inCaseOf(model: string, title: string, prefix: string): string {
  return prefix && /^\p{Ll}/u.test(model) ? title.replace(/^[A-Z](?=[a-z]*\s)/, (first) => first.toLowerCase()) : title
}
