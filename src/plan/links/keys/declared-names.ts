import { perObject } from '../../../caches.js'
import { append, without } from '../../../collections.js'
import { OTHER_SIDE, type Side, type Version } from '../../changes/change.js'
import { isDocument, stemOf } from '../../changes/file-kinds.js'
import { wordFor } from '../../changes/places.js'
import { wordsIn } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { keyEvidence, type Links } from '../links.js'
import { isMessages, isTelling, isText, type Vocabulary } from '../vocabulary.js'
import { nearestTo } from './nearness.js'

const ownWordsOf = perObject(({ outline }: Version) => new Set(outline?.definitions.map(wordFor)))

/** Whether a file gets the word from an import, or defines it itself. */
function resolves(version: Version | undefined, word: string): boolean {
  return (
    !!version &&
    (version.uses.some((use) => use.name === word || wordFor(use) === word) || ownWordsOf(version).has(word))
  )
}

function spells(version: Version | undefined, word: string): boolean {
  return !!version?.text?.includes(word) && wordsIn(version.text).has(word)
}

function definedIn(version: Version | undefined): string[] {
  return version?.outline?.definitions.filter(({ kind }) => kind !== 'alias').map(wordFor) ?? []
}

/** The pieces that declare each public top-level name which their file has on this side only. */
function findDeclarers(pieces: readonly Piece[], side: Side): Map<string, Piece[]> {
  const declarers = new Map<string, Piece[]>()
  for (const piece of pieces) {
    if (['import', 'test', 'member'].includes(piece.kind) || piece[side]?.isPrivate || piece.within.length) continue
    const { path } = piece.file
    // In a language that is not analysed, a component or class goes by the name of its file.
    const isNamesake = isText(piece) && !piece.file[OTHER_SIDE[side]] && /^[A-Z]\w*[A-Z]/.test(stemOf(path))
    const declared = piece.kind === 'file' ? definedIn(piece.file[side]) : (piece[side]?.declares ?? [])
    const names = isNamesake && !isDocument(path) ? [stemOf(path)] : declared
    for (const name of without(names, definedIn(piece.file[OTHER_SIDE[side]]))) append(declarers, name, piece)
  }
  return declarers
}

/** A name that comes or goes may have users that no import shows: a fixture, a setting, a global, a template. */
export function linkDeclaredNames({ pieces }: Draft, vocabulary: Vocabulary, side: Side, links: Links): Set<string> {
  const other = OTHER_SIDE[side]
  const declarers = findDeclarers(pieces.all, side)
  const isResolved = ({ file }: Piece, word: string): boolean => resolves(file[side], word)
  for (const [name, providers] of declarers) {
    if (providers.every(({ action }) => action === 'ports') || !isTelling(name) || !vocabulary.isRare(other, name))
      continue
    const why = keyEvidence(vocabulary.isAbsent(other, name), `${name} is spelt where no import shows it`)
    const mayUse = (user: Piece): boolean =>
      !isMessages(user) && (user.file.isTest || isText(user) || providers.some(({ file }) => !file.isTest))
    for (const user of vocabulary.touching(side, name)) {
      if (isResolved(user, name) || !codeOf(user, side).changed.has(name) || !mayUse(user)) continue
      links.serve(
        side,
        nearestTo(user.file.path, providers, ({ file }) => file.path),
        user,
        why,
      )
    }
  }
  // A file that imports a name on one side only, and spells it on both, had it from a global declaration.
  for (const piece of declarers.size ? pieces.all : []) {
    for (const word of piece[other]?.uses.map(wordFor).filter((name) => declarers.has(name)) ?? []) {
      if (isResolved(piece, word) || !spells(piece.file[side], word)) continue
      const providers = declarers.get(word)?.filter(({ file }) => file !== piece.file && !file[side]?.uses.length) ?? []
      links.serve(side, providers, piece, {
        rule: 'own-key',
        reason: `${piece.file.path} uses ${word} without importing it`,
      })
    }
  }
  return new Set(declarers.keys())
}
