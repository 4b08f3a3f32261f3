import type { Config } from '../../config/config.js'
import { pathMatcher } from '../../config/paths.js'
import { provides } from '../changes/places.js'
import { reach } from '../../collections.js'
import { definedAt } from '../moves/definitions.js'
import { subjectOf } from '../groups/index.js'
import type { Draft } from './draft.js'
import type { Order } from './find-order.js'

/** The changes that land before, and after, all groups. */
export interface Ends {
  foundation: Set<string>
  /** The part of the foundation that is there for its own sake. */
  core: ReadonlySet<string>
  last: Set<string>
}

/** The new places, and the old ones that lead to them. */
async function findCore({ change, moves, bridges, old }: Draft): Promise<Set<string>> {
  const core = new Set([...bridges.edits.keys(), ...bridges.settings])
  const stays = (path: string): boolean => bridges.edits.has(path) || bridges.keptFiles.has(path)
  for (const [from, to] of moves.files) if (stays(from)) core.add(to)
  for (const { from, to } of moves.names.values()) {
    const [source, target] = [change.files.get(from.path), change.files.get(to.path)]
    if (!source || source.isTest || source.before?.outline?.module === target?.after?.outline?.module) continue
    const definition = (await definedAt(change.before, from))?.definition
    if (!definition?.exported || definition.kind === 'alias') continue
    // The change may leave a forwarder of its own, which is then as good as a stub.
    const forwardsItself = source.after && (await provides(change.after, from))
    if (forwardsItself) core.add(from.path)
    if (target && (forwardsItself || stays(from.path))) core.add(to.path)
  }
  for (const { file, demands } of old.places) {
    if (!stays(file.path) && demands.some((demand) => demand.target && demand.callers.size)) core.add(file.path)
  }
  return core
}

/** New tests of the new modules, where they bring in nothing but other test files. */
function addTests({ change, moves }: Draft, { precedences }: Order, foundation: Set<string>): void {
  const isNew = (path = ''): boolean => foundation.has(path) && !change.files.get(path)?.before
  const subjects = new Set([...foundation].filter((path) => isNew(path)).map(subjectOf))
  for (const { path, isTest, before, after } of change.files.values()) {
    if (!isTest || before || foundation.has(path) || !after?.uses.some((use) => isNew(use.path))) continue
    const testsOthers = after.uses.some(({ path: target = '' }) => {
      const file = change.files.get(target)
      return file && !file.isTest && !foundation.has(target)
    })
    if (testsOthers && !moves.origins.has(path) && !subjects.has(subjectOf(path))) continue
    const needed = [...precedences.withEarlier([path], foundation)]
    const isTestOnly = (other: string): boolean => change.files.get(other)?.isTest || !change.files.get(other)?.language
    if (needed.every(isTestOnly)) for (const other of needed) foundation.add(other)
  }
}

export async function findEnds(draft: Draft, order: Order, config: Config, warnings: string[]): Promise<Ends> {
  const { precedences, lingering } = order
  const paths = [...draft.change.files.keys()]
  const core = await findCore(draft)
  for (const path of paths.filter(pathMatcher(config.foundation))) core.add(path)
  const foundation = precedences.withEarlier(core)
  addTests(draft, order, foundation)

  const named = paths.filter(pathMatcher(config.last))
  for (const path of named.filter((early) => foundation.has(early) && !draft.bridges.edits.has(early))) {
    warnings.push(`${path} is named under "last", but the foundation needs its change.`)
  }
  const waiting = reach(
    named.filter((path) => !foundation.has(path)),
    (path) => precedences.after(path),
  )
  // What is tied to a lingering file lingers with it, if it is a deletion too.
  const candidates = reach(
    [...lingering].filter((path) => !foundation.has(path)),
    (path) =>
      precedences.after(path).filter((later) => !draft.change.after.entry(later) && !draft.moves.files.has(later)),
  )
  const neededSooner = precedences.withEarlier(paths.filter((path) => !waiting.has(path) && !candidates.has(path)))
  return { foundation, core, last: new Set([...waiting, ...[...candidates].filter((path) => !neededSooner.has(path))]) }
}
