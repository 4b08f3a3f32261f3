import { groupBy } from '../collections.js'
import type { PartView, SplitView } from '../publish/view/types.js'
import { series } from '../series.js'
import { count, shortId } from './words.js'

/** How the dashboard or the terminal shows the things in a sentence that they share. */
export interface Voice {
  part(name: string): string
  branch(name: string): string
  /** How to take a step, such as "comment `/split port`". */
  command(step: string): string
}

export const MENTIONS_NOTE = 'Prose that names an old place (this holds nothing back)'

export const PUBLISHED_NOTE =
  "These old places are among a published package's entry points. Their users outside this repository cannot be seen, so removing them is a breaking change:"

export function shownParts(view: SplitView): PartView[] {
  return view.parts.filter(({ state }) => state !== 'dropped')
}

export function headline(view: SplitView): string {
  const parts = shownParts(view)
  const all = count(parts.length, 'part')
  switch (view.phase) {
    case 'plan':
      return `Plan: ${all}${view.landedParts ? ` to go, and ${view.landedParts} landed` : ''}`
    case 'active':
      return `Split into ${all}: ${parts.filter(({ state }) => state === 'landed').length} landed`
    case 'finished':
      return `Split into ${all}: finished`
    case 'aborted':
      return 'Split aborted'
  }
}

/** How much smaller the review has become. */
export function largestPart(view: SplitView): string | undefined {
  const parts = shownParts(view)
  if (!view.lines || parts.length < 2 || view.landedParts || view.phase === 'aborted') return undefined
  const most = parts.reduce((longest, { lines }) => Math.max(longest, lines), 0)
  return `The largest part has ${count(most, 'line')} to review, against ${count(view.lines, 'line')} in the original.`
}

/** The warnings, less those that are a part's notes too: these give reasons, and ask for nothing. */
export function ownWarnings({ warnings, parts }: SplitView): string[] {
  const notes = new Set(parts.flatMap((part) => part.notes))
  return warnings.filter((warning) => !notes.has(warning))
}

function openParts(view: SplitView): PartView[] {
  return shownParts(view).filter(({ state }) => state !== 'landed' && view.phase !== 'aborted')
}

/** Why the parts that have not landed are over the limit. */
export function cautionsOf(view: SplitView): { part: string; caution: string }[] {
  return openParts(view).flatMap(({ name, cautions = [] }) => cautions.map((caution) => ({ part: name, caution })))
}

/** A choice, with the command that makes it. `plain` makes the reason fit to show. */
export function choiceOf(
  part: string,
  { partner, reason }: NonNullable<PartView['choices']>[number],
  voice: Voice,
  plain: (text: string) => string,
): string {
  const [first, later] = [part, partner].map((name) => voice.part(name))
  return `${first} may need ${later}, which lands after it: ${plain(reason)}. If it does, ${voice.command(`join ${part} ${partner}`)}.`
}

/** What a person may want to decide about the parts that have not landed. */
export function choicesOf(view: SplitView, voice: Voice, plain: (text: string) => string): string[] {
  const open = openParts(view)
  return open.flatMap(({ name, choices = [] }) =>
    choices
      .filter(({ partner }) => open.some((other) => other.name === partner))
      .map((choice) => choiceOf(name, choice, voice, plain)),
  )
}

export function stateOf(part: PartView, view: SplitView, voice: Voice): string {
  const waitsFor = series(
    part.waitsFor.map((name) => voice.part(name)),
    4,
  )
  switch (part.state) {
    case 'held':
      if (part.conflicts.length > 0) return `held back: ${count(part.conflicts.length, 'conflict')}`
      if (part.refusal) return 'held back: GitHub refused'
      if (view.next.do === 'abort') return 'not needed'
      return waitsFor ? `held back by ${waitsFor}` : 'held back'
    case 'waiting':
      if (waitsFor) return `${part.proof?.is === 'proving' ? 'being proved, ' : ''}waits for ${waitsFor}`
      return view.stragglers.length > 0 ? `waits for ${count(view.stragglers.length, 'straggler')}` : 'waiting'
    case 'unopened':
      return waitsFor ? `not opened yet, waits for ${waitsFor}` : 'not opened yet'
    case 'merged-into-part':
      return `merged into ${voice.part(part.mergedInto ?? '')}, not landed yet`
    case 'queued':
      return 'in the merge queue'
    case 'not-on-base':
      return `merged, but not on ${voice.branch(view.baseBranch)}`
    case 'closed':
      return view.phase === 'aborted' ? 'closed' : `closed: ${count(part.files.length, 'file')} missing`
    case 'ready':
      return part.proof?.is === 'proving' ? 'being proved' : part.proof?.is === 'red' ? 'red' : 'ready'
    default:
      return part.state
  }
}

