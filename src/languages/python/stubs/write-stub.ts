import type { Forward, StubRequest, WrittenStub } from '../../language.js'
import { withLast } from './style.js'
import { startDraft, type Draft } from './draft.js'
import { originOf, planForwarding } from './forwarders.js'
import { planKept, type Kept } from './kept.js'
import { survivingText } from './surviving-file.js'
import { obstacleToWholeStub, wholeText } from './whole-file.js'

function withKept({ old, style }: Draft, text: string, kept: Kept): string {
  if (kept.statements.length === 0) return text
  const copies = kept.statements.map(({ start, end }) => old.text.slice(start, end).trimEnd())
  const comment = '# The old version, kept until its callers have moved.'
  return withLast(text, comment + style.lineEnding + copies.join(style.lineEnding.repeat(3)), 2)
}

export async function writeStub(request: StubRequest): Promise<WrittenStub> {
  const draft = await startDraft(request)
  if (!draft) return { text: '', refused: [{ reason: 'the file cannot be read' }] }
  const { current, old, refused } = draft
  const obstacle = current ? current.source.unsure : obstacleToWholeStub(draft)
  if (obstacle) return { text: current?.text ?? '', refused: [{ reason: obstacle }] }

  // A kept name that the old file only passed on needs no copy.
  const passedOn: Forward[] = []
  const copied: string[] = []
  for (const name of request.stub.kept) {
    const to = await originOf(draft, name)
    if (to) passedOn.push({ name, to })
    else copied.push(name)
  }
  const forwarding = await planForwarding(draft, passedOn)
  const settled = new Set([...forwarding.submodules, ...refused.map(({ name }) => name)])
  const toCopy = copied.filter((name) => !settled.has(name))
  if (old.source.unsure)
    for (const name of toCopy.splice(0))
      refused.push({ name, reason: `the old file cannot be copied from, as ${old.source.unsure}` })
  const kept = await planKept(draft, toCopy, forwarding)
  const text = current
    ? await survivingText(draft, current, forwarding, kept)
    : await wholeText(draft, forwarding, kept)
  return { text: withKept(draft, text, kept), refused }
}
