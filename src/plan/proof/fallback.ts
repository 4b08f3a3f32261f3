import type { Oid } from '../../git/objects.js'
import { composed } from '../history/steps.js'
import { joined } from '../join-parts.js'
import type { Plan } from '../plan.js'
import type { Branch, Layout } from './layout.js'

/**
 * The finest split whose branches have all passed: the parts that passed on parts that did, and then one part with all
 * the rest. That one has the head's tree, which has passed too.
 */
export function finestPassed({ plan, branches }: Layout, hasPassed: (tree: Oid) => boolean): Plan {
  const isProved = (branch: Branch): boolean => [branch, ...branch.needs].every(({ tree }) => hasPassed(tree))
  const proved = branches.filter(isProved).map(({ part }) => part)
  const rest = plan.parts.filter((part) => !proved.includes(part))
  const [lead] = rest.toSorted((a, b) => b.lines - a.lines)
  if (!lead) return plan
  const { members: _, ...whole } = joined(lead, rest)
  const after = proved.map(({ name }) => name).filter((name) => !proved.some((other) => other.after.includes(name)))
  const last = { ...whole, step: lead.step, after }
  const removal = rest.find(({ kind }) => kind === 'remove-stubs')
  if (!removal) return { ...plan, parts: [...proved, last] }
  if (!rest.some(({ kind }) => kind === 'foundation'))
    return { ...plan, parts: [...proved, { ...last, name: removal.name, kind: removal.kind, recipe: undefined }] }

  // The stubs would come and go within the one part.
  const edits = composed(last.commits.flatMap((commit) => commit.edits))
  const files = edits.map(({ path }) => path)
  const part = { ...last, kind: 'group' as const, commits: [{ subject: last.title, edits }], files }
  return { ...plan, parts: [...proved, part], stubs: [], stragglers: [], mentions: [], published: [] }
}
