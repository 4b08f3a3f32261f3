import type { Straggler } from '../plan/plan.js'
import type { PartView, SplitView } from '../publish/view/types.js'
import { series } from '../series.js'
import { orderGraph } from './graph.js'
import { landingNote, obstacleNote } from './landing.js'
import {
  blocks,
  bullets,
  code,
  fits,
  fitted,
  folded,
  foldedIfLong,
  lineLink,
  moveList,
  section,
  table,
  text,
} from './markdown.js'
import {
  cautionsOf,
  choicesOf,
  changedOriginal,
  headline,
  largestPart,
  ownWarnings,
  nextStep,
  MENTIONS_NOTE,
  PUBLISHED_NOTE,
  refusalsOf,
  shownParts,
  stateOf,
  type Voice,
} from './phrases.js'
import { planAsConfig, showsConfig } from './plan-config.js'
import { proofNotes } from './proof.js'
import { commentVoice } from './voice.js'
import { clip, count, sizeOf } from './words.js'

const CI = {
  none: 'no checks',
  running: '⏳ running',
  partial: '⚠️ incomplete',
  passed: '✅ passed',
  failed: '❌ failed',
}
const REVIEW = {
  none: 'not reviewed',
  outdated: '⚠️ approved, changed since',
  incomplete: '⏳ approved, more review asked for',
  approved: '✅ approved',
  'changes-requested': '❌ changes requested',
}

/** The one comment on the original. For a plan, it ends with the plan as configuration. */
export function dashboard(view: SplitView): string {
  if (!showsConfig(view)) return fitted((most) => overview(view, most))
  const advice = 'To change the plan, edit this and paste it under `/split`, or save it as `.github/split.yml`.'
  const config = folded('As configuration', `${advice}\n\n\`\`\`split\n${planAsConfig(view)}\n\`\`\``)
  const whole = fitted((most) => blocks(overview(view, most), config))
  if (fits(whole)) return whole
  const apology = 'The plan is too long to show as configuration here. `splitbot plan --explain` prints it.'
  return fitted((most) => blocks(overview(view, most), apology))
}

function overview(view: SplitView, most: number): string {
  const parts = shownParts(view)
  const voice = commentVoice(view.parts)
  const graph = orderGraph(parts, view.baseBranch)
  const notes = parts.flatMap((part) =>
    part.notes.filter((note) => !part.cautions?.includes(note)).map((note) => ({ part, note })),
  )
  const [cautions, choices] = [cautionsOf(view), choicesOf(view, voice, text)]
  const missing =
    view.phase === 'aborted' ? [] : parts.filter(({ state }) => state === 'closed' || state === 'reverted')
  const pathList = (chosen: readonly PartView[], key: 'files' | 'conflicts'): string =>
    bullets(
      chosen.flatMap((part) => part[key].map((path) => ({ part, path }))),
      most,
      ({ part, path }) => `${code(path)} in ${voice.part(part.name)}`,
    )

  return blocks(
    `## ${headline(view)}`,
    largestPart(view),
    changedOriginal(view),
    landingNote(view, voice),
    `**Next:** ${nextStep(view, voice)}`,
    parts.length > 0 && partTable(parts, view, voice, most ** 2),
    view.phase !== 'aborted' && most > 1 && graph && foldedIfLong('Order', parts.length, graph),
    section(
      'Held back',
      bullets(refusalsOf(view), most, ({ parts: names, reason }) => `${series(names.map(code), 4)}: ${text(reason)}`),
    ),
    section('Conflicts', pathList(parts, 'conflicts')),
    section(`Missing from ${code(view.baseBranch)}`, pathList(missing, 'files')),
    section('Left over', bullets(view.leftOver, most, code)),
    section('Not proved', bullets(proofNotes(view, voice), most, String)),
    section('Mended', bullets(view.mends ?? [], most, text)),
    foldedIfLong('To decide', choices.length, bullets(choices, most, String)),
    foldedIfLong(
      'Over the limit',
      cautions.length,
      bullets(cautions, most, ({ part, caution }) => `${code(part)}: ${text(caution)}`),
    ),
    section('Warnings', bullets(ownWarnings(view), most, text)),
    stragglerSections(view, most),
    view.published.length > 0 && blocks(PUBLISHED_NOTE, bullets(view.published, most, code)),
    foldedIfLong('Moves', view.moves.length, moveList(view.moves, most)),
    folded(
      `Notes (${notes.length})`,
      bullets(notes, most, ({ part, note }) => `${code(part.name)}: ${text(note)}`),
    ),
  )
}

function partTable(parts: readonly PartView[], view: SplitView, voice: Voice, most: number): string {
  const isPlan = view.phase === 'plan'
  const isLanding = view.landing !== undefined && !view.landing.paused
  const rows = parts.map((part) => {
    const shared = [
      part.pull ? `${voice.part(part.name)} #${part.pull.number}` : code(part.name),
      text(clip(part.title, 120)),
      sizeOf(part),
      // In code, since the review request has told them already.
      series(part.reviewers.map(code), 4),
    ]
    const state = stateOf(part, view, voice)
    if (isPlan) return [...shared, part.state === 'held' ? state : series(part.after.map(code), 4)]
    const isDraft = part.pull?.draft && (part.state === 'ready' || part.state === 'waiting')
    return [
      ...shared,
      part.ci
        ? CI[part.ci] +
          (part.isSuspect ? ', likely because of the split' : part.proof?.is === 'unproven' ? ', unproven' : '')
        : '',
      part.review ? REVIEW[part.review] : '',
      state + (isDraft ? ' (draft)' : ''),
      ...(isLanding ? [text(obstacleNote(part))] : []),
    ]
  })
  const progress = isPlan ? ['After'] : ['CI', 'Review', 'State', ...(isLanding ? ['Landing'] : [])]
  return table(['Part', 'Title', 'Size', 'Reviewers', ...progress], rows, most)
}

function stragglerSections(view: SplitView, most: number): string {
  const use = (straggler: Straggler, commit: string): string => {
    const place = view.hosted
      ? lineLink(view.hosted.repositoryUrl, commit, straggler)
      : code(`${straggler.path}:${straggler.line}`)
    return `${place} uses ${code(straggler.uses)}`
  }
  const elsewhere = view.otherPulls.flatMap((pull) => pull.stragglers.map((straggler) => ({ pull, straggler })))
  return blocks(
    section(
      count(view.stragglers.length, 'straggler'),
      bullets(view.stragglers, most, (straggler) => use(straggler, view.base)),
    ),
    folded(
      MENTIONS_NOTE,
      bullets(view.mentions ?? [], most, (mention) => use(mention, view.base)),
    ),
    section(
      'Open pull requests that use the old place',
      bullets(elsewhere, most, ({ pull, straggler }) => `[#${pull.number}](${pull.url}): ${use(straggler, pull.head)}`),
    ),
  )
}
