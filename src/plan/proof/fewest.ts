type Test<T> = (chosen: T[]) => Promise<boolean>

const FIRST_SHARE = 1 / 8

/**
 * A subset that is enough and has nothing to spare, given that all the items are enough. They come likeliest first, so
 * the first eighth, quarter and half are tried before any others.
 */
export async function fewest<T>(items: readonly T[], isEnough: Test<T>): Promise<T[]> {
  let count = Math.ceil(items.length * FIRST_SHARE)
  while (count < items.length && !(await isEnough(items.slice(0, count)))) count *= 2
  return quickXplain(items.slice(0, count), isEnough, [])
}

/** Junker's halving, for where `given` and all the items are enough, and `given` alone is not. */
async function quickXplain<T>(items: T[], isEnough: Test<T>, given: T[]): Promise<T[]> {
  if (items.length <= 1) return items
  const half = 2 ** Math.ceil(Math.log2(items.length) - 1)
  const [front, back] = [items.slice(0, half), items.slice(half)]
  if (await isEnough([...given, ...front])) return quickXplain(front, isEnough, given)
  const fromBack = await quickXplain(back, isEnough, [...given, ...front])
  if (await isEnough([...given, ...fromBack])) return fromBack
  return [...(await quickXplain(front, isEnough, [...given, ...fromBack])), ...fromBack]
}
