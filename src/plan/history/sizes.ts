import type { Config } from '../../config/config.js'
import type { Edit } from '../../git/objects.js'
import { findRenames } from '../../git/renames.js'
import type { Change } from '../changes/change.js'
import { isGenerated } from '../changes/generated.js'
import { countLines } from '../pieces/lines.js'
import { textOf } from './replay.js'
import { roleOf } from './weave.js'

export interface Size {
  /** Lines to review, and those of them that are neither tests nor prose. */
  lines: number
  code: number
  /** The files that have some of that code. */
  files: number
}

/** As for pieces, a renamed file counts for what changed in it, and a deleted or generated one for nothing. */
export async function sizeOf(change: Change, edits: readonly Edit[]): Promise<Size> {
  const origins = new Map((await findRenames(change.before.store, edits)).map(({ from, to }) => [to, from]))
  const befores = new Map(edits.map(({ path, before }) => [path, before]))
  const size = { lines: 0, code: 0, files: 0 }
  for (const { path, after } of edits) {
    const text = await textOf(change, path, after)
    if (text === undefined || (await isGenerated(path, change.after, text))) continue
    const lines = countLines((await textOf(change, path, befores.get(origins.get(path) ?? path))) ?? '', text)
    size.lines += lines
    if (roleOf(path) !== 'code' || !lines) continue
    size.code += lines
    size.files++
  }
  return size
}

/** Tests may take a part to twice the limit. */
export function fits({ lines, code, files }: Size, { maxLines, maxFiles }: Config): boolean {
  return code <= maxLines && lines <= 2 * maxLines && files <= maxFiles
}
