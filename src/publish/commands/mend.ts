import { Refusal } from '../../refusal.js'
import { series } from '../../series.js'
import { blameRedParts } from '../proof/blame.js'
import { mendRedParts, MOST_PARTS, type RedPart, standOnLandings } from '../proof/mending.js'
import { hasNotified, notifyOnce } from '../pulls/comments.js'
import type { Host, Run } from '../run.js'
import type { Part, SplitState } from '../state/schema.js'
import { recordMend } from '../state/transitions/proof.js'
import { configOfLastSplit } from './owed-plan.js'

/** A mend that nobody asked for is told on its parts, and in no comment. */
const askedMends = ({ mends = [] }: SplitState): typeof mends => mends.filter(({ parts }) => !parts)

/** `/split mend`: one round for the red parts, whoever has touched them and however many they have had. */
export async function mendParts(run: Run): Promise<void> {
  const { state, host } = run
  if (!host) throw new TypeError('Mending needs a forge')
  // A run that died has left its mend half done, and finishing that is this run's work.
  if (askedMends(state).some((mend) => !hasNotified(run, host.original.number, 'mended', mend.heads))) return
  const reds = await redPartsOf(run, host)
  const found = await configOfLastSplit(run, host)
  if (!found) {
    throw new Refusal('The configuration has changed since the split.', `Give ${run.command()}, and let CI run again.`)
  }
  const heads = reds.flatMap(({ part }) => part.placed?.tip ?? [])
  const restacked = reds.map(({ part }) => standOnLandings(run, part))
  const guessing = reds.map((red, at) => ({ ...red, mayGuess: !restacked[at] }))
  const { answers, unread } = await mendRedParts(run, host, found.config, guessing, { mayBecomeOne: true })
  const told = [
    ...restacked.flatMap((sentence) => sentence ?? []),
    ...[...answers.values()].flatMap((answer) => (answer.is === 'mended' ? answer.told : [])),
  ]
  if (told.length > 0) return recordMend(state, { heads, told: [...told, ...unread] })
  throw new Refusal(
    [`No other cut was found for ${namesOf([...answers.keys()])}, so nothing was changed.`, ...unread].join(' '),
    `If you know which parts belong together, give ${run.command('join <part> <part>')}.`,
  )
}

export async function announceMends(run: Run, host: Host): Promise<void> {
  for (const { heads, told } of askedMends(run.state)) {
    await notifyOnce(run, host, host.original.number, heads, { about: 'mended', told })
  }
}

async function redPartsOf(run: Run, host: Host): Promise<RedPart[]> {
  const { mends = [] } = run.state
  const answered = new Set(mends.flatMap(({ heads }) => heads))
  const red = [...(await blameRedParts(run, host))].filter(
    ([{ planned, placed }, { on }]) => planned && placed && !answered.has(placed.tip) && on !== 'prerequisite',
  )
  if (red.length === 0) {
    throw new Refusal(
      "No part of the original's change has newly failed CI, so there is nothing to mend.",
      'Wait for CI to finish. The dashboard shows each part that fails.',
    )
  }
  const own = red.filter(([, { checks }]) => checks.length > 0).slice(0, MOST_PARTS)
  if (own.length > 0) return own.map(([part, { checks }]) => ({ part, checks, isRepeat: mends.length > 0 }))
  throw new Refusal(
    `What fails on ${namesOf(red.map(([part]) => part))} also fails on the original or on ${run.state.baseBranch}, so the split is not the cause.`,
    `Mend it there, then give ${run.command()}.`,
  )
}

function namesOf(parts: readonly Part[]): string {
  return series(parts.map(({ name }) => name))
}
