import type { Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import { recordOfferedStack } from '../state/transitions/split.js'

/** Offers each chain once: where the host has no stacks, or a person takes it apart, it stays an ordinary one. */
export async function registerStack(run: Run, host: Host, graph: PartGraph): Promise<void> {
  const chain = graph.parts.filter(isOpen).flatMap((part) => host.pulls.get(part) ?? [])
  const isLinked = chain.every(
    (pull, index) => pull.state === 'open' && (index === 0 || pull.baseBranch === chain[index - 1]?.headBranch),
  )
  const numbers = chain.map(({ number }) => number)
  const stacks = new Set(chain.map(({ stack }) => stack))
  if (chain.length < 2 || !isLinked || numbers.every((number) => run.state.offeredStack?.includes(number))) return
  if (stacks.size > 1 || stacks.has(undefined)) {
    for (const stack of stacks) if (stack !== undefined) await leaveStack(run, host, stack)
    await host.forge.createStack(numbers)
  }
  recordOfferedStack(run.state, numbers)
}

/** A native stack cannot be reordered or added to in the middle. It is registered again once the chain is right. */
export async function leaveStack(run: Run, host: Host, stack: number): Promise<void> {
  await host.forge.unstack(stack)
  for (const pull of host.pulls.values()) if (pull.stack === stack) pull.stack = undefined
  recordOfferedStack(run.state, undefined)
}
