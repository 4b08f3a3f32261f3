import type { Oid } from '../../git/objects.js'
import { changeOf, forceChange, hasChange, reversed, treeOf } from '../branches/tree-change.js'
import type { Run } from '../run.js'
import { finalSource } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { sharesFile } from './settled.js'

/**
 * A commit of the base branch without the parts that it has. Takes back only what the bot planned: reviewers' commits
 * and ported stragglers are the base's own work.
 */
export async function withoutLandedParts(run: Run, commit: Oid): Promise<Oid> {
  const { store, state } = run
  const tree = await takeBack(run, commit, state.parts)
  const message = 'Take back the parts that have landed\n\nThis commit is only planned against.\n'
  return tree === (await treeOf(store, commit)) ? commit : store.commit({ tree, parents: [commit], message })
}

async function takeBack(run: Run, commit: Oid, parts: readonly Part[]): Promise<Oid> {
  const { store } = run
  let tree = await treeOf(store, commit)
  // The parts that the commit has by its content, though not by its history.
  const apparent: Part[] = []
  for (const part of parts.toReversed()) {
    if (part.fate?.is === 'dropped' && part.fate.landedIn && part.placed) {
      // A reverted part is still in the merge base of an author who merged the base before the revert.
      const reverted = await changeOf(store, part.placed.source)
      if (await hasChange(store, reverted, tree)) tree = await forceChange(store, reversed(reverted), tree)
    }
    if (part.fate?.is !== 'landed' || part.kind === 'port') continue
    const change = await changeOf(store, finalSource(part))
    const isInHistory = commit === run.base || (await run.contains(commit, part.fate.commit))
    if (isInHistory || (await hasChange(store, change, tree))) {
      if (!isInHistory) apparent.push(part)
      tree = await forceChange(store, reversed(change), tree)
      continue
    }
    // A commit from before this part only seems to have a later one that deletes what this one adds, such as its stubs.
    const mistaken = apparent.filter((later) => sharesFile(later, part))
    const others = parts.filter((other) => !mistaken.includes(other))
    if (mistaken.length > 0) return takeBack(run, commit, others)
  }
  return tree
}
