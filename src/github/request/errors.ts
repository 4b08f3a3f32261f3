import { Refusal } from '../../refusal.js'

/** What GitHub answered to a request that it did not carry out. */
export interface Answer {
  /** 200 for a GraphQL error. */
  status: number
  /** Every message in the answer, with the field and code of each validation error. */
  detail: string
  headers: Readonly<Record<string, string | number | undefined>>
}

/** GitHub will not do this, and asking again would not help. */
export class Rejected extends Refusal {
  readonly answer: Answer

  constructor(answer: Answer, explanation = explain(answer)) {
    super(...explanation)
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

/** A `catch` handler that gives `value` for these rejections, and throws anything else. */
export function ifRejected<T>(value: T, ...signs: (number | RegExp)[]): (error: unknown) => T {
  return (error) => {
    if (isRejected(error, ...signs)) return value
    throw error
  }
}

export const NOT_PERMITTED = /Resource not accessible by/i
export const BREAKS_RULE = /rule violation|protected (ref|branch)/i
export const CHANGES_WORKFLOW = /without .?workflows?.? (permission|scope)/i
export const UNKNOWN_FIELD = /doesn't exist on type|Cannot query field|isn't a defined input type|Unknown type/i
export const TOO_HEAVY = /request timed out|too large to process/i

export const WORKFLOW_EXPLANATION: [string, string] = [
  'This split would write a file under .github/workflows/, and splitbot lacks the `workflows` permission.',
  'Grant the App write access to workflows, or use a token with the `workflow` scope; GITHUB_TOKEN cannot have it. ' +
    'Or land the workflow change in a pull request of its own.',
]

function explain({ status, detail, headers }: Answer): [cause: string, fix: string] {
  if (CHANGES_WORKFLOW.test(detail)) return WORKFLOW_EXPLANATION
  if (BREAKS_RULE.test(detail)) {
    return [
      `A rule of this repository blocks splitbot: ${detail}`,
      'Exclude the branches `split/**/*` from that ruleset, or add splitbot to its bypass list.',
    ]
  }
  if (NOT_PERMITTED.test(detail)) {
    const needed = headers['x-accepted-github-permissions']
    return [
      `splitbot lacks a permission that it needs${needed ? `: ${needed}` : ''}.`,
      "Grant it in the App's installation settings, the token's settings or the workflow's `permissions`, and try again.",
    ]
  }
  if (status === 401) {
    return ['GitHub does not accept the credentials: they are wrong or have expired.', 'Renew them, and try again.']
  }
  if (status === 404) {
    return [
      `GitHub could not find what splitbot asked for: ${detail}`,
      'Check that it exists and that splitbot may see it.',
    ]
  }
  return [`GitHub refused a request: ${detail}`, 'Mend what GitHub names, and try again.']
}

/** Gathers the messages of a REST error body, or of a GraphQL one. */
export function detailOf(body: unknown): string {
  if (typeof body !== 'object' || body === null) return typeof body === 'string' ? body : ''
  const { message, errors, field, code } = body as { message?: string; errors?: unknown; field?: string; code?: string }
  const own = message ?? (code && `${field ?? 'request'} ${code}`)
  return [own, ...[errors ?? []].flat().map(detailOf)].filter(Boolean).join(': ')
}
