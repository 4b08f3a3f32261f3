import type { Edit } from '../../git/objects.js'
import { isUnanalysedSource, LANGUAGES } from '../../languages/index.js'
import type { Stub } from '../../languages/language.js'
import { baseNameOf, folderOf, foldersAbove, joinPath } from '../../languages/source-tree.js'
import type { Bridged } from '../bridges/api-change.js'
import type { ChangedFile } from '../changes/change.js'
import type { Snapshot } from '../changes/snapshot.js'
import { isLockFile, manifestOf } from '../changes/file-kinds.js'
import type { Analysis } from './demands.js'
import { changedLines, wordsIn } from '../changes/words.js'
import { hasRoom, type OldPlace, type OldPlaces } from './old-places.js'
import { writeStubs } from './write-stubs.js'

/** What keeps old callers working between the foundation and the last part. */
export interface Bridges {
  stubs: Stub[]
  /** From the base to the interim version of each stub, and of each settings file that must serve both places. */
  edits: ReadonlyMap<string, Edit>
  /** Deleted files that stay as they are for as long as they can. */
  keptFiles: ReadonlySet<string>
  /** Settings files that the moves concern. */
  settings: readonly string[]
  /** The whole change, with the interim versions in place. */
  interim: Snapshot
  /** The renamed members and changed signatures that have bridges. */
  apiChanges: readonly Bridged[]
  notes: string[]
}

export function isSettings({ path }: ChangedFile): boolean {
  return LANGUAGES.some((language) => language.isSettings(path))
}

/** Whether the file's change names a part of a path that only one end of a move has. */
function concernsMoves(file: ChangedFile, moves: readonly { from: string; to: string }[]): boolean {
  const { removed, added } = changedLines(file.before?.text, file.after?.text)
  const mentioned = wordsIn(`${removed}\n${added}`)
  const folder = folderOf(file.path)
  return moves.some(({ from, to }) => {
    if (folder && ![from, to].some((path) => path.startsWith(`${folder}/`))) return false
    const [old, next] = [wordsIn(from), wordsIn(to)]
    return [...old, ...next].some((word) => old.has(word) !== next.has(word) && mentioned.has(word))
  })
}

/** What is only dropped needs no interim version, since its callers can simply go first. */
function isWorthBridging({ movedTo, demands }: OldPlace): boolean {
  return movedTo !== undefined || demands.some((demand) => demand.target)
}

/** `failing` are files that are known to fail in an interim version. */
export async function buildBridges(
  { change, moves }: Analysis,
  old: OldPlaces,
  forwarding: boolean,
  failing: ReadonlySet<string>,
): Promise<Bridges> {
  const unbridged = new Set([...failing, ...moves.packages.flatMap(({ paths }) => paths)])
  const open = old.places.filter(({ file }) => !unbridged.has(file.path))
  const places = open.some(isWorthBridging) ? open.filter((place) => place.file.after ?? isWorthBridging(place)) : []
  const { texts, keptWhole, notes } = await writeStubs(change, places, old, forwarding)

  const edits = new Map<string, Edit>()
  const bridge = ({ path, edit }: ChangedFile, text: string): void => {
    edits.set(path, { ...change.after.editTo(path, text, edit.before), before: edit.before })
  }
  const textAt = new Map([...texts].map(([stub, text]) => [stub.path, text]))
  const attempted = new Set(places.map(({ file }) => file.path))
  const keptFiles = new Set(keptWhole)
  for (const file of change.files.values()) {
    const { path } = file
    const text = textAt.get(path)
    const movedTo = moves.files.get(path)
    if (text !== undefined) bridge(file, text)
    if (file.after || attempted.has(path) || unbridged.has(path) || !hasRoom(change, path, movedTo)) continue
    const isOpaque = file.language
      ? !file.before?.outline || file.before.outline.unsure
      : isUnanalysedSource(path) && !old.placed.has(path)
    // With no stubs to remove, a deleted file whose users are all ported is no reason for a last part.
    const isMissed = file.language && movedTo === undefined && (places.length ? old.missed : old.stranded).has(path)
    if (change.before.has(path) && !old.replacements.has(path) && (isOpaque || isMissed)) keptFiles.add(path)
  }

  for (const language of LANGUAGES) {
    const own = [...texts.keys()].filter(({ path }) => language.owns(path))
    if (!own.length) continue
    const declared = await language.stubs?.declare?.(own, change.before, change.after.with([...edits.values()]))
    for (const [path, text] of declared ?? []) {
      const file = change.files.get(path)
      if (file) bridge(file, text)
      keptFiles.delete(path)
    }
  }

  const served = [
    ...[...texts.keys()].flatMap(({ path, forwards }) => forwards.map(({ to }) => ({ from: path, to: to.path }))),
    ...[...moves.files].filter(([from]) => edits.has(from) || keptFiles.has(from)).map(([from, to]) => ({ from, to })),
  ]
  const allSettings = [...change.files.values()].filter(isSettings)
  // A lock file must match its manifest, so they serve both places together or not at all.
  const concerned = new Set(
    allSettings.filter((file) => concernsMoves(file, served)).map(({ path }) => manifestOf(path)),
  )
  const settings = allSettings.filter(({ path }) => concerned.has(manifestOf(path)))
  const locked = new Set([...change.files.keys()].filter(isLockFile).map(manifestOf))
  for (const file of settings) {
    const [before, after] = [file.before?.text, file.after?.text]
    if (unbridged.has(file.path)) continue
    if (!file.after && hasRoom(change, file.path, undefined)) keptFiles.add(file.path)
    if (before === undefined || after === undefined) continue
    const both = LANGUAGES.find((language) => language.isSettings(file.path))?.stubs?.bridgeSettings(
      file.path,
      before,
      after,
      foldersAbove(file.path).some((folder) => locked.has(joinPath(folder, baseNameOf(file.path)))),
    )
    if (both !== undefined && both !== after && both !== before) bridge(file, both)
    else if (both === before) keptFiles.add(file.path)
  }

  return {
    stubs: [...texts.keys()],
    edits,
    keptFiles,
    settings: settings.map(({ path }) => path).filter((path) => !keptFiles.has(path)),
    interim: change.after.with([...edits.values()]),
    apiChanges: [],
    notes,
  }
}
