import { type Config, CONFIG_PATHS } from '../../config/config.js'
import type { Commit } from '../../git/objects.js'
import { intentOf } from './messages.js'
import { changesCode, countOf, type Patch, patchesOf } from './patches.js'
import { isRepair, markInherited } from './repairs.js'
import type { Replay } from './replay.js'
import { type Deletion, deletionFinder, eraseTakenBack, hasDroppedSecret } from './taken-back.js'
import { targetsOf } from './targets.js'
import { BASE, foldHunk, type Hunk, NEVER, Weave } from './weave.js'
import { Concordance } from './words.js'

/** The history with each repair moved into the commit that it repairs. */
export interface Folded {
  commits: Commit[]
  files: Weave[]
  words: Concordance
  /** For each commit, the later ones that have hunks in it. */
  repairs: Set<Commit>[]
  /** Commits that must be one step. */
  entangled: number[][]
}

/** Weaves in one commit after another, and moves back each patch that repairs, tests or documents an earlier one. */
export function fold({ commits, files: replayed, entangled }: Replay, config: Config): Folded {
  const files = replayed.map((file) => new Weave(file))
  const words = new Concordance()
  for (const { lines } of files) words.add(lines)
  const repairs = commits.map(() => new Set<Commit>())
  const held = commits.map((): Hunk[] => [])
  const deletions: Deletion[] = []
  const dropsSecret = ({ hunks }: Patch): boolean =>
    hunks.some(({ removed }) => removed.some((line) => hasDroppedSecret(line, words)))

  for (const [index, commit] of commits.entries()) {
    const hunks = replayed.flatMap(({ versions }, at) => {
      const version = versions.get(index)
      return (version && files[at]?.add(index, version)) ?? []
    })
    markInherited(hunks)
    for (const { added } of hunks) words.add(added)
    const whole = { hunks, floor: BASE }
    const past = { commits: commits.slice(0, index), hunks: held.slice(0, index), words, config }
    const isRepairing = index > 0 && isRepair(commit, hunks, past)
    const goesBack = isRepairing || (index > 0 && config.history !== 'keep' && !hunks.some(changesCode))
    // A commit that was not replayed by itself has changes that its hunks do not show.
    const isEntangled = entangled.some((group) => group.length > 1 && group.includes(index))
    const patches = !isEntangled && (goesBack || dropsSecret(whole)) ? patchesOf(hunks, index, words) : [whole]

    const deletionIn = deletionFinder(hunks)
    const targets = goesBack && !isEntangled ? targetsOf(commit, patches, isRepairing, past) : new Map<Patch, number>()
    for (const patch of patches) {
      const onlyTakesBack = isRepairing && intentOf(commit) !== 'deliberate' && countOf(patch.hunks, 'added') === 0
      deletions.push(...patch.hunks.flatMap((hunk) => deletionIn(hunk, onlyTakesBack) ?? []))
      const target = targets.get(patch) ?? (patch.floor > BASE && dropsSecret(patch) ? patch.floor : index)
      held[target] = held[target]?.concat(patch.hunks) ?? []
      if (target === index) continue
      for (const hunk of patch.hunks) foldHunk(hunk, target)
      repairs[target]?.add(commit)
    }
  }
  // The configuration goes with the first part, as in any split.
  const settings = files.filter(({ path }) => CONFIG_PATHS.includes(path))
  for (const line of settings.flatMap(({ lines }) => lines)) {
    if (line.from > BASE) line.from = 0
    if (line.until < NEVER) line.until = 0
  }
  return { commits, files, words, repairs, entangled: [...entangled, ...eraseTakenBack(deletions, files, words)] }
}
