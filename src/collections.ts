export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key)
  if (list) list.push(value)
  else map.set(key, [value])
}

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>()
  for (const value of values) append(groups, keyOf(value), value)
  return groups
}

/** The value that occurs most often; the earliest among equals. */
export function commonest<T>(values: Iterable<T>): T | undefined {
  return [...groupBy(values, (value) => value)].sort((a, b) => b[1].length - a[1].length)[0]?.[0]
}

/** The first index at which `isReached` holds, or else `length`. It must hold for every later index too. */
export function bisect(length: number, isReached: (index: number) => boolean): number {
  let [low, high] = [0, length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (isReached(middle)) high = middle
    else low = middle + 1
  }
  return low
}

/** The items that are not among the others. */
export function without<T>(items: readonly T[], others: readonly T[]): T[] {
  if (items.every((item, at) => item === others[at])) return []
  const excluded = new Set(others)
  return items.filter((item) => !excluded.has(item))
}

/** The starting points and everything that `next` leads to from them. */
export function reach<T>(start: Iterable<T>, next: (from: T) => Iterable<T>): Set<T> {
  const reached = new Set(start)
  for (const from of reached) for (const to of next(from)) reached.add(to)
  return reached
}

/** So many calls at once fill a batch of reads, and their promises are still few enough to die young. */
const WINDOW = 200

/** As `Promise.all` over `map`, for a list that may be long. */
export async function mapInWindows<T, R>(items: Iterable<T>, map: (item: T) => Promise<R>): Promise<R[]> {
  const [all, results] = [[...items], [] as R[]]
  for (let at = 0; at < all.length; at += WINDOW)
    results.push(...(await Promise.all(all.slice(at, at + WINDOW).map(map))))
  return results
}

/** Groups items under each of their keys. */
export function indexBy<T, K>(items: Iterable<T>, keysOf: (item: T) => Iterable<K>): Map<K, T[]> {
  const index = new Map<K, T[]>()
  for (const item of items) for (const key of keysOf(item)) append(index, key, item)
  return index
}
