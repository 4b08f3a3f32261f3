import type { Draft } from '../draft.js'
import { isDocument } from '../changes/file-kinds.js'
import { type Evidence, labelOf, type Links } from '../links/links.js'
import { ImportWalk } from '../links/reach/import-walk.js'
import { codeOf, moduleOf, type Piece } from '../pieces/piece.js'
import { outlineOf } from '../changes/readings.js'
import { type ApiChange, calleeOf, qualifiedName } from './api-change.js'

/** Whether a piece may come to use the new form. A port shows that only by the words that it has. */
export function goesOver(piece: Piece, { bridge }: ApiChange): boolean {
  const [old, next] = [codeOf(piece, 'before'), codeOf(piece, 'after')]
  const callee = calleeOf(bridge)
  if (!bridge.parameters) return next.changed.has(bridge.to) || (old.words.has(callee) && next.words.has(bridge.to))
  const isPorted = bridge.keywords?.some(([from, to]) => old.words.has(from) && next.words.has(to)) ?? false
  return next.touched.has(callee) || (isPorted && next.words.has(callee))
}

/** Whether a piece renames the member other than to use it: in a test double, a patch, a string or a template. */
function isBypassed(piece: Piece, { bridge: { name, to, parameters } }: ApiChange): boolean {
  const [old, next] = [codeOf(piece, 'before'), codeOf(piece, 'after')]
  if (parameters || !(old.changed.has(name) || next.changed.has(to))) return false
  const declares = next.members.some((member) => member.name === to)
  const isQuoted = old.quoted.has(name) || next.quoted.has(to)
  if (!piece.file.language) return old.changed.has(name) && next.changed.has(to)
  return old.changed.has(name) && next.changed.has(to) && (piece.file.isTest || declares || isQuoted)
}

/** The callers that a double may be handed to: for a test those that it loads, and else all. */
async function callersOf(draft: Draft, double: Piece, callers: readonly Piece[]): Promise<Piece[]> {
  const { file } = double
  const code = callers.filter((caller) => !caller.file.isTest || caller.file === file)
  if (!file.isTest) return code
  const paths: string[] = []
  for await (const layer of new ImportWalk(draft.change).layersFrom((file.after ?? file.before)?.uses ?? []))
    paths.push(...layer)
  const outlines = await Promise.all(paths.map((path) => outlineOf(draft.change.after, path)))
  const modules = new Set([moduleOf(double), ...outlines.map((outline) => outline?.module)])
  return code.filter((caller) => modules.has(moduleOf(caller)))
}

/** A bridge lands at once with what it stands for, and the callers of the new form after it. */
export async function linkByBridges(draft: Draft, links: Links): Promise<void> {
  for (const [change, own] of draft.bridgePieces) {
    const label = qualifiedName(change.bridge)
    links.tieAll(own, { rule: 'signature', reason: `${label} changes together with its stubs and overrides` })
    const others = draft.pieces.all.filter((piece) => !own.includes(piece) && !isDocument(piece.file.path))
    const callers = others.filter((piece) => goesOver(piece, change))
    links.order(own, callers, { rule: 'own-key', reason: `the callers of ${label} change over` })
    for (const double of others.filter((piece) => isBypassed(piece, change))) {
      const why: Evidence = {
        rule: 'own-key',
        reason: `${labelOf(double)} names ${label} in a way that a stub does not pass on`,
      }
      const served = double.file.language ? await callersOf(draft, double, callers) : []
      links.tie(double, [...own, ...served], why)
    }
  }
}
