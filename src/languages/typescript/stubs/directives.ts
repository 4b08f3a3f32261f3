import { targetsOf } from '../../kit/stub-index.js'
import type { StubRequest } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { factsAt } from '../project.js'

// Frameworks read a directive such as 'use server' as a statement about everything that its file exports.

/** Under these, a file may export only functions that it defines itself. */
export const FORBIDS_REEXPORTS = /^use (?:server|cache)\b/

export async function directivesAt(tree: SourceTree, path: string): Promise<string[]> {
  return (await factsAt(tree, path))?.directives.filter((directive) => directive !== 'use strict') ?? []
}

/** The directives of the stub's file. One that only forwards leaves out those that went along with the code. */
export async function directivesOfStub({ stub, before, after }: StubRequest): Promise<string[]> {
  if (after.has(stub.path)) return directivesAt(after, stub.path)
  const old = await directivesAt(before, stub.path)
  if (old.length === 0 || stub.kept.length > 0) return old
  const targets = await Promise.all([...targetsOf(stub)].map((path) => directivesAt(after, path)))
  return old.filter((directive) => !targets.every((theirs) => theirs.includes(directive)))
}
