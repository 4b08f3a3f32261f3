import { reach } from '../../../collections.js'
import { strictnessGain } from '../../../languages/check-settings.js'
import { isUnanalysedSource } from '../../../languages/index.js'
import { folderOf } from '../../../languages/source-tree.js'
import { isDocument, isLockFile, isSnapshot } from '../../changes/file-kinds.js'
import { isGenerated, isVendored } from '../../changes/generated.js'
import type { Draft } from '../../draft.js'
import type { Piece } from '../../pieces/piece.js'
import type { Evidence, Link, Links } from '../links.js'
import { isUnder } from '../structure/tools.js'

/**
 * A check is turned on after the fixes that it asks for, and off before the code that it would refuse. Code that other
 * rules have put on the other side of the settings is left out.
 */
function linkSettings({ change, pieces }: Draft, links: Links): void {
  for (const { path, before, after } of change.files.values()) {
    const gain = after ? strictnessGain(path, before && (before.text ?? ''), after.text ?? '') : 0
    if (!gain) continue
    const usersOf = (piece: Piece): Piece[] => (gain > 0 ? links.after(piece) : links.before(piece))
    // A manifest may hold a linter's settings beside dependencies, which code has to wait for.
    const free = pieces.in(path).filter((piece) => usersOf(piece).every(({ file }) => file.path === path))
    const settings = free.length ? free : pieces.in(path)
    const opposed = reach(settings, usersOf)
    const isChecked = ({ file }: Piece): boolean =>
      isUnder(folderOf(path), file.path) &&
      !!file.after &&
      !isDocument(file.path) &&
      (!!file.language || isUnanalysedSource(file.path))
    const code = pieces.all.filter((piece) => isChecked(piece) && !opposed.has(piece))
    const why: Evidence = { rule: 'checker', reason: `${path} makes a check ${gain > 0 ? 'stricter' : 'looser'}` }
    links.serve(gain > 0 ? 'after' : 'before', code, settings, why)
  }
}

/** CI generates a file afresh and compares, so it changes at once with the sources that it names. */
async function tieGenerated({ change, pieces }: Draft, links: Links): Promise<void> {
  for (const { path, before, after } of change.files.values()) {
    const hasOwnRule = isLockFile(path) || isSnapshot(path) || isVendored(path, change.after)
    if (!before || !after || hasOwnRule || !(await isGenerated(path, change.after, after.text))) continue
    for (const piece of pieces.in(path)) {
      const isSource = (other: Piece, link: Link | undefined, action: Piece['action']): boolean =>
        !other.file.language || (other.action === action && link?.weight === Infinity)
      const sources = [
        ...links.before(piece).filter((first) => isSource(first, links.between(first, piece), 'adds')),
        ...links.after(piece).filter((next) => isSource(next, links.between(piece, next), 'removes')),
      ]
      links.tie(piece, sources, { rule: 'checker', reason: `${path} is generated from it` })
    }
  }
}

/** The order that a repository's own checks ask for. It builds on the links of the other rules. */
export async function linkByCheckers(draft: Draft, links: Links): Promise<void> {
  await tieGenerated(draft, links)
  linkSettings(draft, links)
}
