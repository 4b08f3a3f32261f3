import { afterAll } from '@jest/globals'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { encodeText } from '../../src/git/text.js'
import { baseNameOf, folderOf, type SourceTree } from '../../src/languages/source-tree.js'

export type Files = Record<string, string>

const scratchFolders: string[] = []
afterAll(() => scratchFolders.forEach((folder) => rmSync(folder, { recursive: true, force: true })))

/** A new folder holding the files, removed when the test file ends. */
export function scratchFolder(files: Files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'splitbot-test-')))
  scratchFolders.push(folder)
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), encodeText(text))
  }
  return folder
}

export function treeOf(files: Files): SourceTree {
  const texts = new Map(Object.entries(files))
  const paths = [...texts.keys()].sort()
  return {
    has: (path) => texts.has(path),
    paths: () => paths,
    hasFolder: (folder) => folder === '' || paths.some((path) => path.startsWith(`${folder}/`)),
    filesIn: (folder) => paths.filter((path) => folderOf(path) === folder),
    named: (baseName) => paths.filter((path) => baseNameOf(path) === baseName),
    read: async (path) => texts.get(path),
    analyse: async (path, analyser) => (texts.has(path) ? analyser(texts.get(path)!, path) : undefined),
  }
}
