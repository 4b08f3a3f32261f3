import { groupBy } from '../../../collections.js'
import { isTooCostly, pathMatcher } from '../../../config/paths.js'

import type { Use } from '../../../languages/language.js'
import { baseNameOf, folderOf, foldersAbove, joinPath } from '../../../languages/source-tree.js'
import { type ChangedFile, OTHER_SIDE, SIDES } from '../../changes/change.js'
import { wordFor } from '../../changes/places.js'
import { changedLines, pathsIn } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { isDocument, isManifest, LOCK_FILES, VENDOR_FOLDERS } from '../../changes/file-kinds.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { isSettings } from '../../stubs/bridges.js'
import type { Links } from '../links.js'

export const isUnder = (folder: string, path: string): boolean => folder === '' || path.startsWith(`${folder}/`)

/** Changes that git, or a package manager, can only take together. */
function tieInseparables({ change, old, pieces }: Draft, links: Links): void {
  const tie = (a: string, b: string, reason: string): void =>
    links.tie(pieces.in(a), pieces.in(b), { rule: 'tool', reason })
  const byName = groupBy(change.files.keys(), baseNameOf)
  for (const { path, edit } of change.files.values()) {
    for (const folder of foldersAbove(path)) {
      if (change.files.has(folder)) tie(path, folder, `${folder} changes between a file and a folder`)
      for (const name of VENDOR_FOLDERS.get(baseNameOf(folder)) ?? []) {
        const manifest = joinPath(folderOf(folder), name)
        tie(path, manifest, `${folder} holds what ${manifest} asks for`)
      }
    }
    if (edit.before?.mode !== edit.after?.mode && [edit.before?.mode, edit.after?.mode].includes('160000')) {
      tie(path, '.gitmodules', `.gitmodules lists ${path}`)
    }
    for (const manifest of byName.get(LOCK_FILES.get(baseNameOf(path)) ?? '') ?? []) {
      const hasOwnLock =
        folderOf(manifest) !== folderOf(path) && change.after.has(`${folderOf(manifest)}/${baseNameOf(path)}`)
      if (isUnder(folderOf(path), manifest) && !hasOwnLock) tie(path, manifest, `${path} locks ${manifest}`)
    }
  }
  for (const [path, replacement] of old.replacements)
    tie(path, replacement, `${replacement} takes the place of ${path}`)
}

/** A rule about line endings or large files decides how git stores the files that it matches. */
function tieAttributes({ change, pieces }: Draft, attributes: ChangedFile, links: Links): void {
  const { removed, added } = changedLines(attributes.before?.text, attributes.after?.text)
  const rules = `${removed}\n${added}`.split('\n').map((line) => line.trim().split(/\s+/))
  const patterns = rules.flatMap(([pattern = '', ...settings]) => {
    const decidesStorage = settings.some((setting) =>
      /^[-!]?(text|eol|filter|binary|ident|working-tree-encoding)\b/.test(setting),
    )
    return decidesStorage && !/^[#!]/.test(pattern) && !isTooCostly(pattern) ? pattern : []
  })
  const [folder, matches] = [folderOf(attributes.path), pathMatcher(patterns)]
  const governed = [...change.files.keys()].filter(
    (path) => isUnder(folder, path) && matches(path.slice(folder ? folder.length + 1 : 0)),
  )
  const reason = `${attributes.path} changes how git stores them`
  for (const path of governed) {
    // A rule for every file concerns only those that it makes git store anew.
    const { before, after } = change.files.get(path) ?? {}
    const isRestored =
      before &&
      after &&
      (before.text === undefined ||
        after.text === undefined ||
        before.text.includes('\r') !== after.text.includes('\r'))
    if (isRestored) links.tie(pieces.in(path), pieces.in(attributes.path), { rule: 'tool', reason })
    else links.serve(after ? 'after' : 'before', pieces.in(attributes.path), pieces.in(path), { rule: 'tool', reason })
  }
}

/** The ways that a manifest might name what a specifier leads to: `a/b/c`, `a/b` and `a`. */
function packagesOf({ specifier }: Use): string[] {
  if (specifier.startsWith('.')) return []
  const ends = [...specifier.matchAll(/\/|\.|::|$/g)].map((match) => match.index)
  return ends.map((end) => specifier.slice(0, end).replace(/^[#~]/, '').toLowerCase())
}

/** A new dependency or path alias comes before its users, one that is dropped after them, and a new version with those that adapt to it. */
function linkSettings({ pieces }: Draft, settings: ChangedFile, links: Links): void {
  const { path } = settings
  const names = (text = ''): Set<string> => pathsIn(text.toLowerCase())
  const listed = { before: names(settings.before?.text), after: names(settings.after?.text) }
  const { removed, added } = changedLines(settings.before?.text, settings.after?.text)
  const [reworded, rewritten] = [names(removed), names(added)]
  for (const piece of pieces.all.filter(({ file }) => isUnder(folderOf(path), file.path))) {
    for (const side of SIDES) {
      for (const use of piece[side]?.uses ?? []) {
        const name = packagesOf(use).find((found) => listed[side].has(found) && !listed[OTHER_SIDE[side]].has(found))
        const reason =
          side === 'after'
            ? `${piece.file.path} needs ${name} from ${path}`
            : `${piece.file.path} uses ${name}, which ${path} drops`
        if (name !== undefined) links.serve(side, pieces.in(path), piece, { rule: 'tool', reason })
        const bumped = use.path === undefined ? packagesOf(use).findLast((found) => listed[side].has(found)) : undefined
        if (bumped === undefined || !reworded.has(bumped) || !rewritten.has(bumped) || piece.action === 'ports')
          continue
        const isAdapted =
          side === 'after' ||
          (piece.action === 'edits' && piece.rewrites && codeOf(piece, side).changed.has(wordFor(use)))
        links.serve(side, pieces.in(path), piece, {
          rule: isAdapted ? 'adapts' : 'common-key',
          reason: `${path} changes the version of ${bumped}`,
        })
      }
    }
  }
}

/** A new package has its manifest, and the settings and licence beside that, from its first file on. */
function linkNewPackage({ change, pieces }: Draft, manifest: ChangedFile, links: Links): void {
  const folder = folderOf(manifest.path)
  if (change.before.hasFolder(folder)) return
  const inside = [...change.files.values()].filter(({ path }) => isUnder(folder, path))
  const isFrame = ({ path, language }: ChangedFile): boolean =>
    !language && folderOf(path) === folder && !isDocument(path)
  const piecesOf = (files: readonly ChangedFile[]): Piece[] => files.flatMap(({ path }) => pieces.in(path))
  const reason = `${manifest.path} makes a package of ${folder}`
  links.order(piecesOf(inside.filter(isFrame)), piecesOf(inside.filter(({ language }) => language)), {
    rule: 'own-key',
    reason,
  })
}

/** What git and the package managers require of the files that they keep. */
export function linkByTools(draft: Draft, links: Links): void {
  tieInseparables(draft, links)
  for (const file of draft.change.files.values()) {
    if (baseNameOf(file.path) === '.gitattributes') tieAttributes(draft, file, links)
    if (isManifest(file.path)) linkNewPackage(draft, file, links)
    if (isSettings(file)) linkSettings(draft, file, links)
  }
}
