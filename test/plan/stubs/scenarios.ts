import type { Files } from '../../support/files.js'
import type { FileChanges } from '../../support/repository.js'
import { plan } from '../planning.js'

/** Gives one text before the change, and the other after it. */
export type Swap = <T extends string | null>(old: T, next: T) => T

/** Splits a change into the groups `a` and `b`, and whatever else it needs. A null file is absent on that side. */
export function split(files: (swap: Swap) => FileChanges, config = 'groups: { a: [a/], b: [b/] }\nmaxFiles: 1') {
  const base = Object.entries(files((old) => old)).filter(([, text]) => text !== null)
  return plan({ base: Object.fromEntries(base), head: files((_, next) => next), config })
}

/** The same caller in the folders `a` and `b`. */
export function callers(name: string, text: (folder: string) => string): Files {
  return Object.fromEntries(['a', 'b'].map((folder) => [`${folder}/${name}`, text(folder)]))
}

export const TSC = `${process.cwd()}/node_modules/.bin/tsc -p .`

export function tsconfig(more = {}) {
  const compilerOptions = { strict: true, noEmit: true, module: 'esnext', moduleResolution: 'bundler', types: [] }
  return JSON.stringify({ compilerOptions: { ...compilerOptions, lib: ['es2022'], ...more } })
}
