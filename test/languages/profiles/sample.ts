import type { Files } from '../../support/files.js'
import type { describeWith } from '../../support/tools.js'

/** A change with several concerns, in a language that has a profile. */
export interface ProfileSample {
  tool: Parameters<typeof describeWith>[0]
  /** Both versions at once: a line that starts with `-` is only in the old one, and with `+` only in the new. */
  files: Files
  /** Builds and runs the state in the current folder, or with `checksAll` that in each folder below it. */
  check: string
  checksAll?: Files
  /** Files that several parts must share. */
  divided: string[]
  /** A path and the names of its pieces. */
  pieces: [string, string[]]
  /** A file, and another that it uses a name of. */
  uses: { from: string; path: string; name: string }
}

/** One version of a sample's files. A file with no line in that version is absent. */
export function versionOf(files: Files, mark: '-' | '+'): Files {
  const other = mark === '-' ? /^\+.*\n/gm : /^-.*\n/gm
  const texts = Object.entries(files).map(([path, text]) => [
    path,
    text.slice(1).replace(other, '').replace(/^[-+]/gm, ''),
  ])
  return Object.fromEntries(texts.filter(([, text]) => text))
}
