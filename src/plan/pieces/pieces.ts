import { groupBy, mapInWindows } from '../../collections.js'
import { type Edit, type Entry, sameEntry } from '../../git/objects.js'
import type { NamedPlace, Place } from '../../languages/language.js'
import { type Change, type ChangedFile, type Side, SIDES } from '../changes/change.js'
import { layoutOf } from '../changes/readings.js'
import { wordFor } from '../changes/places.js'
import { isGenerated } from '../changes/generated.js'
import { definitionsNamed } from '../moves/definitions.js'
import { PREAMBLE } from './alignment.js'
import { Comparer, type Surroundings } from './comparer.js'
import { type DividedFile, divideFile } from './divided-file.js'
import { countLines } from './lines.js'
import type { Piece } from './piece.js'
import { renderFile } from './render.js'
import { divideText } from './text/text-file.js'

/** A plain port of this few lines gains nothing from being divided, and need not be read again. */
const FEW_LINES = 60
const LINE_ENDS = [/\r\n/, /(?<!\r)\n/]

/** All pieces of a change. */
export class Pieces {
  /** By path, and within a file from top to bottom. */
  readonly all: readonly Piece[]
  readonly divided: ReadonlyMap<string, DividedFile>
  readonly #change: Change
  readonly #byPath: ReadonlyMap<string, Piece[]>

  constructor(change: Change, all: readonly Piece[], divided: ReadonlyMap<string, DividedFile>) {
    this.all = all
    this.divided = divided
    this.#change = change
    this.#byPath = groupBy(all, ({ file }) => file.path)
  }

  in(path: string | undefined): readonly Piece[] {
    return this.#byPath.get(path ?? '') ?? []
  }

  /** The piece of that name, or all of the file's where it is now divided otherwise. */
  at({ path, name }: Place): readonly Piece[] {
    return this.in(path).filter((piece) => name === undefined || piece.name === undefined || piece.name === name)
  }

  /** The pieces without which a new file does not load, or does not do what it should as it loads. */
  opening(path: string): readonly Piece[] {
    return this.in(path).filter(
      ({ name, kind, within }) => name === undefined || name === PREAMBLE || (kind === 'statement' && !within.length),
    )
  }

  /** The pieces that hold a definition's code on one side. For a class, those of its members too. */
  holding(side: Side, { path, name }: NamedPlace): readonly Piece[] {
    const pieces = this.in(path)
    if (!this.divided.get(path)?.language) return pieces
    const definitions = definitionsNamed(pieces[0]?.file[side]?.outline, name)
    return pieces.filter((piece) =>
      piece[side]?.spans.some(({ start, end }) => definitions.some(({ span }) => start < span.end && span.start < end)),
    )
  }

  /** The pieces that make a file offer a name on one side, where it does not on the other. */
  offering(side: Side, place: NamedPlace): readonly Piece[] {
    const pieces = this.in(place.path)
    if (!this.divided.get(place.path)?.language) return pieces
    const [definition] = definitionsNamed(pieces[0]?.file[side]?.outline, place.name)
    const words = [wordFor(place), ...(definition ? [wordFor(definition)] : [])]
    const declares = (piece: Piece): boolean => words.some((word) => piece[side]?.declares.includes(word))
    const refers = (piece: Piece): boolean => words.some((word) => piece[side]?.refers.has(word))
    const mayExport = (piece: Piece): boolean =>
      piece.kind === 'statement' && (refers(piece) || (piece[side]?.words.has(wordFor(place)) ?? false))
    const isTopLevel = (piece: Piece): boolean => !piece.within.length
    // A class's static member can be a name of its file.
    const opensIt = (piece: Piece): boolean =>
      !!piece[side]?.spans.some(
        ({ start, end }) => definition && start <= definition.span.start && definition.span.start < end,
      )
    const declaring = new Set([
      ...this.holding(side, place).filter((piece) => isTopLevel(piece) || opensIt(piece)),
      ...pieces.filter(isTopLevel).filter(declares),
      ...pieces.filter(mayExport),
    ])
    if (declaring.size) return [...declaring]
    // It is an import that its users bring along, or comes through a wildcard.
    const users = pieces.filter(refers)
    const wildcards = pieces.filter((piece) => piece.kind === 'import' && piece[side]?.declares.length === 0)
    return [users, wildcards].find((found) => found.length) ?? pieces
  }

