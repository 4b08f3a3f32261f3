import { existsSync, rmSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { temporaryFolder } from '../../demo/leftovers.js'
import { ENVIRONMENT, git, timed } from '../programs.js'
import { type Agreement, agreementOf } from './agreement.js'
import { type Range, sizeOf } from './sizes.js'

/** One line of a list. */
export interface Change {
  repository: string
  base: string
  head: string
}

export interface Method {
  /** The change is split as one commit with no telling message. */
  isSquashed: boolean
  /** The change's own commits are a cut to agree with. */
  hasKnownCut: boolean
  /** YAML. */
  config?: string
}

export interface Result extends Partial<Agreement> {
  exact: boolean
  seconds: number
  /** The most lines in a part, and the most lines of code. */
  largest: number
  code: number
  /** The share of modified files, other than the ends of a move, that groups hold after the foundation. */
  deferred: number
  titles: string[]
}

interface Part extends Range {
  name: string
  kind: string
  title: string
  after: string[]
  files: string[]
}

interface Split {
  parts: Part[]
  moves: { from: string; to: string }[]
}

/** Whether the parts, applied one after another to the base, give the tree of the merge. */
function isExact(clone: string, base: string, head: string, parts: readonly Part[]): boolean {
  git(clone, ['read-tree', base])
  for (const { parent, commit } of parts) {
    const rows = git(clone, ['diff-tree', '-r', '-z', '--no-renames', parent, commit]).matchAll(
      /:\d+ (\d+) \w+ (\w+) (\w)\0([^\0]*)/g,
    )
    const removalsFirst = [...rows].sort((a, b) => Number(b[3] === 'D') - Number(a[3] === 'D'))
    const entries = removalsFirst.map(([, mode, id, , path]) => `${mode} ${id}\t${path}\0`)
    git(clone, ['update-index', '-z', '--index-info'], entries.join(''))
  }
  return git(clone, ['write-tree', '--missing-ok']) === git(clone, ['merge-tree', '--write-tree', base, head])
}

function deferredShare(clone: string, base: string, head: string, { parts, moves }: Split): number {
  const ends = new Set(moves.flatMap(({ from, to }) => [from, to]).map((end) => end.split('#')[0]))
  const modified = git(clone, ['diff-tree', '-r', '-z', '--name-only', '--diff-filter=M', base, head]).split('\0')
  const callers = modified.filter((path) => path !== '' && !ends.has(path))
  const early = new Set(parts.filter(({ kind }) => kind === 'foundation'))
  for (const { after } of early) for (const part of parts) if (after.includes(part.name)) early.add(part)
  const late = new Set(parts.flatMap((part) => (part.kind === 'group' && !early.has(part) ? part.files : [])))
  return callers.length ? callers.filter((path) => late.has(path)).length / callers.length : 1
}

/** Splits a change in a scratch clone, and measures the branches with plain git. Nothing of the change is run. */
export async function measure(cli: string, clones: string, change: Change, method: Method): Promise<Result> {
  const { repository, base } = change
  const source = join(clones, repository)
  if (!existsSync(source)) throw new Error(`${source} is missing. Clone ${repository} there.`)
  const clone = temporaryFolder()
  try {
    git(clone, ['clone', '--quiet', '--shared', '--no-checkout', source, '.'])
    const head = method.isSquashed
      ? git(clone, ['commit-tree', '-p', base, '-m', 'Change', `${change.head}^{tree}`])
      : change.head
    const config = join(clone, 'split.yml')
    await writeFile(config, method.config ?? '{}')
    const command = [process.execPath, cli, 'split', '--base', base, '--head', head, '--config', config, '--json']
    const { seconds, output } = await timed(clone, command, ENVIRONMENT)
    const split = JSON.parse(output) as Split
    const sizes = split.parts.map((part) => sizeOf(clone, part))
    return {
      exact: isExact(clone, base, head, split.parts),
      seconds,
      largest: Math.max(...sizes.map(({ lines }) => lines)),
      code: Math.max(...sizes.map(({ code }) => code)),
      deferred: deferredShare(clone, base, head, split),
      ...(method.hasKnownCut && agreementOf(clone, { parent: base, commit: change.head }, split.parts)),
      titles: split.parts.map(({ title }, index) => `${sizes[index]?.lines} lines: ${title}`),
    }
  } finally {
    rmSync(clone, { recursive: true, force: true })
  }
}
