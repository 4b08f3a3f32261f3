import type { JobResult } from './actions.js'

export type Permissions = Record<string, 'read' | 'write'>

export interface Rule {
  type:
    | 'creation'
    | 'update'
    | 'deletion'
    | 'non_fast_forward'
    | 'required_signatures'
    | 'required_status_checks'
    | 'pull_request'
  /** It is branch protection, which the rules of a branch do not list. */
  classic?: boolean
  /** For `required_status_checks`: their names, and whether the branch must have the base's tip. */
  checks?: string[]
  strict?: boolean
  /** For `pull_request`. */
  approvals?: number
  /** For `pull_request`: only an approval since the last push counts, though the others still show. */
  lastPush?: boolean
  /** The branch names that it covers. It binds callers of the API; of people, only a merge of unsigned commits. */
  branches: RegExp
}

/** A workflow with a `pull_request` trigger and one job, which ends at once. */
export interface Workflow {
  /** Its name in `.github/workflows/`. The file itself is not read. */
  file: string
  job?: string
  /** The base branches that it runs for: all, unless told. */
  branches?: RegExp
  types?: string[]
  result?: JobResult
}

/** Any of these can be given to `startStandIn`, and most changed later through `github.settings`. */
export function defaultSettings() {
  return {
    owner: 'acme',
    repo: 'shop',
    defaultBranch: 'main',
    private: false,
    /** What comes before every REST path: `/api/v3` plays Enterprise Server. */
    apiPrefix: '',
    collaborators: { author: 'write', reviewer: 'write', maintainer: 'admin', reader: 'read' } as Record<
      string,
      'admin' | 'write' | 'read'
    >,
    teams: ['payments'],
    /** By the team's slug. */
    teamMembers: {} as Record<string, string[]>,
    /** Whether people's tokens are fine-grained, and so can read no check run. */
    fineGrainedTokens: false,
    /** The issues that are no pull requests, by number. */
    issues: {} as Record<number, 'open' | 'closed'>,
    /** Those of every person's classic token. */
    tokenScopes: ['repo', 'workflow', 'read:org'],
    /** The labels that exist. Unless told, all do. */
    labels: undefined as string[] | undefined,
    /** By the start of a path, a login or `org/team`. The last match counts. */
    codeOwners: {} as Record<string, string>,
    recordDiffs: false,
    workflows: [] as Workflow[],
    /** How many times each branch is refused as the head of a new pull request, as just after its push. */
    headInvalidTimes: 0,
    appPermissions: {
      metadata: 'read',
      contents: 'write',
      pull_requests: 'write',
      issues: 'write',
      checks: 'write',
      statuses: 'read',
      actions: 'read',
      workflows: 'write',
      members: 'read',
    } as Permissions,
    actionsPermissions: {
      metadata: 'read',
      contents: 'write',
      pull_requests: 'write',
      issues: 'write',
      checks: 'write',
      statuses: 'read',
      actions: 'read',
    } as Permissions,
    drafts: true,
    stacks: false,
    /** Whether a native stack merges only while it has the trunk's tip, and never through a queue. */
    strictStacks: false,
    mergeMethods: ['merge', 'squash', 'rebase'],
    squashMessage: 'COMMIT_MESSAGES' as 'COMMIT_MESSAGES' | 'PR_BODY' | 'BLANK',
    /** Whether the API merges into the default branch through its queue. */
    mergeQueue: false,
    /** A merge in the background is over by the first look, waits for `finishMerges`, or is not on offer. */
    asyncMerges: 'quick' as 'quick' | 'slow' | 'none',
    /** How many times a pull request's merge state is unknown, after its head or its base has moved. */
    mergeStateUnknownTimes: 0,
    /** Whether GraphQL `updateRefs` is open to the caller. */
    updateRefs: true,
    deleteBranchOnMerge: false,
    dismissStaleReviews: false,
    rules: [] as Rule[],
    tokenLifetimeMs: 3_600_000,
    limits: {
      blobBytes: 40 * 2 ** 20,
      newTreeEntries: 200,
      newTreeBytes: 2.5 * 2 ** 20,
      listedTreeEntries: 100_000,
      listedTreeBytes: 7 * 2 ** 20,
      graphqlTextBytes: 512 * 1024,
      pullsPerQuery: 49,
      /** Past this many changed files, the first page of a comparison fails. */
      comparedFiles: Infinity,
      refsPerPush: Infinity,
    },
  }
}

export type Settings = ReturnType<typeof defaultSettings>
