import { memoize } from '../../../caches.js'
import { isRefused } from '../../kit/kept-code.js'
import { stubWriter } from '../../kit/stub-writer.js'
import type { Forward } from '../../language.js'
import { openStub, type OpenStub } from './open-stub.js'
import {
  forwarderFor,
  forwardingOf,
  listWanted,
  routeTo,
  type Forwarder,
  type Route,
  type Wanted,
} from './forwarders.js'
import { copierFor, joinKept, type Kept } from './kept.js'
import { withLast } from './style.js'
import { survivingText } from './surviving-file.js'
import { obstacleToWholeStub, wholeText } from './whole-file.js'

interface RoutedStub extends OpenStub {
  wanted: Wanted
  routeFor: (target: string) => Promise<Route | undefined>
}

function withKept({ old, style }: OpenStub, text: string, kept: Kept): string {
  if (kept.statements.length === 0) return text
  const copies = kept.statements.map(({ start, end }) => old.text.slice(start, end).trimEnd())
  const comment = '# The old version, kept until its callers have moved.'
  return withLast(text, comment + style.lineEnding + copies.join(style.lineEnding.repeat(3)), 2)
}

export const writeStub = stubWriter<RoutedStub, Forwarder | Forward, Kept>({
  async open(file) {
    const opened = await openStub(file)
    const reason = opened.current ? opened.current.source.unsure : obstacleToWholeStub(opened)
    if (reason) return { reason }
    return { ...opened, wanted: await listWanted(opened), routeFor: memoize((target) => routeTo(opened, target)) }
  },
  forwards: ({ wanted }) => wanted.forwards,
  async forward(opened, forward) {
    const result = await forwarderFor(opened, forward, opened.routeFor)
    // Nobody asked for a name that only a star import passed on, so the stub can do without it.
    return isRefused(result) && !opened.index.provides(opened.path, forward.name) ? undefined : result
  },
  copier: (opened, forwarders) => copierFor(opened, forwardingOf(opened.wanted, forwarders), opened.wanted.passedOn),
  async render(opened, forwarders, { parts }) {
    const [forwarding, kept] = [forwardingOf(opened.wanted, forwarders), joinKept(parts)]
    const text = opened.current
      ? await survivingText(opened, opened.current, forwarding, kept)
      : await wholeText(opened, forwarding, kept)
    return withKept(opened, text, kept)
  },
})
