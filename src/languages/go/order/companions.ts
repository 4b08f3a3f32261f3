import { memoize } from '../../../caches.js'
import { folderOf, joinPath } from '../../source-tree.js'
import type { GoFile } from '../syntax/file.js'
import type { Ends } from './members.js'
import { isTestFile } from '../syntax/names.js'
import type { ChangedFile, Orders } from './orders.js'

const NATIVE_SOURCE = /\.(?:[chmsS]|cc|cpp|cxx|hh|hpp|hxx|sx|syso)$/

/** Go's `path.Match` for one path element, but that a character class matches any character. */
function matches(pattern: string, name: string): boolean {
  const tokens = pattern.match(/\[[^\]]*\]|[^]/gu) ?? []
  const characters = Array.from(name)
  let token = 0
  let retry: { token: number; at: number } | undefined
  for (let at = 0; at < characters.length;) {
    const next = tokens[token]
    if (next === '*') {
      retry = { token: ++token, at }
    } else if (next === characters[at] || next === '?' || next?.endsWith(']')) {
      token++
      at++
    } else if (retry) {
      token = retry.token
      at = ++retry.at
    } else {
      return false
    }
  }
  return tokens.slice(token).every((rest) => rest === '*')
}

/** Whether a pattern of the file's `go:embed` lines matches a path under its folder, or a folder on the way. */
function embeds({ path: own, embeds: patterns }: GoFile, path: string): boolean {
  const rest = path.slice(own.lastIndexOf('/') + 1).split('/')
  return patterns.some((pattern) => {
    const elements = pattern.split('/')
    return elements.length <= rest.length && elements.every((element, at) => matches(element, rest[at] ?? ''))
  })
}

/** Orders a Go file with the files that it needs and does not import: embedded ones, C, assembly and test data. */
export function orderCompanions({ before, after }: Ends, files: readonly ChangedFile[], orders: Orders): void {
  for (const [side, here, there] of [
    ['old', before.tree, after.tree],
    ['now', after.tree, before.tree],
  ] as const) {
    const onlyHereUnder = memoize((folder) =>
      here.hasFolder(folder)
        ? here.paths().filter((path) => path.startsWith(folder && `${folder}/`) && !there.has(path))
        : [],
    )
    const onlyHereIn = memoize((folder) => here.filesIn(folder).filter((path) => !there.has(path)))
    for (const { path, [side]: file } of files) {
      if (!file) continue
      const folder = folderOf(path)
      const needs = (companion: string, reason: string): void =>
        side === 'now' ? orders.add(companion, path, reason) : orders.add(path, companion, reason)
      for (const embedded of file.embeds.length > 0 ? onlyHereUnder(folder) : [])
        if (embeds(file, embedded)) needs(embedded, 'one embeds the other')
      for (const data of isTestFile(path) ? onlyHereIn(joinPath(folder, 'testdata')) : []) {
        needs(data, 'a test may read that data')
      }
      for (const native of file.isNative ? onlyHereIn(folder) : []) {
        if (NATIVE_SOURCE.test(native)) orders.tie(path, native, 'they are compiled together')
      }
    }
  }
}
