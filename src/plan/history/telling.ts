import type { Commit } from '../../git/objects.js'
import { listed } from '../listing.js'
import { joinTitles } from '../parts/captions.js'
import { namesFor } from '../parts/speech.js'
import type { History } from './history.js'
import { keyOf } from './keys.js'
import { captionOf, isRevert, isTelling, subjectOf } from './messages.js'
import type { Step } from './steps.js'
import { isIn, type Line } from './weave.js'
import { isCompound } from './words.js'

/** What the author's messages say of a step. */
export interface Telling {
  key: string
  /** Missing where no subject says what the step does. */
  title: string | undefined
  body: string | undefined
  /** The words of the commit that leads it. */
  lead: { title: string; body: string } | undefined
  /** Wishes for its name, the shortest first. */
  names: string[]
  /** Every commit that has work in it. */
  origins: Commit[]
  notes: string[]
}

/** A second commit is in the title where it has this share of the first one's weight. */
const PEER_SHARE = 0.5
/** Subjects that are about less of a step than this, the rest being "wip", do not say what it does. */
const LEAST_SHARE = 0.2

const quoted = (commits: readonly Commit[]): string => listed(commits.map((commit) => `“${subjectOf(commit)}”`))

/** Whether a subject names code that came and went within the step, and that no reviewer will see. */
function namesPassingCode({ words }: History, { commits }: Step, commit: Commit): boolean {
  const isPassing = ({ from, until }: Line): boolean => commits.includes(from) && commits.includes(until)
  return (subjectOf(commit).match(/\w+/g) ?? []).filter(isCompound).some((word) => {
    const lines = words
      .everWith(word)
      .filter((line) => line.from === line.until || commits.some((at) => isIn(line, at)))
    return lines.length > 0 && lines.every((line) => line.from === line.until || isPassing(line))
  })
}

/** The commit with the most code that the step shows gives the title, and the others' messages follow its own. */
export function tell(history: History, step: Step): Telling {
  const { commits, lines, repairs } = history
  const isShown = ({ from, until }: Line): boolean => step.commits.includes(from) !== step.commits.includes(until)
  const weighed = step.commits
    .map((index) => ({
      commit: commits[index] as Commit,
      weight: lines[index]?.filter(isShown).reduce((sum, { file }) => sum + (file.role === 'code' ? 1 : 0.01), 0) ?? 0,
    }))
    .sort((a, b) => b.weight - a.weight)
  const own = step.commits.flatMap((index) => commits[index] ?? [])
  const folded = [...new Set(step.commits.flatMap((index) => [...(repairs[index] ?? [])]))].filter(
    (commit) => !own.includes(commit),
  )
  const weightOf = (some: typeof weighed): number => some.reduce((sum, { weight }) => sum + weight, 0)
  const spoken = weighed.filter(({ commit }) => isTelling(commit))
  const telling = weightOf(spoken) >= weightOf(weighed) * LEAST_SHARE ? spoken : []
  const lasting = telling.filter(
    ({ commit, weight }) => weight > 0 && !isRevert(commit) && !namesPassingCode(history, step, commit),
  )
  const [first = telling[0], second] = lasting
  const lead = first && captionOf(first.commit)
  const peers = first && second && second.weight >= first.weight * PEER_SHARE ? [first.commit, second.commit] : []
  const [a, b] = own.filter((commit) => peers.includes(commit)).map((commit) => captionOf(commit).title)
  const both = a && b && joinTitles(a, b)
  const paragraphs = own
    .filter((commit) => commit !== first?.commit && lasting.some((other) => other.commit === commit))
    .flatMap((commit) => {
      const { title, body } = captionOf(commit)
      return [both && peers.includes(commit) ? '' : `Also: ${title}`, body]
    })
  const told = folded.filter((commit) => isTelling(commit) && !isRevert(commit))
  return {
    key: keyOf((first ?? weighed[0])?.commit as Commit),
    title: both || lead?.title,
    body: [lead?.body, ...paragraphs].filter(Boolean).join('\n\n') || undefined,
    lead,
    names: lead ? namesFor(lead.title) : [],
    origins: [...own, ...folded],
    notes: [
      ...(step.reasons[0] && own.length > 1
        ? [`The commits ${quoted(own)} land together because ${step.reasons[0]}.`]
        : []),
      ...(told.length ? [`It takes in what belongs here of ${quoted(told)}.`] : []),
    ],
  }
}
