import { groupBy } from '../../../collections.js'
import { baseNameOf, folderOf } from '../../../languages/source-tree.js'
import { definedWords } from '../../../languages/unanalysed.js'
import { type ChangedFile, OTHER_SIDE, SIDES } from '../../changes/change.js'
import { isMigration, isTranslation } from '../../changes/file-kinds.js'
import type { Draft } from '../../draft.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { keyEvidence, labelOf, type Links } from '../links.js'
import { isOfTests } from '../reach/reach.js'
import type { Vocabulary } from '../vocabulary.js'

/** A folder's path, where the rest is filled in as the code runs. */
const COMPUTED_PATH = /(?<![\w-])((?:[\w-]+\/){0,8}[\w-]+)\/(?:\$?\{|["'] *[+.]|\*|%s)/g

/** Code that loads whichever file of a folder it is told to is a user of them all. */
function linkComputedPaths({ change }: Draft, vocabulary: Vocabulary, links: Links): void {
  const byFolder = groupBy(vocabulary.pieces, ({ file }) => baseNameOf(folderOf(file.path)))
  for (const loader of vocabulary.pieces) {
    for (const side of SIDES) {
      for (const [, folder = ''] of codeOf(loader, side).changedLines.matchAll(COMPUTED_PATH)) {
        // Where the path is no folder of the repository, it may be an alias or an address, and only its end tells.
        const isExact = folder.includes('/') && change[side].hasFolder(folder)
        const loaded = (byFolder.get(baseNameOf(folder)) ?? []).filter(
          ({ file }) => file[side] && file !== loader.file && (!isExact || file.path.includes(`${folder}/`)),
        )
        links.serve(side, loaded, loader, { rule: 'uses', reason: `${labelOf(loader)} loads files from ${folder}` })
      }
    }
  }
}

/** Code that is found by where it lies, as a controller is, spells names in order to use them. So do translations. */
const mayRecord = ({ path, language }: ChangedFile): boolean => (language ? isMigration(path) : !isTranslation(path))

/**
 * A new file that nothing imports, and that spells out a name which code gains or loses, keeps a record of that code
 * for some tool, as a migration does. The tool holds the two against each other.
 */
function tieRecords({ change }: Draft, vocabulary: Vocabulary, links: Links): void {
  const imported = new Set([...change.files.values()].flatMap(({ after }) => after?.uses.map(({ path }) => path) ?? []))
  const records = vocabulary.pieces.filter(
    (piece) =>
      !piece.file.before &&
      !piece.origin &&
      !imported.has(piece.file.path) &&
      !isOfTests(piece) &&
      mayRecord(piece.file),
  )
  for (const record of records) {
    const { quoted, changedLines } = codeOf(record, 'after')
    for (const word of record.file.language ? quoted : definedWords(record.file.path, changedLines)) {
      for (const side of SIDES.filter((at) => vocabulary.isRare(OTHER_SIDE[at], word))) {
        const has = (piece: Piece, at: typeof side): boolean => {
          const { declares, members } = codeOf(piece, at)
          return declares.includes(word) || members.some(({ name, role }) => name === word && role !== 'supplies')
        }
        const subjects = vocabulary
          .touching(side, word)
          .filter(
            (piece) =>
              piece.file !== record.file && !isOfTests(piece) && has(piece, side) && !has(piece, OTHER_SIDE[side]),
          )
        links.tie(
          record,
          subjects,
          keyEvidence(
            side === 'before' || vocabulary.isAbsent('before', word),
            `${record.file.path} records the change to ${word}`,
          ),
        )
      }
    }
  }
}

/** Files that are found by where they lie have users that no import shows. */
export function linkByPlaces(draft: Draft, vocabulary: Vocabulary, links: Links): void {
  linkComputedPaths(draft, vocabulary, links)
  tieRecords(draft, vocabulary, links)
}
