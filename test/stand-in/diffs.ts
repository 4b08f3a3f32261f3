import type { World } from './world.js'

export interface ShownDiff {
  number: number
  files: string[]
  /** The files that the pull request did not show before. None when it is opened. */
  added: string[]
  /** What changed it: a request's name, or a person's action such as `merge`. */
  by: string
}

/** What each pull request's page shows from one moment to the next, and whom GitHub therefore asks for a review. */
export class DiffRecord {
  readonly all: ShownDiff[] = []
  private world: World

  constructor(world: World) {
    this.world = world
  }

  /** To be called after each change. It runs git for every pull request that moved, so it waits to be asked for. */
  note(by: string) {
    const { world } = this
    const owners = Object.entries(world.settings.codeOwners)
    if (!world.settings.recordDiffs && owners.length === 0) return
    for (const pull of world.openPulls()) {
      const files = world.changedFiles(pull)
      const before = this.all.findLast(({ number }) => number === pull.number)?.files
      if (before?.join('\0') !== files.join('\0')) {
        this.all.push({
          number: pull.number,
          files,
          added: before ? files.filter((file) => !before.includes(file)) : [],
          by,
        })
      }
      if (pull.draft) continue
      for (const file of files) {
        const owner = owners.findLast(([prefix]) => file.startsWith(prefix))?.[1]
        if (!owner || owner === pull.user || pull.ownersAsked.includes(owner)) continue
        pull.ownersAsked.push(owner)
        const [awaited, name] = owner.includes('/')
          ? [pull.teamReviewers, owner.split('/')[1]]
          : [pull.reviewers, owner]
        if (!awaited.includes(name)) awaited.push(name)
      }
    }
  }
}
