import { memoize } from '../../caches.js'

/** Why a name can have no forwarder or copy, or a file no stub, as a clause. */
export interface Refused {
  reason: string
}

export function isRefused(result: unknown): result is Refused {
  return typeof result === 'object' && result !== null && 'reason' in result
}

/** What it takes to copy one old definition into a stub. */
export interface Copy<Part> {
  /** What the stub must hold for it, such as its code and its imports. */
  parts: Part[]
  /** The names of the same old file that must be copied too. */
  helpers: string[]
}

/** How a language judges one definition at a time. The answers must not depend on the order of the questions. */
export interface Copier<Part> {
  /** For a name that the stub was asked to keep. */
  keep(name: string): Promise<Copy<Part> | Refused>
  /** For a name that kept code needs, where that differs from `keep`. A reason is about the name that was asked for. */
  help?(name: string): Promise<Copy<Part> | Refused>
}

export interface KeptCode<Part> {
  /** Those that were asked for and can stay. */
  names: string[]
  /** Of those names and all their helpers. A part that several definitions need may be listed for each. */
  parts: Part[]
  refused: (Refused & { name: string })[]
}

/** Keeps each name with every helper that it needs, directly or not. If one of them cannot be copied, none is. */
export async function gatherKept<Part>(names: readonly string[], copier: Copier<Part>): Promise<KeptCode<Part>> {
  const keep = memoize((name) => copier.keep(name))
  const help = memoize(async (name) => {
    if (copier.help) return copier.help(name)
    const copy = await keep(name)
    return isRefused(copy) ? { reason: `it needs ${name}, and ${copy.reason}` } : copy
  })
  const closureOf = async (name: string): Promise<Copy<Part>[] | Refused> => {
    const first = await keep(name)
    if (isRefused(first)) return first
    const closure = [first]
    const helpers = new Set(first.helpers)
    for (const helper of helpers) {
      const copy = await help(helper)
      if (isRefused(copy)) return copy
      closure.push(copy)
      for (const next of copy.helpers) helpers.add(next)
    }
    return closure
  }

  const kept: KeptCode<Part> = { names: [], parts: [], refused: [] }
  const copies = new Set<Copy<Part>>()
  for (const name of names) {
    const closure = await closureOf(name)
    if (isRefused(closure)) kept.refused.push({ name, reason: closure.reason })
    else {
      kept.names.push(name)
      for (const copy of closure) copies.add(copy)
    }
  }
  return { ...kept, parts: [...copies].flatMap((copy) => copy.parts) }
}
