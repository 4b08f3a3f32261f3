import { memoize, remembered } from '../caches.js'
import type { Oid } from '../git/objects.js'
import { RefMoved, type RefUpdate } from '../git/repository.js'
import type { ObjectStore } from '../git/store.js'
import { Refusal } from '../refusal.js'
import { pathsOf, treeOf } from './branches/tree-change.js'
import {
  HostRefusal,
  type BranchRules,
  type CommitChecks,
  type Forge,
  type MergeRules,
  type PartPullRequest,
  type PullRequest,
} from './forge.js'
import type { Hold } from './hold.js'
import type { HostedSplit, InTurn, LocalSplit } from './inputs.js'
import type { Obstacle } from './landing/obstacle.js'
import { branchPrefix, freeName, HEADS, partBranch } from './names.js'
import type { ApprovalRules, ExpectedCheck } from './pulls/demands.js'
import { StateFile } from './state/file.js'
import type { Part, RefusedWrite, SplitState } from './state/schema.js'
import { emptyState, setBaseBranch } from './state/transitions/split.js'
import type { LookAgain } from './view/types.js'
import type { Wording } from './wording.js'

const ATTEMPTS = 4

/** By branch. A missing tip stands for no branch. */
export type Tips = ReadonlyMap<string, Oid | undefined>

export interface Host {
  forge: Forge
  wording: Wording
  inTurn: InTurn
  original: PullRequest
  /** Each part's pull request, kept up to date with this run's writes. */
  pulls: Map<Part, PartPullRequest>
  /** What CI had said of a commit when this run first asked. */
  checksAt(commit: Oid): Promise<CommitChecks>
  /** Read once, when first needed. */
  openPulls(): Promise<PullRequest[]>
  /** Those read so far, by branch. */
  rules: Map<string, Promise<BranchRules>>
  /** Paths of the workflows that run for pull requests into the base, but not into a part. Read when first needed. */
  baseOnlyWorkflows?: readonly string[]
  /** Those of the base. Read once a part has a pull request that is open. */
  mergeRules?: MergeRules
  /** Read for a part once it has a check that has passed. */
  expectedChecks: Map<Part, readonly ExpectedCheck[]>
  /** Read for a part once it has an approval. */
  approvalRules: Map<Part, ApprovalRules>
}

/** Why a part is red. */
export interface Blame {
  /** `pending` while CI has yet to say whether the same fails on the original, or where the part starts. */
  on: 'cut' | 'pending' | 'prerequisite' | 'base' | 'original'
  /** Its failed checks, but for those that fail on the base or the original too. */
  checks: string[]
}

/** One attempt at an operation: the saved state, and what has been seen of the repository since. */
export class Run {
  readonly store: ObjectStore
  readonly id: string
  readonly file: StateFile
  readonly host: Host | undefined
  readonly now: Date
  readonly checkedOut: ReadonlySet<string>
  /** With no parts where there is no split yet. */
  readonly state: SplitState
  /** The original's head now. */
  readonly head: Oid
  /** The tips of the branches under the split's prefix. */
  branches = new Map<string, Oid>()
  readonly held = new Map<Part, Hold>()
  /** Those that hold for this run only. */
  readonly warnings: string[] = []
  /** The commits' subjects or sign-offs have changed, so even a part whose change is the same is written again. */
  rewordsCommits = false
  /** An earlier attempt met a ref that was not as it had read. */
  hasRestarted = false
  /** Whether optional writes that were refused before are tried again. */
  retriesRefused = false
  /** The optional writes that still stand refused. */
  readonly refused: RefusedWrite[] = []
  /** Why the state could not be saved. No branch or pull request is written after that. */
  unsaved: HostRefusal | undefined
  /** Why a new plan, which was asked for or is owed, could not be made. */
  unplanned: Refusal | undefined
  /** Parts whose branch must not be force-pushed, so it takes a new start point by a merge. */
  readonly keepsHistory = new Set<Part>()
  /** While landing is on, why each open part is not merged now. */
  readonly obstacles = new Map<Part, Obstacle | undefined>()
  readonly obstacleDetails = new Map<Part, string | undefined>()
  /** Why each red part is so. */
  blames: ReadonlyMap<Part, Blame> = new Map()
  /** The original has been pushed by this very command. */
  isSubmitted = false
  lookAgain: LookAgain | undefined
  private baseTip: Oid | undefined
  private readonly mergeBases = new Map<string, Promise<Oid | undefined>>()

  private constructor(split: HostedSplit | LocalSplit, file: StateFile, state: SplitState, host: Host | undefined) {
    this.store = split.store
    this.id = idOf(split)
    this.file = file
    this.state = state
    this.host = host
    this.now = split.now?.() ?? new Date()
    this.checkedOut = new Set('id' in split ? split.checkedOut : [])
    this.head = ('id' in split ? split.head : host?.original.head) ?? state.head
  }

