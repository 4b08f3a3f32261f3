import { perObject } from '../../caches.js'
import type { Edit } from '../../git/objects.js'
import type { Change } from '../changes/change.js'
import type { Use } from '../../languages/language.js'
import { failingUses, isSameUse } from '../checks/resolution.js'
import type { Snapshot } from '../changes/snapshot.js'
import { usesOf } from '../changes/readings.js'
import { type Draft, makeDraft } from '../draft.js'
import { findLinks } from '../links/find-links.js'
import { isBinding, type Links } from '../links/links.js'
import type { Piece } from '../pieces/piece.js'
import type { Study } from '../planner.js'
import type { History } from './history.js'
import { LinkJudge } from './overturn.js'
import type { StepGraph } from './steps.js'
import { BASE, NEVER } from './weave.js'

/** The pieces and links of the whole change with no stubs, since the author's commits have none. */
export async function linkWhole(studied: Study): Promise<{ draft: Draft; links: Links }> {
  const request = {
    base: studied.request.base,
    landed: undefined,
    forwarding: false,
    bridged: [],
    unbridged: new Set(studied.change.files.keys()),
  }
  const draft = await makeDraft(studied, { ...studied.old, places: [] }, request)
  return { draft, links: (await findLinks(draft)).links }
}

/**
 * Orders commits by the links between their pieces. Any link keeps the author's order. A certain or likely one overturns
 * it where its `next` is finished before its `first` is begun, which usually joins the two.
 */
export function orderByLinks(history: History, { pieces }: Draft, links: Links, graph: StepGraph): void {
  const { commitsOf } = history
  const judge = new LinkJudge(history, pieces.all)
  const commitsIn = perObject((some: readonly Piece[]) => [...new Set(some.flatMap((piece) => commitsOf(piece)))])
  for (const { firsts, nexts } of links.diffuse) graph.relate(commitsIn(firsts), commitsIn(nexts))
  for (const link of links.all().sort((a, b) => (commitsOf(a.first)[0] ?? BASE) - (commitsOf(b.first)[0] ?? BASE))) {
    const [earlier, later] = [commitsOf(link.first), commitsOf(link.next)]
    graph.relate(earlier, later)
    const [begun = BASE, finished = NEVER] = [earlier[0], later.at(-1)]
    const evidence =
      finished < begun && isBinding(link) ? link.evidence.find((own) => judge.upholds(link, own)) : undefined
    if (evidence) graph.order(begun, finished, evidence.reason)
  }
}

/** Joins each step after which an import does not resolve with the steps up to the one that mends it. */
export async function joinBrokenImports(change: Change, start: readonly Edit[], graph: StepGraph): Promise<void> {
  const steps = graph.steps()
  const states = steps.map((_, at) =>
    change.before.with([...start, ...steps.slice(0, at + 1).flatMap(({ edits }) => edits)]),
  )
  const fails = async (tree: Snapshot, path: string, use: Use): Promise<boolean> =>
    (await failingUses(tree, path)).some((other) => isSameUse(use, other))

  for (const [at, step] of steps.slice(0, -1).entries()) {
    const [tree, paths] = [states[at] ?? change.after, new Set(step.edits.map(({ path }) => path))]
    const users = [...change.files.values()].filter(({ before, after }) =>
      [before, after].some((version) => version?.uses.some(({ path }) => paths.has(path ?? ''))),
    )
    for (const path of new Set([...paths, ...users.map((user) => user.path)])) {
      for (const use of await failingUses(tree, path)) {
        if ((await fails(change.before, path, use)) || (await fails(change.after, path, use))) continue
        let mender = at + 1
        while (await fails(states[mender] ?? change.after, path, use)) mender++
        // An import of something outside the repository, which a later step drops, never resolved to begin with.
        const isKnown = use.path !== undefined || (await leadsSomewhere([change.before, ...states], path, use))
        if (isKnown)
          graph.join([...step.commits, ...(steps[mender]?.commits ?? [])], `${path} uses ${use.name ?? use.specifier}`)
      }
    }
  }
}

async function leadsSomewhere(trees: readonly Snapshot[], path: string, use: Use): Promise<boolean> {
  for (const tree of trees) {
    if ((await usesOf(tree, path)).some((other) => isSameUse(use, other) && other.path !== undefined)) return true
  }
  return false
}

/** The changed files from which a file outside the change takes what the change removes. */
export async function findMissedFiles({ change, old }: Study): Promise<Set<string>> {
  const missed = new Set<string>()
  for (const path of old.outsiders) {
    const failing = await failingUses(change.after, path)
    for (const use of failing.length ? await usesOf(change.before, path) : []) {
      if (use.path !== undefined && failing.some((other) => isSameUse(use, other))) missed.add(use.path)
    }
  }
  return missed
}
