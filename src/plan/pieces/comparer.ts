import type { Definition } from '../../languages/language.js'
import { mergeSpans, type Span } from '../../languages/spans.js'
import type { ApiChange } from '../bridges/api-change.js'
import { portedWords } from '../bridges/ports.js'
import { type ChangedFile, type Side, SIDES, type Version } from '../changes/change.js'
import { layoutOf, startingIn } from '../changes/readings.js'
import { type Fingerprint, fingerprint, likeness } from '../changes/likeness.js'
import { type Excerpt, excerptOf, type Passage } from '../changes/tokens.js'
import { keyOf, wordFor } from '../changes/places.js'
import type { SameWord } from '../changes/token-diff.js'
import { compoundsIn } from '../changes/words.js'
import { remembered } from '../../caches.js'
import { wordComparer } from '../moves/effects.js'
import type { Analysis } from '../stubs/demands.js'
import { compare, compareText, type Difference } from './difference.js'
import { type Code, NO_CODE, type Piece } from './piece.js'
import type { Section } from './sections.js'

export type Description = Pick<Piece, 'action' | 'before' | 'after' | 'origin' | 'swaps' | 'rewrites'>

/** What a file's pieces are compared in the light of. */
export interface Surroundings extends Analysis {
  /** The keys of the old places that forward. */
  forwarded: ReadonlySet<string>
  /** Whether the old code stays beside the new for a while. */
  isKept: (path: string, name?: string) => boolean
  /** The renamed members and changed signatures that have bridges. */
  apiChanges: readonly ApiChange[]
}

const LEAST_LIKENESS = 0.6
/** Sections of fewer characters all look alike. */
const SHORTEST_RENAMED = 200

function wholeOf(version: Version | undefined): Span[] {
  return version?.text ? [{ start: 0, end: version.text.length }] : []
}

/** What says nothing about how the file's behaviour changes: comments, imports, code that only moves, and forwarders. */
function skippedIn({ path, ...versions }: ChangedFile, side: Side, { effects, forwarded }: Surroundings): Span[] {
  const { inert = [], definitions = [] } = versions[side]?.outline ?? {}
  const moved = definitions.filter(({ name }) => effects.movedIntact.has(keyOf({ path, name })))
  const forwards = ({ name }: Definition): boolean => side === 'after' && forwarded.has(keyOf({ path, name }))
  // An old name that is exported as a second name of the new definition has that definition's span.
  const ownCode = new Set(definitions.filter((found) => !forwards(found)).map(({ span }) => span.start))
  const forwarders = definitions.filter((found) => forwards(found) && !ownCode.has(found.span.start))
  return mergeSpans([...inert, ...[...moved, ...forwarders].map(({ span }) => span)])
}

/** Tells what the pieces of one file do, apart from moving code and porting its callers. */
export class Comparer {
  readonly #file: ChangedFile
  readonly #around: Surroundings
  readonly #skipped: Partial<Record<Side, Span[]>> = {}
  readonly #same: SameWord
  readonly #fingerprints = new Map<Span, Fingerprint>()
  readonly #spell = (excerpt: Excerpt): string[] => portedWords(this.#around.apiChanges, this.#file, excerpt)

  constructor(file: ChangedFile, around: Surroundings) {
    this.#file = file
    this.#around = around
    this.#same = wordComparer(around.moves, file.path, file.before, file.after)
  }

