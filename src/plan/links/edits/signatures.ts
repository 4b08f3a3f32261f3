import { groupBy } from '../../../collections.js'
import { typesIn } from '../../../languages/kit/signatures.js'
import type { Signature } from '../../../languages/layout.js'
import type { ChangedFile } from '../../changes/change.js'
import { keyOf } from '../../changes/places.js'
import { wordsIn } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import type { Evidence, Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { takesParameters } from '../reach/contracts.js'

/** The words that the types of a signature lose and gain. */
function retyping(old: Signature | undefined, next: Signature | undefined): [string, string] | undefined {
  if (!old || !next) return undefined
  const [was = [], is = []] = [old, next].map((signature) => typesIn(signature).flatMap((type) => [...wordsIn(type)]))
  const without = (words: string[], others: string[]): string => {
    const rest = [...words]
    for (const word of others) if (rest.includes(word)) rest.splice(rest.indexOf(word), 1)
    return [...new Set(rest)].sort().join(' ')
  }
  const swap: [string, string] = [without(was, is), without(is, was)]
  return swap.some(Boolean) ? swap : undefined
}

/** Whether two pieces lie in one module, or the file of one uses that of the other. */
function areNeighbours({ file: a }: Piece, { file: b }: Piece): boolean {
  const uses = (from: ChangedFile, to: ChangedFile): boolean =>
    from.after?.uses.some(({ path }) => path === to.path) ?? false
  return a.after?.outline?.module === b.after?.outline?.module || uses(a, b) || uses(b, a)
}

/**
 * Unchanged code may hand a value, or a function, from one signature to another. Nothing then shows the link but that
 * both change in the same way.
 */
export function tieRetyped({ effects }: Draft, vocabulary: Vocabulary, links: Links): void {
  const isType = ({ file, after }: Piece): boolean =>
    after?.declares.some(
      (name) => effects.reshapedTo.get(keyOf({ path: file.path, name }))?.next.definition.kind === 'type',
    ) ?? false
  const swaps = vocabulary.pieces.flatMap((piece) => {
    const [old, next] = [codeOf(piece, 'before'), codeOf(piece, 'after')]
    if (piece.action !== 'edits') return []
    const earlier = new Map(old.members.map(({ name, signature }) => [name, signature]))
    const ofMembers = next.members.map(({ name, signature }) => retyping(earlier.get(name), signature))
    const found = [retyping(old.signature, next.signature), ...ofMembers]
    return found.flatMap((swap) => (swap ? [{ piece, swap }] : []))
  })
  for (const alike of groupBy(swaps, ({ swap }) => swap.join('\0')).values()) {
    const [from = '', to = ''] = alike[0]?.swap ?? []
    const pieces = [...new Set(alike.map(({ piece }) => piece))]
    const change = from && to ? `exchange ${from} for ${to}` : from ? `lose ${from}` : `gain ${to}`
    const why: Evidence = { rule: 'own-edit', reason: `several signatures ${change}` }
    const isCallback = pieces.some((piece) => isType(piece) && takesParameters(piece))
    for (const [index, piece] of pieces.entries()) {
      const near = from && to ? pieces.slice(0, index).findLast((other) => areNeighbours(piece, other)) : undefined
      if (near) links.tie(piece, near, why)
    }
    links.tieAll(pieces, isCallback ? why : { ...why, rule: 'same-edit' })
  }
}

/** Files that take a name from another package than before may hand its values to each other. */
export function tieRepackaged({ change, pieces }: Draft, links: Links): void {
  const swaps = [...change.files.values()].flatMap(({ path, before, after }) => {
    const [old = [], next = []] = [before, after].map((version) =>
      version?.uses.filter((use) => use.path === undefined && use.name !== undefined),
    )
    return old.flatMap(({ specifier, name }) => {
      const successors = next.filter((use) => use.name === name)
      if (!successors[0] || successors.some((use) => use.specifier === specifier)) return []
      const users = pieces
        .in(path)
        .filter((piece) => piece.before?.uses.some((use) => use.specifier === specifier && use.name === name))
      return users.map((piece) => ({
        piece,
        reason: `several files go from ${specifier} to ${successors[0]?.specifier}`,
      }))
    })
  })
  for (const [reason, alike] of groupBy(swaps, (swap) => swap.reason)) {
    links.tieAll(
      alike.map(({ piece }) => piece),
      { rule: 'same-edit', reason },
    )
  }
}
