import type { Config } from '../../config/config.js'
import type { Commit } from '../../git/objects.js'
import { manifestOf, stemOf, subjectOf as testedBy } from '../changes/file-kinds.js'
import { fixupTargetOf, intentOf, isRefactoring, isTelling, subjectOf } from './messages.js'
import { changesCode, countOf, onlyReformats, type Patch, sizeOfHunks } from './patches.js'
import { BASE, type Hunk, latest } from './weave.js'
import { type Concordance, isCompound, topicsOf, wordsOf } from './words.js'

/** The history before the commit that is being folded. */
export interface Past {
  commits: readonly Commit[]
  /** The hunks that each of them now has. */
  hunks: readonly Hunk[][]
  words: Concordance
  config: Config
}

const CHANGELOG = /change(?:log|s)|release.?notes|\bnews\b|upgrad/i

const lastWithCode = ({ hunks }: Past): number => hunks.findLastIndex((own) => own.some(changesCode))

/** The commit whose code a patch of tests, prose, comments or generated files is about, or `BASE`. */
function accompaniedBy(commit: Commit, { hunks }: Patch, past: Past): number {
  const { words } = past
  const isBrought = (word: string): boolean =>
    isCompound(word) && words.linesWith(word).every(({ from }) => from > BASE)
  const named = new Set(
    [...new Set(hunks.flatMap(({ added }) => added.flatMap(wordsOf)))]
      .filter(isBrought)
      .flatMap((word) => words.linesWith(word).find(({ file }) => file.role === 'code')?.file ?? []),
  )
  const subjects = new Set(hunks.map(({ file }) => testedBy(manifestOf(file.path)).toLowerCase()))
  const topics = new Set(topicsOf(commit))
  const onTopic = past.commits.findLastIndex((other) => topicsOf(other).filter((topic) => topics.has(topic)).length > 1)
  for (const { file } of past.hunks[onTopic] ?? []) subjects.add(stemOf(file.path).toLowerCase())
  // A test may rely on whatever has happened to its code since, so the last commit to change that counts. A long suite
  // tests what a commit adds, and is not about a small change to its file, or a refactoring.
  const writer = past.hunks.findLastIndex((own, index) => {
    const isShort = countOf(hunks, 'added') <= 2 * sizeOfHunks(own) + 40
    const addsNames = isShort || !isRefactoring(past.commits[index] ?? commit)
    return own.some(
      ({ file }) =>
        file.role === 'code' &&
        ((addsNames && named.has(file)) || (isShort && subjects.has(stemOf(file.path).toLowerCase()))),
    )
  })
  const amidNew = hunks.filter(({ removed, neighbours }) =>
    (removed.length ? removed : neighbours).every(({ isNew }) => isNew),
  )
  const target = latest([writer, ...amidNew.map(({ floor }) => floor)])
  const followsAny = ({ file }: Hunk): boolean =>
    file.role === 'generated' || (file.role === 'prose' && CHANGELOG.test(file.path))
  return target === BASE && hunks.every(followsAny) ? lastWithCode(past) : target
}

/** The commit that a repair's patch belongs in: the one that a `fixup!` names, or that wrote its lines or its files. */
function repairedBy(commit: Commit, patch: Patch, past: Past): number {
  const start = fixupTargetOf(commit)
  const named = start
    ? past.commits.findIndex((other) => subjectOf(other).startsWith(start) || other.id.startsWith(start))
    : BASE
  const isCompanion = !patch.hunks.some((hunk) => changesCode(hunk) || onlyReformats(hunk))
  const target = latest([named, patch.floor, isCompanion && named === BASE ? accompaniedBy(commit, patch, past) : BASE])
  const files = new Set(patch.hunks.map(({ file }) => file))
  return target > BASE ? target : past.hunks.findLastIndex((own) => own.some(({ file }) => files.has(file)))
}

/** A test that changes along with code may pin that change, though they share no word. Then they move together. */
function keepTestsWithCode(targets: Map<Patch, number>): void {
  const pins = (hunk: Hunk): boolean => ['test', 'generated'].includes(hunk.file.role) && !onlyReformats(hunk)
  const code = [...targets].filter(([{ hunks }]) => hunks.some(changesCode))
  const strays = [...targets].filter(
    ([{ hunks }, target]) => hunks.some(pins) && !code.some(([, other]) => other === target),
  )
  if (!code.length || !strays.length) return
  const target = latest([...code, ...strays].map(([, own]) => own))
  for (const [patch] of [...code, ...strays]) targets.set(patch, target)
}

/**
 * The earlier commit that each patch of a repair goes to, or of a commit with no code. No commit is left as a scrap
 * under its old title: where most of it finds a place the rest follows, and otherwise it all stays.
 */
export function targetsOf(commit: Commit, patches: readonly Patch[], repairs: boolean, past: Past): Map<Patch, number> {
  // To tidy the tests that were there is a step of its own, and no test of the last one.
  const tidies = ({ hunks }: Patch): boolean =>
    hunks.some(({ file, removed }) => file.role === 'test' && removed.some(({ isNew }) => !isNew))
  if (!repairs && intentOf(commit) === 'deliberate' && isRefactoring(commit) && patches.some(tidies)) return new Map()

  const own = new Map(
    patches.map((patch) => [patch, repairs ? repairedBy(commit, patch, past) : accompaniedBy(commit, patch, past)]),
  )
  const sizeOf = (some: readonly Patch[]): number => sizeOfHunks(some.flatMap(({ hunks }) => hunks))
  const placed = patches.filter((patch) => own.get(patch) !== BASE).sort((a, b) => sizeOf([b]) - sizeOf([a]))
  const isVague = intentOf(commit) === 'vague'
  const main = placed[0] && (isVague || 2 * sizeOf(placed) >= sizeOf(patches)) ? own.get(placed[0]) : undefined
  const fallback = main ?? (isVague ? lastWithCode(past) : BASE)
  if (fallback === BASE) return new Map()

  const targets = new Map(
    [...own].map(([patch, target]) => [patch, Math.max(patch.floor, target === BASE ? fallback : target)]),
  )
  keepTestsWithCode(targets)
  const isOverfull = (target: number): boolean => {
    const arriving = patches.flatMap((patch) => (targets.get(patch) === target ? patch.hunks : []))
    const hunks = past.hunks[target] ?? []
    const fits = (some: readonly Hunk[]): boolean =>
      countOf(some.filter(changesCode), 'added') <= past.config.maxLines &&
      countOf(some, 'added') <= 2 * past.config.maxLines
    const growth = countOf(arriving, 'added') - countOf(arriving, 'removed')
    // A step that is too large already can take a little more.
    return growth > (fits(hunks) ? 0 : past.config.maxLines / 4) && !fits([...hunks, ...arriving])
  }
  // "wip" is better joined to the commit that finishes it, whose title it then has.
  const isUntitled = (target: number): boolean => !isTelling(past.commits[target] ?? commit)
  // Where the work itself is tests, its commits are steps like any others.
  const isUnrelated = (target: number): boolean =>
    !past.hunks[target]?.some(changesCode) &&
    patches.some(({ hunks }) => hunks.some(({ file }) => file.role === 'test'))
  const cannotTake = (target: number): boolean =>
    isOverfull(target) || (repairs ? isUntitled(target) : isUnrelated(target))
  return intentOf(commit) === 'deliberate' && [...new Set(targets.values())].some(cannotTake) ? new Map() : targets
}