  wordsBefore(spans: readonly Span[]): string[] {
    return excerptOf(this.#passage('before', spans)).words
  }

  isAlike(old: Span, next: Span): boolean {
    const print = (side: Side, span: Span): Fingerprint =>
      remembered(this.#fingerprints, span, () => fingerprint(excerptOf(this.#passage(side, [span])).words))
    return likeness(print('before', old), print('after', next)) >= LEAST_LIKENESS
  }

  isRenamed(old: Section, next: Section): boolean {
    const { path } = this.#file
    const move = this.#around.moves.names.get(keyOf({ path, name: old.name }))
    if (move) return move.to.path === path && move.to.name === next.name
    return (
      this.isForwarder(old, next) ||
      (old.kind !== 'definition' && old.end - old.start > SHORTEST_RENAMED && this.isAlike(old, next))
    )
  }

  /** Whether a bridge forwards a member's old name, and if `next` is given, to that one. */
  isForwarder(old: Section, next?: Section): boolean {
    const bridges = this.#around.apiChanges.flatMap(({ declarers }) =>
      declarers.filter((found) => found.next.path === this.#file.path),
    )
    const isNamed = ({ kind, name }: Section, member: string, owner?: string): boolean =>
      kind === 'member' && (name === member || name === `${owner}.${member}`)
    return bridges.some(
      ({ bridge: { owner, name, to } }) =>
        name !== to && isNamed(old, name, owner) && (!next || isNamed(next, to, owner)),
    )
  }

  /** Describes a piece of a divided file. */
  async describe(kind: Piece['kind'], before: Code | undefined, after: Code | undefined): Promise<Description> {
    const moved = kind === 'definition' && !before?.spans.length ? await this.#movedDefinition(after) : undefined
    const passages = {
      before: moved?.passage ?? this.#passage('before', before?.spans),
      after: this.#passage('after', after?.spans),
    }
    const difference = compare(passages, moved?.same ?? this.#same, this.#spell)
    // A statement does something as its file loads, so one more or one less changes what the file does.
    const isInPlace = (kind === 'statement' || kind === 'preamble') && this.#file.before !== undefined
    return describe(difference, { before, after, origin: moved?.origin }, isInPlace)
  }

  /** Describes the file as one piece. `isStub` where all that it becomes is a stub. */
  async describeWhole(isStub: boolean): Promise<Description> {
    const { change, moves, effects, isKept } = this.#around
    const { path, language } = this.#file
    const [before, after] = SIDES.map((side) => this.#file[side] && { ...NO_CODE, uses: this.#file[side].uses })
    const source = isKept(moves.origins.get(path) ?? '') ? undefined : change.files.get(moves.origins.get(path) ?? '')
    if (!language || SIDES.some((side) => this.#file[side] && !this.#file[side].outline)) {
      return this.#describeText(source ?? this.#file, { before, after, origin: source && NO_CODE })
    }
    if (!effects.realChanges.has(path)) return { action: 'ports', before, after, swaps: [], rewrites: false }

    const old = source ?? this.#file
    const passages = {
      before: source
        ? new Comparer(source, this.#around).#passage('before', wholeOf(old.before))
        : this.#passage('before', wholeOf(old.before)),
      after: this.#passage('after', isStub ? [] : wholeOf(this.#file.after)),
    }
    const difference = compare(passages, wordComparer(moves, old.path, old.before, this.#file.after), this.#spell)
    const codes = {
      before: await this.#wholeCode(this.#file, 'before'),
      after: isStub ? after : await this.#wholeCode(this.#file, 'after'),
      origin: source && (await this.#wholeCode(source, 'before')),
    }
    return describe(difference, codes, false)
  }

  async #wholeCode({ path, ...file }: ChangedFile, side: Side): Promise<Code | undefined> {
    const version = file[side]
    if (!version) return undefined
    const layout = await layoutOf(this.#around.change[side], path)
    const declares = version.outline?.definitions.filter(({ kind }) => kind !== 'alias').map(wordFor) ?? []
    return { ...NO_CODE, spans: wholeOf(version), uses: version.uses, declares, members: layout?.members ?? [] }
  }

  #describeText(old: ChangedFile, codes: Pick<Description, Side | 'origin'>): Description {
    const texts = { before: old.before?.text ?? '', after: this.#file.after?.text ?? '' }
    const difference = compareText(texts, { before: wholeOf(old.before), after: wholeOf(this.#file.after) })
    for (const side of SIDES) difference[side].words = compoundsIn(texts[side])
    const described = describe(difference, codes, false)
    const isCopy = old !== this.#file && old.edit.before?.id === this.#file.edit.after?.id
    return { ...described, action: isCopy ? 'ports' : !codes.after ? 'removes' : old.before ? 'edits' : 'adds' }
  }

  /** Where a definition that arrives here, and changes on the way, came from. */
  async #movedDefinition(
    code: Code | undefined,
  ): Promise<{ passage: Passage; same: SameWord; origin: Code } | undefined> {
    const { change, moves, effects, isKept } = this.#around
    const { path, after } = this.#file
    const arrivals = after?.outline?.definitions.filter((found) => code?.declares.includes(wordFor(found))) ?? []
    const [old] = arrivals.flatMap(({ name }) => effects.reshapedTo.get(keyOf({ path, name }))?.old ?? [])
    const source = old && !isKept(old.path, old.name) ? change.files.get(old.path) : undefined
    if (!old || !source?.before?.outline || arrivals.length > 1) return undefined
    const spans = [old.definition.span]
    const layout = await layoutOf(change.before, old.path)
    const uses = source.before.uses.filter((use) => old.words.includes(wordFor(use)))
    const { signature } = startingIn(layout?.blocks ?? [], spans)[0] ?? {}
    return {
      passage: { path: old.path, text: source.before.text ?? '', spans, skipped: source.before.outline.inert },
      same: wordComparer(moves, old.path, source.before, after),
      origin: { ...NO_CODE, uses, signature, members: startingIn(layout?.members ?? [], spans) },
    }
  }

  #passage(side: Side, spans: readonly Span[] = []): Passage {
    const skipped = (this.#skipped[side] ??= skippedIn(this.#file, side, this.#around))
    return { path: this.#file.path, text: this.#file[side]?.text ?? '', spans, skipped }
  }
}

export function describe(
  difference: Difference,
  codes: Pick<Description, Side | 'origin'>,
  isInPlace: boolean,
): Description {
  const { swaps, rewrites } = difference
  const [was, is] = SIDES.map((side) => difference[side].words.size > 0)
  return {
    action: !swaps.length ? 'ports' : isInPlace || was === is ? 'edits' : is ? 'adds' : 'removes',
    before: codes.origin ? codes.before : codes.before && { ...codes.before, ...difference.before },
    after: codes.after && { ...codes.after, ...difference.after },
    origin: codes.origin && { ...codes.origin, ...difference.before },
    swaps,
    rewrites,
  }
}
