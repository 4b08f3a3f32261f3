/// <reference types="node" />
import { spawnSync } from 'node:child_process'
import type { FileMode } from '../../src/git/objects.js'
import { decodeText, encodeText } from '../../src/git/text.js'
import { gitEnvironment, importCommit, type FileChanges } from './repository.js'

export interface RandomFile {
  mode: FileMode
  /** Bytes that are not UTF-8 are lone surrogates, as in src/git/text.ts. */
  content: string
}

export type RandomTree = Map<string, RandomFile>

/** A pull request's head, and a base branch that moved on from the same ancestor. */
export interface Scenario<T = RandomTree> {
  ancestor: T
  base: T
  head: T
}

const NAMES = [
  'a',
  'b',
  'lib',
  'lib.txt',
  'lib-x',
  'index.md',
  'with space',
  'é',
  '日本',
  '😀',
  '-dash',
  '[id]',
  '*',
  'q"uote',
  'back\\slash',
  'line\nend',
  'tab\t',
  '%2F#?',
]
const LATIN_1_NAMES = ['caf\udce9', 'caf\udce8']

/** The same seed always gives the same choices. */
export function randomSource(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1)
  function below(limit: number) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0
    return Math.floor(((Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32) * limit)
  }
  return { below, pick: <T>(items: readonly T[]) => items[below(items.length)] }
}

export type Random = ReturnType<typeof randomSource>

/** Inserts, removes or replaces a few lines. */
export function editLines(random: Random, lines: string[], newLine: () => string) {
  const edited = [...lines]
  for (let edits = 1 + random.below(2); edits > 0; edits--) {
    edited.splice(random.below(edited.length + 1), random.below(3), ...Array.from({ length: random.below(3) }, newLine))
  }
  return edited
}

/**
 * Every kind of file and change that a split must carry: binaries, modes, links, submodules, renames, deletions,
 * file/folder swaps, CRLF, text that is not UTF-8, and odd names. Some scenarios conflict.
 */
export function randomScenario(seed: number, { utf8NamesOnly = false } = {}): Scenario {
  const random = randomSource(seed)
  const names = utf8NamesOnly ? NAMES : [...NAMES, ...LATIN_1_NAMES]
  const hex = (length: number) => Array.from({ length }, () => (1 + random.below(15)).toString(16)).join('')
  const newPath = () =>
    Array.from({ length: 1 + random.below(3) }, (_, depth) =>
      random.pick(depth ? names : names.slice(0, 5 + random.below(names.length))),
    ).join('/')
  const text = (end: string) => Array.from({ length: 12 + random.below(20) }, () => `line ${hex(8)}${end}`).join('')

  function newFile(): RandomFile {
    const regular = (content: string): RandomFile => ({ mode: random.below(5) ? '100644' : '100755', content })
    return random.pick<() => RandomFile>([
      ...Array.from({ length: 5 }, () => () => regular(text('\n'))),
      () => regular(text('\r\n')),
      () => regular(text(' caf\udce9\n')),
      () => regular(`\ufeff${text(' "12n" ☃\n')}no line end`),
      () => regular(`\0${text('\udcff\n')}`),
      () => regular(''),
      () => ({ mode: '120000', content: `../${hex(6)}` }),
      () => ({ mode: '160000', content: hex(40) }),
    ])()
  }

  function edited(file: RandomFile): RandomFile {
    if (file.mode === '160000' || file.mode === '120000') return { mode: file.mode, content: hex(40) }
    return { ...file, content: editLines(random, file.content.split(/(?<=\n)/), () => `new ${hex(8)}\n`).join('') }
  }

  /** Whatever is in the way goes, which makes files and folders trade places. */
  function put(tree: RandomTree, path: string, file: RandomFile) {
    for (const other of tree.keys())
      if (other.startsWith(`${path}/`) || path.startsWith(`${other}/`)) tree.delete(other)
    tree.set(path, file)
  }

  const ancestor: RandomTree = new Map()
  for (let count = 10 + random.below(25); count > 0; count--) put(ancestor, newPath(), newFile())
  // Both sides favour the same few paths, old and new, so that their changes meet.
  const contested = Array.from({ length: 3 }, () => random.pick([...ancestor.keys()]))
  const destinations = [newPath(), newPath()]
  const destination = () => (random.below(4) ? newPath() : random.pick(destinations))

  function changed(count: number) {
    const tree = new Map(ancestor)
    const move = (from: string, to: string, file: RandomFile) => {
      tree.delete(from)
      put(tree, to, file)
    }
    for (; count > 0 && tree.size > 1; count--) {
      const path = random.pick(random.below(2) ? contested : [...tree.keys()])
      const file = tree.get(path)
      if (!file) continue
      const folder = path.slice(0, path.lastIndexOf('/'))
      random.pick<() => unknown>([
        ...Array.from({ length: 6 }, () => () => tree.set(path, edited(file))),
        () => put(tree, destination(), newFile()),
        () => put(tree, destination(), file),
        () => tree.delete(path),
        () => tree.set(path, newFile()),
        () =>
          file.mode.startsWith('100') &&
          tree.set(path, { ...file, mode: file.mode === '100644' ? '100755' : '100644' }),
        () => move(path, destination(), file),
        () => move(path, destination(), edited(file)),
        () => move(path, `${path}/${random.pick(names)}`, file),
        () => path.includes('/') && move(path, folder, file),
        () => {
          const to = newPath()
          const inside = [...tree].filter(([other]) => other.startsWith(`${folder}/`))
          for (const [other, moved] of inside) move(other, to + other.slice(folder.length), moved)
        },
      ])()
    }
    return tree
  }

  return { ancestor, base: changed(random.below(6)), head: changed(3 + random.below(8)) }
}

export function changesBetween(from: RandomTree, to: RandomTree): FileChanges {
  const changes: FileChanges = {}
  for (const path of from.keys()) if (!to.has(path)) changes[path] = null
  for (const [path, file] of to)
    if (from.get(path) !== file) changes[path] = { ...file, content: encodeText(file.content) }
  return changes
}

/** Commits the scenario as the branches `<prefix>ancestor`, `<prefix>base` and `<prefix>head`, and gives their ids. */
export function commitScenario(folder: string, scenario: Scenario, prefix = ''): Scenario<string> {
  const commit = (name: keyof Scenario, parent?: string) => {
    const changes = changesBetween(parent ? scenario.ancestor : new Map(), scenario[name])
    return importCommit(folder, `refs/heads/${prefix}${name}`, parent, changes, `Make the ${name}`)
  }
  const ancestor = commit('ancestor')
  return { ancestor, base: commit('base', ancestor), head: commit('head', ancestor) }
}

/** What git gets by merging two commits. With conflicts, the tree holds conflict markers. */
export function mergeWithGit(folder: string, ours: string, theirs: string) {
  const args = [
    '-c',
    'merge.directoryRenames=false',
    'merge-tree',
    '--write-tree',
    '--name-only',
    '--no-messages',
    '-z',
  ]
  const { status, stdout, stderr } = spawnSync('git', [...args, ours, theirs], { cwd: folder, env: gitEnvironment })
  if (status !== 0 && status !== 1) throw new Error(`git merge-tree failed: ${stderr.toString()}`)
  const [tree, ...conflicts] = decodeText(stdout).split('\0').filter(Boolean)
  return { tree, clean: status === 0, conflicts }
}
