import { expect } from '@jest/globals'
import { spawnSync } from 'node:child_process'
import type { Stub } from '../../../src/languages/language.js'
import { perl } from '../../../src/languages/perl/index.js'
import { scratchFolder, treeOf, type Files } from '../../support/files.js'

export const OLD = 'lib/Old.pm'
export const NEW = 'lib/New.pm'

export const module = (name: string, body: string) => `package ${name};\nuse strict;\nuse warnings;\n\n${body}\n\n1;\n`

export const exporter = (name: string, names: string, body: string) =>
  module(name, `use Exporter 'import';\nour @EXPORT_OK = qw(${names});\n${body}`)

/** A stub from `Old` to `New`. `a>b` is a name that changed as it moved. */
export function stubOf(names: string, more: Partial<Stub> = {}): Stub {
  const forwards = (names.match(/\S+/g) ?? []).map((pair) => {
    const [name, to = name] = pair.split('>')
    return { name, to: { path: more.movedTo ?? NEW, name: to } }
  })
  return { path: OLD, whole: more.movedTo !== undefined, forwards, kept: [], ...more }
}

export const write = (before: Files, after: Files, stub: Stub) =>
  perl.stubs.write({ stub, before: treeOf(before), after: treeOf(after), stubs: [stub] })

export async function expectTraced(files: Files, stub: Stub) {
  const project = await perl.open(treeOf(files))
  for (const { name, to } of stub.forwards) {
    expect(await project.trace({ path: stub.path, name })).toContainEqual((await project.trace(to)).at(-1))
  }
  for (const name of stub.kept) expect(await project.trace({ path: stub.path, name })).not.toEqual([])
}

/** The files after the change, with the stub in place. */
export async function stubbed(before: Files, after: Files, stub: Stub): Promise<Files> {
  const { text, refused } = await write(before, after, stub)
  expect(refused).toEqual([])
  const files = { ...after, [stub.path]: text }
  await expectTraced(files, stub)
  return files
}

export function run(files: Files, script: string) {
  const cwd = scratchFolder({ ...files, 'main.pl': `use strict; use warnings; ${script}` })
  return spawnSync('perl', ['-Ilib', 'main.pl'], { cwd, encoding: 'utf8' })
}

/** Runs Test::More assertions, which must pass without a warning. */
export function expectPasses(files: Files, assertions: string) {
  const { status, stderr } = run(files, `use Test::More; ${assertions}; done_testing;`)
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
}
