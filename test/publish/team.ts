// The people and the CI around a split that lands itself.
import { expect } from '@jest/globals'
import type { Pull, StandIn } from '../stand-in/index.js'
import type { Files } from '../support/files.js'
import { runCheck } from './shop.js'

type Check = (files: Files) => { passed: boolean; output: string }

export const openParts = (github: StandIn) =>
  github.pulls.filter(({ head, state }) => head.startsWith('split/') && state === 'open')

/** Runs the check on main and on each open pull request, wherever it has not run, as a job with its output as the log. */
export function runCi(github: StandIn, check: Check = runCheck) {
  const heads = github.pulls.flatMap(({ state, headSha }) => (state === 'open' ? headSha : []))
  for (const commit of [github.tip('main')!, ...heads]) {
    if (github.checks(commit).some(({ name }) => name === 'test')) continue
    const { passed, output } = check(github.files(commit))
    github.reportCheck(commit, passed ? 'success' : 'failure', 'test', { log: output })
  }
}

/** Approves each part once. Only a change to the part itself would need more. */
export function approveAll(github: StandIn, isWanted = (pull: Pull) => pull.reviews.length === 0) {
  for (const pull of openParts(github).filter(isWanted)) github.review(pull.number)
}

/** Lets CI, reviewers, the merge queue and splitbot take turns, until none of them has anything to do. */
export async function playOut(github: StandIn, splitbot: () => Promise<unknown>, check: Check = runCheck) {
  for (let events = -1, round = 0; events !== github.webhooks.all.length; round++) {
    expect(round).toBeLessThan(40)
    events = github.webhooks.all.length
    expect(github.mergeQueue.length).toBeLessThanOrEqual(1)
    if (github.mergeQueue.length > 0) github.landQueued()
    runCi(github, check)
    approveAll(github)
    await splitbot()
  }
}

/** Every part has landed once, main worked after each, and it is now the original, which is closed. */
export function expectLanded(github: StandIn, number: number, check: Check = runCheck) {
  const original = github.pull(number)
  const merged = github.pulls.filter((pull) => pull.merged)
  expect(openParts(github).map(({ head }) => head)).toEqual([])
  for (const { mergeCommit } of merged) expect(check(github.files(mergeCommit!))).toMatchObject({ passed: true })
  const moves = github.webhooks.all.filter(
    ({ event, payload }) => event === 'push' && payload.ref === 'refs/heads/main',
  )
  expect(
    moves
      .slice(1)
      .map(({ payload }) => String(payload.after))
      .sort(),
  ).toEqual(merged.map(({ mergeCommit }) => mergeCommit!).sort())
  expect(github.treeOf('main')).toBe(github.treeOf(original.headSha))
  expect(original).toMatchObject({ state: 'closed', merged: false })
}
