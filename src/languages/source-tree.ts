import { posix } from 'node:path'
import { perObject } from '../caches.js'

/** Text to facts about it. Must be pure, and the same function each time, since results are cached under it. */
export type Analyser<T> = (text: string, path: string) => T

/** The regular files of one git tree, as text. Never changes, so it can key a cache. */
export interface SourceTree {
  has(path: string): boolean
  /** Every path. Takes time in a large tree. */
  paths(): readonly string[]
  /** Whether any file lies under the folder. The root is the empty string. */
  hasFolder(folder: string): boolean
  /** Full paths of the files directly in the folder. */
  filesIn(folder: string): readonly string[]
  /** Full paths of every file with this base name, such as `package.json`. */
  named(baseName: string): readonly string[]
  /** Missing where the file is absent, binary or too large. Calls made together become one batch. */
  read(path: string): Promise<string | undefined>
  /** `read`, then the analyser; shared between trees that hold the same blob at that path. */
  analyse<T>(path: string, analyser: Analyser<T>): Promise<T | undefined>
}

/** The folder of a path; the empty string at the root. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0))
}

export function baseNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1)
}

/** No part of it is empty or starts with a dot, so there is nothing to normalise. */
const PLAIN_PATH = /^[^./][^/]*(?:\/[^./][^/]*)*$/

/** A relative path followed from a folder; the empty string for the root. */
export function joinPath(folder: string, relative: string): string {
  if (PLAIN_PATH.test(relative) && (folder === '' || PLAIN_PATH.test(folder)))
    return folder ? `${folder}/${relative}` : relative
  const path = posix.join(folder || '.', relative).replace(/\/$/, '')
  return path === '.' ? '' : path
}

/** The folders above a path, nearest first, ending with the root. */
export function foldersAbove(path: string): string[] {
  const folders: string[] = []
  for (let folder = path; folder !== '';) folders.push((folder = folderOf(folder)))
  return folders
}

/** Makes something once for each tree. */
export function perTree<T>(make: (tree: SourceTree) => T): (tree: SourceTree) => T {
  return perObject(make)
}
