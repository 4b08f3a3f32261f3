import { expect } from '@jest/globals'
import { execFileSync, spawnSync } from 'node:child_process'
import type { Stub } from '../../../src/languages/language.js'
import { python } from '../../../src/languages/python/index.js'
import { scratchFolder, treeOf, type Files } from '../../support/files.js'

export const lines = (...texts: string[]) => texts.map((text) => `${text}\n`).join('')

/** Each move is `name` or `name:newName`, under the path that it went to. */
export function stubOf(path: string, moves: Record<string, string[]>, more: Partial<Stub> = {}): Stub {
  const forwards = Object.entries(moves).flatMap(([to, names]) =>
    names.map((pair) => {
      const [name, newName = name] = pair.split(':')
      return { name, to: { path: to, name: newName } }
    }),
  )
  return { path, whole: more.movedTo !== undefined, forwards, kept: [], ...more }
}

/** The tree once the new files and the stubs have landed, and no caller has. */
export async function foundation(before: Files, after: Files, stubs: Stub[]) {
  const files = { ...after, ...before }
  const trees = { before: treeOf(before), after: treeOf(after) }
  const refused = []
  for (const stub of stubs) {
    const written = await python.stubs.write({ stub, stubs, ...trees })
    files[stub.path] = written.text
    refused.push(...written.refused)
  }
  if (refused.length === 0) await expectTraceable(files, stubs)
  return { files, refused }
}

export async function expectTraceable(files: Files, stubs: Stub[]) {
  const project = await python.open(treeOf(files))
  for (const { path, forwards, kept } of stubs) {
    expect((await project.outline(path))?.unsure).toBeUndefined()
    for (const name of [...forwards.map((forward) => forward.name), ...kept]) {
      expect(await project.trace({ path, name })).toContainEqual({ path, name })
    }
  }
}

let interpreter: string | undefined

/** Runs each program in a new interpreter, in a folder of the files, and gives what they print. */
export function run(files: Files, ...programs: (string | string[])[]) {
  // A version manager's shim takes longer to start than Python does.
  interpreter ??= execFileSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).trim()
  const cwd = scratchFolder(files)
  const env = { ...process.env, PYTHONPATH: 'src' }
  const outputs = programs.map((program) => {
    const args = typeof program === 'string' ? ['-c', program] : program
    const { status, stdout, stderr } = spawnSync(interpreter!, ['-BS', ...args], {
      cwd,
      env,
      encoding: 'utf8',
      timeout: 30_000,
    })
    if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr}`)
    return stdout.trim()
  })
  return outputs.join('\n')
}
