import type { Oid } from '../git/objects.js'
import { adoptTip, settleIntent } from './adopt.js'
import type { PartPullRequest } from './forge.js'
import { observeLocalLandings } from './local-landings.js'
import { branchPrefix, digestOf, partBranch } from './names.js'
import { arrange, isOpen } from './order.js'
import type { Host, Run } from './run.js'
import { emptied } from './sources.js'
import type { Part, PullRecord } from './state-schema.js'

/** Brings the state up to date with the branches and pull requests. No event is trusted to say what happened. */
export async function observe(run: Run): Promise<void> {
  await run.readBranches()
  const { host, state } = run
  if (host) {
    await findPulls(run, host, state.parts)
    // A merge since the first reading must be in the base that the other parts are moved to.
    if (state.parts.some((part) => isUnsettled(part) && host.pulls.get(part)?.state === 'merged')) {
      await run.readBranches()
    }
  }
  for (const part of state.parts.filter(isUnsettled)) {
    const pull = host?.pulls.get(part)
    const tip = pull?.state === 'merged' ? pull.head : run.branches.get(partBranch(run.id, part))
    await settleIntent(run, part, tip)
    if (tip) await adoptTip(run, part, tip)
  }
  if (host) await observePulls(run, host)
  else await observeLocalLandings(run)
}

/** Finds the parts' pull requests by branch, so one that was opened just before a crash is found too. */
export async function findPulls(run: Run, host: Host, parts: readonly Part[]): Promise<void> {
  if (parts.length === 0) return
  const pulls = await host.forge.pullRequestsFrom(parts.map((part) => partBranch(run.id, part)))
  for (const part of parts) {
    const fromBranch = pulls
      .filter(({ headBranch }) => headBranch === partBranch(run.id, part))
      .sort((a, b) => a.number - b.number)
    const floor = (part.pullFloor ??= fromBranch.at(-1)?.number ?? 0)
    const own = fromBranch.filter(({ number }) => number > floor)
    const pull = own.find(({ state }) => state === 'merged') ?? own.find(({ state }) => state === 'open') ?? own.at(-1)
    if (!pull) continue
    host.pulls.set(part, pull)
    if (part.pull?.number !== pull.number) part.pull = recordOf(pull)
  }
}

export function recordOf({ number, title, body, draft }: PartPullRequest): PullRecord {
  const texts = { title: digestOf(title.trim()), body: digestOf(body.trim()) }
  return { number, ...texts, asked: [], unaskable: [], labelled: [], blockedBy: draft ? 'draft' : undefined }
}

function isUnsettled(part: Part): boolean {
  return isOpen(part) || part.fate?.is === 'closed'
}

async function observePulls(run: Run, host: Host): Promise<void> {
  const { state } = run
  for (const part of state.parts.filter(isUnsettled)) {
    const pull = host.pulls.get(part)
    if (!pull || !part.pull) continue
    if (pull.state === 'merged') await observeMerge(run, host, part, pull)
    else if (pull.state === 'open') part.fate = part.pull.reviving = undefined
    else if (isOpen(part) && (part.pull.reviving || lostItsBase(run, host, pull))) part.pull.reviving = true
    else part.fate = { is: 'closed' }
  }
  // A part comes after the one that it was merged into, but for a merge into a sibling: hence until nothing changes.
  for (let changed = true; changed;) {
    changed = false
    for (const part of state.parts) {
      const into = part.fate?.is === 'merged' ? part.fate.into : undefined
      const fate = state.parts.find(({ name }) => name === into)?.fate
      if (fate?.is !== 'landed') continue
      part.fate = fate
      changed = true
    }
  }
}

/** A host closes a pull request whose base branch is deleted. One closed before that branch merged was not that. */
function lostItsBase(run: Run, host: Host, pull: PartPullRequest): boolean {
  const { baseBranch, headBranch, closedAt = '' } = pull
  if (!baseBranch.startsWith(branchPrefix(run.id)) || run.branches.has(baseBranch)) return false
  const below = [...host.pulls.values()].find((other) => other.headBranch === baseBranch)
  return run.branches.has(headBranch) && !(below?.state === 'merged' && closedAt < (below.closedAt ?? ''))
}

async function observeMerge(run: Run, host: Host, part: Part, pull: PartPullRequest): Promise<void> {
  const commit: Oid = pull.mergeCommit ?? pull.head
  // A member of a native stack can reach the base while it still names the branch below it.
  if (pull.baseBranch === run.state.baseBranch || (await run.contains(run.base, commit))) {
    part.fate = { is: 'landed', commit, date: pull.closedAt ?? run.now.toISOString() }
    return
  }
  const into = run.state.parts.find((other) => partBranch(run.id, other) === pull.baseBranch)
  const carrier = into?.fate?.is === 'dropped' ? undefined : into && host.pulls.get(into)
  if (into && carrier && (carrier.state !== 'merged' || (await run.contains(carrier.head, commit)))) {
    part.fate = { is: 'merged', into: into.name }
  } else {
    openAgain(run, part, pull)
  }
}

/** The change went into a branch that will never land, so a new part takes it over, with people's commits. */
function openAgain(run: Run, part: Part, pull: PartPullRequest): void {
  const { state } = run
  const again: Part = {
    ...part,
    name: run.freePartName(part.planned ?? part.kind),
    notes: [...part.notes, `Pull request ${pull.number} held this change, but was merged into ${pull.baseBranch}.`],
    fate: undefined,
    pull: undefined,
    pullFloor: undefined,
  }
  part.fate = { is: 'dropped' }
  part.source = emptied(part.source)
  for (const other of state.parts) {
    other.after = other.after.map((name) => (name === part.name ? again.name : name))
    if (other.fate?.is === 'merged' && other.fate.into === part.name) other.fate.into = again.name
  }
  state.parts = arrange(state.parts.toSpliced(state.parts.indexOf(part) + 1, 0, again), state.layout)
}
