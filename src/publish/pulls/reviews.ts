import type { PartPullRequest, Review } from '../forge.js'
import type { Host } from '../run.js'
import type { Part } from '../state/schema.js'
import type { ReviewStatus } from '../view/statuses.js'
import type { CodeOwner } from './demands.js'

/** Whether the review is of the part's present change, if perhaps from before a restack. */
export function isOfPresentChange({ commit }: Review, { placed }: Part, pull: PartPullRequest): boolean {
  if (commit === undefined) return false
  return commit === pull.head || (placed?.tip === pull.head && placed.earlierTips?.includes(commit) === true)
}

function wrote({ original, approvalRules }: Host, part: Part, login: string): boolean {
  const lowered = login.toLowerCase()
  return lowered === original.author.toLowerCase() || !!approvalRules.get(part)?.authors.has(lowered)
}

/** A person who may push, and who wrote none of the part. */
export function mayApprove(host: Host, part: Part, { author, byWriter }: Review): boolean {
  return byWriter && !author.endsWith('[bot]') && !wrote(host, part, author)
}

/** Each writer's last word. A comment takes nothing back. */
export function verdictsOn({ reviews }: PartPullRequest): Review[] {
  const verdicts = reviews.filter(({ state, byWriter }) => byWriter && state !== 'commented')
  return [...new Map(verdicts.map((review) => [review.author.toLowerCase(), review])).values()]
}

/** The writers who ask for changes. */
export function objectorsTo(pull: PartPullRequest): string[] {
  return verdictsOn(pull).flatMap(({ state, author }) => (state === 'changes-requested' ? author : []))
}

/** Those who have approved what they wrote some of. */
export function selfApprovers(host: Host, part: Part, pull: PartPullRequest): string[] {
  return verdictsOn(pull).flatMap(({ state, author }) =>
    state === 'approved' && wrote(host, part, author) ? author : [],
  )
}

function approvalsOf(host: Host, part: Part, pull: PartPullRequest): Review[] {
  return verdictsOn(pull).filter((review) => review.state === 'approved' && mayApprove(host, part, review))
}

export function reviewOf(host: Host, part: Part, pull: PartPullRequest): ReviewStatus {
  if (objectorsTo(pull).length > 0) return 'changes-requested'
  const approvals = approvalsOf(host, part, pull)
  if (!approvals.some((review) => isOfPresentChange(review, part, pull)))
    return approvals.length > 0 ? 'outdated' : 'none'
  return awaitedReviewers(host, part, pull).length > 0 ? 'incomplete' : 'approved'
}

/** Whom an approved part still waits for: its approvers if all were asked to look again, or else its code owners. */
export function awaitedReviewers(host: Host, part: Part, pull: PartPullRequest): string[] {
  const pending = lowerCased(pull.requestedReviewers)
  const approvals = approvalsOf(host, part, pull).filter((review) => isOfPresentChange(review, part, pull))
  const approvers = approvals.map(({ author }) => author)
  const standing = lowerCased(approvers).filter((login) => !pending.includes(login))
  if (standing.length === 0) return approvers

  const { asked = [], unaskable = [] } = part.pull ?? {}
  const everAsked = lowerCased([...pending, ...asked.filter((name) => !unaskable.includes(name))])
  const reviewers = lowerCased(pull.reviews.map(({ author }) => author))
  const lists = host.approvalRules.get(part)?.owners ?? []
  const named = lowerCased(lists.flat().map(({ name }) => name))
  const hasUnnamedRequest = pull.requestedOwners?.some((name) => !name || !named.includes(name.toLowerCase()))
  const isAwaited = ({ name, logins }: CodeOwner): boolean => {
    // Who is behind an address or a hidden team shows only in that the host's request ends once they have reviewed.
    if (!logins) return pending.includes(name.toLowerCase()) || !!hasUnnamedRequest
    const able = logins.filter((login) => !wrote(host, part, login) && login !== pull.author.toLowerCase())
    const wasAsked = everAsked.includes(name.toLowerCase()) || able.some((login) => reviewers.includes(login))
    return able.length > 0 && wasAsked
  }
  const unmet = lists.filter(
    (owners) => !owners.some(({ logins }) => logins?.some((login) => standing.includes(login))),
  )
  return [...new Set(unmet.flatMap((owners) => owners.filter(isAwaited).map(({ name }) => name)))]
}

function lowerCased(names: readonly string[]): string[] {
  return names.map((name) => name.toLowerCase())
}
