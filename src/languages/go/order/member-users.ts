import { memoize } from '../../../caches.js'
import { indexBy } from '../../../collections.js'
import { routesFrom } from '../../kit/package-graph.js'
import { folderOf } from '../../source-tree.js'
import { replaceSpans } from '../../spans.js'
import { inertSpans } from '../project.js'
import { bindImports } from '../resolution/bindings.js'
import type { Packages } from '../resolution/packages.js'
import type { TypeMember } from '../syntax/declarations.js'
import type { GoFile } from '../syntax/file.js'
import { graphOf } from './load-graph.js'
import { movedMemberChanges, type Ends } from './members.js'
import type { ChangedFile, Orders } from './orders.js'

/** A selector keeps its dot and a key its colon, so that neither is taken for a moved name. */
const WORD = /\.?[\p{L}\p{N}_]+:?|\S/gu

async function wordsOf(packages: Packages, path: string): Promise<string[]> {
  const [file, text = ''] = await Promise.all([packages.file(path), packages.tree.read(path)])
  const inert = file ? inertSpans(file, await bindImports(packages, file)) : []
  return (
    replaceSpans(
      text,
      inert.map((span) => ({ ...span, text: ' ' })),
    ).match(WORD) ?? []
  )
}

/** Finds the changed files that may use a member at one end of the change. Without types, the name must do. */
function userFinder(
  packages: Packages,
  files: readonly GoFile[],
  isPlainPort: (path: string) => Promise<boolean>,
): (path: string, member: TypeMember) => Promise<string[]> {
  const selecting = indexBy(files, (file) => file.selected)
  const naming = indexBy(
    files,
    (file) => new Set(file.references.flatMap(({ name, selected }) => [name, selected ?? name])),
  )
  const reachedFrom = memoize((folder) => routesFrom(graphOf(packages.tree), folder, false))

  const canSee = async (file: GoFile, folder: string, member: TypeMember): Promise<boolean> => {
    if (folderOf(file.path) === folder) return true
    if (!member.exported) return false
    const imported = (await bindImports(packages, file)).flatMap((bound) => bound.folder ?? [])
    if (imported.includes(folder)) return true
    const reached = await Promise.all([folderOf(file.path), ...imported].map(reachedFrom))
    return reached.some((routes) => routes.has(folder))
  }
  return async (path, member) => {
    // A method that nobody calls is there to satisfy an interface, for those who name its type.
    const candidates = selecting.get(member.name) ?? (member.kind === 'method' ? naming.get(member.owner) : []) ?? []
    const users = await Promise.all(
      candidates.map(async (file) => {
        const isUser = file.path !== path && !(await isPlainPort(file.path))
        return isUser && (await canSee(file, folderOf(path), member)) ? [file.path] : []
      }),
    )
    return users.flat()
  }
}

/** Orders the stub of a type that moves with the files that use what the type loses or gains on the way. */
export async function orderMembers(ends: Ends, files: readonly ChangedFile[], orders: Orders): Promise<void> {
  const { before, after, index } = ends
  const changes = (await Promise.all(files.map(({ path }) => movedMemberChanges(ends, path)))).flat()
  if (changes.length === 0) return

  const isPlainPort = memoize(async (path) =>
    index.areSameWords(await wordsOf(before, path), await wordsOf(after, path)),
  )
  const oldUsers = userFinder(
    before,
    files.flatMap(({ old }) => old ?? []),
    isPlainPort,
  )
  const newUsers = userFinder(
    after,
    files.flatMap(({ now }) => now ?? []),
    isPlainPort,
  )
  await Promise.all(
    changes.map(async ({ path, before: was, after: is }) => {
      const reasonFor = ({ owner, name }: TypeMember): string =>
        `one changes ${owner}.${name}, and the other may use it`
      if (was) for (const user of await oldUsers(path, was)) orders.add(user, path, reasonFor(was))
      if (is) for (const user of await newUsers(path, is)) orders.add(path, user, reasonFor(is))
    }),
  )
}
