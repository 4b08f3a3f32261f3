import { HostRefusal, type HostRefusalKind } from '../../publish/forge.js'

/** What GitHub answered to a request that it did not carry out. */
export interface Answer {
  /** 200 for a GraphQL error. */
  status: number
  /** Every message in the answer, with the field and code of each validation error. */
  detail: string
  headers: Readonly<Record<string, string | number | undefined>>
}

/** A refusal, with the answer that it was read from. */
export class Rejected extends HostRefusal {
  readonly answer: Answer

  constructor(answer: Answer, explanation = explain(answer), kind = kindOf(answer)) {
    super(kind, ...explanation)
    this.answer = answer
  }
}

/** GitHub kept failing or could not be reached. The work can be run again later. */
export class GitHubUnavailable extends Error {
  override readonly name = 'GitHubUnavailable'

  constructor(answer: Answer) {
    super(`GitHub is not answering: ${answer.detail.slice(0, 200)}`)
  }
}

/** A rate limit lasts longer than the caller would wait. The work can be run again from `resumeAt`. */
export class RateLimited extends Error {
  override readonly name = 'RateLimited'
  readonly resumeAt: Date

  constructor(resumeAt: Date) {
    super(`GitHub's rate limit holds splitbot back until ${resumeAt.toISOString()}`)
    this.resumeAt = resumeAt
  }
}

/** Whether GitHub rejected the request with one of these statuses, or with these words. */
export function isRejected(error: unknown, ...signs: (number | RegExp)[]): error is Rejected {
  if (!(error instanceof Rejected)) return false
  const { status, detail } = error.answer
  return signs.some((sign) => (typeof sign === 'number' ? sign === status : sign.test(detail)))
}

export function isRejectedAs(error: unknown, ...kinds: HostRefusalKind[]): error is Rejected {
  return error instanceof Rejected && kinds.includes(error.kind)
}

/** A `catch` handler that gives `value` for these rejections, and throws anything else. */
export function ifRejected<T>(value: T, ...signs: (number | RegExp)[]): (error: unknown) => T {
  return (error) => {
    if (isRejected(error, ...signs)) return value
    throw error
  }
}

export const NOT_PERMITTED = /Resource not accessible by/i
export const UNKNOWN_FIELD = /doesn't exist on type|Cannot query field|isn't a defined input type|Unknown type/i
export const TOO_HEAVY = /request timed out|too large to process/i

export const WORKFLOW_EXPLANATION: [string, string] = [
  'This split would write a file under .github/workflows/, and splitbot lacks the `workflows` permission.',
  'Grant the App write access to workflows, or use a token with the `workflow` scope; GITHUB_TOKEN cannot have it. ' +
    'Or land the workflow change in a pull request of its own.',
]

/** The first match counts: GitHub puts the general words for a rule before each particular reason. */
const KINDS: [HostRefusalKind, RegExp][] = [
  ['workflow-permission', /without .?workflows?.? (permission|scope)/i],
  ['queued', /queued\s+for\s+merging|(added to|is in) (a|the) merge queue/i],
  ['push-limit', /update more than \d+ branches/i],
  ['force-push', /cannot force.push/i],
  ['unsigned', /verified signatures/i],
  ['rule', /rule violation|protected (ref|branch)/i],
  ['locked', /issue is locked/i],
  ['missing-label', /permission to create labels/i],
  ['forbidden', NOT_PERMITTED],
]

const KIND_OF_STATUS: Record<number, HostRefusalKind> = { 401: 'credentials', 403: 'forbidden', 404: 'not-found' }

function kindOf({ status, detail }: Answer): HostRefusalKind {
  return KINDS.find(([, words]) => words.test(detail))?.[0] ?? KIND_OF_STATUS[status] ?? 'other'
}

function explain(answer: Answer): [cause: string, fix: string] {
  const detail = answer.detail.replace(/\s+/g, ' ').trim()
  switch (kindOf(answer)) {
    case 'workflow-permission':
      return WORKFLOW_EXPLANATION
    case 'queued':
      return [
        'The pull request is in the merge queue, where GitHub lets nobody change its branch.',
        'Wait for it to land, or take it out of the queue.',
      ]
    case 'force-push':
    case 'unsigned':
    case 'push-limit':
    case 'rule':
      return [
        `A rule of this repository blocks splitbot: ${detail}`,
        'Exclude the branches `split/**/*` from that ruleset, or add splitbot to its bypass list.',
      ]
    case 'locked':
      return ["The pull request's conversation is locked, so splitbot cannot comment there.", 'Unlock it.']
    case 'credentials':
      return ['GitHub does not accept the credentials: they are wrong or have expired.', 'Renew them, and try again.']
    case 'not-found':
      return [
        `GitHub could not find what splitbot asked for: ${detail}`,
        'Check that it exists and that splitbot may see it.',
      ]
    default: {
      if (!NOT_PERMITTED.test(detail))
        return [`GitHub refused a request: ${detail}`, 'Mend what GitHub names, and try again.']
      const needed = answer.headers['x-accepted-github-permissions']
      return [
        `splitbot lacks a permission that it needs${needed ? `: ${needed}` : ''}.`,
        "Grant it in the App's installation settings, the token's settings or the workflow's `permissions`, and try again.",
      ]
    }
  }
}

interface ErrorBody {
  message?: string
  errors?: unknown
  /** A merge in the background has its message only here. */
  details?: unknown
  field?: string
  code?: string
}

/** Gathers the messages of a REST error body, or of a GraphQL one. */
export function detailOf(body: unknown): string {
  if (typeof body !== 'object' || body === null) return typeof body === 'string' ? body : ''
  const { message, errors, details, field, code } = body as ErrorBody
  const own = message ?? (code && `${field ?? 'request'} ${code}`)
  return [own, ...[errors ?? [], details ?? []].flat().map(detailOf)].filter(Boolean).join(': ')
}
