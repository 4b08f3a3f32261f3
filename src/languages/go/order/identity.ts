import { indexBy } from '../../../collections.js'
import { folderOf } from '../../source-tree.js'
import { isStandalone } from '../syntax/file.js'
import type { Ends } from './members.js'
import type { ChangedFile, Orders } from './orders.js'

/** For each folder whose package takes a new name, one file to which the others are tied. */
async function renamedPackages(
  { before, after }: Ends,
  files: readonly ChangedFile[],
  orders: Orders,
): Promise<Map<string, string>> {
  const anchors = new Map<string, string>()
  const inPackage = files.filter(({ old, now }) => [old, now].some((file) => file && !isStandalone(file)))
  const byFolder = [...indexBy(inPackage, ({ path }) => [folderOf(path)])]
  await Promise.all(
    byFolder.map(async ([folder, members]) => {
      const [anchor] = members
      const names = new Set(members.flatMap(({ old, now }) => [old, now].flatMap((file) => file?.packageName ?? [])))
      if (!anchor || names.size < 2) return
      const [was, is] = await Promise.all([before.nameOf(folder), after.nameOf(folder)])
      if (!was || !is || was === is) return
      anchors.set(folder, anchor.path)
      for (const { path } of members) orders.tie(anchor.path, path, `package ${was} becomes package ${is}`)
    }),
  )
  return anchors
}

/** Orders the changes by which a folder's package gets a new name or import path, and those of its importers. */
export async function orderIdentities(ends: Ends, files: readonly ChangedFile[], orders: Orders): Promise<void> {
  const { before, after } = ends
  const anchors = await renamedPackages(ends, files, orders)
  const orderImporter = async ({ path, old, now }: ChangedFile): Promise<void> => {
    for (const [file, here] of [
      [old, before],
      [now, after],
    ] as const) {
      const follows = (cause: string, reason: string): void =>
        file === old ? orders.add(path, cause, reason) : orders.add(cause, path, reason)
      for (const spec of file?.imports ?? []) {
        const folder = await here.modules.resolve(folderOf(path), spec.path)
        if (folder === undefined) continue
        const anchor = anchors.get(folder)
        if (anchor !== undefined && !spec.alias) follows(anchor, `the package at ${spec.path} changes its name`)

        const [was, is] = await Promise.all([before.modules.of(folder), after.modules.of(folder)])
        if (was?.manifest === undefined || is?.manifest === undefined || was.path === is.path) continue
        if ((await before.modules.importPath(folder)) === (await after.modules.importPath(folder))) continue
        const manifest = was.manifest.length > is.manifest.length ? was.manifest : is.manifest
        if (before.tree.hasFolder(folder) && after.tree.hasFolder(folder)) follows(manifest, 'the module path changes')
      }
    }
  }
  await Promise.all(files.map(orderImporter))
}
