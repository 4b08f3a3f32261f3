import { keyOf, spell } from '../../changes/places.js'
import type { Draft } from '../../draft.js'
import type { Piece } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { tieEnumerations } from '../keys/enumerations.js'
import { countsOn, shareOwnWord, stopsHandingOver, whyBroken } from './contracts.js'
import { linkIndirectly } from './indirect.js'
import { changersOf, reliancesOf } from './reliances.js'
import { tieRepackaged, tieRetyped } from '../edits/signatures.js'
import { linkByHeadings } from '../keys/headings.js'
import { linkUnseenCalls } from './unseen-calls.js'

/** A user's new code waits for the changes to what it names. */
async function linkNewCode(draft: Draft, vocabulary: Vocabulary, user: Piece, links: Links): Promise<void> {
  for (const { word, definition, way, inferred } of await reliancesOf(draft, user, 'after')) {
    const reshape = draft.effects.reshapedTo.get(keyOf(definition))
    if (!reshape || reshape.onlyGrew) continue
    const reason = `${labelOf(user)} uses ${spell(definition)}, which changes`
    for (const changer of changersOf(draft, reshape, 'after', user, way)) {
      const isNeeded = countsOn({ reshape, changer, user, word }) || stopsHandingOver(vocabulary, changer, user)
      links.order(changer, user, { reason, inferred, doubt: !isNeeded })
    }
  }
}

/** A user's old code is gone before what it names changes, unless the old definition stays for it. */
async function linkOldCode(draft: Draft, vocabulary: Vocabulary, user: Piece, links: Links): Promise<void> {
  for (const { word, definition, way, inferred } of await reliancesOf(draft, user, 'before')) {
    const reshape = draft.effects.reshapedFrom.get(keyOf(definition))
    if (!reshape || reshape.onlyGrew || draft.isKept(definition.path, definition.name)) continue
    for (const changer of changersOf(draft, reshape, 'before', user, way)) {
      const broken = whyBroken(vocabulary, { reshape, changer, user, word })
      if (!broken && reshape.calls === 'wider' && !shareOwnWord(vocabulary, 'before', user, changer)) continue
      const reason = broken
        ? `${spell(definition)} must agree with its users, as ${broken}`
        : `${labelOf(user)} and ${spell(definition)}, which it uses, both change`
      links.order(user, changer, { reason, inferred, doubt: !broken, faint: !user.rewrites })
    }
  }
}

/** A definition that really changes, and a user of it that had to change too, agree in every state. */
export async function linkByContracts(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  for (const user of vocabulary.pieces.filter(({ file }) => file.language)) {
    await linkNewCode(draft, vocabulary, user, links)
    await linkOldCode(draft, vocabulary, user, links)
  }
  tieRetyped(draft, vocabulary, links)
  tieRepackaged(draft, links)
  tieEnumerations(vocabulary, links)
  linkByHeadings(vocabulary, links)
  await linkUnseenCalls(draft, vocabulary, links)
  await linkIndirectly(draft, vocabulary, links)
}
