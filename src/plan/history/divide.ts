import type { GroupConfig } from '../../config/config.js'
import type { PartNames } from '../../config/names.js'
import { changeBetween } from '../changes/change.js'
import { shortenings } from '../parts/speech.js'
import type { EarlierPart, PartKind, Plan, PlannedPart } from '../plan.js'
import type { PlanRequest } from '../planner.js'
import type { Cut, Progress } from './cut.js'
import { authorFinder } from './history.js'
import { splitPrefix, subjectOf } from './messages.js'
import { groupsOf } from './pinned-commits.js'
import type { Telling } from './telling.js'

/** A split has one part of each of these kinds. Another step's are groups, named `<step>.<kind>`. */
const SOLE_KINDS: readonly PartKind[] = ['foundation', 'remove-stubs']

const kindInName = (name: string): PartKind | undefined => SOLE_KINDS.find((kind) => name.endsWith(`.${kind}`))

/** Asks for one step to be planned as a change of its own. `earlier` are its parts so far. */
export async function requestForStep(
  { studied, history }: Cut,
  { step, before, landed }: Progress,
  { lead }: Telling,
  earlier: readonly EarlierPart[],
  maxParts: number,
): Promise<PlanRequest> {
  const { request } = studied
  const change = await changeBetween(studied.change, before, step.edits)
  const isInStep = ({ to }: { to: string }): boolean => change.files.has(to.split('#')[0] ?? to)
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
    title: lead && splitPrefix(lead.title)[1],
    description: lead?.body,
    isStep: true,
    commitsOf: step.commits.length > 1 ? authorFinder(history, step.commits) : undefined,
    earlier: earlier.map((part) => {
      const kind = kindInName(part.name)
      return { ...part, title: part.title && splitPrefix(part.title)[1], ...(kind && { kind, name: kind }) }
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
  const [prefix, words] = splitPrefix(telling.lead?.title ?? '')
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
  // Only the part with the step's own title, or else the last with a share of it, is the one that breaks.
  const titles = plan.parts.map(({ title }) => title)
  const isShare = (title: string): boolean => title.replace(prefix, '').startsWith(shortenings(words).at(-1) ?? words)
  const main = titles.includes(words) ? words : titles.findLast(isShare)
  // Where the step's commits have many prefixes, none is true of all its parts.
  const isCommon = new Set(telling.origins.map((commit) => splitPrefix(subjectOf(commit))[0]).filter(Boolean)).size < 3
  const prefixed = (title: string): string => {
    if (!isShare(title) && (splitPrefix(title)[0] || !isCommon)) return title
    return (title === main ? prefix : prefix.replace('!:', ':')) + inCaseOf(words, title.replace(prefix, ''), prefix)
  }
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
      ...(commit.subject === main && { body: telling.lead?.body }),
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
