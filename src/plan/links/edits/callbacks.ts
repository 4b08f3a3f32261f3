import { append, indexBy } from '../../../collections.js'
import { type Side, SIDES } from '../../changes/change.js'
import { wordFor } from '../../changes/places.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'
import { isOfTests } from '../reach/reach.js'
import type { Vocabulary } from '../vocabulary.js'

/** A callee, which may be an entry of a table, and its arguments with one level of brackets. */
const CALL = /(?<![\w$])([\w$]+(?:\[[^\]\n]*\])?[?!]?(?:\.(?:call|apply|invoke))?)\((?=((?:[^()]|\([^()]*\))*)\))/g

/** The arguments of each call on the changed lines, by callee. */
function callsOf(piece: Piece, side: Side): Map<string, string[][]> {
  const calls = new Map<string, string[][]>()
  for (const [, callee = '', list = ''] of codeOf(piece, side).changedLines.matchAll(CALL)) {
    const flat = list.replace(/\([^()]*\)|\[[^\]]*\]|\{[^}]*\}/g, '_')
    append(
      calls,
      callee,
      flat.split(',').flatMap((argument) => argument.trim() || []),
    )
  }
  return calls
}

/** How a piece changes the arguments of what it calls through a variable: `1 2` where one becomes two. */
function indirectCallsOf(piece: Piece): Set<string> {
  const { uses = [], outline } = piece.file.after ?? {}
  const named = new Set([...[...uses, ...(outline?.definitions ?? [])].map(wordFor), piece.after?.member?.name])
  const [old, next] = SIDES.map((side) => callsOf(piece, side))
  const changes = new Set<string>()
  for (const [callee, lists] of next ?? []) {
    if (named.has(callee) || codeOf(piece, 'after').selected.has(callee)) continue
    const earlier = old?.get(callee) ?? []
    for (const is of lists.filter((list) => !earlier.some((was) => was.join() === list.join())))
      for (const was of earlier) {
        const isReordered = was.toSorted().join() === is.toSorted().join()
        if (was.length !== is.length || isReordered) changes.add(`${was.length} ${is.length}`)
      }
  }
  return changes
}

/**
 * A function that a registry calls has no caller that names it. Where its parameters change, and some call through a
 * variable changes alike, the two must agree:
 *
 *     - def on_save(event):             - handler(event)
 *     + def on_save(event, context):    + handler(event, context)
 */
export function tieCallbacks(vocabulary: Vocabulary, links: Links): void {
  const edits = vocabulary.pieces.filter(({ action, file }) => action === 'edits' && file.language)
  const dispatchers = indexBy(
    edits.filter((piece) => !isOfTests(piece) && piece.after?.signature?.parameters),
    indirectCallsOf,
  )
  for (const piece of dispatchers.size ? edits : []) {
    const [old, next] = SIDES.map((side) => codeOf(piece, side).signature?.parameters)
    const [heading = ''] = codeOf(piece, 'after').changedLines.split('\n', 1)
    const name = piece.after?.member?.name ?? piece.after?.declares[0]
    const isChanged = old?.length !== next?.length || heading.includes(`${name}(`)
    const callsByName = (other: Piece): boolean =>
      other !== piece &&
      !isOfTests(other) &&
      other.after?.member?.name !== name &&
      codeOf(other, 'after').changedLines.includes(`${name}(`)
    if (!isChanged || vocabulary.touching('after', name ?? '').some(callsByName)) continue
    for (const caller of dispatchers.get(`${old?.length} ${next?.length}`) ?? []) {
      if (caller.file.language !== piece.file.language) continue
      links.tie(piece, caller, { rule: 'own-edit', reason: `${labelOf(caller)} may call ${labelOf(piece)}` })
    }
  }
}
