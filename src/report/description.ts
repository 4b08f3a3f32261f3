import type { MovedCode, OrderBasis, PartKind } from '../plan/plan.js'
import { BLOCKED_MARK, type PartBrief } from '../publish/wording.js'
import { series } from '../series.js'
import {
  blocks,
  bullets,
  code,
  codeBlock,
  fitted,
  folded,
  foldedIfLong,
  moveList,
  prose,
  quotedMarkdown,
  section,
  text,
  unlinked,
} from './markdown.js'
import { choiceOf, PUBLISHED_NOTE } from './phrases.js'
import { commentVoice } from './voice.js'
import { clip, count, printable, sizeOf } from './words.js'

const TITLE_LIMIT = 256

const PURPOSES: Record<PartKind, string> = {
  foundation: 'It holds what the other parts need first. Where code moved, the old place keeps working until the end.',
  group: '',
  deprecate: 'It makes each stub warn, naming the old and the new place. The stubs still work.',
  port: 'It ports callers of the old place that the original missed, or that arrived since.',
  'remove-stubs': 'It removes what was kept for callers of the old place, and lands last, once nothing uses that.',
  restore: 'It brings the stubs back, because something still uses the old place.',
}

const ORDERS: Record<OrderBasis, string> = {
  resolved: 'Its place in the order was **resolved** from imports and names.',
  inferred: 'Its place in the order was in part **inferred** from the words that changes share, so wait for its CI.',
  verified: 'Its place in the order was **verified** by running a check on it.',
}

export function partTitle(part: PartBrief, blocked: boolean): string {
  return clip((blocked ? BLOCKED_MARK : '') + printable(part.titlePrefix ?? '') + unlinked(part.title), TITLE_LIMIT)
}

export function partDescription(part: PartBrief): string {
  const prerequisites = part.after.map(({ name, pull }) => partReference(name, pull))
  const described = new Set(part.movedCode.map(({ from }) => from))
  const moves = part.moves.filter(({ from }) => !described.has(from))
  const concernsStubs = part.kind !== 'group' && part.kind !== 'port'
  const { cautions = [], choices = [] } = part.guide ?? {}
  const reasons = part.notes.filter((note) => !cautions.includes(note))
  return fitted((most) =>
    blocks(
      prose(part.body ?? '', most),
      [
        `This is the ${code(part.name)} part of #${part.original}: ${sizeOf(part)} to review.`,
        PURPOSES[part.kind],
        ...cautions.map(text),
      ]
        .filter(Boolean)
        .join(' '),
      readingGuide(part, most),
      prerequisites.length > 0
        ? `**Waits for** ${series(prerequisites, most + 1)}. Merge it once ${prerequisites.length > 1 ? 'those have' : 'that has'} landed; it is retargeted for you.`
        : 'It waits for no other part.',
      part.order && ORDERS[part.order],
      section('Mended', bullets(part.mends ?? [], most, text)),
      section(
        'To decide',
        bullets(choices, most, (choice) => choiceOf(part.name, choice, commentVoice(), text)),
      ),
      folded(`Notes (${reasons.length})`, bullets(reasons, most, text)),
      movedCodeSections(part.movedCode, most),
      foldedIfLong('Moves', moves.length, moveList(moves, most)),
      concernsStubs && part.published.length > 0 && blocks(PUBLISHED_NOTE, bullets(part.published, most, code)),
      part.untested.length > 0 &&
        foldedIfLong(
          'Untested',
          part.untested.length,
          blocks(
            'No test imports these changed files or is named after them. Consider adding one before this lands.',
            bullets(part.untested, most, code),
          ),
        ),
      foldedIfLong('Files', part.files.length, bullets(part.files, most, code)),
      part.closes
        .slice(0, most * 20)
        .map((issue) => `Closes ${issue}`)
        .join('\n'),
      folded(`The description of #${part.original}`, quotedMarkdown(part.originalDescription ?? '', most * 400)),
      ...(part.breakingNotes ?? []).slice(0, most).map((note) => `BREAKING CHANGE: ${text(note)}`),
    ),
  )
}

/** What to look at, and what can be skipped. */
function readingGuide({ guide, movedCode }: PartBrief, most: number): string {
  const { focus = [], ported = 0 } = guide ?? {}
  const unchanged = movedCode.filter(({ difference }) => difference === undefined).length
  const routine = [
    ported > 0 && `${count(ported, 'file')} in which only imports, comments or moved names change`,
    unchanged > 0 && `${count(unchanged, 'move')} with no change on the way`,
  ].filter((item) => item !== false)
  return [
    focus.length > 0 && `- **Look first at** ${series(focus.map(code), most + 1)}.`,
    routine.length > 0 && `- **You can skip** ${routine.join(', and ')}.`,
  ]
    .filter(Boolean)
    .join('\n')
}

export function partReference(name: string, pull: number | undefined): string {
  return pull === undefined ? code(name) : `#${pull} (${code(name)})`
}

function movedCodeSections(movedCode: readonly MovedCode[], most: number): string {
  const unchanged = movedCode.filter(({ difference }) => difference === undefined)
  const changed = movedCode.filter(({ difference }) => difference !== undefined)
  const differences = changed
    .slice(0, most)
    .map(({ from, to, difference = '' }) =>
      blocks(`${code(from)} → ${code(to)}`, codeBlock('diff', clip(difference, most * 300))),
    )
  return blocks(
    foldedIfLong('Moved unchanged: no need to read', unchanged.length, moveList(unchanged, most)),
    section('Changed as it moved: the real differences', differences.join('\n\n')),
    changed.length > most && `… and ${count(changed.length - most, 'more difference')}.`,
  )
}
