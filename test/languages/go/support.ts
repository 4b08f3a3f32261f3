import { expect } from '@jest/globals'
import { spawnSync } from 'node:child_process'
import { go } from '../../../src/languages/go/index.js'
import type { Stub } from '../../../src/languages/language.js'
import { scratchFolder, treeOf, type Files } from '../../support/files.js'

export const MODULE = 'example.com/m'

export function inModule(files: Files, version = '1.19'): Files {
  return { 'go.mod': `module ${MODULE}\n\ngo ${version}\n`, ...files }
}

/** A Go file. An import that starts with `~` is inside the module. */
export function source(name: string, imports: string[], ...code: string[]) {
  const specs = imports.map((spec) => spec.replace(/(\S+)$/, '"$1"').replace('~', `${MODULE}/`))
  const block = specs.length > 1 ? `import (\n${specs.map((spec) => `\t${spec}\n`).join('')})` : `import ${specs[0]}`
  return `${[`package ${name}`, ...(specs.length ? [block] : []), ...code].join('\n\n')}\n`
}

/** `forwards` maps an old name to `path#name`, or to a path where the name stays the same. */
export function stubOf(path: string, forwards: Record<string, string>, rest: Partial<Stub> = {}): Stub {
  const list = Object.entries(forwards).map(([name, place]) => {
    const [to, newName = name] = place.split('#')
    return { name, to: { path: to!, name: newName } }
  })
  return { path, whole: false, forwards: list, kept: [], ...rest }
}

export function write(before: Files, after: Files, stub: Stub, stubs = [stub]) {
  return go.stubs.write({ stub, stubs, before: treeOf(before), after: treeOf(after) })
}

function run(folder: string, command: string, args: string[], env = {}) {
  const offline = { GOPROXY: 'off', GOTOOLCHAIN: 'local', GOFLAGS: '' }
  const result = spawnSync(command, args, {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, ...offline, ...env },
  })
  return { status: result.status, output: result.stdout + result.stderr }
}

export function goCommand(files: Files, args: string[], env = {}) {
  return run(scratchFolder(files), 'go', args, env)
}

function expectFormatted(files: Files) {
  expect(run(scratchFolder(files), 'gofmt', ['-d', '.'])).toEqual({ status: 0, output: '' })
}

export function expectClean(files: Files, env = {}) {
  expectFormatted(files)
  expect(goCommand(files, ['test', '-vet=off', './...'], env)).toEqual({ status: 0, output: expect.any(String) })
}
