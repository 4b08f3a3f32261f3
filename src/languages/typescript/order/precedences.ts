import { append, reach } from '../../../collections.js'
import type { ChangeContext, Precedence, Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { isDeclaration } from '../syntax/file-kinds.js'
import { factsAt } from '../project.js'
import { resolve } from '../resolution/resolve.js'
import { readSource } from '../syntax/facts.js'
import { declaredBy } from '../syntax/scopes.js'
import { referencesIn } from '../syntax/top-level.js'

/** How many unchanged files may be read in search of an import that turns round. */
const MAX_FILES_WALKED = 2000

/** For each file, those that load with it. */
type LoadGraph = Map<string, readonly string[]>

async function resolveAll(tree: SourceTree, from: string, specifiers: readonly string[]): Promise<string[]> {
  const targets = await Promise.all([...new Set(specifiers)].map((specifier) => resolve(tree, from, specifier)))
  return targets.filter((target) => target !== undefined)
}

async function loadedBy(tree: SourceTree, path: string): Promise<string[]> {
  const mentions = isDeclaration(path) ? [] : ((await factsAt(tree, path))?.mentions ?? [])
  const specifiers = mentions.filter(({ loads }) => loads).map(({ specifier }) => specifier)
  return resolveAll(tree, path, specifiers)
}

/** The other files that a stub forwards to. */
export function targetsOf({ path, movedTo = path, forwards }: Stub): string[] {
  return [...new Set([movedTo, ...forwards.map(({ to }) => to.path)])].filter((target) => target !== path)
}

/** Reads a level at a time, so that each level is one batch. */
async function graphFrom(starts: readonly string[], edges: (path: string) => Promise<string[]>): Promise<LoadGraph> {
  const graph: LoadGraph = new Map()
  for (let level = starts; level.length > 0;) {
    const targets = await Promise.all(level.map(edges))
    level.forEach((path, at) => graph.set(path, targets[at] ?? []))
    level = [...new Set(targets.flat())].filter((path) => !graph.has(path))
  }
  return graph
}

function reachable(graph: LoadGraph, starts: readonly string[]): Set<string> {
  return reach(starts, (path) => graph.get(path) ?? [])
}

/** The files on a way from one of the starts to the end. Empty where there is none. */
function between(graph: LoadGraph, starts: readonly string[], end: string): Set<string> {
  const reversed = new Map<string, string[]>()
  for (const path of reachable(graph, starts)) {
    for (const target of graph.get(path) ?? []) append(reversed, target, path)
  }
  return reversed.has(end) ? reachable(reversed, [end]) : new Set()
}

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
async function isOrderSensitive(trees: readonly SourceTree[], cycle: ReadonlySet<string>): Promise<boolean> {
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
  const others = new Map(stubs.filter((stub) => stub.path !== path).map((stub) => [stub.path, stub]))
  const edges = async (file: string): Promise<string[]> => {
    const stub = others.get(file)
    return (await loadedBy(tree, file)).concat(stub ? targetsOf(stub) : [])
  }
  const graph = await graphFrom([target], edges)
  const cycle = between(graph, [target], path)
  if (cycle.size === 0) return 'none'
  const isNew = !reachable(graph, [path]).has(target)
  return isNew && (await isOrderSensitive([tree], cycle)) ? 'fatal' : 'cycle'
}

/** A caller that the new code itself loads must not come back to it through the stub. */
async function cyclesThroughStubs({ before, after, changed, stubs }: ChangeContext): Promise<Precedence[]> {
  const changedPaths = new Set(changed)
  const stubAt = new Map(stubs.map((stub) => [stub.path, stub]))
  const formats = await Promise.all(stubs.map(async ({ path }) => (await factsAt(before, path))?.format))
  const modules = new Set(stubs.filter((_, at) => formats[at] === 'module'))
  // Live bindings make a module that forwards to one file as good as that file.
  const atRisk = stubs.filter((stub) => !(modules.has(stub) && stub.whole && targetsOf(stub).length === 1))
  const graph = await graphFrom([...new Set(atRisk.flatMap(targetsOf))], async (path) => {
    const stub = stubAt.get(path)
    const [now, formerly] = await Promise.all([
      loadedBy(after, path),
      stub ? targetsOf(stub) : changedPaths.has(path) ? loadedBy(before, path) : [],
    ])
    return now.concat(formerly)
  })
  const found: Precedence[] = []
  for (const stub of atRisk) {
    const targets = targetsOf(stub)
    const cycle = graph.has(stub.path) ? between(graph, targets, stub.path) : new Set<string>()
    const next = targets.find((target) => cycle.has(target))
    if (next === undefined) continue
    if (modules.has(stub) && !(await isOrderSensitive([before, after], cycle))) continue
    for (const first of cycle) {
      if (!changedPaths.has(first) || stubAt.has(first) || first === next) continue
      found.push({
        first,
        next,
        reason: `the old imports of ${first} would close a cycle through ${stub.path}`,
        about: 'imports',
      })
    }
  }
  return found
}

/** Where a dependency turns round, the old import must go before the new one comes, or the two make a cycle. */
async function reversals({ before, after, changed, stubs }: ChangeContext): Promise<Precedence[]> {
  const ported = new Set(stubs.flatMap((stub) => [stub.path, ...targetsOf(stub)]))
  const loads = await Promise.all(
    changed.map(async (path) => ({ path, old: await loadedBy(before, path), now: await loadedBy(after, path) })),
  )
  const edgesOnlyIn = (side: 'old' | 'now', other: 'old' | 'now'): { from: string; to: string }[] =>
    loads.flatMap((file) =>
      file[side].filter((to) => !file[other].includes(to) && !ported.has(to)).map((to) => ({ from: file.path, to })),
    )
  const [dropped, gained] = [edgesOnlyIn('old', 'now').filter(({ from }) => after.has(from)), edgesOnlyIn('now', 'old')]
  if (dropped.length === 0 || gained.length === 0) return []

  const either = new Map(loads.map(({ path, old, now }) => [path, [...old, ...now]]))
  let walked = 0
  const graph = await graphFrom(
    gained.map(({ to }) => to),
    async (path) => either.get(path) ?? (++walked > MAX_FILES_WALKED ? [] : loadedBy(after, path)),
  )
  const found: Precedence[] = []
  for (const { from: first, to } of dropped.filter(({ from }) => graph.has(from))) {
    const cycle = between(graph, [to], first)
    const closing = gained.filter((edge) => cycle.has(edge.from) && cycle.has(edge.to))
    if (closing.length === 0) continue
    const isModule = (await factsAt(before, first))?.format === 'module'
    if (isModule && !(await isOrderSensitive([before, after], cycle))) continue
    for (const { from: next } of closing) {
      found.push({
        first,
        next,
        reason: `the old imports of ${first} would close a cycle with the new ones of ${next}`,
        about: 'imports',
      })
    }
  }
  return found
}

export async function precedences(change: ChangeContext): Promise<Precedence[]> {
  return [...(await cyclesThroughStubs(change)), ...(await reversals(change))]
}
