import { perObject } from '../../caches.js'
import { groupBy, indexBy } from '../../collections.js'
import type { Commit } from '../../git/objects.js'
import { folderOf } from '../../languages/source-tree.js'
import type { ChangedFile } from '../changes/change.js'
import { isDocument, subjectOf, TEST_FOLDER, topicOfFile } from '../changes/file-kinds.js'
import { stemsOf } from '../changes/words.js'
import { replacementsOf } from '../links/edits/same-edit.js'
import { nearestTo } from '../links/keys/nearness.js'
import type { Link, Links } from '../links/links.js'
import { strengthOf } from '../links/rules.js'
import { isCompound } from '../links/vocabulary.js'
import { isCode, type Piece, sourceOf } from '../pieces/piece.js'
import { AFFINITY } from './weights.js'
import { changedWordsOf, countSteadyWords } from './words.js'

/** Something that several pieces have in common, and that a reviewer must learn anew in each part that has one. */
export interface Topic {
  weight: number
  pieces: Piece[]
  /** Its pieces are written as a whole, and are apart only where they do not fit into one part. */
  isWhole?: boolean
}

/** The author's commits that change a piece. */
export type CommitsOf = (piece: Piece) => readonly Pick<Commit, 'id' | 'message'>[]

const LEAST_WEIGHT = 0.005

/** The topics that are keys: each has the pieces that give it. `weigh` is told how many files those lie in. */
function byKey(
  pieces: readonly Piece[],
  keysOf: (piece: Piece) => Iterable<string>,
  weigh: (key: string, files: number, pieces: readonly Piece[]) => number,
): Topic[] {
  return [...indexBy(pieces, (piece) => new Set(keysOf(piece)))].flatMap(([key, own]) =>
    own.length > 1 ? { weight: weigh(key, new Set(own.map(({ file }) => file)).size, own), pieces: own } : [],
  )
}

const spread = (files: number): number => Math.max(1, files - 1) ** -AFFINITY.spreadExponent
const acrossFiles =
  (weight: number) =>
  (_: string, files: number): number =>
    files > 1 ? weight * spread(files) : 0

/** Each new file, with the new files that are named after it: its tests, and the header, template or styles beside it. */
function byNewModule(pieces: readonly Piece[]): Topic[] {
  const added = pieces.filter(({ file }) => !file.before)
  return [...groupBy(added, ({ file }) => topicOfFile(file.path).split('.')[0]).values()].flatMap((namesakes) => {
    const code = [...new Set(namesakes.filter(isCode).map(({ file }) => file))]
    const folders = new Set(code.map(({ path }) => folderOf(path)))
    const homeOf = perObject(({ path, language }: ChangedFile): string | undefined => {
      if (folders.has(folderOf(path))) return folderOf(path)
      const sources = code.filter((file) => !language || file.language === language)
      const [nearest, other] = nearestTo(path, sources, (file) => file.path)
      return nearest && !other ? folderOf(nearest.path) : undefined
    })
    return [...groupBy(namesakes, ({ file }) => homeOf(file))].flatMap(([home, own]) =>
      home === undefined ? [] : { weight: 2 * LEAST_WEIGHT, pieces: own, isWhole: true },
    )
  })
}

function byPlace(pieces: readonly Piece[]): Topic[] {
  const { wholeFile, file: usual, container, namesake, folder, parentFolder, extension } = AFFINITY
  const sourceFolderOf = ({ file }: Piece): string[] =>
    folderOf(file.path)
      .split('/')
      .filter((name) => !TEST_FOLDER.test(name))
  return [
    byKey(
      pieces,
      ({ file }) => [file.path],
      (path, _, [first]) => (!first?.file.before || isDocument(path) ? wholeFile : usual),
    ),
    byKey(
      pieces,
      ({ file, within, name }) => [`${file.path}#${within.length ? within.join() : name}`],
      () => container,
    ),
    byKey(pieces, ({ file }) => [topicOfFile(file.path)], acrossFiles(namesake)),
    byKey(pieces, (piece) => [sourceFolderOf(piece).join('/')], acrossFiles(folder)),
    byKey(pieces, ({ file }) => [folderOf(folderOf(file.path))], acrossFiles(parentFolder)),
    byKey(pieces, ({ file }) => [file.path.slice(file.path.lastIndexOf('.'))], acrossFiles(extension)),
    // Each piece then has some neighbour, however many share its file and folder.
    pieces.slice(1).map((piece, at) => ({
      weight: pieces[at]?.file === piece.file ? AFFINITY.neighbour : 2 * LEAST_WEIGHT,
      pieces: [pieces[at] as Piece, piece],
    })),
  ].flat()
}