export function nextStep(view: SplitView, voice: Voice): string {
  const { next, hosted } = view
  const parts = 'parts' in next ? series(next.parts.map((name) => voice.part(name))) : ''
  const base = voice.branch(view.baseBranch)
  const type = (step: string): string => voice.command(step)
  switch (next.do) {
    case 'split':
      return `${type('split')} to ${hosted ? 'open' : 'write'} ${view.phase === 'plan' ? 'these' : 'the remaining'} parts.`
    case 'confirm-fork':
      return `this code comes from a fork, and on a branch here it can run with this repository's secrets. Read it, then ${type(next.head)}.`
    case 'abort':
      return `the original itself has been merged, so its parts are not needed: ${type('abort')} to close them. If that merge is reverted, they carry on.`
    case 'update':
      return `${type('split')} to update the parts that differ.`
    case 'resolve-in-original':
      return `merge ${base} into the original, resolve the conflicts of ${parts} there, and ${type('split')}.`
    case 'resolve-in-part':
      return `rebase ${parts} to resolve the conflicts, then ${type('status')}. Nothing was overwritten.`
    case 'reopen':
      return `reopen ${parts}, whose changes are missing from ${base}, or ${type('abort')}.`
    case 'open-again':
      return `${base} no longer has the change of ${parts}, and what needs it is held back. Revert the revert, or ${type('split')} to open it again.`
    case 'await-base':
      return `wait: GitHub says that ${parts} was merged, but does not show that on ${base} yet. If ${base} was rewritten, ${type('split')} to open it again.`
    case 'retry':
      return `mend what GitHub refused for ${parts}, then ${type('status')}.`
    case 'await-queue':
      return `wait for the merge queue to land ${parts}.`
    case 'mend':
      return `CI fails on ${parts}, but neither on the original nor on what ${next.parts.length > 1 ? 'they stand' : 'it stands'} on, so the split is the likely cause: ${type('mend')}.`
    case 'await-proof':
      return `wait: CI is proving ${parts}, and reviewers are asked once a part is green. Where nothing here follows CI's events, ${type('status')} when it has run.`
    case 'await-landing':
      return `review ${parts}. splitbot does the merging.`
    case 'land': {
      const order = next.parts.length > 1 ? ', in any order' : ''
      return `review ${parts} and merge into ${base}${order}${hosted ? `, or ${type('land')} to have each part merged once it is approved and green` : `, then ${type('status')}`}.`
    }
    case 'port':
      return `${type('port')} to port the stragglers. The stubs stay until none is left.`
    case 'restore':
      return `the stubs are gone, but the old place is in use: ${type('port')} to port those uses, or ${type('restore')} to bring the stubs back.`
    case 'review-leftovers':
      return `look at what is left over, and ${type('split')} if it should land too.`
    case 'nothing':
      if (view.phase === 'aborted') return `nothing. The original is as it was; ${type('split')} to start again.`
      return view.watchUntil && hosted
        ? `nothing. New uses of the old place are flagged until ${view.watchUntil.slice(0, 10)}.`
        : 'nothing is left to do.'
  }
}

/** Each thing that the host refused, once, with the parts that it holds back. */
export function refusalsOf(view: SplitView): { parts: string[]; reason: string }[] {
  const reasonOf = ({ mergeRefusal, refusal = mergeRefusal }: PartView): string =>
    refusal ? `${refusal.message.replace(/(?<!\.)$/, '.')} ${refusal.fix}` : ''
  const groups = groupBy(view.parts.filter(reasonOf), reasonOf)
  return Array.from(groups, ([reason, parts]) => ({ reason, parts: parts.map(({ name }) => name) }))
}

export function changedOriginal({ head, newHead }: SplitView): string | undefined {
  return newHead && `The original has changed since it was split (${shortId(head)}, now ${shortId(newHead)}).`
}
