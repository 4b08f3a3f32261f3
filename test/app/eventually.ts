import { setTimeout as sleep } from 'node:timers/promises'

/** Asks until the answer is truthy. */
export async function eventually<T>(ask: () => T | Promise<T>, what = String(ask)) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(20)) {
    const answer = await ask()
    if (answer) return answer
  }
  throw new Error(`Gave up waiting for ${what}`)
}
