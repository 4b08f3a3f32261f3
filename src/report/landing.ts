import type { Obstacle } from '../publish/landing/obstacle.js'
import type { Pause } from '../publish/state/schema.js'
import type { PartView, SplitView } from '../publish/view/types.js'
import { series } from '../series.js'
import type { Voice } from './phrases.js'
import { shortId } from './words.js'

const OBSTACLES: Record<Obstacle, string> = {
  queued: 'in the merge queue',
  merging: 'being merged',
  held: 'held back',
  waiting: 'not ready',
  unopened: 'has no pull request',
  'off-base': 'it or the original targets another branch',
  'not-ours': 'someone else opened it: merge it yourself',
  changing: 'its branch has just changed',
  draft: 'is a draft',
  'on-hold': 'is marked not to be merged',
  'original-changed': 'the original has changed its files, so it needs a new split',
  unresolved: "a writer's thread is unresolved",
  ejected: 'left the merge queue: push a fix, or queue it yourself',
  'checks-failed': 'CI failed',
  'checks-running': 'waits for CI',
  'checks-unknown': 'some checks have not run, or cannot be seen',
  'no-checks': 'no CI has run',
  'changes-requested': 'a writer asks for changes',
  'approval-outdated': 'changed since it was approved',
  unapproved: "needs a writer's approval",
  'review-pending': 'waits for a review that was asked for',
  refused: 'GitHub refused the merge',
  conflicting: 'GitHub sees a conflict',
  blocked: "the repository's rules are not met",
  behind: 'a rule wants it brought up to date first',
  undecided: 'GitHub has yet to say whether it can merge',
  'queue-unusable': 'GITHUB_TOKEN would start no CI in the merge queue: set SPLITBOT_TOKEN',
  'other-part': 'waits its turn',
  'base-checks': 'waits for CI on the last landing',
  'base-lacks': 'the base has lost what it needs',
}

/** Plain text, which may quote users. Empty where nothing stands in the way. */
export function obstacleNote({ obstacle, obstacleDetail }: PartView): string {
  return obstacle ? OBSTACLES[obstacle] + (obstacleDetail ? ` (${obstacleDetail})` : '') : ''
}

/** Missing until landing has been turned on. */
export function landingNote({ landing, baseBranch }: SplitView, voice: Voice): string | undefined {
  if (!landing) return undefined
  if (landing.paused) return pauseNote(landing.paused, voice)
  return `Landing is on: each part is merged into ${voice.branch(baseBranch)} once it is approved and green. To stop, ${voice.command('pause')}.`
}

export function pauseNote(pause: Pause, voice: Voice): string {
  const resume = `To go on, ${voice.command('land')}.`
  switch (pause.by) {
    case 'command':
      return `Landing is paused. ${resume}`
    case 'closed-original':
      return `Landing has paused itself, because the original was closed. ${resume}`
    case 'revert': {
      const paths = series(pause.paths?.map((path) => voice.branch(path)) ?? [], 4)
      return `Landing has paused itself, because ${voice.part(pause.part)} was reverted${paths && ` in ${paths}`}. ${resume}`
    }
    case 'red-base': {
      const checks = series(
        pause.checks.map((name) => voice.branch(name)),
        4,
      )
      return `Landing has paused itself, because ${checks} failed on the base branch at ${shortId(pause.commit)}, after ${voice.part(pause.part)} landed. ${resume}`
    }
  }
}
