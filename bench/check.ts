// A figure counts only if git itself agrees with the result.
import assert from 'node:assert/strict'
import { git } from './programs.js'
import { folderOf, NEW_MODULE, OLD_MODULE, type Workload } from './workload.js'

const diff = (folder: string, ...args: string[]): string => git(folder, ['diff-tree', '-r', ...args])

/** Each group's last commit makes the original's change to that group's folder, and no other. */
export function checkGroups(
  folder: string,
  { groups, folder: source }: Workload,
  tipOf: (group: string) => string,
): void {
  for (const group of groups) {
    const wanted = diff(source, 'main', 'refactor', '--', folderOf(group))
    assert(diff(folder, `${tipOf(group)}^`, tipOf(group)) === wanted, `${group} does not hold exactly its callers`)
  }
}

export function checkTree(folder: string, tip: string, wanted: string): void {
  assert.equal(git(folder, ['rev-parse', `${tip}^{tree}`]), wanted, `${tip} does not have the original's tree`)
}

export const originalTree = ({ folder }: Workload): string => git(folder, ['rev-parse', 'refactor^{tree}'])

/** Under the prefix are a foundation with a stub, the groups, and a removal that ends at the right tree. */
export function checkParts(folder: string, workload: Workload, prefix: string, tree = originalTree(workload)): void {
  const branches = git(folder, ['for-each-ref', '--format=%(refname:lstrip=-1)', `refs/heads/${prefix}`]).split('\n')
  assert.deepEqual(
    branches.filter((name) => !name.endsWith('--base')),
    ['foundation', 'remove-stubs', ...workload.groups].sort(),
  )
  const [foundation, removal] = [`${prefix}foundation`, `${prefix}remove-stubs`]
  assert.equal(diff(folder, '--name-status', 'main', foundation), `A\t${NEW_MODULE}\nM\t${OLD_MODULE}`)
  assert.match(git(folder, ['show', `${foundation}:${OLD_MODULE}`]), /from '\.\.\/common\/money\.js'/)
  checkGroups(folder, workload, (group) => prefix + group)
  assert.equal(diff(folder, '--name-status', `${removal}^`, removal), `D\t${OLD_MODULE}`)
  checkTree(folder, removal, tree)
}

/** The parts are at least `fewest`, and their diffs, applied to `main` in the listed order, give the original's tree. */
export function checkLanding(folder: string, parts: { parent: string; commit: string }[], fewest: number): void {
  assert(parts.length >= fewest, 'The change was not split')
  git(folder, ['read-tree', 'main'])
  for (const { parent, commit } of parts)
    git(folder, ['apply', '--cached', '--unidiff-zero'], `${diff(folder, '-U0', parent, commit)}\n`)
  checkTree(folder, 'refactor', git(folder, ['write-tree']))
}
