import { append, remembered } from '../../collections.js'

/** Calls `make` once for each key. */
export function memoize<T>(make: (key: string) => T): (key: string) => T {
  const made = new Map<string, T>()
  return (key) => remembered(made, key, () => make(key))
}

/** Groups items under each of their keys. */
export function indexBy<T>(items: Iterable<T>, keysOf: (item: T) => Iterable<string>): Map<string, T[]> {
  const index = new Map<string, T[]>()
  for (const item of items) for (const key of keysOf(item)) append(index, key, item)
  return index
}
