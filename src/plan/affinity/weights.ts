/**
 * What each kind of topic weighs: how much is saved when two pieces that have it are read in one part.
 * `npm run bench -- tangles squashed` shows what a change here does.
 */
export const AFFINITY = {
  // Where the pieces lie.
  file: 1.5,
  /** A new file or a document, which is read as a whole. */
  wholeFile: 5,
  /** A class, suite or section. */
  container: 1.8,
  /** Files of one name: a test and what it tests, a header and its source, a component and its styles. */
  namesake: 4,
  folder: 1.3,
  parentFolder: 0.3,
  extension: 0.35,
  /** Pieces that follow each other in a file. */
  neighbour: 0.5,

  // What they say. A word that unchanged lines have too weighs less for each file that has it.
  /** A word that only changed lines have. */
  ownWord: 5,
  word: 0.45,
  /** The share of that for a plain word, which may be part of any sentence. */
  plainShare: 0.25,
  /** The share for what only tests call, such as `toEqual` in two new test files. */
  ofTests: 0.1,
  /** The factor for a word that only pieces of one file have. */
  inOneFile: 2.4,
  /** `retry` in `retries`, `maxRetry` and `RETRY_LIMIT`. */
  stem: 0.5,
  /** The same in the names of files, definitions and tests. */
  nameStem: 0.25,

  // What they do.
  sameEdit: 1.7,
  /** Only comments or layout change. */
  cosmetic: 1.2,
  removal: 5.3,
  /** The author changed them in one commit. */
  commit: 3,

  // Links, which count for less at a piece that has many.
  certainLink: 5.6,
  likelyLink: 2.2,
  /** For each unit of its own weight. */
  possibleLink: 2.25,

  /** How quickly a topic fades with the files that have it: among the pieces, and among the unchanged lines. */
  spreadExponent: 0.63,
  commonnessExponent: 0.7,
  hubExponent: 0.74,
  /** How much it grows with the pieces of one part that have it. */
  repeatExponent: 0.55,
}
