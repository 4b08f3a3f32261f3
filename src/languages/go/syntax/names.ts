import { baseNameOf } from '../../source-tree.js'

const wordsOf = (list: string): ReadonlySet<string> => new Set(list.split(' '))

/** Predeclared names that no sane package declares again, so that meeting one is no reason to read the package. */
export const FIXED_BUILTINS = wordsOf(
  '_ any append bool byte cap comparable complex128 complex64 error false float32 float64 int int16 int32 int64 ' +
    'int8 iota len make nil panic rune string true uint uint16 uint32 uint64 uint8 uintptr',
)

/** Predeclared names that packages do declare for themselves. */
export const SHADOWED_BUILTINS = wordsOf('clear close complex copy delete imag max min new print println real recover')

export function isExported(name: string): boolean {
  return /^\p{Lu}/u.test(name)
}

export function isTestFile(path: string): boolean {
  return path.endsWith('_test.go')
}

/** Whether the go command looks at the file at all. */
export function isCompiled(path: string): boolean {
  return path.endsWith('.go') && !/^[._]/.test(baseNameOf(path))
}

/** The name that a package most likely has, by the rules of goimports. */
export function likelyPackageName(importPath: string): string {
  const last = baseNameOf(importPath.replace(/\/v\d+$/, ''))
  return /^[\p{L}\p{N}_]*/u.exec(last.replace(/^go-/, ''))?.[0] ?? ''
}

/** Whether the path begins with a host, as those outside the standard library usually do. */
export function hasHost(importPath: string): boolean {
  return /^[^/]*\./.test(importPath)
}

/** Whether the go command accepts the path. Only such paths are written into code. */
export function isValidImportPath(importPath: string): boolean {
  return importPath.split('/').every((element) => /^[\w.~+-]*[\w~+-]$/.test(element))
}

/** The pseudo-member that a literal without keys, `T{1, 2}`, relies on: all the fields, in order. */
export function fieldOrderOf(type: string): string {
  return `${type}{}`
}

export function qualify(qualifier: string | undefined, name: string): string {
  return qualifier ? `${qualifier}.${name}` : name
}
