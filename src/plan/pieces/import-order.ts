import { type ChangedFile, SIDES } from '../changes/change.js'
import { type Pair, sectionOf } from './alignment.js'
import { isImport } from './imports.js'

/** What tools sort an import statement by. */
interface Statement {
  pair: Pair
  /** 0 for the standard library, 1 for packages, 2 for the repository's own modules, and 3 for relative paths. */
  group: number
  /** It is Python's `from`, which most tools put after `import`. */
  isFrom: boolean
  specifier: string
}

type Comparison = (a: Statement, b: Statement) => number

const stepsUp = ({ specifier }: Statement): number => /^[./]*/.exec(specifier)?.[0].replaceAll('/', '').length ?? 0
const byGroup: Comparison = (a, b) => a.group - b.group
const byForm: Comparison = (a, b) => Number(a.isFrom) - Number(b.isFrom)
const byRelativeLast: Comparison = (a, b) => Number(a.group === 3) - Number(b.group === 3)
const byDistance: Comparison = (a, b) => stepsUp(b) - stepsUp(a)
const byName: Comparison = (a, b) => Number(a.specifier > b.specifier) - Number(a.specifier < b.specifier)

/** The orders that sorters of imports give, the commonest first. */
const ORDERS = [
  [byGroup, byForm, byDistance, byName],
  [byGroup, byDistance, byName],
  [byRelativeLast, byDistance, byName],
  [byName],
].map(
  (steps): Comparison =>
    (a, b) =>
      steps.map((compare) => compare(a, b)).find(Boolean) ?? 0,
)

function runsOfImports(siblings: readonly Pair[]): { start: number; pairs: Pair[] }[] {
  const runs: { start: number; pairs: Pair[] }[] = []
  siblings.forEach((pair, at) => {
    const last = runs.at(-1)
    if (!isImport(pair)) return
    if (last && last.start + last.pairs.length === at) last.pairs.push(pair)
    else runs.push({ start: at, pairs: [pair] })
  })
  return runs
}

/**
 * Puts the imports that only one version has among those of the other, in an order that both versions follow. Where
 * both have a blank line between groups and nowhere else, each import is given its group.
 */
export function sortImports(file: ChangedFile, siblings: Pair[]): void {
  const uses = SIDES.flatMap((side) => file[side]?.uses ?? [])
  const own = new Set(uses.flatMap(({ specifier, path }) => (path === undefined ? [] : specifier)))
  const read = (pair: Pair): Statement => {
    const { name, blocks } = sectionOf(pair)
    const specifier = blocks[0]?.items?.[0]?.specifier ?? ''
    const group = specifier.startsWith('.')
      ? 3
      : own.has(specifier)
        ? 2
        : file.language?.isStandard?.(specifier)
          ? 0
          : 1
    return { pair, group, isFrom: name.startsWith('from '), specifier: specifier.toLowerCase() }
  }
  for (const { start, pairs } of runsOfImports(siblings)) {
    const statements = pairs.map(read)
    const neighbours = SIDES.flatMap((side) => {
      const present = statements.filter(({ pair }) => pair[side])
      return present
        .slice(1)
        .map((lower, at) => ({ upper: present[at] as Statement, lower, gap: lower.pair[side]?.gap }))
    })
    const order = ORDERS.find((compare) => neighbours.every(({ upper, lower }) => compare(upper, lower) <= 0))
    if (!order) continue
    const isGrouped = neighbours.every(({ upper, lower, gap }) => (upper.group !== lower.group) === Boolean(gap))
    statements.sort(order).forEach(({ pair, group }, at) => {
      siblings[start + at] = pair
      if (isGrouped && file.language?.isStandard) pair.importGroup = group
    })
  }
}
