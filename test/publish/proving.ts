// CI that really runs on each new head of a split, and a record of who was asked for a review when.
import { expect } from '@jest/globals'
import { reconcile, type SplitView } from '../../src/publish/index.js'
import type { Pull } from '../stand-in/index.js'
import type { Files } from '../support/files.js'
import type { Shop } from './hosted.js'
import { openParts } from './team.js'

type Check = (files: Files) => { passed: boolean; output: string }

export const askedOn = ({ reviewRequests, ownersAsked }: Pull) => [...new Set([...reviewRequests, ...ownersAsked])]

export const proofsOf = ({ parts }: SplitView) =>
  Object.fromEntries(parts.flatMap(({ name, proof }) => (proof ? [[name, Object.values(proof).join(' ')]] : [])))

/** `onlyStatus` plays CI outside GitHub, which has no text to read. */
export function ciOn(shop: Shop, check: Check, { onlyStatus = false } = {}) {
  const { github } = shop
  const verdicts = new Map<string, boolean>()
  const asked = new Set<string>()
  const ci = {
    /** The runs on parts. */
    runs: 0,
    /** The branches whose reviewers were asked while their head had not passed. */
    askedEarly: [] as string[],
    hasPassed: (commit: string) => verdicts.get(commit),

    /** Gives whether there was anything to run. */
    run() {
      const parts = openParts(github).map(({ headSha }) => headSha)
      const due = [github.tip('main')!, github.pull(shop.number).headSha, ...parts].filter((id) => !verdicts.has(id))
      for (const commit of due) {
        const { passed, output } = check(github.files(commit))
        verdicts.set(commit, passed)
        ci.runs += Number(parts.includes(commit))
        if (onlyStatus) github.reportStatus(commit, passed ? 'success' : 'failure')
        else github.reportCheck(commit, passed ? 'success' : 'failure', 'test', { log: output })
      }
      return due.length > 0
    },

    noteRequests() {
      for (const pull of github.pulls.filter(({ head }) => head.startsWith('split/'))) {
        const fresh = askedOn(pull).filter((name) => !asked.has(`${pull.number} ${name}`))
        for (const name of fresh) asked.add(`${pull.number} ${name}`)
        if (fresh.length > 0 && !verdicts.get(pull.headSha)) ci.askedEarly.push(pull.head)
      }
    },

    /** Lets CI and splitbot take turns until CI has nothing left to run. Nobody comments. */
    async settle(splitbot: () => Promise<unknown> = () => shop.run(reconcile)) {
      ci.noteRequests()
      for (let round = 0; ci.run(); round++) {
        expect(round).toBeLessThan(40)
        await splitbot()
        ci.noteRequests()
      }
      return (await shop.run(reconcile))!
    },
  }
  return ci
}

/** The open parts, landed in the order given, make the original's tree. */
export function expectExact({ github }: Shop, view: SplitView) {
  const files = { ...github.files('main') }
  for (const { parent, commit, state } of view.parts) {
    if (state === 'dropped') continue
    const [before, after] = [github.files(parent!), github.files(commit!)]
    for (const path of Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name])) {
      expect(files[path]).toBe(before[path])
      if (path in after) files[path] = after[path]
      else delete files[path]
    }
  }
  expect(files).toEqual(github.files('refactor'))
}
