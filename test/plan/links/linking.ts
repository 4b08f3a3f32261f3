import { expect } from '@jest/globals'
import { reach } from '../../../src/collections.js'
import { listPieces } from '../../../src/plan/index.js'
import type { FileChanges } from '../../support/repository.js'
import { plan, requestFor } from '../planning.js'

/** Limits under which every doubt gives way, so that only certain links hold. */
export const TIGHT = 'maxFiles: 1\nmaxLines: 1\n'

/** Plans a change, and checks the order of the parts that hold given files. */
export async function linked(base: FileChanges, head: FileChanges, config = TIGHT) {
  const planned = await plan({ base, head, config })
  const relation = (a: string, b: string) => {
    if (planned.partOf(a) === planned.partOf(b)) return 'with'
    if (planned.precedes(a, b)) return 'before'
    return planned.precedes(b, a) ? 'after' : 'apart from'
  }
  const expectRelation = (allowed: string[], first: string, others: string[]) => {
    for (const other of others)
      expect(allowed.map((word) => `${first} ${word} ${other}`)).toContain(
        `${first} ${relation(first, other)} ${other}`,
      )
  }
  return {
    ...planned,
    expectGreen: (command: string) => planned.expectGreen(command),
    expectTied: (first: string, ...others: string[]) => expectRelation(['with'], first, others),
    expectNoLater: (first: string, ...others: string[]) => expectRelation(['with', 'before'], first, others),
    expectApart: (first: string, ...others: string[]) => expectRelation(['apart from'], first, others),
  }
}

/** A change that puts one text in place of another in every file that has it. */
export function renamed(base: Record<string, string>, from: string, to: string, config?: string) {
  const edited = Object.entries(base).filter(([, text]) => text.includes(from))
  return linked(base, Object.fromEntries(edited.map(([path, text]) => [path, text.replaceAll(from, to)])), config)
}

/** The change that moves a file as it is. */
export const moved = (base: Record<string, string>, from: string, to: string) => ({ [from]: null, [to]: base[from]! })

/** Tells whether certain and likely links make one piece land no later than another. Each is named by the end of its id. */
export async function binding(base: FileChanges, head: FileChanges) {
  const { pieces } = await listPieces(await requestFor({ base, head }))
  const find = (end: string) => {
    const found = pieces.filter(({ id }) => id.endsWith(end))
    expect(found.length === 1 ? end : pieces.map(({ id }) => id)).toBe(end)
    return found[0]!
  }
  const needsOf = (id: string) =>
    pieces.find((piece) => piece.id === id)!.needs.flatMap((need) => (need.strength === 'possible' ? [] : need.id))
  return (first: string, next: string) => reach([find(next).id], needsOf).has(find(first).id)
}
