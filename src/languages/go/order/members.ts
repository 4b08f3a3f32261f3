import { indexBy } from '../../../collections.js'
import type { StubIndex } from '../../kit/stub-index.js'
import { folderOf } from '../../source-tree.js'
import { follow } from '../project.js'
import type { Declared } from '../resolution/file-set.js'
import type { Packages } from '../resolution/packages.js'
import { isType, type TypeMember } from '../syntax/declarations.js'
import { isExternalTest, isStandalone, type GoFile } from '../syntax/file.js'
import { fieldOrderOf } from '../syntax/names.js'

/** The two ends of a change, and the stubs that stand between them. */
export interface Ends {
  before: Packages
  after: Packages
  index: StubIndex
}

/** A field or method that is gained, lost or given a new signature. */
export interface MemberChange {
  /** The file whose change brings it about. */
  path: string
  before: TypeMember | undefined
  after: TypeMember | undefined
  /** Its whole type comes or goes with it. */
  withType: boolean
}

async function membersOf(packages: Packages, { file, declaration }: Declared): Promise<TypeMember[]> {
  const neighbours = isStandalone(file) ? [file] : await packages.allFiles(folderOf(file.path))
  return neighbours
    .filter((other) => isExternalTest(other) === isExternalTest(file))
    .flatMap((other) => other.members.filter(({ owner }) => owner === declaration.name))
}

/** The type that an old type's name stands for after the change, through a stub or an alias of the author's. */
async function successorOf({ after, index }: Ends, path: string, name: string): Promise<Declared | undefined> {
  const last = (await follow(after, index.destination(folderOf(path), name) ?? { path, name })).at(-1)
  const stayed = last?.declaration.name === name && folderOf(last.file.path) === folderOf(path)
  return stayed ? undefined : last
}

function compare(
  index: StubIndex,
  path: string,
  old: readonly TypeMember[],
  now: readonly TypeMember[],
): MemberChange[] {
  const keyOf = ({ owner, name }: TypeMember): string[] => [name === fieldOrderOf(owner) ? '' : name]
  const before = indexBy(old, keyOf)
  const after = indexBy(now, keyOf)
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((key) => ({ path, before: before.get(key)?.[0], after: after.get(key)?.[0], withType: false }))
    .filter((change) => !change.before || !change.after || !index.isSameSignature(change.before, change.after))
}

/** What callers of a moved type see change when its old name becomes an alias. */
async function movedTypeChanges(ends: Ends, old: Declared, successor: Declared): Promise<MemberChange[]> {
  const { path } = old.file
  const isSamePackage = folderOf(successor.file.path) === folderOf(path)
  const reachable = (await membersOf(ends.after, successor)).filter((member) => isSamePackage || member.exported)
  return compare(ends.index, path, await membersOf(ends.before, old), reachable)
}

async function ownerChanges(
  ends: Ends,
  path: string,
  owner: string,
  files: (GoFile | undefined)[],
): Promise<MemberChange[]> {
  const [old = [], now = []] = files.map((file) => file?.members.filter((member) => member.owner === owner))
  const changes = compare(ends.index, path, old, now)
  if (changes.length === 0) return []
  const [[was], [is]] = await Promise.all([ends.before.findBeside(path, owner), ends.after.findBeside(path, owner)])
  if (was && (await successorOf(ends, path, owner))) return []
  return changes.map((change) => ({ ...change, withType: !was || !is }))
}

/** The changes that one file makes to fields and methods by moving their types away. */
export async function movedMemberChanges(ends: Ends, path: string): Promise<MemberChange[]> {
  const [old, now] = await Promise.all([ends.before.file(path), ends.after.file(path)])
  const stillDefined = new Set(now?.declarations.filter(({ isTypeAlias }) => !isTypeAlias).map(({ name }) => name))
  const moved = (old?.declarations ?? []).map(async (declaration) => {
    if (!old || !isType(declaration) || declaration.isTypeAlias || stillDefined.has(declaration.name)) return []
    const successor = await successorOf(ends, path, declaration.name)
    return successor ? movedTypeChanges(ends, { file: old, declaration }, successor) : []
  })
  return (await Promise.all(moved)).flat()
}

/** All changes that one file makes to fields and methods. */
export async function memberChanges(ends: Ends, path: string): Promise<MemberChange[]> {
  const files = await Promise.all([ends.before.file(path), ends.after.file(path)])
  const owners = new Set(files.flatMap((file) => file?.members.map(({ owner }) => owner) ?? []))
  const own = [...owners].map((owner) => ownerChanges(ends, path, owner, files))
  return (await Promise.all([...own, movedMemberChanges(ends, path)])).flat()
}
