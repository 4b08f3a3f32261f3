import { languageOf, LANGUAGES } from '../../languages/index.js'
import { reach } from '../../collections.js'
import { hasRoom } from '../stubs/old-places.js'
import type { Draft } from './draft.js'
import { orderByLayout } from './from-layout.js'
import { orderByTests } from './from-tests.js'
import { mentionFinder, orderByText } from './from-text.js'
import { orderByUses } from './from-uses.js'
import { Precedences } from './precedences.js'

export interface Order {
  precedences: Precedences
  /** Changes that wait for the last part unless something needs them sooner. */
  lingering: ReadonlySet<string>
}

/** Old tests that can prove the stubs, the deleted files that they or a kept file load, and kept code's data. */
async function findLingering({ change, moves, effects, bridges, old, lessons }: Draft): Promise<Set<string>> {
  const stubbed = new Set(bridges.stubs.map(({ path }) => path))
  const canStay = (path: string): boolean =>
    change.files.has(path) &&
    !bridges.interim.entry(path) &&
    !old.heirs.has(path) &&
    !lessons.unbridged.has(path) &&
    hasRoom(change, path, moves.files.get(path))
  const provers = [...change.files.values()].filter(({ path, isTest, before }) => {
    const expectsOtherwise = moves.files.has(path) && effects.realChanges.get(path)?.rewrites
    return isTest && canStay(path) && !expectsOtherwise && before?.uses.some((use) => stubbed.has(use.path ?? ''))
  })
  const findData = mentionFinder([...change.files.keys()].filter((path) => canStay(path) && !languageOf(path)))
  const keepers = bridges.stubs.filter(({ kept }) => kept.length)
  const texts = await Promise.all(keepers.map(({ path }) => bridges.interim.read(path)))
  const data = texts.flatMap((text = '') => findData(text, false))
  return reach([...bridges.keptFiles, ...data, ...provers.map(({ path }) => path)], (path) =>
    (change.files.get(path)?.before?.uses ?? [])
      .flatMap((use) => use.path ?? [])
      .filter((target) => canStay(target) && (!moves.files.has(target) || change.files.get(target)?.isTest)),
  )
}

export async function findOrder(draft: Draft): Promise<Order> {
  const { change, bridges } = draft
  const precedences = new Precedences(change.files)
  const lingering = await findLingering(draft)
  await orderByUses(draft, precedences)
  await orderByTests(draft, precedences)
  await orderByText(draft, precedences)
  orderByLayout(draft, lingering, precedences)
  for (const language of LANGUAGES) {
    const changed = [...change.files.values()].filter((file) => file.language === language).map(({ path }) => path)
    if (!changed.length) continue
    const context = { before: change.before, after: change.after, changed, stubs: bridges.stubs }
    for (const precedence of (await language.precedences?.(context)) ?? []) precedences.add(precedence)
  }
  for (const precedence of draft.lessons.precedences) precedences.add(precedence)
  return { precedences, lingering }
}
