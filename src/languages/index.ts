import { go } from './go/index.js'
import { java } from './java/index.js'
import type { Language } from './language.js'
import { perl } from './perl/index.js'
import { PROFILED } from './profiles/index.js'
import { python } from './python/index.js'
import { rust } from './rust/index.js'
import { typescript } from './typescript/index.js'

export const LANGUAGES: readonly Language[] = [typescript, python, perl, go, rust, java, ...PROFILED]

const OTHER_SOURCE =
  /\.(m|mm|fs|scala|groovy|clj|swift|dart|exs?|erl|hs|ml|lua|jl|r|zig|sh|bash|coffee|pyx|proto|s?css|less)$/i

/** What code calls to load every file of a folder. */
export const FOLDER_SCANS = [
  'iter_modules',
  'walk_packages',
  'readdir',
  'listdir',
  'scandir',
  'iterdir',
  'require.context',
  'glob(',
  'Module::Pluggable',
]

export function languageOf(path: string): Language | undefined {
  return LANGUAGES.find((language) => language.owns(path))
}

/** Whether settings and scripts may name the file, or what it defines, with dots: `shop.money.cents`. */
export function hasDottedNames(path: string): boolean {
  return ![typescript, rust].some((language) => language.owns(path))
}

/** Source code in a language that has neither a folder nor a profile. */
export function isUnanalysedSource(path: string): boolean {
  return OTHER_SOURCE.test(path) && !languageOf(path)
}
