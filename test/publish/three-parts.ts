import { reconcile, type SplitView } from '../../src/publish/index.js'
import { openShop, type Shop, type ShopOptions } from './hosted.js'
import { approveAll, runCi } from './team.js'

const NAMES = ['a', 'b', 'c']

export const obstaclesIn = ({ parts }: SplitView) => parts.map(({ obstacle }) => obstacle)

/** A split into the parts `a`, `b` and `c`, none of which waits for another. `before` runs ahead of `/split`. */
export async function threeParts({ config = '', ...options }: ShopOptions = {}, before?: (shop: Shop) => void) {
  const shop = await openShop({
    files: { 'check.js': '' },
    refactor: Object.fromEntries(NAMES.map((name) => [`${name}/notes.txt`, `${name}\n`])),
    config: `groups:\n${NAMES.map((name) => `  - { name: ${name}, paths: ${name}/, reviewers: reviewer }\n`).join('')}${config}`,
    ...options,
  })
  before?.(shop)
  await shop.split()
  const { github } = shop
  const merged = () => NAMES.filter((name) => shop.pull(name).merged)
  return {
    ...shop,
    merged,
    ready() {
      runCi(github)
      approveAll(github)
    },
    obstacles: async (operation: typeof reconcile = reconcile) => obstaclesIn((await shop.run(operation))!),

    /** Runs until nothing more merges, with a base whose CI never starts. Gives the reason of each part that is left. */
    async settle(operation: typeof reconcile = reconcile, as?: { token: string }) {
      for (let next = operation; ; next = reconcile) {
        const count = merged().length
        const view = await shop.run(next, as)
        shop.wait(3)
        if (merged().length > count || (view && obstaclesIn(view).includes('base-checks'))) continue
        const left = view?.parts.filter(({ obstacle }) => obstacle) ?? []
        return Object.fromEntries(
          left.map(({ name, obstacle, obstacleDetail }) => [
            name,
            [obstacle, obstacleDetail].filter(Boolean).join(': '),
          ]),
        )
      }
    },
  }
}
