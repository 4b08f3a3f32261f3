import { isUnanalysedSource } from '../../languages/index.js'
import { isDocument, isExample, isTranslation } from '../changes/file-kinds.js'
import { isCode, linesOf, type Piece } from '../pieces/piece.js'

/** A piece weighs `base` and its lines to the power of `exponent`, times the factor for its kind. */
export const LINE_WEIGHTS = { base: 0.9, exponent: 0.78, test: 1.7, document: 2, port: 1.1, removal: 2.2 }

/** How much a part holds, and of what kind. */
export interface Extent {
  weight: number
  lines: number
  /** The lines and the files that are not tests, test data or docs. */
  code: number
  files: ReadonlySet<string>
  /** Its pieces of code in a programming language, as opposed to settings, data and examples. */
  sources: number
  /** Its pieces of code that arrive from another place. */
  moved: number
  /** The lines of tests and test data, and of those that are new. */
  tests: number
  newTests: number
  /** The lines of test data alone. */
  data: number
  /** The lines of code that change or remove what was there. */
  edits: number
  /** The most lines, and lines of code, of a unit or pinned part that it is made of. */
  indivisible: Record<'lines' | 'code', number>
}

function lineWeightOf(piece: Piece): number {
  if (!isCode(piece)) return isDocument(piece.file.path) ? LINE_WEIGHTS.document : LINE_WEIGHTS.test
  return piece.action === 'ports' ? LINE_WEIGHTS.port : piece.action === 'removes' ? LINE_WEIGHTS.removal : 1
}

/** Whether a person wrote it, in a programming language. A file that stays and has no lines is generated. */
const isSource = ({ file, lines }: Piece): boolean =>
  (!!file.language || isUnanalysedSource(file.path)) && !isExample(file.path) && (lines > 0 || !file.after)

export function extentOf(pieces: readonly Piece[]): Extent {
  const code = pieces.filter(isCode)
  const tests = pieces.filter((piece) => !isCode(piece) && !isDocument(piece.file.path))
  const weightOf = (piece: Piece): number =>
    (LINE_WEIGHTS.base + piece.lines ** LINE_WEIGHTS.exponent) * lineWeightOf(piece)
  return {
    weight: pieces.reduce((sum, piece) => sum + weightOf(piece), 0),
    lines: linesOf(pieces),
    code: linesOf(code),
    // The same strings in ten languages are one thing to review.
    files: new Set(code.map(({ file: { path } }) => (isTranslation(path) ? '' : path))),
    sources: code.filter(isSource).length,
    moved: code.filter(
      ({ action, kind, file }) => action === 'ports' && !file.before && kind !== 'preamble' && kind !== 'import',
    ).length,
    tests: linesOf(tests),
    newTests: linesOf(tests.filter(({ rewrites, action }) => !rewrites && action !== 'ports')),
    data: linesOf(tests.filter(({ file }) => !file.language)),
    edits: linesOf(code.filter(({ before, file }) => before && file.before)),
    indivisible: { lines: linesOf(pieces), code: linesOf(code) },
  }
}

export function joined(extents: readonly Extent[]): Extent {
  const sum = (key: Exclude<keyof Extent, 'files' | 'indivisible'>): number =>
    extents.reduce((total, extent) => total + extent[key], 0)
  const most = (key: keyof Extent['indivisible']): number =>
    extents.reduce((largest, { indivisible }) => Math.max(largest, indivisible[key]), 0)
  let files: ReadonlySet<string> | undefined
  return {
    weight: sum('weight'),
    lines: sum('lines'),
    code: sum('code'),
    // Most joins are only weighed, and never made.
    get files() {
      return (files ??= new Set(extents.flatMap((extent) => [...extent.files])))
    },
    sources: sum('sources'),
    moved: sum('moved'),
    tests: sum('tests'),
    newTests: sum('newTests'),
    data: sum('data'),
    edits: sum('edits'),
    indivisible: { lines: most('lines'), code: most('code') },
  }
}

export const isOrphan = ({ sources, newTests, lines }: Extent): boolean => !sources && newTests * 2 > lines

/** Whether a part is only docs and test data, which nothing runs. */
export const isPassive = ({ code, tests, data }: Extent): boolean => !code && tests === data

export const isData = ({ data, lines }: Extent): boolean => data > 0 && data === lines

/** Whether a part does little but add code, strings or styles, and no test of them. */
export const isIdle = ({ code, edits, moved, newTests }: Extent): boolean => edits * 10 < code && !newTests && !moved
