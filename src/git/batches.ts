import { setImmediate } from 'node:timers/promises'

/** Turns a function that loads many keys into one that loads one: calls made together share a batch. */
export function batched<T>(loadMany: (keys: string[]) => Promise<ReadonlyMap<string, T>>): (key: string) => Promise<T> {
  const loading = new Map<string, Promise<ReadonlyMap<string, T>>>()
  let open: { keys: string[]; loaded: Promise<ReadonlyMap<string, T>> } | undefined

  async function loadSoon(keys: string[]): Promise<ReadonlyMap<string, T>> {
    await setImmediate()
    open = undefined
    try {
      return await loadMany(keys)
    } finally {
      for (const key of keys) loading.delete(key)
    }
  }

  return (key) => {
    let loaded = loading.get(key)
    if (!loaded) {
      const keys = open?.keys ?? []
      keys.push(key)
      open ??= { keys, loaded: loadSoon(keys) }
      loading.set(key, (loaded = open.loaded))
    }
    return loaded.then((values) => {
      const value = values.get(key)
      if (value === undefined) throw new Error(`The repository has no object ${key}`)
      return value
    })
  }
}

/** Cuts a list into runs within both limits. An item that is too heavy by itself gets a run of its own. */
export function inBatches<T>(
  items: Iterable<T>,
  limits: { count?: number; weight?: number; weigh?: (item: T) => number },
): T[][] {
  const { count = Infinity, weight = Infinity, weigh } = limits
  const batches: T[][] = []
  let batch: T[] | undefined
  let total = 0
  for (const item of items) {
    const itemWeight = weigh?.(item) ?? 0
    if (!batch || batch.length >= count || total + itemWeight > weight) {
      batches.push((batch = []))
      total = 0
    }
    batch.push(item)
    total += itemWeight
  }
  return batches
}
