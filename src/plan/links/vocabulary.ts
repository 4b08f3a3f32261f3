import { remembered } from '../../caches.js'
import { append, indexBy } from '../../collections.js'
import { isRegularFile } from '../../git/objects.js'
import { termMatcher } from '../../git/terms.js'
import { withoutComments } from '../../languages/unanalysed.js'
import { isDocument, isLockFile, isTestFile, isTranslation } from '../changes/file-kinds.js'
import { CONFIG_PATHS } from '../../config/config.js'
import { type ChangedFile, type Side, SIDES } from '../changes/change.js'
import { compoundsIn } from '../changes/words.js'
import type { Draft } from '../draft.js'
import { codeOf, type Piece } from '../pieces/piece.js'

/** A word that at most this many of the changed files have, or this share of them, is rare. */
const FEW_FILES = 2
const SMALL_SHARE = 0.1
const FEW_PIECES = 5

export const isText = ({ file }: Piece): boolean => !file.language
/** Expected output and fixtures repeat what the code says, and define nothing. */
export const isTestData = ({ file }: Piece): boolean => !file.language && isTestFile(file.path)
/** Messages in people's languages are asked for by code, and ask for nothing. */
export const isMessages = ({ file }: Piece): boolean => isTranslation(file.path)
export const isTelling = (word: string): boolean => word.length > 1 && !/^\d/.test(word)
/** Such a word is a name, where a plain one may be part of a sentence. */
export const isCompound = (word: string): boolean => isTelling(word) && /[_\d-]|.[A-Z]/.test(word)

/** Nothing runs prose, a lock file only repeats its manifest, and splitbot's configuration names files of its own accord. */
function hasTellingWords({ path, language }: ChangedFile): boolean {
  return (
    language !== undefined ||
    !((isDocument(path) && !isTestFile(path)) || isLockFile(path) || CONFIG_PATHS.includes(path))
  )
}

/** The words on a piece's changed lines, without those that only its comments have. */
function touchedBy(piece: Piece, side: Side): string[] {
  const { changed, touched, changedLines } = codeOf(piece, side)
  const words = [...new Set([...changed, ...touched])]
  if (piece.file.language) return words
  const code = withoutComments(piece.file.path, changedLines)
  if (code === changedLines) return words
  const [all, meant] = [compoundsIn(changedLines), compoundsIn(code)]
  return words.filter((word) => meant.has(word) || !all.has(word))
}

function extensionOf(path: string): string {
  return /\.[^./]*$/.exec(path)?.[0] ?? ''
}

/** The words that the change brings into use or takes out of it, and how common each is. */
export class Vocabulary {
  /** The pieces whose words matter: not those of ports. */
  readonly pieces: readonly Piece[]
  readonly #draft: Draft
  readonly #touching = { before: new Map<string, Piece[]>(), after: new Map<string, Piece[]>() }
  readonly #files = new Map<Side, Map<string, number>>()
  #spelling: Map<string, Piece[]> | undefined

  constructor(draft: Draft) {
    this.#draft = draft
    this.pieces = draft.pieces.all.filter(({ action, file }) => action !== 'ports' && hasTellingWords(file))
    for (const piece of this.pieces) {
      for (const side of SIDES) {
        for (const word of touchedBy(piece, side)) append(this.#touching[side], word, piece)
      }
    }
  }

  /** The pieces that have the word on a changed line. */
  touching(side: Side, word: string): readonly Piece[] {
    return this.#touching[side].get(word) ?? []
  }

  /** The pieces whose old code has the word on any line. */
  spellingBefore(word: string): readonly Piece[] {
    this.#spelling ??= indexBy(this.pieces, (piece) => codeOf(piece, 'before').words)
    return this.#spelling.get(word) ?? []
  }

  words(side: Side): Iterable<string> {
    return this.#touching[side].keys()
  }

  /** Whether no changed file has the word on this side. The word must be one that some piece touches. */
  isAbsent(side: Side, word: string): boolean {
    return !this.#counts(side).has(word)
  }

  isRare(side: Side, word: string): boolean {
    return (this.#counts(side).get(word) ?? 0) <= Math.max(FEW_FILES, this.#draft.change.files.size * SMALL_SHARE)
  }

  /** A plain word that many pieces spell is the subject of the change, and no key. */
  isKey(side: Side, word: string): boolean {
    return isCompound(word) || this.touching(side, word).filter((piece) => !isTestData(piece)).length <= FEW_PIECES
  }

  /** Those of the words that the unchanged files have too, looking in the files that are of the same types as `like`. */
  async foundElsewhere(words: Iterable<string>, like: readonly Piece[]): Promise<Set<string>> {
    const { change, base } = this.#draft
    const [wanted, found] = [new Set(words), new Set<string>()]
    const extensions = new Set(like.map(({ file }) => extensionOf(file.path)))
    const files = (wanted.size ? change.before.paths() : []).flatMap((path) => {
      const entry = change.before.entry(path)
      return !change.files.has(path) && extensions.has(extensionOf(path)) && isRegularFile(entry)
        ? [[path, entry] as const]
        : []
    })
    const mayHoldOne = termMatcher([...wanted])
    await change.before.store.scan(base, new Map(files), (bytes) => {
      if (!mayHoldOne(bytes)) return
      for (const word of compoundsIn(bytes.toString())) if (wanted.has(word)) found.add(word)
    })
    return found
  }

  /** How many changed files have each word that a piece touches. */
  #counts(side: Side): Map<string, number> {
    return remembered(this.#files, side, () => {
      const counts = new Map<string, number>()
      for (const file of this.#draft.change.files.values()) {
        if (!hasTellingWords(file)) continue
        for (const word of compoundsIn(file[side]?.text ?? '')) {
          if (SIDES.some((at) => this.#touching[at].has(word))) counts.set(word, (counts.get(word) ?? 0) + 1)
        }
      }
      return counts
    })
  }
}
