import type { Oid } from '../../git/objects.js'
import { isUnanalysedSource, languageOf } from '../../languages/index.js'
import { traceAll } from '../changes/places.js'
import type { Snapshot } from '../changes/snapshot.js'
import { isCompanion, isTestFile, subjectOf } from '../changes/file-kinds.js'
import { mayUse, usesOf } from '../changes/readings.js'
import { findPossibleUsers } from '../stubs/users.js'

/** The changed source files that no test imports or is named after. */
export async function findUntested(after: Snapshot, base: Oid, changed: Iterable<string>): Promise<Set<string>> {
  const isSource = (path: string): boolean => languageOf(path) !== undefined || isUnanalysedSource(path)
  const tests = after.paths().filter((path) => languageOf(path)?.isTest(path) ?? (isSource(path) && isTestFile(path)))
  const subjects = new Set(tests.map((path) => subjectOf(path).toLowerCase()))
  const untested = new Set(
    [...changed]
      .filter((path) => after.has(path) && isSource(path) && !languageOf(path)?.isTest(path) && !isCompanion(path))
      .filter((path) => !subjects.has(subjectOf(path).toLowerCase())),
  )
  if (!tests.length || !untested.size) return untested

  const sought = [...untested].map((path) => ({ path, whole: true, forwards: [], kept: [] }))
  let importers = await findPossibleUsers(after, base, sought, tests)
  await Promise.all(importers.map((test) => after.read(test)))
  // One importer settles a file, so the tests are parsed in growing rounds, while they may still tell something.
  for (let round = 4; importers.length; round *= 4) {
    importers = await mayUse(after, importers, [...untested])
    const uses = (await Promise.all(importers.splice(0, round).map((test) => usesOf(after, test)))).flat()
    const chains = await traceAll(after, uses)
    for (const { path } of [...uses, ...chains.flat()]) untested.delete(path ?? '')
  }
  return untested
}
