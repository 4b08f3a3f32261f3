import { reach } from '../../collections.js'
import { languageOf, LANGUAGES } from '../../languages/index.js'
import type { Precedence } from '../../languages/language.js'
import { linkByBridges } from '../bridges/links.js'
import { OTHER_SIDE, type Side } from '../changes/change.js'
import type { Draft } from '../draft.js'
import type { Piece } from '../pieces/piece.js'
import { hasRoom } from '../stubs/old-places.js'
import { linkByConstraints } from './structure/constraints.js'
import { linkByContracts } from './reach/users.js'
import { linkByTools } from './structure/tools.js'
import { linkMethodsToTypes } from './structure/methods.js'
import { linkPatches } from './structure/patches.js'
import { corroborate } from './edits/same-edit.js'
import { tieCallbacks } from './edits/callbacks.js'
import { tiePassedCode } from './edits/passed-code.js'
import { tieRepackaged, tieRetyped } from './edits/signatures.js'
import { tieEnumerations } from './keys/enumerations.js'
import { linkByHeadings } from './keys/headings.js'
import { linkUnseenCalls } from './reach/unseen-calls.js'
import { linkByCheckers } from './safe-order/checkers.js'
import { linkFixtures } from './safe-order/fixtures.js'
import { linkGuards } from './safe-order/guards.js'
import { linkHandovers } from './safe-order/handovers.js'
import { linkServices } from './safe-order/services.js'
import { linkAcrossWires } from './safe-order/wire.js'
import { Links } from './links.js'
import { linkByMembers } from './keys/members.js'
import { linkByMentions, mentionFinder } from './keys/paths.js'
import { linkByMoves, tieMovedMethods } from './structure/moves.js'
import { linkByNames } from './structure/names.js'
import { linkByPlaces } from './keys/places.js'
import { linkExamples } from './reach/examples.js'
import { passNeedsToUsers } from './reach/new-files.js'
import { tieByState } from './reach/state.js'
import { linkByTests } from './reach/tests.js'
import { linkUnused } from './structure/unused.js'
import { Vocabulary } from './vocabulary.js'
import { linkWithinFiles } from './structure/within-files.js'
import { linkByWords } from './keys/words.js'

export interface Linked {
  links: Links
  vocabulary: Vocabulary
  /** Files whose deletion waits for the last part unless something needs it sooner. */
  lingering: ReadonlySet<string>
}

/** Deleted tests that can prove the stubs, the deleted files that they or a kept file load, and kept code's data. */
async function findLingering({ change, moves, bridges, old, unbridged, original }: Draft): Promise<Set<string>> {
  const stubbed = new Set(bridges.stubs.map(({ path }) => path))
  const canStay = (path: string): boolean =>
    change.files.has(path) &&
    !change.after.entry(path) &&
    !old.replacements.has(path) &&
    !unbridged.has(path) &&
    hasRoom(original.change, path, moves.files.get(path))
  const provingTests = [...change.files.values()].filter(
    ({ path, isTest, before }) =>
      isTest && canStay(path) && !moves.files.has(path) && before?.uses.some((use) => stubbed.has(use.path ?? '')),
  )
  const findData = mentionFinder([...change.files.keys()].filter((path) => canStay(path) && !languageOf(path)))
  const keepers = bridges.stubs.filter(({ kept }) => kept.length)
  const texts = await Promise.all(keepers.map(({ path }) => change.after.read(path)))
  const data = texts.flatMap((text = '') => findData(text))
  return reach([...bridges.keptFiles, ...data, ...provingTests.map(({ path }) => path)], (path) =>
    (change.files.get(path)?.before?.uses ?? [])
      .flatMap((use) => use.path ?? [])
      .filter((target) => canStay(target) && !moves.files.has(target)),
  )
}

/** The pieces of a file that make an import which its other version does not. */
function importing({ pieces }: Draft, path: string, side: Side): readonly Piece[] {
  const all = pieces.in(path)
  const lasting = new Set(all[0]?.file[OTHER_SIDE[side]]?.uses.map(({ specifier }) => specifier))
  const own = all.filter((piece) =>
    piece[side]?.uses.some(({ specifier, path: to }) => to !== undefined && !lasting.has(specifier)),
  )
  return own.length ? own : all
}

function addPrecedence(draft: Draft, { first, next, reason, about }: Precedence, links: Links): void {
  if (about === 'imports')
    links.order(importing(draft, first, 'before'), importing(draft, next, 'after'), { rule: 'tool', reason })
  else links.order(draft.pieces.in(first), draft.pieces.in(next), { rule: 'tool', reason })
}

async function linkByLanguages(draft: Draft, links: Links): Promise<void> {
  const { change, bridges, original } = draft
  await linkByConstraints(draft, links)
  for (const language of LANGUAGES) {
    const changed = [...change.files.values()].filter((file) => file.language === language).map(({ path }) => path)
    if (!changed.length) continue
    const context = { before: change.before, after: original.change.after, changed, stubs: bridges.stubs }
    for (const precedence of (await language.precedences?.(context)) ?? []) addPrecedence(draft, precedence, links)
  }
}

/** Two pieces are independent only where no rule finds a link between them. `rules.ts` weighs what the rules find. */
export async function findLinks(draft: Draft): Promise<Linked> {
  const links = new Links()
  const vocabulary = new Vocabulary(draft)
  const lingering = await findLingering(draft)

  // What the code shows.
  await linkByNames(draft, links)
  await linkWithinFiles(draft, links)
  await linkMethodsToTypes(draft, links)
  await linkByMoves(draft, lingering, links)
  linkByTools(draft, links)
  await linkByBridges(draft, links)
  linkUnused(draft, links)
  await linkByLanguages(draft, links)

  // One piece offers a key that another needs.
  linkByMentions(draft, vocabulary, links)
  linkByPlaces(draft, vocabulary, links)
  await linkByMembers(draft, vocabulary, links)
  await linkByWords(draft, vocabulary, links)
  tieEnumerations(vocabulary, links)
  linkByHeadings(vocabulary, links)

  // Several pieces make the same edit.
  tieRetyped(draft, vocabulary, links)
  tieRepackaged(draft, links)
  tieCallbacks(vocabulary, links)
  tieMovedMethods(draft, links)
  tiePassedCode(draft, links)

  // One changed piece reaches another.
  await linkByContracts(draft, vocabulary, links)
  tieByState(vocabulary, links)
  await linkUnseenCalls(draft, vocabulary, links)
  corroborate(links)
  await linkByTests(draft, vocabulary, links)
  await linkExamples(draft, vocabulary, links)
  for (const file of draft.change.files.values()) linkPatches(draft, file, links)

  // The safe order, which follows the links so far to see what switches new code on.
  linkHandovers(vocabulary, links)
  linkFixtures(vocabulary, links)
  linkGuards(vocabulary, links)
  linkAcrossWires(draft, vocabulary, links)
  linkServices(vocabulary, links)
  await linkByCheckers(draft, links)
  passNeedsToUsers(links)
  return { links, lingering, vocabulary }
}
