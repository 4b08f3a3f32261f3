import type { Parameter, Signature } from '../layout.js'

/** `wider` takes every old call, and some new ones. */
export type Compatibility = 'same' | 'wider' | 'different'

/** Whether two spellings of a type are the same, once moved names are allowed for. */
export type SameType = (old: string, next: string) => boolean

export function leastCompatible(verdicts: readonly Compatibility[]): Compatibility {
  return verdicts.includes('different') ? 'different' : verdicts.includes('wider') ? 'wider' : 'same'
}

function compareTypes(old: Parameter, next: Parameter, same: SameType): Compatibility {
  if (old.fields && next.fields) return compareParameters(old.fields, next.fields, same, true)
  if (old.fields ?? next.fields) return 'different'
  // Adding or dropping an annotation changes no call.
  if (!old.types.length || !next.types.length) return old.types.length === next.types.length ? 'same' : 'wider'
  if (!old.types.every((type) => next.types.some((other) => same(type, other)))) return 'different'
  return old.types.length < next.types.length ? 'wider' : 'same'
}

function compareParameters(
  old: readonly Parameter[],
  next: readonly Parameter[],
  same: SameType,
  allByName = false,
): Compatibility {
  const unmatched = new Set(next)
  const verdicts = old.map((parameter, position): Compatibility => {
    const byName = allByName || parameter.byNameOnly
    const successor = byName ? next.find(({ name }) => name === parameter.name) : next[position]
    if (!successor || successor.name !== parameter.name || (successor.byNameOnly && !byName)) return 'different'
    unmatched.delete(successor)
    if (parameter.optional && !successor.optional) return 'different'
    return leastCompatible([
      compareTypes(parameter, successor, same),
      parameter.optional === successor.optional ? 'same' : 'wider',
    ])
  })
  return leastCompatible([...verdicts, ...[...unmatched].map(({ optional }) => (optional ? 'wider' : 'different'))])
}

/** Whether what was written for the old signature still fits the new one. */
export function compareSignatures(old: Signature, next: Signature, same: SameType): Compatibility {
  if (!old.parameters !== !next.parameters) return 'different'
  if (!same(old.result, next.result)) return 'different'
  return compareParameters(old.parameters ?? [], next.parameters ?? [], same)
}

/** Every type that a signature spells. */
export function typesIn({ parameters = [], result }: Signature): string[] {
  const within = ({ types, fields = [] }: Parameter): string[] => [...types, ...fields.flatMap(within)]
  return [...parameters.flatMap(within), result]
}
