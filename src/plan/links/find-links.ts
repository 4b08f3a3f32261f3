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
import { linkByConventions, linkByStrictness } from './structure/tools.js'
import { Links } from './links.js'
import { linkByMembers } from './keys/members.js'
import { linkByMentions, mentionFinder } from './keys/paths.js'
import { linkByMoves } from './structure/moves.js'
import { linkByNames } from './structure/names.js'
import { linkByPlaces } from './keys/places.js'
import { linkExamples } from './reach/examples.js'
import { linkByTests } from './reach/tests.js'
import { linkUnused } from './structure/unused.js'
import { Vocabulary } from './vocabulary.js'
import { linkWithinFiles } from './structure/within-files.js'
import { linkByWords } from './keys/words.js'

export interface Linked {
  links: Links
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
  const data = texts.flatMap((text = '') => findData(text, false))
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
  if (about === 'imports') links.order(importing(draft, first, 'before'), importing(draft, next, 'after'), { reason })
  else links.order(draft.pieces.in(first), draft.pieces.in(next), { reason })
}

/** Two pieces are independent only where no rule finds a link between them. Earlier rules' doubts weigh more. */
export async function findLinks(draft: Draft): Promise<Linked> {
  const { change, bridges } = draft
  const links = new Links()
  const vocabulary = new Vocabulary(draft)
  const lingering = await findLingering(draft)
  await linkByNames(draft, links)
  await linkWithinFiles(draft, links)
  linkByMoves(draft, lingering, links)
  linkByConventions(draft, links)
  linkByMentions(draft, vocabulary, links)
  linkByPlaces(draft, vocabulary, links)
  await linkByBridges(draft, links)
  await linkByContracts(draft, vocabulary, links)
  await linkByMembers(draft, vocabulary, links)
  await linkByWords(draft, vocabulary, links)
  await linkByTests(draft, vocabulary, links)
  await linkExamples(draft, vocabulary, links)
  linkUnused(draft, links)
  await linkByConstraints(draft, links)
  const whole = draft.original.change
  for (const language of LANGUAGES) {
    const changed = [...change.files.values()].filter((file) => file.language === language).map(({ path }) => path)
    if (!changed.length) continue
    const context = { before: change.before, after: whole.after, changed, stubs: bridges.stubs }
    for (const precedence of (await language.precedences?.(context)) ?? []) addPrecedence(draft, precedence, links)
  }
  linkByStrictness(draft, links)
  return { links, lingering }
}
