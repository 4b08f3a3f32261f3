import { reach } from '../collections.js'
import { series } from '../series.js'
import type { Plan, PlannedPart } from './plan.js'

/** One part with the commits of all, which are in an order that can land. It has the name and title of `lead`. */
export function joined(lead: PlannedPart, parts: readonly PlannedPart[]): PlannedPart {
  const members = parts.flatMap(
    ({ members: own, name, title, kind, files, pieces, step }): NonNullable<PlannedPart['members']> =>
      own ?? [{ name, title, kind, files, pieces, step }],
  )
  const names = members.map(({ name }) => name)
  const all = (listOf: (part: PlannedPart) => readonly string[] | undefined): string[] => [
    ...new Set(parts.flatMap((part) => listOf(part) ?? [])),
  ]
  const title = members.find(({ name }) => name === lead.name)?.title ?? lead.title
  const others = names.filter((name) => name !== lead.name)
  const joinedTitle = others.length > 0 ? `${title} (with ${series(others, 3)})` : title
  const pieces = all((part) => part.pieces).sort()
  return {
    name: lead.name,
    kind: parts.some(({ kind }) => kind === 'foundation') ? 'foundation' : 'group',
    title: joinedTitle,
    body: all(({ body }) => (body ? [body] : [])).join('\n\n') || undefined,
    members,
    after: all(({ after }) => after).filter((name) => !names.includes(name) && name !== lead.name),
    commits: parts.flatMap(({ commits }) => commits),
    files: all(({ files }) => files).sort(),
    pieces: pieces.length > 0 ? pieces : undefined,
    lines: parts.reduce((sum, { lines }) => sum + lines, 0),
    order: parts.find(({ order }) => order === 'inferred')?.order ?? lead.order,
    reviewers: all(({ reviewers }) => reviewers),
    labels: all(({ labels }) => labels),
    conflicts: all(({ conflicts }) => conflicts),
    notes: all(({ notes }) => notes),
    guide: {
      focus: all(({ guide }) => guide?.focus),
      ported: parts.reduce((sum, { guide }) => sum + (guide?.ported ?? 0), 0),
      choices: parts.flatMap(({ guide }) => guide?.choices ?? []).filter(({ partner }) => !names.includes(partner)),
      cautions: all(({ guide }) => guide?.cautions),
    },
    untested: all(({ untested }) => untested),
    movedCode: parts.flatMap(({ movedCode }) => movedCode),
    recipe: lead.recipe && {
      ...lead.recipe,
      title: joinedTitle,
      commits: lead.recipe.commits && all(({ recipe }) => recipe?.commits ?? recipe?.within),
    },
  }
}

/** The plan with one part of this name in place of several. A part that lies between them joins too. */
export function withJoin(plan: Plan, name: string, named: readonly PlannedPart[]): Plan {
  const { parts } = plan
  if (!named[0]) return plan
  const before = new Map(parts.map((part) => [part, reach([part], prerequisitesIn(parts))]))
  const isAfter = (part: PlannedPart): boolean => named.some((member) => before.get(part)?.has(member))
  const inside = parts.filter((part) => isAfter(part) && named.some((member) => before.get(member)?.has(part)))
  const whole = joined(named.find((part) => part.name === name) ?? { ...named[0], name }, inside)
  const nameOf = (other: string): string => (inside.some((part) => part.name === other) ? whole.name : other)
  const later = parts
    .filter((part) => isAfter(part) && !inside.includes(part))
    .map((part) => ({ ...part, after: [...new Set(part.after.map(nameOf))] }))
  return { ...plan, parts: [...parts.filter((part) => !isAfter(part)), whole, ...later] }
}

function prerequisitesIn(parts: readonly PlannedPart[]): (part: PlannedPart) => PlannedPart[] {
  return ({ after }) => parts.filter(({ name }) => after.includes(name))
}
