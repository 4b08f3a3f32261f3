import { once } from '../../../caches.js'
import { indexBy } from '../../../collections.js'
import { SIDES } from '../../changes/change.js'
import { keyOf, spell } from '../../changes/places.js'
import { wordsIn } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { codeOf, hasOwnWord, ownWords, type Piece } from '../../pieces/piece.js'
import { editsOf } from '../edits/same-edit.js'
import { Nearness, nearness } from '../keys/nearness.js'
import { type Evidence, labelOf, type Links } from '../links.js'
import { isCompound, type Vocabulary } from '../vocabulary.js'

import { needOfNewCode, shareOwnWord, whyBroken } from './contracts.js'

import { changersOf, reliancesOf } from './reliances.js'

function shareNewName(vocabulary: Vocabulary, user: Piece, changer: Piece): boolean {
  return ownWords(user, 'after').some(
    (word) => hasOwnWord(changer, 'after', word) && isCompound(word) && vocabulary.isAbsent('before', word),
  )
}

/** Whether both make the same edit to a type, as from `Ref<Editor>` to `Ref<Editor & Formatter>`. */
function retypeAlike(vocabulary: Vocabulary, user: Piece, changer: Piece): boolean {
  const isType = (word: string): boolean =>
    vocabulary
      .touching('after', word)
      .some(({ file }) => file.after?.outline?.definitions.some(({ kind, name }) => kind === 'type' && name === word))
  return editsOf(user).some((edit) => editsOf(changer).includes(edit) && [...wordsIn(edit)].some(isType))
}

/** A user's new code waits for the changes to what it names. */
async function linkNewCode(draft: Draft, vocabulary: Vocabulary, user: Piece, links: Links): Promise<void> {
  for (const { word, definition, way, inferred } of await reliancesOf(draft, user, 'after')) {
    const reshape = draft.effects.reshapedTo.get(keyOf(definition))
    if (!reshape || reshape.onlyGrew) continue
    const reason = `${labelOf(user)} uses ${spell(definition)}, which changes`
    for (const changer of changersOf(draft, reshape, 'after', user, way)) {
      const rule = needOfNewCode(vocabulary, { reshape, changer, user, word })
      if (shareNewName(vocabulary, user, changer)) links.order(changer, user, { rule: 'rare-word', reason })
      if (retypeAlike(vocabulary, user, changer)) links.tie(changer, user, { rule: 'adapts', reason })
      links.order(changer, user, { rule: rule === 'signature' && inferred ? 'adapts' : rule, reason })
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
      const losesWord = shareOwnWord(vocabulary, 'before', user, changer)
      if (!broken && reshape.calls === 'wider' && !losesWord) continue
      const reason = broken
        ? `${spell(definition)} must agree with its users, as ${broken.reason}`
        : `${labelOf(user)} and ${spell(definition)}, which it uses, both change`
      if (losesWord && user.action === 'edits') links.order(user, changer, { rule: 'rare-word', reason })
      const rule = broken?.rule ?? (user.rewrites ? 'uses' : 'common-key')
      links.order(user, changer, { rule: rule === 'signature' && inferred ? 'adapts' : rule, reason })
    }
  }
}

/** Code may reach a type through a field whose declaration stays as it is, and never name the type. */
function linkThroughFields({ change, effects, pieces }: Draft, vocabulary: Vocabulary, links: Links): void {
  const fieldsByType = once(() => {
    const definitions = [...change.files.values()].flatMap(({ before }) => before?.outline?.definitions ?? [])
    const members = definitions.flatMap((definition) => definition.members)
    return indexBy(members, ({ signature }) => wordsIn(signature))
  })
  for (const { old, next, calls } of effects.reshapedFrom.values()) {
    // The members of a type have links of their own.
    if (old.definition.kind !== 'type' || calls !== 'different' || old.definition.members.length > 0) continue
    const changers = pieces.holding('after', next)
    for (const { name } of fieldsByType().get(old.name) ?? []) {
      const why: Evidence = { rule: 'adapts', reason: `${name} has the type ${spell(old)}, which changes` }
      for (const side of SIDES) {
        const selects = (user: Piece): boolean =>
          codeOf(user, side).selected.has(name) && changers.some((type) => nearness(user, type, side) > Nearness.none)
        links.serve(side, changers, vocabulary.touching(side, name).filter(selects), why)
      }
    }
  }
}

/** A definition that really changes, and a user of it that had to change too, agree in every state. */
export async function linkByContracts(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  for (const user of vocabulary.pieces.filter(({ file }) => file.language)) {
    await linkNewCode(draft, vocabulary, user, links)
    await linkOldCode(draft, vocabulary, user, links)
  }
  linkThroughFields(draft, vocabulary, links)
}
