import { perObject } from '../../../caches.js'
import { groupBy, indexBy, without } from '../../../collections.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { isNamed, keyOf, trace } from '../../changes/places.js'
import type { Draft } from '../../draft.js'
import { flatten, PREAMBLE, sectionOf, textOf } from '../../pieces/alignment.js'
import type { DividedFile } from '../../pieces/divided-file.js'
import type { Piece } from '../../pieces/piece.js'
import { labelOf, type Links, type Evidence } from '../links.js'
import { linkSuites } from './suites.js'

const referrersIn = perObject((pieces: readonly Piece[]) => ({
  before: indexBy(pieces, ({ before }) => before?.refers ?? []),
  after: indexBy(pieces, ({ after }) => after?.refers ?? []),
}))

function referringTo(pieces: readonly Piece[], side: Side, names: readonly string[]): Piece[] {
  return [...new Set(names.flatMap((name) => referrersIn(pieces)[side].get(name) ?? []))]
}

/** Whether an import leads to the same definition before and after, so that the file's code can use either. */
async function isPlainRebinding({ change }: Draft, { imports }: DividedFile, piece: Piece): Promise<boolean> {
  const own = imports.filter((found) => found.piece === piece.name)
  const forms = own.map(({ pair, item }) =>
    [...pair.within, sectionOf(pair).name.replace(item.specifier, ''), item.text].join('\0'),
  )
  const [old, next] = await Promise.all(
    SIDES.map(async (side) => {
      const [use, ...others] = piece[side]?.uses.filter(isNamed) ?? []
      const end = use && !others.length ? (await trace(change.after, use)).at(-1) : undefined
      return end && keyOf(end)
    }),
  )
  return (
    old !== undefined &&
    old === next &&
    new Set(forms).size === 1 &&
    own.every(({ item }) => item.text.includes(piece.after?.declares[0] ?? '\0'))
  )
}

/** What a file declares comes before the pieces that refer to it, and goes after them. */
async function linkReferences(draft: Draft, file: DividedFile, links: Links): Promise<void> {
  const { pieces } = file
  for (const piece of pieces) {
    const isImport = piece.kind === 'import'
    if (isImport && (await isPlainRebinding(draft, file, piece))) continue
    const everyName = [...(piece.before?.declares ?? []), ...(piece.after?.declares ?? [])]
    for (const side of SIDES) {
      const own = without(piece[side]?.declares ?? [], piece[OTHER_SIDE[side]]?.declares ?? [])
      const names = isImport ? everyName : piece.kind === 'member' ? [] : own
      links.serve(side, piece, referringTo(pieces, side, names), {
        rule: 'name',
        reason: `${piece.file.path} refers to ${names[0]}`,
      })
    }
  }
}

/** A directive at the top of a file may concern anything in it. A new file's opening comes with its first real code. */
function linkPreamble({ pieces, root }: DividedFile, why: Evidence, links: Links): void {
  const preamble = pieces.find(({ name }) => name === PREAMBLE)
  if (!preamble) return
  if (root.before) {
    if (preamble.action !== 'ports') links.tieAll(pieces, why)
    return
  }
  const others = pieces.filter((piece) => piece !== preamble)
  const code = others.filter(({ kind, after }) => kind !== 'preamble' && kind !== 'suite' && !after?.isPrivate)
  const tests = code.filter(({ kind }) => kind === 'test')
  links.order(preamble, others, why)
  links.choose([tests, code].find((found) => found.length) ?? others, [preamble], why)
}

