import type { NamedPlace } from '../../languages/language.js'
import type { Change, Version } from '../changes/change.js'
import { isNamed, keyOf, type NamedUse, trace, wordFor } from '../changes/places.js'
import { diffTokens } from '../changes/token-diff.js'
import { tokensOf } from '../changes/tokens.js'
import { append } from '../../collections.js'

/** More callers than this would not change the outcome. */
const ENOUGH_VOTES = 25

/** For each word, the words that stand in a hunk in its stead. Those at the same position come first. */
function replacements(path: string, before: Version, after: Version): Map<string, string[]> {
  const old = tokensOf(path, before.text ?? '', before.outline?.inert).words
  const next = tokensOf(path, after.text ?? '', after.outline?.inert).words
  const replaced = new Map<string, string[]>()
  for (const { removed, added } of diffTokens(old, next)) {
    const [gone, come] = [old.slice(removed.start, removed.end), next.slice(added.start, added.end)]
    if (gone.length > 8 || come.length > 8) continue
    gone.forEach((word, index) => {
      for (const other of gone.length === come.length ? come.slice(index, index + 1) : come)
        append(replaced, word, other)
    })
  }
  return replaced
}

/** For each of the wanted old places, what its callers use instead: one definition for each caller. */
export async function callerVotes(
  change: Change,
  fileMoves: ReadonlyMap<string, string>,
  wanted: ReadonlySet<string>,
): Promise<Map<string, NamedPlace[]>> {
  const votes = new Map<string, NamedPlace[]>()
  for (const { path, before } of change.files.values()) {
    const after = change.files.get(fileMoves.get(path) ?? path)?.after
    if (!before || !after) continue
    const used = new Set(before.uses.filter(isNamed).map(keyOf))
    const gained = after.uses.filter(isNamed).filter((use) => !used.has(keyOf(use)))
    if (!gained.length) continue

    let replaced: Map<string, string[]> | undefined
    const successorOf = (use: NamedUse): NamedUse | undefined =>
      gained.find((other) => wordFor(other) === wordFor(use)) ??
      gained.find((other) => other.name === use.name && use.name !== 'default') ??
      gained.find((other) =>
        (replaced ??= replacements(path, before, after)).get(wordFor(use))?.includes(wordFor(other)),
      )

    const named = before.uses.filter(isNamed)
    const chains = await Promise.all(named.map((use) => trace(change.before, use)))
    for (const [index, use] of named.entries()) {
      const old = chains[index]?.map(keyOf).find((key) => wanted.has(key))
      if (!old || (votes.get(old)?.length ?? 0) >= ENOUGH_VOTES) continue
      const successor = successorOf(use)
      const definition = successor && (await trace(change.after, successor)).at(-1)
      if (definition) append(votes, old, definition)
    }
  }
  return votes
}
