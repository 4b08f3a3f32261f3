import type { Config } from '../../config/config.js'
import type { Commit } from '../../git/objects.js'
import type { Plan } from '../../plan/plan.js'
import { series } from '../../series.js'
import { digestOf } from '../names.js'
import type { Run } from '../run.js'
import { recordCredits } from '../state/transitions/plan.js'
import { findBreaking } from './breaking.js'
import { authorsOf, authorsWithoutSignOff, closedBy, signOffsOf, type MessageDetails } from './messages.js'
import { styleOf } from './subject-style.js'

/** Notes what the parts' titles and commits take over from the original. Gives any warnings. */
export async function takeCredits(run: Run, { head, parts }: Plan, config: Config): Promise<string[]> {
  const { state } = run
  const all = await run.store.repository.listCommits(run.base, head)
  const isPartial = config.commits.length > 0
  const commits = isPartial ? all.filter(({ id }) => config.commits.some((start) => id.startsWith(start))) : all
  const messages = commits.map(({ message }) => message)
  const { title = '', body = '' } = state.originalText ?? {}
  // Parts mix the authors' work, so one's sign-off would vouch for what another wrote.
  const [given, lacking] = [signOffsOf(commits), authorsWithoutSignOff(commits)]
  const signOffs = lacking.length > 0 ? [] : given
  const subjectStyle = styleOf(
    title,
    commits.flatMap(({ message, parents }) => (parents.length > 1 ? [] : message)),
    config.titlePrefix,
  )
  const breaking = findBreaking(state, parts, {
    title,
    subjects: [isPartial ? '' : title, config.titlePrefix ?? '', ...messages],
    texts: [isPartial ? '' : body, ...messages],
  })
  // A push may cost approvals, so commits are not written again for a further author.
  run.rewordsCommits =
    digestOf([subjectStyle?.prefix, subjectStyle?.lowerCase, signOffs.length > 0, breaking]) !==
    digestOf([state.subjectStyle?.prefix, state.subjectStyle?.lowerCase, !!state.signOffs?.length, state.breaking])
  // What the description closes is not done by only some of the commits.
  const closes = closedBy([isPartial ? '' : body, ...messages])
  recordCredits(state, { authors: authorsOf(commits), signOffs, subjectStyle, breaking, closes })
  if (given.length === signOffs.length) return []
  return [`No part is signed off, because the original has no Signed-off-by from ${series(lacking)}.`]
}

/** What every message of the part's commits says. The authors did not sign off on a part that a later command made. */
export function creditsFor({ state, host }: Run, isPlanned: boolean): MessageDetails {
  const { authors, signOffs, subjectStyle: style } = state
  const breaking = state.breaking && { isMarked: false, notes: [] }
  return {
    untested: [],
    closes: [],
    authors,
    signOffs: isPlanned ? signOffs : [],
    style,
    breaking,
    isHosted: host !== undefined,
  }
}

/** For a commit that holds the work of just these. One author's sign-off must not vouch for what another wrote. */
export function creditsOf(commits: readonly Commit[]): Pick<MessageDetails, 'authors' | 'signOffs'> {
  return { authors: authorsOf(commits), signOffs: authorsWithoutSignOff(commits).length > 0 ? [] : signOffsOf(commits) }
}
