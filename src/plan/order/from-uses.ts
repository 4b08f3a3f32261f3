import type { NamedPlace, Use } from '../../languages/language.js'
import type { ChangedFile } from '../changes/change.js'
import { isNamed, keyOf, provides, spell, trace } from '../changes/places.js'
import type { Snapshot } from '../changes/snapshot.js'
import { wordFor } from '../changes/tokens.js'
import { misfit } from '../moves/effects.js'
import { usesOf } from '../stubs/users.js'
import type { Draft } from './draft.js'
import { orderMembers, orderProperties } from './from-members.js'
import { isLookalike } from './lookalikes.js'
import type { Precedences } from './precedences.js'

/** The files on a name's way to its definition that do not have it in the other tree. */
async function filesLacking(tree: Snapshot, chain: readonly NamedPlace[]): Promise<string[]> {
  if (!chain[0] || (await provides(tree, chain[0]))) return []
  const lacking: string[] = []
  for (const place of chain) if (!(await provides(tree, place))) lacking.push(place.path)
  return lacking
}

/** The new version of a file comes after whatever gives it what it uses. */
async function orderNeeds(draft: Draft, file: ChangedFile, order: Precedences): Promise<void> {
  const { change, effects, bridges } = draft
  const near = effects.realChanges.get(file.path)?.after
  const uses = bridges.edits.has(file.path) ? await usesOf(bridges.interim, file.path) : (file.after?.uses ?? [])
  for (const use of uses) {
    if (use.path === undefined) continue
    const place = { path: use.path, name: use.name }
    const need = (first: string): void =>
      order.add({ first, next: file.path, reason: `${file.path} uses ${spell(place)}` })
    const target = change.files.get(use.path)
    if (target && (!target.before || (near && !target.language))) need(use.path)
    if (!isNamed(use)) continue

    const chain = await trace(bridges.interim, use)
    for (const path of await filesLacking(change.before, chain)) need(path)
    if (await isLookalike(draft, file, 'after', use)) {
      for (const { path } of chain) need(path)
    }
    const end = chain.at(-1)
    const reshape = end && effects.reshapedTo.get(keyOf(end))
    if (!reshape || reshape.onlyGrew || !near?.inScope.has(wordFor(use))) continue
    for (const { path } of chain) need(path)
  }
}

/** The old version of a file must be gone before anything that it uses is taken away. */
async function orderLosses(
  draft: Draft,
  file: ChangedFile,
  kept: ReadonlySet<string>,
  order: Precedences,
): Promise<void> {
  const { change, effects, bridges, old } = draft
  const precede = (next: string, reason: string): void => order.add({ first: file.path, next, reason })
  const stillLoads = (use: Use): string | undefined =>
    file.after?.uses.find(
      ({ specifier, path }) => specifier === use.specifier && path === old.heirs.get(use.path ?? ''),
    )?.path

  for (const use of file.before?.uses ?? []) {
    if (use.path === undefined) continue
    const heir = old.heirs.has(use.path) ? stillLoads(use) : undefined
    const gone = `${file.path} uses ${spell({ path: use.path, name: use.name })}, which goes away`
    if (!isNamed(use)) {
      if (!heir && !bridges.interim.has(use.path)) precede(use.path, gone)
      continue
    }
    const chain = await trace(change.before, use)
    const now = await trace(bridges.interim, { path: heir ?? use.path, name: use.name })
    if (!now.length) for (const path of await filesLacking(bridges.interim, chain)) precede(path, gone)
    if (!now.length && !heir && !bridges.interim.has(use.path)) precede(use.path, gone)
    if (await isLookalike(draft, file, 'before', use)) {
      for (const { path } of chain) precede(path, gone)
    }

    const [end, endNow] = [chain.at(-1), now.at(-1)]
    const reshape = end && effects.reshapedFrom.get(keyOf(end))
    if (!reshape || (endNow && keyOf(endNow) === keyOf(end) && kept.has(keyOf(end)))) continue
    const why = misfit(effects, file, use, reshape)
    if (why) for (const { path } of chain) precede(path, `${file.path} uses ${spell(end)}, and ${why}`)
  }
}

export async function orderByUses(draft: Draft, order: Precedences): Promise<void> {
  const kept = new Set(draft.bridges.stubs.flatMap(({ path, kept }) => kept.map((name) => keyOf({ path, name }))))
  const files = [...draft.change.files.values()]
  // Tracing reads files. Asking for all at once lets the reads go in batches, while the order stays the same.
  await Promise.all(
    files.flatMap((file) => [
      ...(file.before?.uses.filter(isNamed).map((use) => trace(draft.change.before, use)) ?? []),
      ...(file.after?.uses.filter(isNamed).map((use) => trace(draft.bridges.interim, use)) ?? []),
    ]),
  )
  for (const file of files) {
    await orderNeeds(draft, file, order)
    await orderLosses(draft, file, kept, order)
  }
  orderMembers(draft, kept, order)
  orderProperties(draft, order)
}