  /** The file once these pieces of it have landed. */
  async entryWith(path: string, landed: readonly Piece[]): Promise<Entry | undefined> {
    const [{ file }, divided] = [this.in(path)[0] as Piece, this.divided.get(path)]
    if (!landed.length) return file.edit.before
    if (!divided || landed.length === divided.pieces.length) return file.edit.after
    const text = await renderFile(divided, new Set(landed.flatMap(({ name }) => name ?? [])))
    return text === undefined ? undefined : this.#change.before.editTo(path, text, file.edit.after).after
  }

  /** The edits that take a tree in which `earlier` have landed to one in which `pieces` have too. Sorted by path. */
  async edits(pieces: readonly Piece[], earlier: ReadonlySet<Piece> = new Set()): Promise<Edit[]> {
    const edits = await Promise.all(
      [...groupBy(pieces, ({ file }) => file)].map(async ([{ path, conflict }, own]) => {
        const landed = this.in(path).filter((piece) => earlier.has(piece))
        const [before, after] = await Promise.all([
          this.entryWith(path, landed),
          this.entryWith(path, [...landed, ...own]),
        ])
        return sameEntry(before, after) && !conflict ? [] : [{ path, before, after }]
      }),
    )
    return edits.flat().sort((a, b) => (a.path < b.path ? -1 : 1))
  }
}

/** A move counts only for what changed on the way. A deleted or generated file, or a stub, is not read line by line. */
export async function linesOfFile(
  { change, moves }: Pick<Surroundings, 'change' | 'moves'>,
  file: ChangedFile,
  isStub: boolean,
): Promise<number> {
  const { path, after } = file
  if (!after || isStub || (await isGenerated(path, change.after, after.text))) return 0
  const old = change.files.get(moves.origins.get(path) ?? path)?.before
  return countLines(old?.text ?? '', after.text ?? '')
}

/** Whether sections from the two versions, put together, could have both LF and CRLF where one version has not. */
function changesLineEnds({ before, after }: ChangedFile): boolean {
  const [old = '', next = ''] = [before?.text, after?.text]
  return old.includes('\n') && next.includes('\n') && LINE_ENDS.some((end) => end.test(old) !== end.test(next))
}

function mayDivide({ moves, effects }: Surroundings, file: ChangedFile, lines: number, hasMoves: boolean): boolean {
  const { path, edit } = file
  const isReadable = SIDES.every((side) => !file[side] || (file[side].outline && !file[side].outline.unsure))
  const keepsForm = (edit.before ?? edit.after)?.mode === edit.after?.mode && !changesLineEnds(file)
  const isWorthIt = effects.realChanges.has(path) || hasMoves || lines > FEW_LINES
  return (
    lines > 0 &&
    (!file.language || (isReadable && isWorthIt)) &&
    keepsForm &&
    !file.conflict &&
    !moves.origins.has(path)
  )
}

/** Cuts each changed file into pieces. `wholeStubs` are the paths that hold nothing but a stub. */
export async function cutPieces(around: Surroundings, wholeStubs: ReadonlySet<string>): Promise<Pieces> {
  const { change, moves } = around
  const moveEnds = new Set([...moves.names.values()].flatMap(({ from, to }) => [from.path, to.path]))
  const cut = async (file: ChangedFile): Promise<{ path: string; pieces: Piece[]; divided?: DividedFile }> => {
    const { path } = file
    const isStub = wholeStubs.has(path)
    const lines = await linesOfFile(around, file, isStub)
    const comparer = new Comparer(file, around)
    if (mayDivide(around, file, lines, moveEnds.has(path))) {
      const [before, after] = await Promise.all(SIDES.map((side) => layoutOf(change[side], path)))
      const divided = await (file.language
        ? divideFile(file, { before, after }, comparer, lines)
        : divideText(change, file, lines))
      if (divided) return { path, pieces: divided.pieces, divided }
    }
    const described = await comparer.describeWhole(isStub)
    return { path, pieces: [{ file, name: undefined, kind: 'file', lines, within: [], ...described }] }
  }
  const files = await mapInWindows(change.files.values(), cut)
  return new Pieces(
    change,
    files.flatMap(({ pieces }) => pieces),
    new Map(files.flatMap(({ path, divided }) => (divided ? [[path, divided]] : []))),
  )
}
