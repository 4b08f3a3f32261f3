import type { Commit } from '../../git/objects.js'
import { listed } from '../listing.js'
import type { History } from './history.js'
import { keyOf } from './keys.js'
import { bodyOf, isTelling, splitPrefix, subjectOf } from './messages.js'
import type { Step } from './steps.js'

/** What the author's messages say of a step. */
export interface Telling {
  key: string
  /** Missing where no subject says what the step does. */
  title: string | undefined
  body: string | undefined
  /** Wishes for its name, the shortest first. */
  names: string[]
  /** Every commit that has work in it. */
  origins: Commit[]
  notes: string[]
}

const LONGEST_NAME = 32
const LITTLE_WORDS = /^(?:a|an|and|as|at|by|for|from|in|into|is|it|of|on|or|that|the|through|to|when|with)$/

/** The subject's first words, and then more of them for steps that start alike. */
function namesFor(subject: string): string[] {
  const words = (
    splitPrefix(subject)[1]
      .toLowerCase()
      .replace(/['’]/g, '')
      .match(/[\p{L}\p{N}]+/gu) ?? []
  ).filter((word) => !LITTLE_WORDS.test(word))
  const names = words.map((_, at) => words.slice(0, at + 1).join('-'))
  // A name that ends in a number would pass for a follow-up.
  return [
    ...names.slice(
      Math.max(
        0,
        names.findLastIndex(({ length }) => length <= LONGEST_NAME),
      ),
    ),
    ...names.toReversed(),
  ].filter((name) => !/-\d+$/.test(name))
}

const quoted = (commits: readonly Commit[]): string => listed(commits.map((commit) => `“${subjectOf(commit)}”`))

/** The commit with the most code gives the title, and the others' messages follow its own. */
export function tell({ commits, lines, repairs }: History, step: Step): Telling {
  const weightOf = (index: number): number =>
    lines[index]?.reduce((sum, { file }) => sum + (file.role === 'code' ? 1 : 0.01), 0) ?? 0
  const heaviestFirst = step.commits
    .toSorted((a, b) => weightOf(b) - weightOf(a))
    .flatMap((index) => commits[index] ?? [])
  const own = step.commits.flatMap((index) => commits[index] ?? [])
  const folded = [...new Set(step.commits.flatMap((index) => [...(repairs[index] ?? [])]))].filter(
    (commit) => !own.includes(commit),
  )
  const lead = heaviestFirst.find(isTelling)
  const others = own.filter((commit) => commit !== lead && isTelling(commit))
  const paragraphs = [
    lead && bodyOf(lead),
    ...others.flatMap((commit) => [`Also: ${subjectOf(commit)}`, bodyOf(commit)]),
  ]
  const told = folded.filter(isTelling)
  return {
    key: keyOf((lead ?? heaviestFirst[0]) as Commit),
    title: lead && subjectOf(lead),
    body: paragraphs.filter(Boolean).join('\n\n') || undefined,
    names: lead ? namesFor(subjectOf(lead)) : [],
    origins: [...own, ...folded],
    notes: [
      ...(step.reasons[0] && own.length > 1
        ? [`The commits ${quoted(own)} land together because ${step.reasons[0]}.`]
        : []),
      ...(told.length ? [`It takes in what belongs here of ${quoted(told)}.`] : []),
    ],
  }
}