/** An import that binds no name may be needed by anything in the file. One that brings names is never left unused. */
function linkNamelessImports({ pieces, imports }: DividedFile, why: Evidence, links: Links): void {
  const names = new Set(
    imports.flatMap(({ item, piece }) => (item.word === undefined && !item.passesOn && piece) || []),
  )
  for (const piece of pieces.filter(({ name = '' }) => names.has(name))) {
    for (const side of SIDES.filter((at) => piece[at])) {
      const mayNeedIt = (other: Piece): boolean =>
        !!other[side] && (side === 'before' || other.action !== 'ports' || other.kind === 'import')
      links.serve(side, piece, pieces.filter(mayNeedIt), why)
      const specifiers = imports.flatMap((found) => (found.piece === piece.name ? found.item.specifier : []))
      const users = pieces.filter(
        (user) => user !== piece && user[side]?.uses.some((use) => specifiers.includes(use.specifier)),
      )
      if (side === 'after') links.choose(users, [piece], why)
      else links.choose([piece], users, why)
    }
  }
}

/** Code that changes its position, or a statement that acts on a definition, depends on the order in which the file loads. */
function linkLoading({ pieces, root }: DividedFile, links: Links): void {
  const pairsOf = groupBy(flatten(root), ({ piece }) => piece)
  for (const piece of pieces) {
    const pairs = pairsOf.get(piece.name) ?? []
    const changesPosition = piece.kind === 'definition' && piece.before && piece.after && pairs.length > 1
    for (const side of changesPosition || piece.kind === 'statement' ? SIDES : []) {
      const code = piece[side]
      const referred = pieces.filter(
        (other) => other.kind === 'definition' && other[side]?.declares.some((name) => code?.refers.has(name)),
      )
      if (changesPosition) {
        const neighbours = [...referred, ...referringTo(pieces, side, code?.declares ?? [])]
        const runsAtLoad = (other: Piece): boolean => !other[side]?.signature || !code?.signature
        const reason = `${labelOf(piece)} changes its position in the file`
        for (const other of neighbours)
          links.tie(piece, other, { rule: runsAtLoad(other) ? 'structure' : 'uses', reason })
      } else if (piece.kind === 'statement' && !piece.file.isTest) {
        const own = referred.filter((other) => !other[OTHER_SIDE[side]] && !other[side]?.signature)
        links.tie(piece, own, { rule: 'structure', reason: `${piece.file.path} sets up what it defines as it loads` })
      }
    }
  }
}

/** What only a stub has belongs to its forwarders. */
function tieStub(
  { original, bridges, bridgePieces }: Draft,
  { pieces, texts }: DividedFile,
  path: string,
  links: Links,
): void {
  const stub = bridges.stubs.find((found) => found.path === path)
  if (!stub) return
  const authored = new Set(
    [original.change.files.get(path)?.after?.text, texts.before].flatMap((text = '') => text.split(/\r?\n/)),
  )
  const forwarded = new Set(stub.forwards.map(({ name }) => name))
  const isOfStub = (piece: Piece): boolean =>
    textOf(texts.after, piece.after?.spans ?? [])
      .split(/\r?\n/)
      .some((line) => !authored.has(line))
  const forwards = (piece: Piece): boolean =>
    SIDES.some((side) => piece[side]?.declares.some((name) => forwarded.has(name)))
  const ofBridges = new Set([...bridgePieces.values()].flat())
  const made = pieces.filter(
    (piece) =>
      isOfStub(piece) && !ofBridges.has(piece) && !stub.kept.some((name) => piece.after?.declares.includes(name)),
  )
  // Where each forwarder stands alone, each can land alone.
  const isDeclared = (name: string): boolean => pieces.some(({ after }) => after?.declares.includes(name))
  if (made.every(forwards) && [...forwarded].every(isDeclared)) return
  links.tieAll([...made, ...pieces.filter(forwards)], {
    rule: 'structure',
    reason: `the forwarders of ${path} share their code`,
  })
}

/** The links among the pieces of each file that keep every state of it whole. */
export async function linkWithinFiles(draft: Draft, links: Links): Promise<void> {
  for (const [path, file] of draft.pieces.divided) {
    await linkReferences(draft, file, links)
    const opening: Evidence = { rule: 'structure', reason: `all of ${path} may depend on how it starts` }
    linkPreamble(file, opening, links)
    linkNamelessImports(file, opening, links)
    linkSuites(file, links)
    linkLoading(file, links)
    tieStub(draft, file, path, links)
  }
}
