import { spawnSync } from 'node:child_process'
import { resolve } from 'node:path'
import type { Forward, Stub } from '../../../src/languages/language.js'
import { typescript } from '../../../src/languages/typescript/index.js'
import { scratchFolder, treeOf, type Files } from '../../support/files.js'

export const ES_PACKAGE = { 'package.json': '{"type":"module"}' }

export const STRICT_PROJECT = {
  ...ES_PACKAGE,
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      module: 'nodenext',
      target: 'es2022',
      types: [],
      strict: true,
      noUnusedLocals: true,
      isolatedModules: true,
      verbatimModuleSyntax: true,
      declaration: true,
      allowJs: true,
      checkJs: true,
      rootDir: '.',
      outDir: 'out',
    },
  }),
}

/** Forwards are written `{ old: 'path#new' }`. */
export function stubOf(path: string, forwards: Record<string, string>, rest: Partial<Stub> = {}): Stub {
  const list = Object.entries(forwards).map(([name, place]): Forward => {
    const at = place.lastIndexOf('#')
    return { name, to: { path: place.slice(0, at), name: place.slice(at + 1) } }
  })
  return { path, whole: rest.movedTo !== undefined, forwards: list, kept: [], ...rest }
}

export function write(before: Files, after: Files, stub: Stub, others: Stub[] = []) {
  return typescript.stubs.write({ stub, before: treeOf(before), after: treeOf(after), stubs: [stub, ...others] })
}

function node(folder: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' })
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stdout}${stderr}`)
  return { stdout: stdout.trim(), stderr: stderr.trim() }
}

export function run(files: Files, entry: string) {
  return node(scratchFolder(files), entry)
}

/** Checks and compiles the files with strict settings, then runs `main`. */
export function compileAndRun(files: Files) {
  const folder = scratchFolder({ ...STRICT_PROJECT, ...files })
  node(folder, resolve('node_modules/typescript/bin/tsc'))
  return node(folder, 'out/main.js')
}
