import { memoize } from '../../../../caches.js'
import type { Spot } from '../../../constraints.js'
import { baseNameOf, foldersAbove } from '../../../source-tree.js'
import { type Orders, OTHER, type Side, SIDES } from './orders.js'

interface Line {
  text: string
  spot: Spot
}

/** The lines that a folder's build files have on this side alone. */
async function ownLines({ change, profile }: Orders, side: Side, folder: string): Promise<Line[]> {
  const paths = change[side].filesIn(folder).filter((path) => profile.buildFiles.test(baseNameOf(path)))
  const lines = paths.map(async (path) => {
    const [own = '', other = ''] = await Promise.all([change[side].read(path), change[OTHER[side]].read(path)])
    const shared = new Set(other.split(/\r?\n/))
    return [...(own === other ? '' : own).matchAll(/^.+/gm)]
      .filter(([text]) => !shared.has(text))
      .map(({ 0: text, index }) => ({ text, spot: { path, side, offset: index } }))
  })
  return (await Promise.all(lines)).flat()
}

/** A build file lists a source for just as long as that exists, and gives it a library before it is imported. */
export async function orderByBuildFiles(orders: Orders): Promise<void> {
  for (const side of SIDES) {
    const linesIn = memoize((folder) => ownLines(orders, side, folder))
    for (const path of orders.sources[side].keys()) {
      const lines = (await Promise.all(foldersAbove(path).map(linesIn))).flat()
      const file = [{ path, side }]
      const isOneSided = !orders.sources[OTHER[side]].has(path)
      const name = baseNameOf(path)
      const stem = name.replace(/\.[^.]*$/, '')
      // A list may name the object file, or a test by its bare name.
      const spellings = new Set([name, `${stem}.o`, ...(orders.profile.tests.test(path) ? [stem] : [])])
      const listing = lines.filter(
        ({ text }) => isOneSided && text.match(/[\w.+-]+/g)?.some((word) => spellings.has(word)),
      )
      for (const { spot } of listing) {
        orders.serve(side, [spot], file, `${spot.path} lists ${path}`)
        orders.serve(side, file, [spot], `${spot.path} lists ${path}`, { isChoice: true })
      }
      if (!isOneSided && !orders.ownImports(side, path).length) continue
      for (const { spot } of lines.filter(({ text }) => orders.profile.dependency.test(text))) {
        orders.serve(side, [spot], file, `${path} may import a library that ${spot.path} provides`)
      }
    }
  }
}
