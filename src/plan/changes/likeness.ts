/** How often each pair of neighbouring tokens occurs. */
export type Fingerprint = { pairs: Map<string, number>; size: number }

export function fingerprint(words: readonly string[]): Fingerprint {
  const pairs = new Map<string, number>()
  words.forEach((word, index) => {
    const pair = `${words[index - 1] ?? ''} ${word}`
    pairs.set(pair, (pairs.get(pair) ?? 0) + 1)
  })
  return { pairs, size: words.length }
}

/** From 0 to 1: the share of token pairs that two pieces of code have in common. */
export function likeness(a: Fingerprint, b: Fingerprint): number {
  let shared = 0
  for (const [pair, count] of a.pairs) shared += Math.min(count, b.pairs.get(pair) ?? 0)
  return (2 * shared) / (a.size + b.size || 1)
}
