import { memoize } from '../../../collections.js'
import { isRefused } from '../../kit/kept-code.js'
import { stubWriter } from '../../kit/stub-writer.js'
import type { Forward } from '../../language.js'
import { startDraft, type Draft } from './draft.js'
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

interface OpenDraft extends Draft {
  wanted: Wanted
  routeFor: (target: string) => Promise<Route | undefined>
}

function withKept({ old, style }: Draft, text: string, kept: Kept): string {
  if (kept.statements.length === 0) return text
  const copies = kept.statements.map(({ start, end }) => old.text.slice(start, end).trimEnd())
  const comment = '# The old version, kept until its callers have moved.'
  return withLast(text, comment + style.lineEnding + copies.join(style.lineEnding.repeat(3)), 2)
}

export const writeStub = stubWriter<OpenDraft, Forwarder | Forward, Kept>({
  async open(file) {
    const draft = await startDraft(file)
    const reason = draft.current ? draft.current.source.unsure : obstacleToWholeStub(draft)
    if (reason) return { reason }
    return { ...draft, wanted: await listWanted(draft), routeFor: memoize((target) => routeTo(draft, target)) }
  },
  forwards: ({ wanted }) => wanted.forwards,
  async forward(draft, forward) {
    const result = await forwarderFor(draft, forward, draft.routeFor)
    // Nobody asked for a name that only a star import passed on, so the stub can do without it.
    return isRefused(result) && !draft.index.provides(draft.path, forward.name) ? undefined : result
  },
  copier: (draft, forwarders) => copierFor(draft, forwardingOf(draft.wanted, forwarders), draft.wanted.passedOn),
  async render(draft, forwarders, { parts }) {
    const [forwarding, kept] = [forwardingOf(draft.wanted, forwarders), joinKept(parts)]
    const text = draft.current
      ? await survivingText(draft, draft.current, forwarding, kept)
      : await wholeText(draft, forwarding, kept)
    return withKept(draft, text, kept)
  },
})
