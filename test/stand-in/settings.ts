export type Permissions = Record<string, 'read' | 'write'>

export interface Rule {
  type: 'creation' | 'update' | 'deletion' | 'non_fast_forward' | 'required_signatures'
  /** The branch names that it covers. It binds callers of the API, not the people of a test. */
  branches: RegExp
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
    appPermissions: {
      metadata: 'read',
      contents: 'write',
      pull_requests: 'write',
      issues: 'read',
      checks: 'write',
      statuses: 'read',
      workflows: 'write',
      members: 'read',
    } as Permissions,
    actionsPermissions: {
      metadata: 'read',
      contents: 'write',
      pull_requests: 'write',
      checks: 'write',
      statuses: 'read',
    } as Permissions,
    drafts: true,
    stacks: false,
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
    },
  }
}

export type Settings = ReturnType<typeof defaultSettings>
