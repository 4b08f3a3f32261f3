import type { Config } from '../../config/config.js'
import { type Extent, joined } from './extent.js'

export type Limits = Pick<Config, 'maxLines' | 'maxFiles'>

/** The factor by which what belongs to a part may enlarge it, where that is over the limit anyway. */
export const SLACK = 1.35

/**
 * Whether parts may become one: the code keeps within the limits, and with tests and docs within twice `maxLines`, unless
 * those `areOwn` and would be orphans elsewhere. What can only land at once is over the limit whatever is done, and may
 * grow by `slack`.
 */
export function fits(
  extents: readonly Extent[],
  { maxLines, maxFiles }: Limits,
  { slack = 1, areOwn = false } = {},
): boolean {
  const whole = joined(extents)
  const within = (limit: number, measure: (extent: Extent) => number): boolean =>
    measure(whole) <= extents.reduce((most, extent) => Math.max(most, measure(extent)), limit)
  const slackOf = (size: number): number => (size > maxLines ? size * slack : maxLines)
  const withTests = whole.code && (areOwn ? Infinity : 2 * maxLines)
  return (
    within(slackOf(whole.indivisible.code), ({ code }) => code) &&
    within(Math.max(slackOf(whole.indivisible.lines), withTests), ({ lines }) => lines) &&
    ((slack > 1 && whole.indivisible.code > maxLines) || within(maxFiles, ({ files }) => files.size))
  )
}
