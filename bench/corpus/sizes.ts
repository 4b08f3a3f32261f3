import { git } from '../programs.js'

/** A change, as the two commits at its ends. */
export interface Range {
  parent: string
  commit: string
}

export interface Size {
  lines: number
  /** Without tests, test data and prose. */
  code: number
}

// The measure has patterns of its own, so that a change to the planner's cannot move the figures.
export const GENERATED = /(^|\/)vendor\/|(\.snap|\.lock|-lock\.(json|yaml)|go\.sum|\.pb\.go|\.min\.js)$/
const TEST_FOLDER = /(^|\/)(tests?|__tests__|specs?|test-?data|fixtures|e2e)\//
const TEST_NAME = /[._](test|spec)\.\w+$|(^|\/)test_[^/]*$|Tests?\.\w+$/
const PROSE = /(^|\/)docs?\/|\.(md|mdx|rst)$/

/** Lines added plus deleted, following renames and copies. Deleted and generated files count as none. */
export function sizeOf(clone: string, { parent, commit }: Range): Size {
  const table = git(clone, [
    'diff-tree',
    '-r',
    '-C',
    '-l0',
    '--numstat',
    '--diff-filter=d',
    '--histogram',
    parent,
    commit,
  ])
  const size = { lines: 0, code: 0 }
  for (const [added, deleted, name = ''] of table.split('\n').map((row) => row.split('\t'))) {
    const [path, lines] = [name.replace(/}$/, ''), Number(added) + Number(deleted) || 0]
    if (GENERATED.test(path)) continue
    size.lines += lines
    if (![TEST_FOLDER, TEST_NAME, PROSE].some((kind) => kind.test(path))) size.code += lines
  }
  return size
}