  /** Does the work, and starts it again from fresh reads if someone moves a ref under it. */
  static async attempt<T>(split: HostedSplit | LocalSplit, work: (run: Run) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        const run = await Run.open(split)
        run.hasRestarted = attempt > 1
        return await work(run)
      } catch (error) {
        if (!(error instanceof RefMoved) || attempt === ATTEMPTS) throw error
      }
    }
  }

  private static async open(split: HostedSplit | LocalSplit): Promise<Run> {
    const opening = StateFile.open(split.store, idOf(split))
    if ('id' in split) {
      const { file, state } = await opening
      const run = new Run(split, file, state ?? emptyState(split.baseBranch, split.head ?? split.base), undefined)
      run.baseTip = split.base
      return run
    }
    const { forge, wording, number } = split
    const [{ file, state }, original] = await Promise.all([opening, forge.pullRequest(number)])
    if (state && state.original !== number) {
      throw new Refusal(
        `The refs of split ${number} were pushed from a local split.`,
        `Delete refs/splitbot/${number}/ and the branches under ${branchPrefix(String(number))}, and try again.`,
      )
    }
    let openPulls: Promise<PullRequest[]> | undefined
    return new Run(split, file, state ?? { ...emptyState(original.baseBranch, original.head), original: number }, {
      forge,
      wording,
      inTurn: split.inTurn ?? ((edit) => edit()),
      original,
      pulls: new Map(),
      rules: new Map(),
      expectedChecks: new Map(),
      approvalRules: new Map(),
      checksAt: memoize((commit) => forge.checksOf(commit)),
      openPulls: () => (openPulls ??= forge.openPullRequests()),
    })
  }

  /** The base's tip. */
  get base(): Oid {
    if (!this.baseTip) throw new Error('The branches have not been read')
    return this.baseTip
  }

  get hasSplit(): boolean {
    return this.state.parts.length > 0
  }

  /** How the user gives a command here. */
  command(name = ''): string {
    return this.host ? `\`${`/split ${name}`.trim()}\`` : `\`splitbot ${name || 'split'}\``
  }

  /** Reads the split's branches and, on a host, the base's tip. */
  async readBranches(): Promise<void> {
    const [branches] = await Promise.all([this.readOwnBranches(), this.readBase()])
    this.branches = branches
  }

  /** Moves, makes or (for a missing tip) deletes branches, provided that each is still as it was read. */
  async setBranches(tips: Tips): Promise<void> {
    const updates = this.updatesTo(tips)
    try {
      if (updates.length > 0) await this.store.repository.updateRefs(updates)
    } catch (error) {
      // A host that moves refs a few at a time may have moved some.
      if (error instanceof HostRefusal && updates.length > 1) {
        const now = await this.readOwnBranches()
        this.noteTips(new Map([...tips].filter(([branch, tip]) => now.get(branch) === tip)))
      }
      throw error
    }
    this.noteTips(tips)
  }

  /** As `setBranches`, but in one step. False, with nothing moved, where the repository cannot do that. */
  async setBranchesAtOnce(tips: Tips): Promise<boolean> {
    const moved = (await this.store.repository.updateRefsAtOnce?.(this.updatesTo(tips))) ?? false
    if (moved) this.noteTips(tips)
    return moved
  }

  /** A name that no part or branch has, whatever the case. */
  freePartName(stem: string): string {
    const taken = [...this.branches.keys(), ...this.state.parts.map((part) => partBranch(this.id, part))]
    const lowered = new Set(taken.map((branch) => branch.toLowerCase()))
    return freeName(stem, (name) => lowered.has(partBranch(this.id, { name }).toLowerCase()))
  }

  async mergeBase(a: Oid, b: Oid): Promise<Oid | undefined> {
    if (a === b) return a
    return remembered(this.mergeBases, a + b, () => this.store.repository.mergeBase(a, b))
  }

  async contains(commit: Oid, ancestor: Oid): Promise<boolean> {
    return (await this.mergeBase(commit, ancestor)) === ancestor
  }

  baseTree(): Promise<Oid> {
    return treeOf(this.store, this.base)
  }

  /** The paths that differ between the commit and the base's tip. */
  async changedSince(commit: Oid): Promise<Set<string>> {
    return new Set(await pathsOf(this.store, { from: await treeOf(this.store, commit), to: await this.baseTree() }))
  }

  private async readOwnBranches(): Promise<Map<string, Oid>> {
    const refs = await this.store.repository.readRefs(HEADS + branchPrefix(this.id))
    return new Map(Array.from(refs, ([name, tip]) => [name.slice(HEADS.length), tip]))
  }

  private updatesTo(tips: Tips): RefUpdate[] {
    const updates = Array.from(tips, ([branch, next]) => ({
      name: HEADS + branch,
      expected: this.branches.get(branch),
      next,
    }))
    return updates.filter(({ expected, next }) => expected !== next)
  }

  private noteTips(tips: Tips): void {
    for (const [branch, tip] of tips) {
      if (tip) this.branches.set(branch, tip)
      else this.branches.delete(branch)
    }
  }

  private async readBase(): Promise<void> {
    if (!this.host) return
    // Where the base was renamed, or has itself been merged, the original shows where its parts belong now.
    for (const branch of new Set([this.state.baseBranch, this.host.original.baseBranch])) {
      const tip = await this.store.repository.readRef(HEADS + branch)
      if (!tip) continue
      setBaseBranch(this.state, branch)
      this.baseTip = tip
      return
    }
    throw new Refusal(
      `The base branch ${this.state.baseBranch} no longer exists.`,
      'Restore it, or give this pull request another base.',
    )
  }
}

function idOf(split: HostedSplit | LocalSplit): string {
  return 'id' in split ? split.id : String(split.number)
}
