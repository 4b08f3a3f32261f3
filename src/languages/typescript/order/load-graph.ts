import { between, loadsWhileLanding, reachable, readGraph } from '../../kit/load-graph.js'
import { indexStubs, targetsOf } from '../../kit/stub-index.js'
import type { Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { factsAt } from '../project.js'
import { resolve } from '../resolution/resolve.js'
import { readSource } from '../syntax/facts.js'
import { isDeclaration } from '../syntax/file-kinds.js'
import { declaredBy } from '../syntax/scopes.js'
import { referencesIn } from '../syntax/top-level.js'

async function resolveAll(tree: SourceTree, from: string, specifiers: readonly string[]): Promise<string[]> {
  const targets = await Promise.all([...new Set(specifiers)].map((specifier) => resolve(tree, from, specifier)))
  return targets.filter((target) => target !== undefined)
}

export async function loadedBy(tree: SourceTree, path: string): Promise<string[]> {
  const mentions = isDeclaration(path) ? [] : ((await factsAt(tree, path))?.mentions ?? [])
  const specifiers = mentions.filter(({ loads }) => loads).map(({ specifier }) => specifier)
  return resolveAll(tree, path, specifiers)
}

export const landingLoads = loadsWhileLanding(loadedBy)

/** The specifiers of the modules whose names a file needs while it loads, directly or in a function that it calls. */
function neededAtLoad(text: string, path: string): string[] {
  const { program, imported } = readSource(text, path)
  const references = referencesIn(program)
  const declarations = new Map(program.body.flatMap((node) => declaredBy(node).map(({ name }) => [name, node])))
  const evaluated = new Set([...references.values()].flat().filter(({ immediate }) => immediate))
  const entered = new Set<unknown>()
  for (const { id, parent } of evaluated) {
    const called = 'callee' in parent && parent.callee === id ? declarations.get(id.name) : undefined
    if (!called || entered.has(called)) continue
    entered.add(called)
    for (const inner of references.get(called) ?? []) evaluated.add(inner)
  }
  return [...evaluated].flatMap(({ id }) => imported.get(id.name)?.link.specifier ?? [])
}

/** Whether the order in which these ES modules load decides if they work. */
export async function isOrderSensitive(trees: readonly SourceTree[], cycle: ReadonlySet<string>): Promise<boolean> {
  for (const tree of trees) {
    for (const path of cycle) {
      const facts = await factsAt(tree, path)
      const specifiers = facts && !facts.unsure ? await tree.analyse(path, neededAtLoad) : []
      if ((await resolveAll(tree, path, specifiers ?? [])).some((target) => cycle.has(target))) return true
    }
  }
  return false
}

/**
 * In a `cycle` a CommonJS value cannot be copied at load. In a `fatal` one, which is new and has a file that needs
 * another while it loads, not even a live binding helps.
 */
export type CycleKind = 'none' | 'cycle' | 'fatal'

/** What follows if `path` loads `target`. */
export async function cycleKind(
  tree: SourceTree,
  path: string,
  target: string,
  stubs: readonly Stub[],
): Promise<CycleKind> {
  const index = indexStubs(stubs)
  const edges = async (file: string): Promise<string[]> => {
    const stub = file === path ? undefined : index.at(file)
    return (await loadedBy(tree, file)).concat(stub ? targetsOf(stub) : [])
  }
  const graph = await readGraph([target], edges)
  const cycle = between(graph, [target], path)
  if (cycle.size === 0) return 'none'
  const isNew = !reachable(graph, [path]).has(target)
  return isNew && (await isOrderSensitive([tree], cycle)) ? 'fatal' : 'cycle'
}