/** Whether only tests have a word, and they all call it. */
const isOfFramework = (word: string, pieces: readonly Piece[]): boolean =>
  pieces.every((piece) => !isCode(piece) && sourceOf(piece, 'after').includes(`${word}(`))

function byWords(pieces: readonly Piece[]): Topic[] {
  const { ownWord, word: usual, plainShare, ofTests, inOneFile, stem: ofStem, nameStem } = AFFINITY
  const steady = countSteadyWords(new Set(pieces.map(({ file }) => file)))
  const rarity = (files = 0): number => (1 + Math.max(0, files)) ** -AFFINITY.commonnessExponent
  const reachOf = (files: number): number => (files > 1 ? spread(files) : inOneFile)
  return [
    byKey(pieces, changedWordsOf, (word, files, own) => {
      const known = steady.words.get(word)
      const share = (isCompound(word) ? 1 : plainShare) * (files > 1 && isOfFramework(word, own) ? ofTests : 1)
      return (known ? usual * rarity(known - 1) : ownWord) * share * reachOf(files)
    }),
    byKey(
      pieces,
      (piece) => stemsOf(changedWordsOf(piece).join(' ')),
      (stem, files) => ofStem * rarity(steady.stems.get(stem)) * reachOf(files),
    ),
    byKey(
      pieces,
      ({ file, name = '' }) => stemsOf(`${subjectOf(file.path)} ${name}`),
      (stem, files) => acrossFiles(nameStem)(stem, files) * Math.sqrt(rarity(steady.stems.get(stem))),
    ),
  ].flat()
}

function byDeed(pieces: readonly Piece[], commitsOf: CommitsOf | undefined): Topic[] {
  return [
    byKey(pieces, replacementsOf, () => AFFINITY.sameEdit),
    byKey(
      pieces,
      ({ action, kind }) => (action === 'ports' && kind !== 'import' ? [action] : []),
      () => AFFINITY.cosmetic,
    ),
    byKey(
      pieces,
      ({ action }) => (action === 'removes' ? [action] : []),
      () => AFFINITY.removal,
    ),
    byKey(
      pieces,
      (piece) => commitsOf?.(piece).map(({ id }) => id) ?? [],
      (_, files) => AFFINITY.commit * spread(files),
    ),
  ].flat()
}

function byLinks(links: readonly Link[]): Topic[] {
  const degrees = new Map<Piece, number>()
  for (const { first, next } of links) for (const end of [first, next]) degrees.set(end, (degrees.get(end) ?? 0) + 1)
  return links.map((link) => {
    const { first, next } = link
    const weights = {
      certain: AFFINITY.certainLink,
      likely: AFFINITY.likelyLink,
      possible: AFFINITY.possibleLink * link.weight,
    }
    const degree = Math.sqrt((degrees.get(first) ?? 1) * (degrees.get(next) ?? 1))
    return { weight: weights[strengthOf(link)] * degree ** -AFFINITY.hubExponent, pieces: [first, next] }
  })
}

/** What the pieces have in common. They are in the order of their paths. */
export function findTopics(pieces: readonly Piece[], links: Links, commitsOf: CommitsOf | undefined): Topic[] {
  const topics = [
    ...byNewModule(pieces),
    ...byPlace(pieces),
    ...byWords(pieces),
    ...byDeed(pieces, commitsOf),
    ...byLinks(links.all()),
  ]
  return topics.filter(({ weight }) => weight > LEAST_WEIGHT)
}
