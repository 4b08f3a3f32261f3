import type { Oid } from '../../git/objects.js'
import { languageOf } from '../../languages/index.js'
import type { Change } from '../changes/change.js'
import { outlineOf } from '../changes/readings.js'
import type { Snapshot } from '../changes/snapshot.js'
import { findPossibleUsers } from '../stubs/users.js'
import { type ApiChange, calleeOf, type Declarer } from './api-change.js'
import { declarationsIn } from './declarations.js'
import { isMember, isNear, oldUses, overridesIn } from './old-uses.js'

async function filter(paths: readonly string[], test: (path: string) => Promise<unknown>): Promise<string[]> {
  const verdicts = await Promise.all(paths.map(test))
  return paths.filter((_, index) => verdicts[index])
}

/**
 * The original works without the bridge, so where it still has the old name, something else is meant or a caller was
 * missed. The second is assumed only if nothing declares the name, and every such file is near the type and untouched.
 */
async function findNamesakes(
  head: Snapshot,
  subject: ApiChange,
  { next, bridge }: Declarer,
): Promise<string[] | undefined> {
  const { users, callers, declarers } = subject
  const declaring = await filter(users, async (path) => {
    const names = [...(await declarationsIn(head, path)), ...((await outlineOf(head, path))?.definitions ?? [])]
    const isOwn = bridge.parameters && declarers.some((declarer) => declarer.next.path === path)
    return !isOwn && names.some(({ name }) => name === bridge.name)
  })
  const using = await filter(users, async (path) => (await oldUses(head, path, next.path, bridge)).length)
  const near = await filter(using, (path) => isNear(head, path, next.path, bridge))
  const areMissed = !declaring.length && using.every((path) => near.includes(path) && !callers.includes(path))
  return areMissed ? undefined : near
}

/** Looks through the whole tree for what else spells the old name of each change, and notes it there. */
export async function findUsers(change: Change, base: Oid, head: Oid, subjects: readonly ApiChange[]): Promise<void> {
  const { after } = change
  const stubs = subjects.flatMap(({ declarers }) =>
    declarers.map(({ next, bridge }) => ({ path: next.path, whole: false, forwards: [], kept: [], bridges: [bridge] })),
  )
  const unchanged = after.paths().filter((path) => !change.files.has(path))
  const possible = [...(await findPossibleUsers(change.before, base, stubs, unchanged)), ...change.files.keys()]
  const { tree } = await after.store.readCommit(head)
  for (const subject of subjects) {
    const { bridge, declarers } = subject
    const language = languageOf(declarers[0]?.next.path ?? '')
    subject.users = await filter(possible, async (path) => {
      return languageOf(path) === language && (await after.read(path))?.includes(calleeOf(bridge))
    })
    const original = after.with(
      await Promise.all(subject.users.map(async (path) => ({ path, after: await after.store.entryAt(tree, path) }))),
    )
    for (const declarer of isMember(bridge) ? declarers : []) {
      const [path] = await filter(
        subject.users,
        async (user) => (await overridesIn(after, user, declarer.bridge)).length,
      )
      if (path) subject.obstacle ??= `${path} still overrides the old name`
      const namesakes = await findNamesakes(original, subject, declarer)
      if (namesakes) declarer.bridge.namesakes = namesakes
    }
  }
}
