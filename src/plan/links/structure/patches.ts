import type { Use } from '../../../languages/language.js'
import type { ChangedFile } from '../../changes/change.js'
import { keyOf, spell } from '../../changes/places.js'
import type { Draft } from '../../draft.js'
import { isTestFile, isTestSetUp, stemOf } from '../../changes/file-kinds.js'
import type { Piece } from '../../pieces/piece.js'
import type { Evidence, Links } from '../links.js'

/** A patch replaces a name at one place only, so the test changes along with the code that looks the name up. */
export function linkPatches({ change, moves, pieces }: Draft, test: ChangedFile, links: Links): void {
  const successor = change.files.get(moves.files.get(test.path) ?? test.path)
  const key = ({ path = '', name }: Use): string => keyOf({ path, name })
  const remaining = new Set(successor?.after?.uses.filter((use) => use.patches).map(key))
  const imported = new Set(
    isTestSetUp(test.path) ? change.files.keys() : test.before?.uses.flatMap((use) => use.path ?? []),
  )
  for (const patch of test.before?.uses ?? []) {
    const { path, name } = patch
    if (!patch.patches || path === undefined || remaining.has(key(patch))) continue
    const looksItUp = (use: Use): boolean => use.path === path && (name ?? use.name) === use.name
    const callers = [...imported]
      .flatMap((other) => pieces.in(other))
      .filter(({ before }) => before?.uses.some(looksItUp))
    const namesIt = ({ before }: Piece): boolean =>
      name === undefined || !before || before.refers.has(name) || before.declares.includes(name)
    const patched = pieces.in(path).filter((piece) => piece.kind === 'file' || (piece.before && namesIt(piece)))
    // What stands in for a module is found beside it, under its name.
    const mocks = [...moves.files.keys()].filter(
      (from) => moves.files.has(path) && isTestFile(from) && stemOf(from) === stemOf(path),
    )
    // A whole module that is mocked never runs, so only those that import it matter.
    const affected = [
      ...(name === undefined && callers.length ? [] : patched),
      ...callers,
      ...mocks.flatMap((from) => pieces.in(from)),
    ]
    const own = pieces.in(test.path).filter(({ before }) => before?.uses.includes(patch))
    const why: Evidence = { rule: 'name', reason: `${test.path} patches ${spell({ path, name })}` }
    links.order(own, affected, why)
    links.order(
      affected,
      successor === test ? own.filter(({ after }) => after) : pieces.in(successor?.after && successor.path),
      why,
    )
  }
}
